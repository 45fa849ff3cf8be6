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
    percent,
    precision,
    table,
    with_interval,
)
from ..meanings import OfMarks
from ..options import SWITCH, Option
from . import fates, petersen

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
    tag_loss: common.TagLoss = None


def estimate(tables: Tables, options: Options) -> Darroch:
    from ..analysis.totals import double_tags
    from ..estimates.darroch import darroch
    from ..estimates.losses import of_double_tags

    two_tags, strata, events = double_tags(tables), tables.strata_from_file(), None
    if strata is None and two_tags and not tables.study and not tables.sources.unread():
        strata = of_double_tags(two_tags).strata()
    elif strata is None:
        events = tables.two_events(options)
        strata = events.strata
    return darroch(
        strata,
        pool_releases=options.pool_releases,
        pool_recoveries=options.pool_recoveries,
        auto_pool=bool(options.auto_pool),
        mortality=fates.handling_mortality(tables, options.mortality),
        tag_loss=petersen.tag_loss(tables, options.tag_loss, None if two_tags else events),
        tag_only=events.tag_only_by_release() if events else 1.0,
        double_tags=None if options.tag_loss else two_tags,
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
            ("Tag loss", out_of(result.tag_loss)),
            ("Marks lost with their tags", percent(result.marks_lost or None)),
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
