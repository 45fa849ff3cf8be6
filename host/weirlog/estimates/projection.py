"""The season's total, from the count so far and earlier years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr

from ..calendars import Calendar
from .inference import Array, t_quantile
from .result import Estimate, Interval, NotEstimable
from .seasons import calendar_of, cumulative, every_day, season_day, whole_seasons

_LEAST_SEASONS = 6
_RECENT_DAYS = 5


@dataclass(frozen=True, kw_only=True, eq=False)
class Projection(Estimate):
    through: str
    so_far: float
    usual_share: float
    ratio_estimate: float | None
    seasons: int
    goal: Interval | None
    chance_of_goal: float | None


def projection(
    counts: pd.DataFrame, earlier: pd.DataFrame, *, goal: Interval | None = None, calendar: Calendar | None = None
) -> Projection:
    """Fish so far, plus the mean of two guesses at those to come.

    One is the agency's ratio: the count over the share that has usually passed by now. The other
    regresses past seasons' remaining fish on their last five days, which tells a late run from a
    small one. The interval is from the errors made in projecting each past season from the others.
    """
    days = every_day(counts)
    calendar = calendar or calendar_of(pd.concat([earlier.assign(date=pd.to_datetime(earlier["date"])), days]))
    past, warnings = whole_seasons(earlier, calendar)
    if len(past) < _LEAST_SEASONS:
        raise NotEstimable(
            f"A projection needs {_LEAST_SEASONS} whole earlier seasons, and there are {len(past)}. Import more."
        )
    today = int(season_day(days["date"], calendar).iloc[-1])
    curves = np.array([cumulative(rows, calendar) for rows in (*past.values(), days)])
    so_far, totals = np.maximum(curves[:, today], 0), curves[:-1, -1]
    recent = np.maximum(so_far - curves[:, max(today - _RECENT_DAYS, 0)], 0)
    left, floor = np.maximum(totals - so_far[:-1], 0), 0.02 * totals.mean()
    history = np.arange(len(totals))

    def to_come(season: int) -> float:
        others = history[history != season]
        return _remaining(so_far[others], recent[others], left[others], so_far[season], recent[season], floor)

    guess = to_come(len(totals))
    errors = np.log((left + floor) / (np.array([to_come(season) for season in range(len(totals))]) + floor))
    freedom, bias = len(errors) - 1, errors.mean()
    spread = max(errors.std(ddof=1) * np.sqrt(1 + 1 / len(errors)), 1e-9)
    low, high = so_far[-1] + np.maximum(
        (guess + floor) * np.exp(bias + np.array([-1, 1]) * t_quantile(freedom) * spread) - floor, 0
    )
    chance = None
    if goal:
        needed = goal[0] - so_far[-1]
        chance = (
            1.0 if needed <= 0 else float(stdtr(freedom, (bias - np.log((needed + floor) / (guess + floor))) / spread))
        )
    share, estimate = float((so_far[:-1] / totals).mean()), float(so_far[-1] + guess)
    if share < 0.2:
        warnings.append(
            f"Only {share:.0%} of the run has usually passed by now, so this is little more than the past average."
        )
    if len(past) < 10:
        warnings.append(f"With only {len(past)} earlier seasons the interval is approximate.")
    if missed := int((days["count"].isna() & days["estimated"].isna()).sum()):
        warnings.append(f"{missed} missed days were bridged by a line, and their error is not in the interval.")
    return Projection(
        method="projection",
        estimate=estimate,
        se=float((guess + floor) * spread),
        ci=(float(min(low, estimate)), float(max(high, estimate))),
        through=days["date"].iloc[-1].date().isoformat(),
        so_far=float(so_far[-1]),
        usual_share=share,
        ratio_estimate=float(so_far[-1] / share) if share else None,
        seasons=len(past),
        goal=goal,
        chance_of_goal=chance,
        warnings=tuple(warnings),
    )


def _remaining(so_far: Array, recent: Array, left: Array, now: float, lately: float, floor: float) -> float:
    x, y = np.log(recent + floor), np.log(left + floor)
    slope = np.clip(np.cov(x, y)[0, 1] / max(x.var(ddof=1), 1e-9), 0, 2)
    by_pace = max(np.exp(y.mean() + slope * (np.log(lately + floor) - x.mean())) - floor, 0)
    share = (so_far / (so_far + left)).mean()
    weight = min(0.5, 2 * share)  # The ratio is wild before a quarter of the run.
    return float(weight * now * (1 - share) / max(share, 1e-9) + (1 - weight) * by_pace)
