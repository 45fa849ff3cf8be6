"""Shares of a sample: how well one is known, and whether several differ."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .inference import Z
from .result import Interval

_WORTH_OF_WEIGHTS = 15  # In fish of the rarer kind. From 10 to 20 cover alike in simulation.


class Proportion(NamedTuple):
    share: float
    se: float
    ci: Interval


def proportion(some: int, of: int) -> Proportion:
    """A share, its binomial standard error and Wilson's interval."""
    share = some / of
    return Proportion(share, math.sqrt(share * (1 - share) / of), _wilson(share, 1 / of))


def weighted_limits(share: float, se: float, some: int, of: int, planned: float) -> Interval:
    """Wilson's interval for a weighted share, on its effective sample size.

    That size can be had from the `se` (Korn and Graubard 1998), or from the weights alone (Kish), as one
    over the `planned` variance for each unit of p(1 - p). The first is far too large when a rare kind
    happens to be missed in a heavy stratum, so it counts for more as `some` fish `of` those sampled grow many.
    """
    rarer = min(some, of - some)
    measured = se**2 / (share * (1 - share)) if 0 < share < 1 else planned
    return _wilson(share, (rarer * measured + _WORTH_OF_WEIGHTS * planned) / (rarer + _WORTH_OF_WEIGHTS))


def _wilson(share: float, per_fish: float) -> Interval:
    """`per_fish` is one over the sample's size, and so 0 for a census."""
    pull = Z**2 * per_fish
    half = math.sqrt(pull * max(share * (1 - share), 0) + pull**2 / 4)
    low, high = ((share + pull / 2 + side) / (1 + pull) for side in (-half, half))
    return min(max(low, 0.0), share), max(min(high, 1.0), share)


def homogeneity_p(some: ArrayLike, others: ArrayLike) -> float | None:
    """Pearson's test that `some` are the same share of each group; None if there is nothing to compare."""
    table = np.array([some, others], float)
    table = table[:, table.sum(0) > 0]
    if table.shape[1] < 2 or not table.sum(1).all():
        return None
    return float(stats.chi2_contingency(table, correction=False).pvalue)
