"""The official escapement: the weir's passage, checked against Petersen's estimate."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from .. import meanings
from ..declaring import common
from ..declaring.method import BuildsOn, Example, Method
from ..declaring.wording import (
    Description,
    figure,
    span,
    with_interval,
)
from ..errors import BadInput
from ..estimates.result import Estimate, NotEstimable
from ..options import Option, whole
from ..questions import Question, framed, no_effect
from . import passage, petersen

if TYPE_CHECKING:
    from ..analysis.handling import Handling
    from ..analysis.tables import Tables
    from ..analysis.two_events import TwoEvents
    from ..estimates.escapement import Escapement


@dataclass(frozen=True, kw_only=True)
class Options:
    weir_count: Annotated[
        int | None, Option("Weir count", "Fish through the weir, in place of the daily counts.", whole())
    ] = None
    mortalities: Annotated[
        int | None, Option("Mortalities", "Fish that died at the weir, in place of the captures'.", whole())
    ] = None
    egg_takes: Annotated[
        int | None, Option("Egg takes", "Fish taken for eggs, in place of the captures'.", whole())
    ] = None
    goal: common.Goal = None
    marks: Annotated[petersen.Options, BuildsOn(petersen.METHOD, offer_shared=True)]
    weir: Annotated[passage.Options, BuildsOn(passage.METHOD, offer_shared=True)]


def estimate(tables: Tables, options: Options) -> Escapement:
    from ..estimates.escapement import escapement

    tables.sources.set_captures_apart()
    weir: Estimate | int | None = options.weir_count
    counted_until, of_tails = None, []
    if weir is None and (counts := tables.counts_if_any(options.weir)):
        weir = passage.of_counts(counts, options.weir, tables.calendar)
        counted_until = counts.season["date"].max()
        if counts.unplaced:
            of_tails.append("The weir count follows the camp's own total, some of whose days have not come.")
        if weir.after is not None:
            of_tails.append(
                f"The weir count includes an estimated {weir.before:,.0f} fish before counting began "
                f"and {weir.after:,.0f} after it ended."
            )
    else:
        _warn_of_unused(tables, options.weir)
    captures = tables.captures_if_any()
    handling = tables.handling(captures, options.marks, counted_until) if captures else None
    marks = _mark_recapture(tables, options.marks, handling, needed=weir is None)
    # Without a count, marked fish that died are out of the estimate already.
    mortalities, egg_takes = handling.losses(but_for_the_marked=weir is None) if handling else (0, 0)
    result = escapement(
        weir,
        marks,
        mortalities=mortalities if options.mortalities is None else options.mortalities,
        egg_takes=egg_takes if options.egg_takes is None else options.egg_takes,
        goal=options.goal or tables.goal(),
    )
    return replace(result, reasons=(*of_tails, *result.reasons))


def _warn_of_unused(tables: Tables, options: passage.Options) -> None:
    if options.refill or options.fill != passage.Options.fill:
        tables.warn("The way of filling missed days is not used, since the weir count is not from daily counts.")
    if options.tails:
        tables.warn(no_effect("No tails are added, since the weir count is not from daily counts.", "tails"))


def of_project(tables: Tables, options: Options) -> Escapement | None:
    """For an estimate that builds on the project's escapement, if it has one. A doubt about it is passed on."""
    if not tables.study:
        return None
    own = tables.of_project()
    try:
        result = estimate(own, options)
    except (BadInput, NotEstimable):
        return None
    doubts = [line for line in own.sources.warnings if isinstance(line, Question) and line.option in meanings.NAMES]
    if result.mark_recapture is None:
        doubts = [line for line in doubts if not hasattr(meanings.OfMarks, line.option)]
    tables.warn(*(f"In the escapement: {line.reason}" for line in doubts))
    return result


def _mark_recapture(
    tables: Tables, options: petersen.Options, handling: Handling | None, needed: bool
) -> Estimate | None:
    def two_events() -> TwoEvents:
        if not handling:
            raise tables.missing("captures")
        return handling.two_events(only_if_sure=not needed)

    from_file = tables.sources.unread()
    if not from_file and options.marked is None and not (handling and handling.has_marks()):
        if options.mortality or options.tag_loss:
            tables.warn("The loss of marks that was given is not used, since no fish were marked.")
        return None
    try:
        return petersen.of_events(tables, options, two_events)
    except (NotEstimable, BadInput) as error:
        if needed or from_file:
            raise
        tables.warn(framed(error.message, "There is no mark-recapture estimate: "))
        return None


def describe(result: Escapement) -> Description:
    headline = with_interval(result, "spawners")
    if result.goal:
        headline += f", {result.standing} the goal"
    return Description(
        headline=headline,
        reasons=result.reasons,
        facts=[
            ("Basis", result.basis),
            ("Weir count", figure(result.weir_count)),
            ("Mark recapture", figure(result.mark_recapture)),
            ("Mortalities", figure(result.mortalities or None)),
            ("Egg takes", figure(result.egg_takes or None)),
            ("Goal", span(result.goal)),
        ],
    )


METHOD = Method(
    name="escapement",
    title="Escapement",
    purpose="The official figure: the weir count, checked by mark-recapture, against the goal.",
    example=Example("hugh-smith-2008-strata.csv", weir_count=3588, goal="8000-18000"),
    how="The weir count stands unless it is below the mark-recapture interval. Fish killed at the weir are subtracted.",
    source=common.HUGH_SMITH,
    records=("counts", "captures"),
    options=Options,
    estimate=estimate,
    describe=describe,
)
