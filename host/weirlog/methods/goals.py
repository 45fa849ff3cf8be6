"""The goal, week by week and year by year."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from .. import kinds
from ..declaring import common
from ..declaring.colours import BLUE, GREEN
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import (
    Description,
    figure,
    listed,
    table,
)
from ..errors import BadInput
from ..meanings import OfCounts
from ..options import Option, whole
from ..questions import Ask, Question, no_effect
from ..words import some

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.goals import Goals

_WEEKLY = {
    "week": kinds.Field(kinds.whole, ("stat week", "statistical week"), required=True),
    "count": kinds.Field(kinds.amount, ("share", "proportion", "weekly point goal"), required=True),
}
_YEARLY = {
    "year": kinds.Field(kinds.year, ("brood year",), required=True),
    "spawners": kinds.Field(kinds.amount, ("escapement", "weir count")),
    "goal_low": kinds.Field(kinds.amount, ("lower goal", "goal lower", "low goal", "goal min")),
    "goal_high": kinds.Field(kinds.amount, ("upper goal", "goal upper", "high goal", "goal max")),
}


@dataclass(frozen=True)
class Options(OfCounts):
    goal: common.Goal = None
    point: Annotated[int | None, Option("Point goal", "The one figure aimed at. Without it, mid-range.", whole(1))] = (
        None
    )
    through: common.Through = None


def estimate(tables: Tables, options: Options) -> Goals:
    import pandas as pd

    from ..estimates.goals import goals, weekly_timing
    from ..estimates.seasons import whole_seasons

    counts, now = tables.counts_if_any(options, latest=True), None
    timing = tables.from_file("weekly timing", _WEEKLY)
    years = past_escapements(tables, "judged", "held against the goal")
    if not (goal := options.goal or tables.goal() or _latest_goal(years)):
        advice = (
            "Give one with {}, like 38000-86000, or set [goal] in study.toml for the main species. "
            "The percentile-goal estimate works one out from past escapements."
        )
        raise BadInput(Question("There is no goal.", advice, Ask("goal")))
    if counts:
        now = common.until(counts.season, options.through, tables.calendar)
    elif options.through:
        tables.warn(no_effect("There are no daily counts to cut short.", "through"))
    if counts and timing is None:
        past, left_out = whole_seasons(counts.earlier, tables.calendar)
        if past:
            timing = weekly_timing(past.values(), tables.calendar)
            tables.warn(*left_out)
            years = pd.concat([years, season_totals(past)])
    years = years.dropna(subset="spawners").drop_duplicates("year").astype({"year": int, "spawners": float})
    if not options.goal:
        years = _with_their_goals(years, tables)
    tables.sources.finish()  # A file that cannot be read is a better reason than having nothing to judge.
    return goals(goal, point=options.point, timing=timing, counts=now, escapements=years if len(years) else None)


def past_escapements(tables: Tables, rule: str, use: str) -> pd.DataFrame:
    """`year` and `spawners`, from a file or else the runs and the broods. `rule` and `use` are for the account."""
    import pandas as pd

    parts = {"broods": tables.every_if_any("broods")}
    if (from_file := tables.from_file("escapements", _YEARLY)) is not None:
        return from_file
    parts = {"runs": tables.every_if_any("runs").rename(columns={"escapement": "spawners"})} | parts
    known: set[int] = set()
    for kind, years in parts.items():
        book = tables.book_of_years(kind, years)
        book.leave_out("blank", "no escapement", years["spawners"].isna())
        repeats = book.leave_out("repeat", "in the runs too", years["year"].isin(known))
        known |= set(book.take(rule, use)["year"])
        parts[kind] = years.drop(repeats.index)
    return pd.concat(parts.values())


def season_totals(seasons: dict[int, pd.DataFrame]) -> pd.DataFrame:
    """`year` and `spawners`, from each season's daily counts."""
    import pandas as pd

    from ..estimates.seasons import best_known

    return pd.DataFrame({"year": list(seasons), "spawners": [best_known(days).sum() for days in seasons.values()]})


def _latest_goal(years: pd.DataFrame) -> tuple[float, float] | None:
    goals = years.sort_values("year").reindex(columns=["goal_low", "goal_high"]).dropna()
    return (float(goals["goal_low"].iloc[-1]), float(goals["goal_high"].iloc[-1])) if len(goals) else None


def _with_their_goals(years: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Each year is judged by the goal that it had. One from before the study's first goal is not judged."""
    import pandas as pd

    goals = [tables.goal(year) or (None, None) for year in years["year"]]
    years = years.reset_index(drop=True)
    years = years.combine_first(pd.DataFrame(goals, columns=["goal_low", "goal_high"], dtype=float))
    if len(before := years[years["goal_low"].isna()]):
        tables.warn(f"No goal is known for {some(list(map(str, before['year'])))}, so they are not judged.")
    return years.drop(before.index)


def describe(result: Goals) -> Description:
    headline = f"{result.goal[0]:,.0f} to {result.goal[1]:,.0f} spawners"
    if now := result.this_season:
        headline += f"; on {now['through']} the run is {now['standing']} its target"
        headline += f" of {now['low']:,.0f} to {now['high']:,.0f}"
    return Description(
        headline=headline,
        facts=[
            ("Point goal", figure(result.point)),
            ("Years", listed(result.tally)),
            ("Stock of concern", figure(result.stock_of_concern)),
        ],
        tables=[
            table("Targets", result.targets, shares=["share"], headings={"point": "Point goal"}),
            table("Years", result.years),
        ],
    )


def _draw(axes: Axes, answer: Answer[Options, Goals]) -> None:
    years = answer.result.years
    assert years is not None
    if "goal_low" in years:
        low, high = years["goal_low"], years["goal_high"]
        axes.bar(years["year"], high - low, 1, low, color=GREEN, alpha=0.18, label="Goal")
    else:
        axes.axhspan(*answer.result.goal, color=GREEN, alpha=0.18, label="Goal")
    axes.bar(years["year"], years["spawners"], color=BLUE)
    axes.locator_params("x", integer=True)


METHOD = Method(
    name="goals",
    title="Goal",
    purpose="Weekly targets, where this season stands, and past years against the goal.",
    example=Example("chilkoot-timing.csv", "chilkoot-brood-table.csv", goal="38000-86000"),
    how="Weekly targets are the goal times the mean share passed by that week in earlier years.",
    source=common.STOCK_STATUS,
    records=("counts", "runs", "broods"),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[
        Plot(
            name="years",
            caption="Escapements against the goal",
            draw=_draw,
            up="Spawners",
            across="Year",
            possible=lambda answer: answer.result.years is not None,
        )
    ],
)
