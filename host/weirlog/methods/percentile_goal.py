"""A goal for a stock with no brood table."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated

from ..declaring.colours import BLUE, GREEN
from ..declaring.method import Answer, BuildsOn, Example, Method, Plot
from ..declaring.wording import Description, figure, percent, table
from ..errors import BadInput
from ..meanings import OfCounts
from ..options import Option, decimal, one_of
from ..questions import Ask, Question, no_effect
from . import goals, stock_recruit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ..analysis.tables import Counts, Tables
    from ..estimates.percentile_goal import PercentileGoal


@dataclass(frozen=True, kw_only=True)
class Options(OfCounts):
    measurement_error: Annotated[
        str | None,
        Option(
            "Measurement error",
            "low for weirs and towers, and high for foot or aerial surveys. Without it, low.",
            one_of("low", "high"),
        ),
    ] = None
    harvest_rate: Annotated[
        float | None,
        Option(
            "Mean harvest rate",
            "The share of the run taken in all fisheries, like 0.25. Without it, from the runs' harvests.",
            decimal(0, 0.99),
        ),
    ] = None
    curve: Annotated[stock_recruit.Options, BuildsOn(stock_recruit.METHOD)]


def estimate(tables: Tables, options: Options) -> PercentileGoal:
    import pandas as pd

    from ..estimates.percentile_goal import LOW, mean_harvest_rate, percentile_goal

    counts = tables.counts_if_any(options, latest=True)
    runs = tables.every_if_any("runs")
    if own_records := _yearly_records_apply(tables):
        years = goals.past_escapements(tables, "used", "from which the percentiles are taken")
    else:
        runs, years = runs[:0], pd.DataFrame(columns=["year", "spawners"])
    no_yearly_figures = years["spawners"].isna().all()
    if counts:
        years = pd.concat([years, _counted_seasons(tables, counts, known=years.dropna(subset="spawners"))])
    elif years.empty:
        raise tables.missing("escapements or counts")
    elif no_yearly_figures and tables.sources.files:
        reason = f"{tables.sources.name} has years, but no column that is known to hold their escapements."
        raise BadInput(Question(reason, "Name it with {}.", Ask("use", "escapement=COLUMN")))
    elif tables.year and not tables.sources.project:
        tables.warn(no_effect("The goal is made from the escapements of every year.", "year"))
    tables.sources.finish()  # A file that cannot be read is a better reason than having too few years.
    if (distant := options.curve.rebuilding.harvest_rate) is not None:
        runs = runs.assign(harvest_rate=distant)
    result = percentile_goal(
        years,
        measurement_error=options.measurement_error or (LOW if no_yearly_figures else None),
        harvest_rate=mean_harvest_rate(runs) if options.harvest_rate is None else options.harvest_rate,
    )
    return replace(result, s_msy=_s_msy(tables, options.curve) if own_records else None)


def _yearly_records_apply(tables: Tables) -> bool:
    """A project's runs and broods name no species, and are of its main one."""
    species = tables.chosen.species or tables.sources.species
    return not tables.study or bool(tables.sources.files) or not species or species == tables.study.main_species


def _counted_seasons(tables: Tables, counts: Counts, known: pd.DataFrame) -> pd.DataFrame:
    """The totals of whole seasons whose escapement is not `known` already."""
    import pandas as pd

    from ..estimates.seasons import best_known, still_passing, whole_seasons

    seasons, left_out = whole_seasons(pd.concat([counts.earlier, counts.season]), tables.calendar)
    seasons = {year: days for year, days in seasons.items() if year not in set(known["year"])}
    tables.warn(*left_out)
    if tables.year in seasons:
        fish = best_known(seasons[tables.year]).to_numpy()
        if still_passing(fish, fish.sum()):
            tables.warn(f"Fish were still passing on the last day counted in {tables.year}: left out.")
            del seasons[tables.year]
    return goals.season_totals(seasons)


def _s_msy(tables: Tables, options: stock_recruit.Options) -> float | None:
    """As the project's report would give it."""
    if not tables.sources.project:
        return None
    method = stock_recruit.METHOD
    try:
        return method.run(tables.of_project(), method.usual(options)).result.s_msy
    except BadInput:
        return None


def describe(result: PercentileGoal) -> Description:
    (low, high), (lower, upper), years = result.goal, result.percentiles, result.years["year"]
    return Description(
        headline=f"{low:,.0f} to {high:,.0f} spawners, the {lower}th to {upper}th percentiles of {len(years)} years",
        reasons=result.reasons,
        facts=[
            ("Tier", figure(result.tier)),
            ("Contrast", figure(result.contrast)),
            ("Years", f"{years.min()} to {years.max()}"),
            ("Measurement error", figure(result.measurement_error)),
            ("Mean harvest rate", percent(result.harvest_rate)),
            ("S_MSY by stock and recruitment", figure(result.s_msy)),
        ],
        tables=[table("Years", result.years)],
    )


def _draw(axes: Axes, answer: Answer[Options, PercentileGoal]) -> None:
    result = answer.result
    lower, upper = result.percentiles
    axes.axhspan(*result.goal, color=GREEN, alpha=0.18, label=f"{lower}th to {upper}th percentiles")
    axes.bar(result.years["year"], result.years["spawners"], color=BLUE)
    axes.locator_params("x", integer=True)


METHOD = Method(
    name="percentile-goal",
    title="Goal by percentiles",
    purpose="An escapement goal from past escapements alone, for a stock with no brood table.",
    example=Example("mcdonald-runs.csv", measurement_error="high"),
    how="Two percentiles of past escapements, chosen by their contrast, measurement error and harvest rate.",
    source="Clark and others 2014 (Fishery Manuscript 14-06)",
    records=("runs", "broods", "counts"),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[
        Plot(
            name="percentiles",
            caption="Escapements and the goal that they give",
            draw=_draw,
            up="Spawners",
            across="Year",
        )
    ],
    worth_reporting=lambda result: result.s_msy is None,
)
