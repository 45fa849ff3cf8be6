"""Shares of a sample: how well one is known, and whether several differ."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .result import Interval


class Proportion(NamedTuple):
    share: float
    se: float
    ci: Interval


def proportion(some: int, of: int) -> Proportion:
    """A share, its binomial standard error and Wilson's interval."""
    share = some / of
    low, high = stats.binomtest(int(some), int(of)).proportion_ci(method="wilson")
    return Proportion(share, math.sqrt(share * (1 - share) / of), (float(low), float(high)))


def homogeneity_p(some: ArrayLike, others: ArrayLike) -> float | None:
    """Pearson's test that `some` are the same share of each group; None if there is nothing to compare."""
    table = np.array([some, others], float)
    table = table[:, table.sum(0) > 0]
    if table.shape[1] < 2 or not table.sum(1).all():
        return None
    return float(stats.chi2_contingency(table, correction=False).pvalue)
