"""Darroch's stratified estimate."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import (
    Description,
    figure,
    listed,
    out_of,
    precision,
    table,
    with_interval,
)
from ..meanings import OfMarks
from ..options import SWITCH, Option
from . import fates

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.darroch import Darroch


@dataclass(frozen=True)
class Options(OfMarks):
    pool_releases: common.PoolReleases = None
    pool_recoveries: common.PoolRecoveries = None
    auto_pool: Annotated[
        bool | None,
        Option(
            "Auto pool",
            "Pool thin strata until the fit is sound. The report and browser do, unless a pooling is given.",
            SWITCH,
        ),
    ] = None
    mortality: common.Mortality = None


def estimate(tables: Tables, options: Options) -> Darroch:
    from ..estimates.darroch import darroch

    if (strata := tables.strata_from_file()) is None:
        events = tables.two_events(options)
        strata = events.strata
        if warning := events.unmeasured_loss():
            tables.warn(warning)
        elif events.tag_only and events.tag_loss and events.tag_loss[0]:
            tables.warn(
                f"{out_of(events.tag_loss)} double-marked fish had lost their tag. Petersen's estimate allows for "
                "that and this one does not, so it is too high."
            )
    return darroch(
        strata,
        pool_releases=options.pool_releases,
        pool_recoveries=options.pool_recoveries,
        auto_pool=bool(options.auto_pool),
        mortality=fates.handling_mortality(tables, options.mortality),
    )


def _usual(options: Options) -> Options:
    if options.auto_pool is None and not options.pool_releases and not options.pool_recoveries:
        return replace(options, auto_pool=True)
    return options


def describe(result: Darroch) -> Description:
    return Description(
        headline=with_interval(result),
        facts=[
            *precision(result),
            ("Petersen", figure(result.petersen)),
            ("Pool releases", result.pool_releases),
            ("Pool recoveries", result.pool_recoveries),
            ("Stratified by", result.stratified_by),
            ("Goodness of fit", listed(result.goodness_of_fit)),
            ("Pooling tests (p)", listed(result.tests)),
        ],
        tables=[table("Strata", result.strata, shares=["probability"])],
    )


def _draw(axes: Axes, answer: Answer[Options, Darroch]) -> None:
    strata = answer.result.strata
    axes.bar(strata["stratum"], strata["estimate"], 0.5, yerr=strata["se"], color=BLUE, capsize=4)


METHOD = Method(
    name="darroch",
    title="Darroch stratified mark-recapture",
    purpose="Stratified two-event mark-recapture, as in SPAS.",
    example=Example("mcdonald-2006-strata.csv", auto_pool=True),
    how="Maximum likelihood, with a chance of capture for each stratum. Thin strata may be pooled with neighbours.",
    source="Darroch 1961; Plante and others 1998, as in SPAS",
    records=("captures",),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[
        Plot(
            name="strata",
            caption="Fish in each stratum",
            draw=_draw,
            up="Fish (± 1 SE)",
            possible=lambda answer: len(answer.result.strata) > 1,
        )
    ],
    usual=_usual,
)
