"""A goal through the season and over the years (Eggers and others 2009)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypedDict

import pandas as pd

from ..calendars import Calendar
from .escapement import standing
from .result import Interval, NotEstimable, Result
from .seasons import best_known, every_day, opened, statistical_week, week_from

_WEEKS = 52
_ENDS = ["goal_low", "goal_high"]


class ThisSeason(TypedDict):
    through: str
    so_far: float
    low: float
    high: float
    standing: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Goals(Result):
    goal: Interval
    point: float
    targets: pd.DataFrame | None
    this_season: ThisSeason | None
    years: pd.DataFrame | None
    tally: dict[str, int] | None
    stock_of_concern: bool | None


def weekly_timing(seasons: Iterable[pd.DataFrame], calendar: Calendar) -> pd.DataFrame:
    """The mean share of a season that passes in each statistical week, as `week` and `count`."""
    seasons = list(seasons)
    late = all(days["date"].min().year > opened(days["date"], calendar) for days in seasons)
    shares = []
    for days in seasons:
        weeks = week_from(days["date"], opened(days["date"], calendar) + late)
        shares.append(best_known(days).groupby(weeks).sum() / best_known(days).sum())
    return pd.concat(shares, axis=1).fillna(0).mean(axis=1).sort_index().rename_axis("week").reset_index(name="count")


def goals(
    goal: Interval,
    *,
    point: float | None = None,
    timing: pd.DataFrame | None = None,
    counts: pd.DataFrame | None = None,
    escapements: pd.DataFrame | None = None,
) -> Goals:
    """Weekly cumulative targets from `timing`, where `counts` stand against them, and past `escapements`.

    `escapements` has `year` and `spawners`, and `goal_low` and `goal_high` for a year with another goal.
    A stock is of concern if it fell below the goal in four of its last five years. The `point` goal
    is the middle of the range unless it is given.
    """
    if timing is None and escapements is None:
        raise NotEstimable("Goals need earlier seasons' counts for weekly targets, or past escapements to judge.")
    point = point or sum(goal) / 2
    targets = now = years = tally = concern = None
    warnings = []
    if not goal[0] <= point <= goal[1]:
        warnings.append(f"The point goal of {point:,.0f} lies outside the goal's range.")
    if timing is not None:
        if timing["count"].sum() <= 0:
            raise NotEstimable("The weekly timing holds no fish.")
        timing = _in_run_order(timing)
        share = timing["count"].cumsum() / timing["count"].sum()
        targets = pd.DataFrame({"week": timing["week"], "share": share})
        targets = targets.assign(low=share * goal[0], point=share * point, high=share * goal[1])
    if targets is not None and counts is not None:
        days = every_day(counts)
        today, fish, due = days["date"].iloc[-1], float(best_known(days).sum()), _share_due(targets, days["date"])
        low, high = due * goal[0], due * goal[1]
        through = today.date().isoformat()
        now = ThisSeason(through=through, so_far=fish, low=low, high=high, standing=standing(fish, (low, high)))
    if escapements is not None:
        years = _against_their_goals(escapements, goal)
        tally = {name: int((years["standing"] == name).sum()) for name in ("below", "within", "above")}
        recent = years[years["year"] > years["year"].max() - 5]
        below = int((recent["standing"] == "below").sum())
        if below >= 4 or len(recent) - below >= 2:
            concern = below >= 4
        else:
            warnings.append(
                f"Only {len(recent)} of the last five years are known, too few for the stock-of-concern test."
            )
        if concern:
            warnings.append(f"Stock of concern: below the goal in {below} of the five years to {years['year'].max()}.")
    return Goals(
        method="goals",
        goal=goal,
        point=point,
        targets=targets,
        this_season=now,
        years=years,
        tally=tally,
        stock_of_concern=concern,
        warnings=tuple(warnings),
    )


def _in_run_order(timing: pd.DataFrame) -> pd.DataFrame:
    """A winter run's weeks may be numbered from 1 again at New Year, and then its low numbers come last."""
    timing = timing.sort_values("week", ignore_index=True)
    weeks = timing["week"]
    steps = weeks.diff()
    if weeks.max() <= _WEEKS + 2 and steps.max() > max(weeks.min() + _WEEKS - weeks.max(), 1):
        return pd.concat([timing[steps.idxmax() :], timing[: steps.idxmax()]], ignore_index=True)
    return timing


def _share_due(targets: pd.DataFrame, dates: pd.Series) -> float:
    """By the end of the last of a season's dates, which may be part of the way through a week."""
    weeks, week = targets["week"], weeks_as_in(targets, dates).iloc[-1]
    if not weeks.is_monotonic_increasing:
        quietest = (weeks.iloc[0] + weeks.iloc[-1]) / 2
        week = statistical_week(dates).iloc[-1]
        weeks, week = weeks + 100 * (weeks < quietest), week + 100 * (week < quietest)
    before, after = max([0, *targets["share"][weeks < week]]), max([0, *targets["share"][weeks <= week]])
    return before + (after - before) * ((dates.iloc[-1].day_of_week + 1) % 7 + 1) / 7


def weeks_as_in(targets: pd.DataFrame, dates: pd.Series) -> pd.Series:
    """A season's weeks, numbered as the targets' are, which may be from the year before."""
    year = dates.iloc[0].year
    numberings = [week_from(dates, each) for each in (year, year - 1, year + 1)]
    middle = targets["week"][targets["share"] >= 0.5].min()
    return min(numberings, key=lambda weeks: abs(weeks.median() - middle))


def _against_their_goals(escapements: pd.DataFrame, goal: Interval) -> pd.DataFrame:
    years = escapements.dropna(subset=["year", "spawners"]).sort_values("year", ignore_index=True)
    ends = years.reindex(columns=_ENDS).astype(float).fillna(dict(zip(_ENDS, goal, strict=True)))
    judged = [standing(fish, own) for fish, own in zip(years["spawners"], ends.itertuples(index=False), strict=True)]
    years = years[["year", "spawners"]].assign(standing=judged)
    return years if (ends == list(goal)).all(axis=None) else years.join(ends)
