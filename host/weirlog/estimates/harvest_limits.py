"""The interval of a two-stage harvest estimate, which rests on few days and skewed catches."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .inference import Array, Z, t_quantile
from .result import Interval


class _Part(NamedTuple):
    """A variance, and the degrees of freedom with which it is known."""

    variance: float
    freedom: float


# With nothing to borrow from, a catch's standard deviation is taken to be about its mean.
_GUESS = _Part(1, 10)
_OVERLAP = 0.7  # The degrees of freedom in each difference between neighbours, which share their weeks.
_NONE_SEEN = 3  # The Poisson mean at which no fish at all has a chance of 5%.


def harvest_limits(days: pd.DataFrame, weeks: pd.DataFrame) -> Interval:
    """Student's interval on the fourth root of the fish not reported, with Satterthwaite's degrees of freedom.

    `days` are those sampled, with `harvest` (reported), `sets`, `interviewed`, `spread` (the variance among
    its sets' catches, if known) and `scale` (its week's open days for each one sampled). `weeks` have
    `days_open`, `days_sampled`, `harvest` and `spread` (the variance among its days' totals, if known).
    """
    reported, total = float(days["harvest"].sum()), float(weeks["harvest"].sum())
    unreported = total - reported
    variances, freedoms = np.transpose([*_between_days(weeks), *_within_days(days)])
    if not variances.any():
        return _poisson_limits(days, reported, unreported)
    freedom = variances.sum() ** 2 / (variances**2 / freedoms).sum()
    # A sum of skewed catches is near to a gamma variable, whose fourth root is near to normal.
    half = t_quantile(freedom) * float(np.sqrt(variances.sum())) / unreported / 4
    return reported + unreported * max(1 - half, 0) ** 4, reported + unreported * (1 + half) ** 4


def _between_days(weeks: pd.DataFrame) -> list[_Part]:
    opened, sampled = weeks["days_open"].to_numpy(float), weeks["days_sampled"].to_numpy(float)
    means, spreads = weeks["harvest"].to_numpy() / opened, weeks["spread"].to_numpy()
    usual = _relative(spreads, means, sampled - 1) or _from_neighbours(means) or _GUESS
    return _parts(opened * (opened - sampled) / sampled, spreads, means, sampled - 1, usual)


def _within_days(days: pd.DataFrame) -> list[_Part]:
    days = days[days["interviewed"] > 0]
    sets, asked, spreads = (days[name].to_numpy(float) for name in ("sets", "interviewed", "spread"))
    means = days["harvest"].to_numpy() / asked
    usual = _relative(spreads, means, asked - 1) or _GUESS
    return _parts(days["scale"].to_numpy() * sets * (sets - asked) / asked, spreads, means, asked - 1, usual)


def _parts(weights: Array, spreads: Array, means: Array, freedoms: Array, usual: _Part) -> list[_Part]:
    """A part for each known spread, and one for all the others, which borrow the `usual` squared CV."""
    known = ~np.isnan(spreads)
    borrowed = _Part(usual.variance * (weights * means**2)[~known].sum(), usual.freedom)
    return [*map(_Part, (weights * spreads)[known], freedoms[known]), borrowed]


def _relative(spreads: Array, means: Array, freedoms: Array) -> _Part | None:
    """The squared CV, pooled over the groups that have one."""
    known = ~np.isnan(spreads) & (means > 0)
    if not known.any():
        return None
    return _Part(np.average(spreads[known] / means[known] ** 2, weights=freedoms[known]), freedoms[known].sum())


def _from_neighbours(means: Array) -> _Part | None:
    """The squared CV among days, from each week's one day and the next's. The run's rise and fall add to it."""
    pairs = _relative(np.diff(means) ** 2 / 2, (means[1:] + means[:-1]) / 2, np.ones(len(means) - 1))
    return pairs and _Part(pairs.variance, max(_OVERLAP * pairs.freedom, 1))


def _poisson_limits(days: pd.DataFrame, reported: float, unreported: float) -> Interval:
    """Where the catches sampled were all alike, or all nothing, those missed still vary as counts do."""
    missed = float((days["scale"] * (days["sets"] / days["interviewed"]).fillna(1)).mean()) - 1  # For each one seen.
    if not unreported:
        return reported, reported + _NONE_SEEN * missed
    half = Z * float(np.sqrt(unreported * (1 + missed)))
    return reported + max(unreported - half, 0), reported + unreported + half
