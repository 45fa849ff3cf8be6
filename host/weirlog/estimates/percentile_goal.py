"""An escapement goal from past escapements alone (Clark and others 2014)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..questions import Ask, Question
from .result import Interval, NotEstimable, Result

ERRORS = LOW, HIGH = "low", "high"
_LEAST_YEARS, _WANTED_YEARS = 5, 10
_LITTLE_CONTRAST, _HIGH_CONTRAST = 4, 8
_HEAVY_HARVEST = 0.4


class _Tier(NamedTuple):
    number: int | None
    percentiles: tuple[int, int]
    reason: str


_SURVEYED = _Tier(1, (20, 60), "Tier 1: the contrast is over 8, and the measurement error is high.")
_COUNTED = _Tier(2, (15, 65), "Tier 2: the contrast is over 8, and the measurement error is low.")
_STEADY = _Tier(3, (5, 65), "Tier 3: the contrast is 8 or less.")
_HEAVILY_FISHED = _Tier(None, (25, 75), "No tier fits, since the harvest rate is 40% or more.")


@dataclass(frozen=True, kw_only=True, eq=False)
class PercentileGoal(Result):
    goal: Interval
    tier: int | None
    percentiles: tuple[int, int]
    contrast: float | None  # None if a year had no fish.
    measurement_error: str | None
    harvest_rate: float | None
    advised: bool
    reasons: tuple[str, ...]
    years: pd.DataFrame
    missing: tuple[int, ...]
    s_msy: float | None = None  # From a stock-recruit fit, which is the better basis where there is one.


def percentile_goal(
    escapements: pd.DataFrame, *, measurement_error: str | None = None, harvest_rate: float | None = None
) -> PercentileGoal:
    """Two percentiles of the `spawners` of each `year`, which stand in for a range around S_MSY.

    Which two depends on the contrast (the largest escapement over the smallest), the `measurement_error`
    ("low" for weirs and towers, "high" for surveys) and the mean `harvest_rate`. A percentile lies on the
    line between two ranked years, as a spreadsheet's does. The stock and its fishery are taken to be stable.
    """
    if measurement_error not in (None, *ERRORS) or not 0 <= (harvest_rate or 0) < 1:
        raise NotEstimable("Give a measurement error of low or high, and a harvest rate from 0 to under 1.")
    years = _usable(
        escapements if "spawners" in escapements else escapements.rename(columns={"escapement": "spawners"})
    )
    spawners = years["spawners"]
    contrast = float(spawners.max() / spawners.min()) if spawners.min() else np.inf
    tier = _tier(contrast, measurement_error, harvest_rate)
    low, high = np.percentile(spawners, tier.percentiles)
    reasons = [tier.reason]
    if harvest_rate is None:
        reasons.append("No harvest rate is known. The tiers take it to be under 40%.")
    objections = _objections(tier, contrast, measurement_error)
    warnings = list(objections)
    if measurement_error is None and tier is _COUNTED:
        reason = "The escapements are taken to be from a weir or a tower."
        warnings.append(Question(reason, "If they are from surveys, give {}.", Ask("measurement_error", HIGH)))
    if measurement_error is None and tier is _STEADY and contrast <= _LITTLE_CONTRAST:
        reasons.append("With a contrast of 4 or less, the method suits counts at a weir or a tower, and not surveys.")
    listed = range(int(escapements["year"].min()), int(escapements["year"].max()) + 1)
    missing = tuple(sorted(set(listed) - set(years["year"])))
    return PercentileGoal(
        method="percentile-goal",
        goal=(float(low), float(high)),
        tier=tier.number,
        percentiles=tier.percentiles,
        contrast=contrast if spawners.min() else None,
        measurement_error=measurement_error,
        harvest_rate=harvest_rate,
        advised=not objections,
        reasons=tuple(reasons),
        years=years,
        missing=missing,
        warnings=(*warnings, *_gaps(years, missing)),
    )


def mean_harvest_rate(runs: pd.DataFrame) -> float | None:
    """Of the years whose run is known, from `harvest` and a distant `harvest_rate`; None if no year has either."""
    spawners, harvest, distant = (runs[name].astype(float) for name in ("escapement", "harvest", "harvest_rate"))
    harvest, distant = (known if known.notna().any() else known.fillna(0) for known in (harvest, distant))
    rates = (1 - spawners * (1 - distant) / (spawners + harvest)).dropna()
    return round(float(rates.mean()), 6) if rates.any() else None


def _usable(escapements: pd.DataFrame) -> pd.DataFrame:
    years = escapements[["year", "spawners"]].dropna().astype({"year": int, "spawners": float})
    if len(repeated := years["year"][years["year"].duplicated()]):
        raise NotEstimable(f"{repeated.iloc[0]} appears twice. Give one stock at a time.")
    if len(years) < _LEAST_YEARS:
        raise NotEstimable(
            f"Too few years: a percentile goal needs {_LEAST_YEARS} escapements, and there are {len(years)}."
        )
    if years["spawners"].min() < 0 or not years["spawners"].any():
        raise NotEstimable("A percentile goal needs escapements of 0 or more, and some fish.")
    return years.sort_values("year", ignore_index=True)


def _tier(contrast: float, measurement_error: str | None, harvest_rate: float | None) -> _Tier:
    if harvest_rate is not None and harvest_rate >= _HEAVY_HARVEST:
        return _HEAVILY_FISHED
    if contrast <= _HIGH_CONTRAST:
        return _STEADY
    return _SURVEYED if measurement_error == HIGH else _COUNTED


def _objections(tier: _Tier, contrast: float, measurement_error: str | None) -> list[str]:
    """Why the method's authors would not use it here."""
    objections = []
    if tier is _HEAVILY_FISHED:
        objections.append(
            "The percentile method is not advised at a harvest rate of 40% or more, which may have held past "
            "escapements below S_MSY. Set each end of the goal no lower than these."
        )
    if contrast <= _LITTLE_CONTRAST and measurement_error == HIGH:
        objections.append(
            "The percentile method is not advised with a contrast of 4 or less and high measurement error."
        )
    return objections


def _gaps(years: pd.DataFrame, missing: tuple[int, ...]) -> list[str]:
    warnings = []
    if missing:
        warnings.append(f"Years with no escapement are left out: {', '.join(map(str, missing))}.")
    if len(empty := years["year"][years["spawners"] == 0]):
        warnings.append(
            f"The escapement of {', '.join(map(str, empty))} is zero, so the contrast is taken as high. "
            "If the figure is unknown, leave its cell blank."
        )
    if len(years) < _WANTED_YEARS:
        warnings.append(f"The goal rests on only {len(years)} years, so one more could move it far.")
    return warnings
