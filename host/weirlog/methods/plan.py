"""A plan for a mark-recapture study."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring.method import Example, Method
from ..declaring.wording import (
    Description,
    table,
)
from ..errors import BadInput
from ..options import Option, decimal, whole
from ..questions import Ask, Question

if TYPE_CHECKING:
    from ..analysis.tables import Tables
    from ..estimates.plan import Plan


@dataclass(frozen=True)
class Options:
    population: Annotated[int | None, Option("Population", "Your best guess at the run. It is needed.", whole(20))] = (
        None
    )
    cv: Annotated[float, Option("CV", "The coefficient of variation wanted.", decimal(0, 1))] = 0.15
    marked: Annotated[int | None, Option("Marked", "The marks out, if that is settled.", whole(1))] = None


def estimate(tables: Tables, options: Options) -> Plan:
    from ..estimates.plan import plan

    if options.population is None:
        raise BadInput(Question("A plan needs a guess at the run.", "Give it with {}.", Ask("population")))
    return plan(options.population, options.cv, options.marked)


def describe(result: Plan) -> Description:
    return Description(
        headline=f"Any of these gives a CV of {result.wanted_cv:.0%} for {result.population:,} fish",
        tables=[table("Designs", result.designs)],
    )


METHOD = Method(
    name="plan",
    title="Mark-recapture plan",
    purpose="How many fish to mark and examine for a wanted CV.",
    example=Example(population=10000, cv=0.1),
    how="The hypergeometric variance of Petersen's estimate, solved for the fish to examine.",
    source="Seber 1982",
    records=(),
    options=Options,
    estimate=estimate,
    describe=describe,
)
