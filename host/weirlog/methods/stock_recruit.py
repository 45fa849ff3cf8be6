"""Stock and recruitment."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE, GREEN, GREY
from ..declaring.method import Answer, BuildsOn, Example, Method, Plot
from ..declaring.wording import (
    Description,
    figure,
    percent,
    span,
    table,
)
from ..errors import BadInput
from ..estimates.result import SEED
from ..options import Option, one_of, whole
from ..questions import Ask, Question, no_effect
from . import brood_table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.stock_recruit import StockRecruit


@dataclass(frozen=True, kw_only=True)
class Options:
    model: Annotated[
        str | None,
        Option(
            "Model",
            "auto is ricker, or ricker-ar1 if that fits better. "
            "Without it, the report and browser take auto, and the command ricker.",
            one_of("linear", "ricker", "ricker-fry", "ricker-ar1", "auto"),
        ),
    ] = None
    replicates: Annotated[
        int, Option("Replicates", "Plausible curves to draw, for the interval.", whole(20, 100_000))
    ] = 1000
    seed: common.Seed = SEED
    rebuilding: Annotated[brood_table.Options, BuildsOn(brood_table.METHOD, offer_shared=True)]


def estimate(tables: Tables, options: Options) -> StockRecruit:
    from ..estimates.stock_recruit import stock_recruit

    broods = _broods(tables, options.rebuilding)
    if tables.year and not tables.sources.project:
        tables.warn(no_effect("The curve is fitted to the broods of every year.", "year"))
    return stock_recruit(broods, model=options.model or "ricker", replicates=options.replicates, seed=options.seed)


def _broods(tables: Tables, options: brood_table.Options) -> pd.DataFrame:
    if len(broods := tables.every_if_any("broods")):
        if options.harvest_rate is not None:
            reason = "The harvest rate is not used, since the recruits are given and not rebuilt from runs."
            tables.warn(no_effect(reason, "harvest_rate"))
        book = tables.book_of_years("broods", broods)
        book.leave_out(
            "blank", "spawners or recruits are not known", broods[["spawners", "recruits"]].isna().any(axis=1)
        )
        book.take("fitted", "to which the curve is fitted")
        return broods
    if (runs := tables.every_if_any("runs")).empty:
        raise tables.missing("brood table")
    if not tables.sources.project and not any(name[0].isdigit() for name in runs):
        reason = f"{tables.sources.name} has spawners, but no recruits and no ages from which to work them out."
        raise BadInput(Question(reason, "If a column has the recruits, give {}.", Ask("use", "recruits=COLUMN")))
    rebuilt = brood_table.estimate(tables, options)
    tables.warn(*rebuilt.warnings)
    return rebuilt.broods


def describe(result: StockRecruit) -> Description:
    headline = "No escapement of maximum yield"
    if result.range:
        low, high = result.range
        headline = f"{result.s_msy:,.0f} spawners give the most yield; {low:,.0f} to {high:,.0f} give 90% of it"
    return Description(
        headline=headline,
        facts=[
            ("Model", result.model),
            ("Alpha", figure(result.alpha)),
            ("Beta", figure(result.beta)),
            ("Phi", figure(result.phi)),
            ("Gamma", figure(result.gamma)),
            ("Sigma", figure(result.sigma)),
            ("95% interval", span(result.ci)),
            ("Maximum sustained yield", figure(result.msy)),
            ("Harvest rate at MSY", percent(result.u_msy)),
            ("Its 95% interval", span(result.u_msy_ci, percent)),
            ("Contrast", figure(result.contrast)),
        ],
        tables=[table("Models", result.models)],
    )


def _draw_recruits(axes: Axes, answer: Answer[Options, StockRecruit]) -> None:
    import numpy as np

    result = answer.result
    spawners = np.linspace(0, 1.1 * result.broods["spawners"].max(), 80)
    axes.plot(result.broods["spawners"], result.broods["recruits"], "o", color=BLUE, label="A brood year")
    axes.plot(spawners, spawners, color=GREY, linestyle="--", label="Replacement")
    if result.range and result.beta:
        recruits = spawners * np.exp(result.alpha * (1 - spawners / result.beta))
        axes.plot(spawners, recruits, color="black", label="Ricker curve")
        axes.axvspan(*result.range, color=GREEN, alpha=0.18, label="90% of MSY")
    axes.xaxis.set_major_formatter("{x:,.0f}")


def _draw_profile(axes: Axes, answer: Answer[Options, StockRecruit]) -> None:
    profile = answer.result.profile
    assert profile is not None
    spawners = profile["spawners"]
    axes.plot(spawners, profile["likelihood"], color="black", linestyle="--", label="Relative likelihood of S_MSY")
    axes.plot(spawners, profile["chance_of_90_percent"], color=BLUE, label="Chance of 90% of MSY")
    axes.xaxis.set_major_formatter("{x:,.0f}")


METHOD = Method(
    name="stock-recruit",
    title="Stock and recruitment",
    purpose="The escapements that give the most yield.",
    example=Example("chilkoot-brood-table.csv", model="ricker-ar1"),
    how="Ricker's curve by maximum likelihood, corrected for log-normal bias. The intervals are Bayesian, "
    "and allow for runs of good and bad years and for spawners that come from earlier recruits.",
    source=common.STOCK_STATUS,
    records=("broods", "runs"),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[
        Plot(
            name="recruits", caption="Recruits against spawners", draw=_draw_recruits, up="Recruits", across="Spawners"
        ),
        Plot(
            name="profile",
            caption="How well the best escapement is known",
            draw=_draw_profile,
            up="From 0 to 1",
            across="Spawners",
            possible=lambda answer: answer.result.profile is not None,
        ),
    ],
    usual=lambda options: replace(options, model=options.model or "auto"),
)
