"""Intervals and tests that several estimates share."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from .result import Interval

Array = NDArray[np.float64]
Z = float(special.ndtri(0.975))


def t_quantile(freedom: float) -> float:
    """The multiplier of a 95% interval."""
    return float(special.stdtrit(freedom, 0.975))


def log_normal(estimate: float, se: float, seen: float = 0) -> Interval:
    """An interval for a population, log-normal in the fish that were never `seen`."""
    unseen = estimate - seen
    if unseen <= 0:
        return estimate, estimate + Z * se
    factor = math.exp(Z * math.sqrt(math.log1p((se / unseen) ** 2)))
    return seen + unseen / factor, seen + unseen * factor


def chi_square_p(statistic: float, freedom: int) -> float:
    return float(special.chdtrc(freedom, max(statistic, 0)))


def pool_thin(sizes: ArrayLike, least: float) -> NDArray[np.int64]:
    """Group numbers that join each thin stratum to the next, and a thin last group to the one before."""
    groups, group, held = [], 0, 0.0
    for size in np.asarray(sizes, float):
        groups.append(group)
        held += size
        if held >= least:
            group, held = group + 1, 0
    return np.minimum(groups, max(group - 1, 0))


def span_name(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"
