"""The season's total, projected while the run is on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..declaring import common
from ..declaring.method import Example, Method
from ..declaring.wording import (
    Description,
    figure,
    percent,
    span,
    with_interval,
)
from ..meanings import OfCounts

if TYPE_CHECKING:
    from ..analysis.tables import Tables
    from ..estimates.projection import Projection

_RUN_IS_OVER = 0.99


@dataclass(frozen=True)
class Options(OfCounts):
    through: common.Through = None
    goal: common.Goal = None


def estimate(tables: Tables, options: Options) -> Projection:
    from ..estimates.projection import projection

    counts = tables.counts(options, latest=True)
    so_far = common.until(counts.season, options.through, tables.calendar)
    return projection(so_far, counts.earlier, goal=options.goal or tables.goal(), calendar=tables.calendar)


def describe(result: Projection) -> Description:
    return Description(
        headline=with_interval(result, "fish by the season's end"),
        facts=[
            ("Through", result.through),
            ("So far", figure(result.so_far)),
            ("Usual share", percent(result.usual_share)),
            ("Ratio estimate", figure(result.ratio_estimate)),
            ("Seasons", figure(result.seasons)),
            ("Goal", span(result.goal)),
            ("Chance of goal", percent(result.chance_of_goal)),
        ],
    )


METHOD = Method(
    name="projection",
    title="Projection",
    purpose="The season's total, from the count so far and earlier years.",
    example=Example("my-weir", through="07-20"),
    how="A regression across earlier seasons of the fish still to come on the count so far and its last days' pace. "
    "Its slopes start from other rivers', recent years count for most, and the ratio method has a small weight.",
    source="weirlog's own",
    records=("counts",),
    options=Options,
    estimate=estimate,
    describe=describe,
    worth_reporting=lambda result: result.usual_share <= _RUN_IS_OVER,
)
