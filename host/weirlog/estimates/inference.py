"""Intervals and tests that several estimates share."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from .result import Interval

Array = NDArray[np.float64]
Z = 1.959963984540054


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


def proportion(some: float, of: float) -> tuple[float, float, Interval]:
    """A share, its binomial standard error and Wilson's interval."""
    p = some / of
    centre = (some + Z**2 / 2) / (of + Z**2)
    half = Z * math.sqrt(of * p * (1 - p) + Z**2 / 4) / (of + Z**2)
    return p, math.sqrt(p * (1 - p) / of), (max(centre - half, 0), min(centre + half, 1))


def chi_square_p(statistic: float, freedom: int) -> float:
    return float(special.chdtrc(freedom, max(statistic, 0)))


def homogeneity_p(some: ArrayLike, others: ArrayLike) -> float | None:
    """Pearson's test that `some` are the same share of each group; None if there is nothing to compare."""
    table = np.array([some, others], float)
    table = table[:, table.sum(0) > 0]
    if table.shape[1] < 2 or not table.sum(1).all():
        return None
    expected = np.outer(table.sum(1), table.sum(0)) / table.sum()
    return chi_square_p(((table - expected) ** 2 / expected).sum(), table.shape[1] - 1)


def crossing(passed: Callable[[float], bool], low: float, high: float) -> float:
    """Where `passed` turns true between `low` and `high`."""
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (low, middle) if passed(middle) else (middle, high)
    return high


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
