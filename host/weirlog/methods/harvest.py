"""Harvest from interviews."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.method import BuildsOn, Example, Method
from ..declaring.wording import (
    Description,
    figure,
    percent,
    precision,
    table,
    with_interval,
)
from ..options import FISH, Option
from ..questions import Ask, Question
from . import escapement as official

if TYPE_CHECKING:
    import pandas as pd

    from ..analysis.tables import Tables
    from ..estimates.harvest import Harvest


@dataclass(frozen=True, kw_only=True)
class Options:
    escapement: Annotated[
        float | None, Option("Escapement", "Spawners, for the total run. Without it, the project's.", FISH)
    ] = None
    escapement_se: Annotated[
        float | None, Option("Escapement SE", "The standard error of the escapement given.", FISH)
    ] = None
    spawners: Annotated[official.Options, BuildsOn(official.METHOD)]


def estimate(tables: Tables, options: Options) -> Harvest:
    from ..estimates.harvest import harvest

    interviews = _interviews(tables)
    spawners, se = options.escapement, options.escapement_se
    if spawners is None:
        if se:
            reason = "The standard error is not used, since no escapement was given with it."
            tables.warn(Question(reason, "Give one with {}.", Ask("escapement")))
        if own := official.of_project(tables, options.spawners):
            spawners, se = own.estimate, own.se
    return harvest(interviews, escapement=spawners, escapement_se=se or 0)


def _interviews(tables: Tables) -> pd.DataFrame:
    from ..analysis.interviews import with_zeros

    own, every = tables.this_season("harvest"), tables.every("harvest")
    book = tables.book("harvest", own.assign(number=own["harvest"].astype(float).fillna(0)))
    book.take("reported", "reported in interviews")
    stored_without = tables.study and (own["species"] == "").all() and not tables.sources.files  # By format 1.
    other = tables.study and tables.chosen.species not in (None, tables.study.main_species)
    if stored_without and (other or own["date"].duplicated().any()):
        tables.warn("This harvest was stored without its species. If its file names several, import it again.")
    return with_zeros(own, every[~every["species"].isin(own["species"])])


def describe(result: Harvest) -> Description:
    return Description(
        headline=with_interval(result),
        facts=[
            *precision(result),
            ("Total run", figure(result.total_run)),
            ("Total run SE", figure(result.total_run_se)),
            ("Harvest rate", percent(result.harvest_rate)),
            ("Harvest rate SE", percent(result.harvest_rate_se)),
        ],
        tables=[table("Weeks", result.weeks)],
    )


METHOD = Method(
    name="harvest",
    title="Harvest",
    purpose="Harvest from interviews, with the total run and the harvest rate.",
    example=Example("klawock-2008-harvest.csv", escapement=21165),
    how="Interviews are expanded to all sets of the day, and sampled days to all open days of the week. "
    "The interval allows for few sampled days and for skewed catches.",
    source=common.KLAWOCK,
    records=("harvest",),
    options=Options,
    estimate=estimate,
    describe=describe,
)
