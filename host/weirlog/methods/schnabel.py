"""A closed population from several samples."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring.colours import BLUE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import Description, figure, precision, span, table, with_interval
from ..options import TEXT, Option

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.schnabel import Schnabel


@dataclass(frozen=True)
class Options:
    place: Annotated[
        str | None,
        Option("Place", "The places of the one population, with commas, if fish were caught at others.", TEXT),
    ] = None


def estimate(tables: Tables, options: Options) -> Schnabel:
    from ..analysis.censuses import samples
    from ..estimates.schnabel import schnabel

    return schnabel(samples(tables, options.place))


def describe(result: Schnabel) -> Description:
    return Description(
        headline=with_interval(result),
        reasons=["It holds only if no fish came, went or died from the first sample to the last."],
        facts=[
            *precision(result),
            ("Recaptured", figure(result.recaptured)),
            ("Without Chapman's correction", figure(result.unadjusted, 0)),
            ("Schumacher-Eschmeyer", figure(result.schumacher_eschmeyer, 0)),
            ("Its 95% interval", span(result.schumacher_eschmeyer_ci)),
            ("Test of closure (p)", figure(result.closure_p)),
        ],
        tables=[table("Samples", result.samples, headings={"at_large": "Marks at large"})],
    )


def _draw(axes: Axes, answer: Answer[Options, Schnabel]) -> None:
    samples = answer.result.samples.query("caught > 0")
    marks, sizes = samples["at_large"], 8 + 200 * samples["caught"] / samples["caught"].max()
    shares = 100 * samples["recaptured"] / samples["caught"]
    axes.scatter(marks, shares, sizes, BLUE, alpha=0.7, clip_on=False, label="A sample, sized by fish caught")
    axes.plot(marks, 100 * marks / answer.result.unadjusted, color="black", linewidth=1, label="A closed population")


METHOD = Method(
    name="schnabel",
    title="Schnabel census",
    purpose="A closed population, from several samples that each add marks.",
    example=Example("my-weir", place="Lake"),
    how="Each sample's catch times the marks then at large, summed, over all the recaptures and one.",
    source="Schnabel 1938; Schumacher and Eschmeyer 1943",
    records=("captures",),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[
        Plot(
            name="census",
            caption="Marked share of each sample",
            draw=_draw,
            up="Marked (% of fish caught)",
            across="Marks at large",
        )
    ],
    worth_reporting=lambda result: False,  # Only the user knows that a population is closed, and spawners are not.
)
