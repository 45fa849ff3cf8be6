"""The season's passage, with what was missed filled in."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE, GREEN, ORANGE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import (
    Description,
    figure,
    table,
    with_interval,
)
from ..estimates.result import SEED
from ..meanings import OfCounts
from ..options import SWITCH, Option, one_of
from ..questions import Ask, Question

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..analysis.tables import Counts, Tables
    from ..calendars import Calendar
    from ..estimates.passage import Passage

_LONGEST_TAIL = 21  # Days, as drawn.


@dataclass(frozen=True)
class Options(OfCounts):
    fill: Annotated[
        str,
        Option(
            "Fill", "How missed days are filled; linear is the agency's rule.", one_of("smooth", "linear"), shared=True
        ),
    ] = "smooth"
    refill: Annotated[
        bool, Option("Refill", "Ignore the agency's own estimates, and fill those days too.", SWITCH, shared=True)
    ] = False
    seed: common.Seed = SEED
    tails: Annotated[
        bool,
        Option(
            "Tails", "Add the fish before counting began and after it ended, from earlier seasons.", SWITCH, shared=True
        ),
    ] = False


def estimate(tables: Tables, options: Options) -> Passage:
    return of_counts(tables.counts(options, latest=options.tails), options, tables.calendar)


def of_counts(counts: Counts, options: Options, calendar: Calendar) -> Passage:
    from ..estimates.passage import CUT_OFF, passage, with_known

    earlier = counts.earlier if options.tails else None
    result = passage(
        counts.season, fill=options.fill, refill=options.refill, seed=options.seed, earlier=earlier, calendar=calendar
    )
    if counts.unplaced:
        result = with_known(result, *_placed(counts))
    offer = Question(CUT_OFF, "Add {} to estimate them from earlier seasons.", Ask("tails", True))
    return replace(result, warnings=tuple(offer if line == CUT_OFF else line for line in result.warnings))


def _placed(counts: Counts) -> tuple[dict[str, float], float]:
    """Evenly over the days that were missed, or before the first. Any other difference is put on its message's day."""
    on_days: dict[str, float] = defaultdict(float)
    before = 0
    for each in counts.unplaced:
        if each.is_first:
            before += each.fish
            continue
        days = each.missed or [each.message.date]
        for day in days:
            on_days[day] += each.fish / len(days)
    return dict(on_days), before


def describe(result: Passage) -> Description:
    unused = [name for name in ("expansion", "filled") if not result.days[name].any()]
    return Description(
        headline=with_interval(result),
        facts=[
            ("Counted", figure(result.counted)),
            ("Expanded", figure(result.expanded or None)),
            ("Agency estimated", figure(result.agency_estimated or None)),
            ("Filled", figure(result.filled or None)),
            ("Before counting", figure(result.before)),
            ("After counting", figure(result.after)),
            ("Earlier seasons", figure(result.seasons)),
            ("Days missed", figure(result.days_missed)),
            ("SE", figure(result.se or None)),
        ],
        tables=[table("Days", result.days.drop(columns=unused), shares=["coverage"])],
    )


def _draw(axes: Axes, answer: Answer[Options, Passage]) -> None:
    import pandas as pd
    from matplotlib.dates import date2num

    days = answer.result.days
    counted, other = days["count"].fillna(0), days[["expansion", "estimated", "filled"]].sum(axis=1)
    edges = [*days["date"], days["date"].iloc[-1] + pd.Timedelta(days=1)]
    axes.stairs(counted, date2num(edges), fill=True, color=BLUE, label="Counted")
    if (some := other != 0).any():
        axes.bar(
            days["date"][some],
            other[some],
            1,
            counted[some],
            align="edge",
            label="Filled in or expanded",
            facecolor="white",
            edgecolor=ORANGE,
            hatch="/////",
            linewidth=0.8,
        )
    if len(missed := days["date"][days["count"].isna()]):
        noons = missed + pd.Timedelta(hours=12)
        axes.plot(noons, [0] * len(noons), "x", color="black", clip_on=False, label="Not counted")
    _draw_tails(axes, answer.result, date2num(edges[0]), date2num(edges[-1]))


def _draw_tails(axes: Axes, result: Passage, began: float, ended: float) -> None:
    """Each as a wedge whose area is its fish. Their days are not estimated."""
    daily = result.days[["count", "expansion", "estimated", "filled"]].sum(axis=1)
    label: str | None = "Before and after, roughly placed"
    for fish, edge, outward, pace in ((result.before, began, -1, daily[:3]), (result.after, ended, 1, daily[-3:])):
        if fish and fish >= 1:
            height = max(pace.mean(), 2 * fish / _LONGEST_TAIL)
            days = [edge, edge + outward * 2 * fish / height]
            axes.fill_between(days, [height, 0], facecolor="white", edgecolor=GREEN, hatch="....", label=label)
            label = None


METHOD = Method(
    name="passage",
    title="Daily passage",
    purpose="The total with missed days and hours filled in.",
    example=Example("klawock-2008-weir-counts.csv", species="sockeye"),
    how="Missed days are filled from the counted ones, by a Gaussian process (smooth) or a line (linear). "
    "The same rule's errors on counted days give the interval. "
    "The tails, if asked for, are from a regression across earlier seasons.",
    source="weirlog's own; the linear rule is the agency's",
    records=("counts",),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[Plot(name="daily", caption="Fish through the weir each day", draw=_draw, up="Fish a day", by_date=True)],
)
