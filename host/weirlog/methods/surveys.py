"""Escapement from stream surveys."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE, GREEN, GREY, ORANGE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import (
    Description,
    figure,
    percent,
    precision,
    table,
    with_interval,
)
from ..options import SWITCH, TEXT, Option, decimal
from ..questions import Ask, Question, framed, no_effect
from ..words import some
from . import residence

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..calendars import Calendar
    from ..estimates.surveys import Surveys
    from ..project.study import Study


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
    stream_life_se: Annotated[
        float | None,
        Option("SE of the life", "Its standard error, in days. Radio tags bring their own.", decimal()),
    ] = None
    observer_efficiency: Annotated[
        float | None,
        Option(
            "Observer efficiency",
            "The share of the live fish that a survey sees, like 0.8. Without it, the study's, or all of them.",
            decimal(0.01, 1),
        ),
    ] = None
    observer_efficiency_se: Annotated[
        float | None, Option("SE of the efficiency", "Its standard error, like 0.1.", decimal(0, 1))
    ] = None
    tails: Annotated[
        bool, Option("Tails", "Add to the area the fish before the first survey and after the last.", SWITCH)
    ] = False


def estimate(tables: Tables, options: Options) -> Surveys:
    from ..estimates.surveys import surveys

    counts = tables.of_species("surveys")
    own, study = tables.this_season("surveys", counts), tables.study
    schedule = options.schedule.replace(" ", "").split(",") if options.schedule else []
    used, tags = options, None
    if study:
        schedule, used = schedule or list(study.schedule), _with_the_studys(options, study)
        if used.stream_life is None and (tags := residence.of_the_tags(tables)):
            used = replace(used, stream_life=tags.estimate, stream_life_se=_first(used.stream_life_se, tags.se))
    schedule = schedule or _own_schedule(counts, tables.calendar)
    result = surveys(
        counts,
        tables.year or 0,
        schedule=schedule,
        expansion=used.expansion,
        stream_life=used.stream_life,
        calendar=tables.calendar,
        tails=used.tails,
        stream_life_se=used.stream_life_se,
        observer_efficiency=used.observer_efficiency,
        observer_efficiency_se=used.observer_efficiency_se,
    )
    _account(tables, own, schedule)
    _warn_of_unlisted(tables, own)
    _warn_of_unused(tables, options, result)
    if result.ci and not used.observer_efficiency and (found := tables.sources.headings_left_out("efficiency|oe")):
        reason = f"{some(list(found))} is not read, so every fish is taken to have been seen."
        tables.warn(Question(reason, "Give its mean with {}.", Ask("observer_efficiency")))
    if tags and result.ci:
        for doubt in tags.warnings:
            tables.warn(framed(doubt, "The stream life is the radio tags'. "))
    return result


def _with_the_studys(options: Options, study: Study) -> Options:
    """The study's standard errors go only with its own figures."""
    used = replace(options, expansion=_first(options.expansion, study.expansion))
    if options.stream_life is None:
        se = _first(options.stream_life_se, study.stream_life_se)
        used = replace(used, stream_life=study.stream_life, stream_life_se=se)
    if options.observer_efficiency is None:
        se = _first(options.observer_efficiency_se, study.observer_efficiency_se)
        used = replace(used, observer_efficiency=study.observer_efficiency, observer_efficiency_se=se)
    return used


def _first(said: float | None, otherwise: float | None) -> float | None:
    return otherwise if said is None else said


def _warn_of_unused(tables: Tables, options: Options, result: Surveys) -> None:
    if options.expansion and result.sum_of_surveys is None:
        reason = "The expansion is not used, since there is no schedule of surveys to sum."
        tables.warn(Question(reason, "Give one with {}.", Ask("schedule")))
    no_area = "There is no area under the curve, which needs two surveys and a stream life."
    if options.tails and result.area_estimate is None:
        tables.warn(no_effect(no_area, "tails"))
    if options.observer_efficiency and result.ci is None:
        reason = "The observer efficiency is not used for an expanded sum, whose expansion already holds it."
        if result.area_estimate is not None:
            tables.warn(f"{reason} It divides only the area estimate.")
        else:
            tables.warn(no_effect(no_area if result.estimate is None else reason, "observer_efficiency"))
    errors = {"stream_life_se": options.stream_life_se, "observer_efficiency_se": options.observer_efficiency_se}
    for name, error in errors.items():
        if error is not None and result.ci is None:
            tables.warn(no_effect("Only an estimate by area under the curve has an interval.", name))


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
            *precision(result),
            ("Peak", figure(result.peak)),
            ("Sum of surveys", figure(result.sum_of_surveys)),
            ("Expansion", figure(result.expansion)),
            ("Fish days", figure(result.fish_days)),
            ("Stream life", _with_se(result.stream_life, result.stream_life_se)),
            ("Observer efficiency", _with_se(_efficiency(result), result.observer_efficiency_se)),
            ("Area estimate", figure(result.area_estimate)),
            ("In the tails", figure(result.in_tails)),
            ("CV of a count", percent(result.count_cv)),
            ("Taken as known", " and ".join(result.taken_as_known)),
        ],
        tables=[
            table("Surveys", result.surveys),
            table("Sections", result.sections),
            table("Scheduled", result.scheduled),
        ],
    )


def _efficiency(result: Surveys) -> float | None:
    """It is shown only beside an area, and is 1 unless it was given."""
    if result.area_estimate is None:
        return None
    return result.observer_efficiency or (1 if result.ci else None)


def _with_se(value: float | None, se: float | None) -> str:
    return f"{figure(value)} (SE {figure(se)})" if value and se else figure(value)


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
    axes.set_ylim(bottom=0)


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
