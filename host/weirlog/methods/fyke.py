"""A fyke net's catch rate."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..declaring import common
from ..declaring.colours import BLUE, ORANGE
from ..declaring.method import Answer, Example, Method, NoOptions, Plot
from ..declaring.wording import (
    Description,
    table,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.catch_rate import CatchRate


def estimate(tables: Tables, options: NoOptions) -> CatchRate:
    from ..analysis.samples import net_catch
    from ..estimates.catch_rate import catch_rate

    catch, hours = net_catch(tables, "fyke net")
    return catch_rate(catch, hours, tables.weather().reindex(columns=["rain", "water_level"]))


def describe(result: CatchRate) -> Description:
    fished = f"{result.catch:,} fish in {result.hours_fished:,.0f} hours fished"
    return Description(headline=f"{fished}, or {result.per_hour:.2f} an hour", tables=[table("Days", result.days)])


def _draw(axes: Axes, answer: Answer[NoOptions, CatchRate]) -> None:
    days = answer.result.days
    axes.bar(days["date"], days["per_hour"], color=BLUE, label="Catch rate")
    if len(out := days["date"][days["hours"] == 0]):
        axes.plot(out, [0] * len(out), "x", color="black", clip_on=False, label="Net not fishing")
    if days["rain"].notna().any():
        rain = axes.twinx()
        rain.plot(days["date"], days["rain"], color=ORANGE, linewidth=1, linestyle=":")
        rain.set(ylabel="Rain (mm, dotted)", ylim=0)
        rain.grid(False)


METHOD = Method(
    name="fyke",
    title="Fyke-net catch",
    purpose="A fyke net's catch by day and per hour fished, beside rain and water level.",
    example=Example("weirlog-demo/mcdonald"),
    how="Hours run from setting to pulling the net, less the time that it was out of action.",
    source=common.MCDONALD,
    records=("effort",),
    options=NoOptions,
    estimate=estimate,
    describe=describe,
    plots=[Plot(name="fyke", caption="Catch for each hour fished", draw=_draw, up="Fish an hour fished", by_date=True)],
)
