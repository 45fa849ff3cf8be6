"""Spawners from the area under curves of live counts (English, Bocking and Irvine 1992)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import interpolate

from .count_error import CountError, Curve, count_error
from .inference import Array, Z, t_quantile
from .result import Interval

REACH = ["stream", "section"]
# Beyond the last survey a run fades at its own pace, whatever the stream life. In simulated runs of many shapes, the
# fish days there are about the count times this share of the curve's width, with this CV.
_FADING, _FADING_CV = 0.65, 0.3


@dataclass(frozen=True)
class Divisor:
    """A stream life or an observer efficiency. With no `se` it is taken as known."""

    value: float
    se: float | None = None

    @property
    def cv(self) -> float:
        return (self.se or 0) / self.value


@dataclass(frozen=True)
class Area:
    spawners: float
    in_tails: float | None  # Those of them that came before the first survey or after the last.
    se: float
    ci: Interval
    count_cv: float


@dataclass(frozen=True)
class _FishDays:
    total: float
    cv: float
    ci: Interval


def fish_days(walks: pd.DataFrame) -> float | None:
    """By trapezoids, from the first survey of each section to its last."""
    if not walks.duplicated(REACH).any():
        return None
    return _between_surveys(_curves(walks))


def area_under(walks: pd.DataFrame, life: Divisor, efficiency: Divisor, *, tails: bool, peak: float) -> Area:
    """Fish days ÷ (stream life × observer efficiency), from rows of `date`, `live` and `disagreement` by section.

    The `tails` are the first and last counts times half a stream life (Hilborn, Bue and Sharr 1999). Where they are
    left out, the upper limit still allows for them. The lower limit is no less than the `peak` count, less what that
    count may be out by. Each survey's error is taken to be independent of the others'.
    """
    curves = _curves(walks)
    error = count_error(curves)
    whole = _with_doubt(curves, error, life, efficiency, tails=True)
    used = whole if tails else _with_doubt(curves, error, life, efficiency, tails=False)
    a_fish = life.value * efficiency.value
    spawners = used.total / a_fish
    surely_there = min(peak / _factor(error.cv, t_quantile(error.freedom)), spawners)
    return Area(
        spawners=spawners,
        in_tails=(whole.total - _between_surveys(curves)) / a_fish if tails else None,
        se=spawners * used.cv,
        ci=(max(used.ci[0] / a_fish, surely_there), max(used.ci[1], whole.ci[1]) / a_fish),
        count_cv=error.cv,
    )


def _with_doubt(
    curves: list[Curve], error: CountError, life: Divisor, efficiency: Divisor, *, tails: bool
) -> _FishDays:
    """The doubt about the divisors is included, as a share of the fish days."""
    tail = life.value / 2 if tails else 0
    parts = np.concatenate([_days_stood_for(curve, tail) * curve.live for curve in curves])
    total = float(parts.sum())
    if not total:
        return _FishDays(0, 0, (0, 0))
    of_counts = (parts**2).sum() * error.cv**2 / (1 + error.cv**2)
    of_lines = sum(map(_missed_by_straight_lines, curves)) ** 2
    of_tails = _variance_of_tails(curves, tail) if tails else 0
    of_life = (life.cv * _between_surveys(curves)) ** 2  # Stream life cancels out of the tails.
    others = of_lines + of_tails + of_life + (efficiency.cv * total) ** 2
    cv = math.sqrt(of_counts + others) / total
    # Student's multiplier for the counts' share of the variance, and the normal one for the rest.
    multiplier = math.sqrt(np.average([t_quantile(error.freedom) ** 2, Z**2], weights=[of_counts, others]))
    factor = _factor(cv, multiplier)
    return _FishDays(total, cv, (total / factor, total * factor))


def _factor(cv: float, multiplier: float) -> float:
    """From an estimate to either limit of its log-normal interval."""
    return math.exp(multiplier * math.sqrt(math.log1p(cv**2)))


def _curves(walks: pd.DataFrame) -> list[Curve]:
    """Sections that were always walked on the same days are added up, since they share those days' light and water."""
    together: dict[tuple[pd.Timestamp, ...], list[Array]] = {}
    for _, section in walks.groupby(REACH):
        counts = section.reindex(columns=["live", "disagreement"]).to_numpy(float)
        together.setdefault(tuple(section["date"]), []).append(counts)
    curves = []
    for dates, sections in together.items():
        live, disagreement = np.sum(sections, axis=0).T
        curves.append(Curve(np.array([(date - dates[0]).days for date in dates], float), live, disagreement))
    return curves


def _between_surveys(curves: list[Curve]) -> float:
    return float(sum(np.trapezoid(curve.live, curve.days) for curve in curves))


def _days_stood_for(curve: Curve, tail: float) -> Array:
    """Each count's weight in the area."""
    halves = np.diff(curve.days) / 2
    return np.r_[tail, halves] + np.r_[halves, tail]


def _missed_by_straight_lines(curve: Curve) -> float:
    """The fish days that a smooth line through the same counts would add."""
    if len(curve.days) < 3:
        return 0
    days = np.arange(curve.days[-1] + 1)
    smooth = interpolate.CubicSpline(curve.days, np.sqrt(curve.live), bc_type="natural")(days) ** 2
    return float(np.trapezoid(smooth, days) - np.trapezoid(curve.live, curve.days))


def _variance_of_tails(curves: list[Curve], tail: float) -> float:
    ends = np.array([curve.live[0] + curve.live[-1] for curve in curves])
    fading = _FADING * ends @ [curve.width for curve in curves]
    return float((tail * ends.sum() - fading) ** 2 + (_FADING_CV * fading) ** 2)
