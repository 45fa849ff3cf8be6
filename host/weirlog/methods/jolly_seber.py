"""Spawners by Jolly-Seber."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE, GREEN, GREY, ORANGE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import (
    Description,
    figure,
    precision,
    span,
    table,
    with_interval,
)
from ..estimates.result import SEED
from ..options import Option, one_of, whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.jolly_seber import JollySeber


@dataclass(frozen=True)
class Options(common.OfHistories):
    replicates: Annotated[int, Option("Replicates", "Bootstrap replicates.", whole(20, 1_000_000))] = 1000
    interval: Annotated[
        str, Option("Interval", "The kind of 95% interval; percentile is the agency's.", one_of("log", "percentile"))
    ] = "log"
    seed: common.Seed = SEED


def estimate(tables: Tables, options: Options) -> JollySeber:
    from ..estimates.jolly_seber import jolly_seber

    histories = tables.histories(options, options.stream, options.event_days)
    return jolly_seber(histories, replicates=options.replicates, seed=options.seed, interval=options.interval)


def describe(result: JollySeber) -> Description:
    return Description(
        headline=with_interval(result),
        facts=[
            *precision(result),
            ("Percentile interval", span(result.percentile_ci)),
            ("Probably left out", figure(result.left_out)),
            ("Replicates", figure(result.replicates)),
            ("Failed replicates", figure(result.failed_replicates or None)),
        ],
        tables=[table("Streams", result.streams), table("Events", result.events)],
    )


def _draw(axes: Axes, answer: Answer[Options, JollySeber]) -> None:
    for n, (stream, events) in enumerate(answer.result.events.groupby("stream", sort=False)):
        colour, marker = (BLUE, ORANGE, GREEN, GREY)[n % 4], "os^D"[n % 4]
        apart = events["event"] + 0.06 * n
        axes.errorbar(
            apart, events["size"], events["size_se"], label=stream or None, color=colour, marker=marker, capsize=3
        )
    axes.locator_params("x", integer=True)


METHOD = Method(
    name="jolly-seber",
    title="Jolly-Seber",
    purpose="Spawners from repeated tagging. Several streams or files are summed.",
    example=Example("klawock-2008-threemile-histories.csv"),
    how="Seber's estimators and Schwarz's total of all entrants, with a bootstrap over capture histories.",
    source=common.KLAWOCK,
    records=("captures",),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[
        Plot(
            name="events",
            caption="Fish present at each event",
            draw=_draw,
            up="Fish present (± 1 SE)",
            across="Sampling event",
        )
    ],
)
