"""Spawners by the super-population model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE, GREEN, GREY, ORANGE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import Description, figure, precision, table, with_interval
from ..estimates.result import SEED
from ..options import SPANS, Option, one_of
from ..questions import Ask, Question

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.popan import Popan


@dataclass(frozen=True)
class Options(common.OfHistories):
    intervals: Annotated[
        tuple[float, ...] | None,
        Option("Intervals", "The days between events, like 7,7,10. Without it, by their dates, or even.", SPANS),
    ] = None
    survival: Annotated[
        str,
        Option(
            "Survival",
            "Whether deaths are steady, differ between intervals, or come at about one age.",
            one_of("average", "constant", "varying", "by-age"),
        ),
    ] = "average"
    capture: Annotated[
        str,
        Option("Capture", "Whether each event caught the same share.", one_of("average", "constant", "varying")),
    ] = "average"
    seed: common.Seed = SEED


def estimate(tables: Tables, options: Options) -> Popan:
    from ..estimates.popan import popan

    histories = tables.histories(options, options.stream, options.event_days)
    if not options.intervals and ("days" not in histories or not histories["days"].fillna("").all()):
        reason = "The events have no dates, and are taken as evenly spaced."
        tables.sources.notes.append(Question(reason, "If they were not, give {}.", Ask("intervals")))
    return popan(
        histories, intervals=options.intervals, survival=options.survival, capture=options.capture, seed=options.seed
    )


def describe(result: Popan) -> Description:
    unsaid = [] if len(result.streams) > 1 else ["stream"]
    models, events = result.models.drop(columns=unsaid), result.events.drop(columns=unsaid)
    return Description(
        headline=with_interval(result, "spawners"),
        reasons=result.fitted,
        facts=[*precision(result), ("Fish handled", figure(result.handled)), ("Recaptures", figure(result.recaptures))],
        tables=[
            table("Streams", None if unsaid else result.streams),
            table("Models", models, shares=["weight"], headings={"delta_aic": "AIC above best"}),
            table("Events", events, shares=["capture", "survival"], headings={"size": "Present"}),
        ],
    )


def _draw(axes: Axes, answer: Answer[Options, Popan]) -> None:
    dated = answer.result.events["day"].notna().all()
    for n, (stream, events) in enumerate(answer.result.events.groupby("stream", sort=False)):
        colour, marker = (BLUE, ORANGE, GREEN, GREY)[n % 4], "os^D"[n % 4]
        axes.plot(
            events["day" if dated else "event"],
            events["entered"].cumsum(),
            label=stream or None,
            color=colour,
            marker=marker,
        )
    axes.locator_params("x", integer=True)
    axes.set(ylim=0, xlabel="Days since the first event" if dated else "Sampling event")


METHOD = Method(
    name="popan",
    title="Spawners by POPAN",
    purpose="All the spawners that entered, from repeated tagging. Several streams or files are summed.",
    example=Example("klawock-2008-threemile-histories.csv"),
    how="The super-population model by penalised maximum likelihood, with the fish that entered and died between "
    "events. Models of survival and capture are averaged by AIC.",
    source="Schwarz and Arnason 1996; Schwarz and others 1993",
    records=("captures",),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[
        Plot(
            name="entered",
            caption="Spawners that had entered by each event",
            draw=_draw,
            up="Spawners so far",
        )
    ],
    worth_reporting=lambda result: result.recaptures >= max(10, result.handled / 50),  # Not a weir's few fallbacks.
)
