"""Recruits by brood year."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.method import Example, Method
from ..declaring.wording import (
    Description,
    table,
)
from ..meanings import OfAges
from ..options import Option, decimal

if TYPE_CHECKING:
    from ..analysis.tables import Tables
    from ..estimates.broods import BroodTable


@dataclass(frozen=True)
class Options(OfAges):
    harvest_rate: Annotated[
        float | None,
        Option(
            "Harvest rate",
            "The share taken in distant fisheries in every year, like 0.41.",
            decimal(0, 0.99),
            shared=True,
        ),
    ] = None


def estimate(tables: Tables, options: Options) -> BroodTable:
    from ..estimates.broods import brood_table

    runs = tables.runs(options)
    result = brood_table(runs if options.harvest_rate is None else runs.assign(harvest_rate=options.harvest_rate))
    book = tables.book_of_years("runs", runs)
    known = result.runs.dropna(subset="run")["year"]
    book.take("returned", "whose run is credited to its broods", runs["year"].isin(known))
    book.take("unknown", "whose run is not known")
    return result


def describe(result: BroodTable) -> Description:
    return Description(
        headline=f"Recruits of {result.broods['recruits'].count()} broods",
        tables=[table("Broods", result.broods, shares=["share_seen"]), table("Runs", result.runs)],
    )


METHOD = Method(
    name="brood-table",
    title="Brood table",
    purpose="Recruits by brood year, from each year's escapement, harvest and ages.",
    example=Example("mcdonald-runs.csv", harvest_rate=0.41),
    how="Each year's run is split by age and credited to its brood years. Unfinished broods are prorated.",
    source=common.STOCK_STATUS,
    records=("runs",),
    options=Options,
    estimate=estimate,
    describe=describe,
)
