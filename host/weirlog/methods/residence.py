"""Travel time and stream life of radio-tagged fish."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING

from ..declaring.method import Example, Method, NoOptions
from ..declaring.wording import (
    Description,
    table,
    with_interval,
)
from ..estimates.result import NotEstimable

if TYPE_CHECKING:
    from ..analysis.tables import Tables
    from ..estimates.residence import Residence


def estimate(tables: Tables, options: NoOptions) -> Residence:
    from ..estimates.residence import residence

    result = tables.of_tracks(residence)
    book, fish = tables.book_of_tagged_fish(), result.fish
    names = book.left["fish"]
    book.take(
        "died",
        "reached a spawning zone, and were heard dead",
        names.isin(fish.loc[fish["arrived"] & fish["died"], "fish"]),
    )
    book.take(
        "alive", "reached a spawning zone, and were last heard alive", names.isin(fish.loc[fish["arrived"], "fish"])
    )
    book.take("short", "were not heard in a spawning zone", names.isin(fish["fish"]))
    book.leave_out("unheard", "never heard")
    return result


def of_the_tags(tables: Tables) -> Residence | None:
    """For a survey estimate: the stream life of the project's radio tags, if they give one."""
    if tables.is_tracked():
        with contextlib.suppress(NotEstimable):
            result = estimate(tables.of_project(), NoOptions())
            return result if result.estimate else None
    return None


def describe(result: Residence) -> Description:
    stages = result.stages.assign(stage=result.stages["stage"].str.replace("_", " "))
    return Description(headline=with_interval(result, "days of stream life", ".1f"), tables=[table("Days", stages)])


METHOD = Method(
    name="residence",
    title="Travel time and stream life",
    purpose="Travel time, time in the lake and stream life.",
    example=Example("weirlog-demo/mcdonald"),
    how=(
        "Kaplan-Meier means, in which a fish last heard alive lasted at least that long. Where fish are tracked, "
        "stream life is fitted to the visits between which each entered and died."
    ),
    source="Kaplan and Meier 1958",
    records=("detections",),
    options=NoOptions,
    estimate=estimate,
    describe=describe,
)
