"""The hatchery's share of a run."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.method import BuildsOn, Example, Method
from ..declaring.wording import (
    Description,
    figure,
    table,
    with_interval,
)
from ..errors import BadInput
from ..estimates.result import NotEstimable
from ..options import FISH, Option, whole
from . import escapement, harvest

if TYPE_CHECKING:
    from ..analysis.tables import Tables
    from ..estimates.harvest import Hatchery


@dataclass(frozen=True, kw_only=True)
class Options:
    marked: Annotated[
        int | None, Option("Marked", "Otoliths with the hatchery's mark, in place of the records.", whole())
    ] = None
    examined: Annotated[int | None, Option("Examined", "Otoliths read, in place of the records.", whole())] = None
    run: Annotated[
        float | None, Option("Run", "The total run. Without it, the project's escapement and harvest.", FISH)
    ] = None
    catch: Annotated[harvest.Options, BuildsOn(harvest.METHOD)]


def estimate(tables: Tables, options: Options) -> Hatchery:
    import pandas as pd

    from ..estimates.harvest import hatchery

    if totals := common.all_or_none(marked=options.marked, examined=options.examined):
        otoliths = pd.DataFrame([totals], columns=["marked", "read"])
    else:
        otoliths = tables.this_season("otoliths")
        marked, others = (
            otoliths.assign(number=otoliths["marked"]),
            otoliths.assign(number=otoliths["read"] - otoliths["marked"]),
        )
        both = pd.concat([marked.assign(hatchery=True), others.assign(hatchery=False)], ignore_index=True)
        book = tables.book("otoliths", both)
        book.take("hatchery", "with the hatchery's mark", both["hatchery"])
        book.take("unmarked", "without it")
    if options.run is not None or not tables.study:
        return hatchery(otoliths, run=options.run)
    run, se = _total_run(tables, options.catch)
    return hatchery(otoliths, run=run, run_se=se or 0)


def _total_run(tables: Tables, options: harvest.Options) -> tuple[float | None, float | None]:
    """With its standard error. Where no harvest is known, the run is the escapement."""
    with contextlib.suppress(BadInput, NotEstimable):
        whole_run = harvest.estimate(tables, options)
        return whole_run.total_run, whole_run.total_run_se
    if spawners := escapement.of_project(tables, options.spawners):
        return spawners.estimate, spawners.se
    return None, None


def describe(result: Hatchery) -> Description:
    return Description(
        headline=with_interval(result, "hatchery fish", ".1%"),
        facts=[
            ("Read", figure(result.read)),
            ("Marked", figure(result.marked)),
            ("Hatchery fish", figure(result.hatchery_fish)),
            ("Hatchery fish SE", figure(result.hatchery_fish_se)),
        ],
        tables=[table("Samples", result.samples, shares=["proportion", "se"])],
    )


METHOD = Method(
    name="hatchery",
    title="Hatchery share",
    purpose="The hatchery's share, from otoliths.",
    example=Example(marked=93, examined=629, run=27847),
    how="The binomial share of marked otoliths, with Wilson's interval.",
    source=common.KLAWOCK,
    records=("otoliths",),
    options=Options,
    estimate=estimate,
    describe=describe,
)
