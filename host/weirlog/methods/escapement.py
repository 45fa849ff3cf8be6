"""The official escapement: the weir's passage, checked against Petersen's estimate."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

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
from ..questions import framed
from . import passage, petersen

if TYPE_CHECKING:
    from ..analysis.tables import Tables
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

    weir: Estimate | int | None = options.weir_count
    if weir is None and (counts := tables.counts_if_any()):
        weir = passage.of_counts(counts.season, options.weir)
    elif options.weir.refill or options.weir.fill != passage.Options.fill:
        tables.warn("The way of filling missed days is not used, since the weir count is not from daily counts.")
    marks = _mark_recapture(tables, options.marks, needed=weir is None)
    fish = tables.handled()
    if weir is None:
        fish = fish[fish["seen"] == ""]  # Marked fish that died are out of the estimate already.
    removed = fish.groupby("fate")["number"].sum().to_dict()
    return escapement(
        weir,
        marks,
        mortalities=removed.get("mortality", 0) if options.mortalities is None else options.mortalities,
        egg_takes=removed.get("egg take", 0) if options.egg_takes is None else options.egg_takes,
        goal=options.goal or tables.goal(),
    )


def of_project(tables: Tables, options: Options) -> Escapement | None:
    """For an estimate that builds on the project's escapement, if it has one."""
    if tables.study:
        with contextlib.suppress(BadInput, NotEstimable):
            return estimate(tables.of_project(), options)
    return None


def _mark_recapture(tables: Tables, options: petersen.Options, needed: bool) -> Estimate | None:
    if not tables.may_hold_marks() and options.marked is None:
        if options.mortality or options.tag_loss:
            tables.warn("The loss of marks that was given is not used, since no fish were marked.")
        return None
    try:
        return petersen.estimate(tables, options)
    except (NotEstimable, BadInput) as error:
        if needed or tables.sources.files:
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
