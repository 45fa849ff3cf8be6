"""Smolts past a trap."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..declaring import common
from ..declaring.colours import BLUE, ORANGE
from ..declaring.method import Answer, Example, Method, Plot
from ..declaring.wording import Description, figure, percent, precision, table, with_interval
from ..errors import BadInput
from ..estimates.result import SEED
from ..options import MARKS, TEXT, Option, one_of, several
from ..questions import no_effect

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ..analysis.tables import Tables
    from ..estimates.smolts import Smolts


@dataclass(frozen=True)
class Options:
    trap: Annotated[str | None, Option("Trap", "The place whose catch is expanded, if there are several.", TEXT)] = None
    trial_marks: Annotated[
        str | None, Option("Trial marks", "The only clips that are a trial's, with commas; none for tags alone.", MARKS)
    ] = None
    model: Annotated[
        str,
        Option(
            "Model",
            "stratified is the plain sum over weeks. auto takes it for a complete, well-sampled table.",
            one_of("auto", "smooth", "stratified"),
        ),
    ] = "auto"
    drop_trial: Annotated[tuple[str, ...], Option("Drop trial", "Leave out this week's trial.", several("WEEK"))] = ()
    keep_trial: Annotated[
        tuple[str, ...], Option("Keep trial", "Use this week's trial, though it looks spoilt.", several("WEEK"))
    ] = ()
    drop_catch: Annotated[
        tuple[str, ...], Option("Drop catch", "Take this week as not fished, and estimate it.", several("WEEK"))
    ] = ()
    seed: common.Seed = SEED


def estimate(tables: Tables, options: Options) -> Smolts:
    from ..estimates.smolts import smolts

    return smolts(
        _weeks(tables, options),
        model=options.model,
        drop_trial=_split(options.drop_trial),
        keep_trial=_split(options.keep_trial),
        drop_catch=_split(options.drop_catch),
        seed=options.seed,
    )


def _split(given: tuple[str, ...]) -> list[str]:
    return [week.strip() for each in given for week in each.split(",")]


def _weeks(tables: Tables, options: Options) -> pd.DataFrame:
    from ..analysis import trials
    from ..analysis.marks import described
    from ..analysis.trap import trap_weeks

    if (weeks := trials.strata(tables)) is not None or (weeks := tables.strata_from_file()) is not None:
        for name in (name for name in ("trap", "trial_marks") if getattr(options, name)):
            tables.warn(no_effect("Tables of catch and trials have both settled.", name))
        return weeks
    if not tables.study:
        tables.sources.read_as("captures", "smolts captured")
    if not (tables.every("captures")["stage"] == "smolt").any():
        raise BadInput(
            f'{tables.sources.name} holds no captures of smolts. Each needs "smolt" in its stage or species.'
        )
    book = tables.book_of_captures("smolt")
    if tables.chosen.stage != "smolt":
        raise BadInput(f"{tables.sources.name} holds no captures of {tables.chosen.species or 'these'} smolts.")
    book.left = described(book.left)
    return trap_weeks(book, options.trap, options.trial_marks, tables.sources.warnings)


def describe(result: Smolts) -> Description:
    reason = "The run and the trap's efficiency are smoothed across weeks."
    if result.model == "stratified":
        reason = "Each week's catch is expanded by its own trial."
    return Description(
        headline=with_interval(result, "smolts"),
        reasons=[reason],
        facts=[
            *precision(result),
            ("Marked upstream, and added", figure(result.marked_upstream or None)),
            ("Recaptured in a later week", percent(result.late_share or None)),
            ("Trials left out", ", ".join(result.dropped_trials)),
        ],
        tables=[table("Weeks", result.weeks, shares=["efficiency"], headings={"unmarked": "Catch"})],
    )


def _draw(axes: Axes, answer: Answer[Options, Smolts]) -> None:
    weeks = answer.result.weeks
    filled = weeks["week"].isin([name.removesuffix(" (in part)") for name in answer.result.no_catch])
    fished, out = weeks[~filled], weeks[filled]
    axes.bar(fished.index, fished["estimate"], yerr=fished["se"], color=BLUE, label="Fished" if len(out) else None)
    if len(out):
        axes.bar(
            out.index,
            out["estimate"],
            yerr=out["se"],
            label="Not fished, or only in part",
            facecolor="white",
            edgecolor=ORANGE,
            hatch="/////",
        )
    named = weeks["week"][:: 1 + weeks["week"].str.len().add(2).sum() // 70]
    axes.set_xticks(named.index, named)


METHOD = Method(
    name="smolts",
    title="Smolts",
    purpose="Smolts past a trap, from its catch and its efficiency trials.",
    example=Example("my-weir"),
    how="Each week's catch is divided by the trap's efficiency, from its marked releases. Where weeks are missing, "
    "trials are thin or smolts are slow, the run and the efficiency are smoothed.",
    source="Carlson and others 1998; Bonner and Schwarz 2011",
    records=("captures",),
    options=Options,
    estimate=estimate,
    describe=describe,
    plots=[Plot(name="smolts", caption="Smolts passing each week", draw=_draw, up="Smolts (± 1 SE)", across="Week")],
)
