"""The season's total, from the count so far and earlier years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..calendars import SEASONS_TO_PROJECT, Calendar
from .remainder import lined_up, remainder
from .result import Estimate, Interval, NotEstimable
from .seasons import every_day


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
    """Fish so far, plus the `remainder`: a regression of those to come on the count so far and its last days' pace.

    The pace tells a late run from a small one. The agency's ratio, the count over the share that has
    usually passed by now, is given beside it.
    """
    days = every_day(counts)
    season, past, warnings = lined_up(days, earlier, calendar)
    if len(past) < SEASONS_TO_PROJECT:
        raise NotEstimable(
            f"A projection needs {SEASONS_TO_PROJECT} whole earlier seasons, and there are {len(past)}. Import more."
        )
    so_far, to_come = max(float(season.fish.sum()), 0), remainder(season, past)
    low, high = so_far + to_come.quantile([0.025, 0.975])
    share = float(np.mean([max(other.fish[: season.last + 1].sum(), 0) / other.fish.sum() for other in past]))
    if share < 0.2:
        warnings.append(
            f"Only {share:.0%} of the run has usually passed by now, so this is little more than the past average."
        )
    if len(past) < 10:
        warnings.append(f"With only {len(past)} earlier seasons the interval is approximate.")
    if missed := int((days["count"].isna() & days["estimated"].isna()).sum()):
        warnings.append(f"A line bridges the days that were missed ({missed}), and its error is not in the interval.")
    return Projection(
        method="projection",
        estimate=so_far + to_come.fish,
        se=to_come.se,
        ci=(float(low), float(high)),
        through=days["date"].iloc[-1].date().isoformat(),
        so_far=so_far,
        usual_share=share,
        ratio_estimate=so_far / share if share else None,
        seasons=len(past),
        goal=goal,
        chance_of_goal=to_come.chance_of(goal[0] - so_far) if goal else None,
        warnings=tuple(warnings),
    )
