"""Escapement from stream surveys."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE, GREEN, GREY, ORANGE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import (
    Description,
    figure,
    table,
    with_interval,
)
from ..options import TEXT, Option, decimal
from ..questions import Ask, Question
from ..words import some
from . import residence

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..calendars import Calendar
    from ..estimates.surveys import Surveys


@dataclass(frozen=True)
class Options:
    schedule: Annotated[
        str | None, Option("Schedule", "Scheduled dates, like 08-23,08-31,09-10. Without it, the study's.", TEXT)
    ] = None
    expansion: Annotated[
        float | None,
        Option(
            "Expansion", "Escapement for each fish in the sum of the surveys. Without it, the study's.", decimal(0.01)
        ),
    ] = None
    stream_life: Annotated[
        float | None,
        Option(
            "Stream life",
            "Days, for the area under the curve. Without it, the study's or the radio tags'.",
            decimal(0.01),
        ),
    ] = None


def estimate(tables: Tables, options: Options) -> Surveys:
    from ..estimates.surveys import surveys

    counts = tables.of_species("surveys")
    own, study = tables.this_season("surveys", counts), tables.study
    schedule = options.schedule.replace(" ", "").split(",") if options.schedule else []
    expansion, stream_life = options.expansion, options.stream_life
    if study:
        schedule = schedule or list(study.schedule)
        if expansion is None:
            expansion = study.expansion
        if stream_life is None:
            stream_life = study.stream_life or residence.stream_life(tables)
    schedule = schedule or _own_schedule(counts, tables.calendar)
    result = surveys(
        counts,
        tables.year or 0,
        schedule=schedule,
        expansion=expansion,
        stream_life=stream_life,
        calendar=tables.calendar,
    )
    _account(tables, own, schedule)
    _warn_of_unlisted(tables, own)
    if options.expansion and result.sum_of_surveys is None:
        reason = "The expansion is not used, since there is no schedule of surveys to sum."
        tables.warn(Question(reason, "Give one with {}.", Ask("schedule")))
    return result


def _account(tables: Tables, own: pd.DataFrame, schedule: list[str]) -> None:
    from ..estimates.surveys import are_totals, due_dates

    fish = own.assign(total=are_totals(own)).melt(
        ["record", "date", "stream", "section", "total"], ["live", "dead"], "state", "number"
    )
    book = tables.book("surveys", fish.astype({"number": float}).fillna({"number": 0}))
    book.leave_out("total", "totals of other rows", fish["total"])
    book.leave_out("dead", "dead fish", fish["state"] == "dead")
    reach = [fish["stream"], fish["section"]]
    if schedule:
        near = due_dates(fish["date"], schedule, tables.calendar).notna() & fish["number"].notna()
        on_curve = near.groupby(reach).transform("any")
        book.leave_out("unscheduled", "not near a scheduled date", on_curve & ~near)
    else:
        on_curve = (
            fish["date"].where(fish["number"].notna() & (fish["state"] == "live")).groupby(reach).transform("nunique")
            > 1
        )
    book.take("curve", "seen alive on the surveys that make the curves, by all observers", on_curve)
    book.take("no_curve", "seen alive where there are too few surveys for a curve")


def _warn_of_unlisted(tables: Tables, own: pd.DataFrame) -> None:
    """A walk in the midst of this species' run that lists only others may or may not have looked for it."""
    every, reach = tables.every("surveys"), ["stream", "section"]
    spans = own.groupby(reach)["date"].agg(["min", "max", frozenset])
    others = every[~every["species"].isin(own["species"])].join(spans, on=reach, how="inner")
    unlisted = {
        f"{row.date:%Y-%m-%d}"
        for row in others.itertuples()
        if row.min < row.date < row.max and row.date not in row.frozenset
    }
    if unlisted:
        tables.warn(
            f"The surveys of {some(sorted(unlisted))} list only other species, and are not on these curves. "
            "If none of this species were there, add a row with 0."
        )


def _own_schedule(counts: pd.DataFrame, calendar: Calendar) -> list[str]:
    """A table of years by dates is its own schedule."""
    from ..estimates.seasons import season

    years, days = season(counts["date"], calendar).nunique(), counts["date"].dt.strftime("%m-%d")
    if years > 1 and (days.value_counts() == years).all():
        return sorted(days.unique())
    return []


def describe(result: Surveys) -> Description:
    if result.estimate is None:
        headline = f"Peak count {result.peak:,.0f}"
    else:
        headline = with_interval(result, f"spawners, by {result.basis}")
    return Description(
        headline=headline,
        facts=[
            ("Peak", figure(result.peak)),
            ("Sum of surveys", figure(result.sum_of_surveys)),
            ("Expansion", figure(result.expansion)),
            ("Fish days", figure(result.fish_days)),
            ("Stream life", figure(result.stream_life)),
            ("Area estimate", figure(result.area_estimate)),
        ],
        tables=[
            table("Surveys", result.surveys),
            table("Sections", result.sections),
            table("Scheduled", result.scheduled),
        ],
    )


def _draw(axes: Axes, answer: Answer[Options, Surveys]) -> None:
    curves = answer.result.sections
    if curves is None:
        curves = answer.result.surveys.assign(section="")
    for n, (reach, counts) in enumerate(curves.groupby(["stream", "section"])):
        colour, marker = (BLUE, GREEN, GREY)[n % 3], "os^D"[n % 4]
        axes.plot(
            counts["date"],
            counts["live"],
            marker=marker,
            color=colour,
            label=", ".join(filter(None, reach)) or "Counted",
        )
    scheduled = answer.result.scheduled
    if scheduled is not None and len(filled := scheduled[scheduled["filled"]]):
        axes.plot(filled["date"], filled["live"], "o", color=ORANGE, markerfacecolor="white", label="Filled in")


METHOD = Method(
    name="surveys",
    title="Stream surveys",
    purpose="Escapement from stream surveys.",
    example=Example("mcdonald-foot-surveys.csv", year=2006, expansion=1.3333),
    how="Scheduled surveys are summed and expanded, or the area under the curve is divided by stream life.",
    source=common.MCDONALD,
    records=("surveys",),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[Plot(name="surveys", caption="Live fish at each survey", draw=_draw, up="Live fish", by_date=True)],
)
