"""Smolts past a trap."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import kinds
from ..declaring.method import Example, Method, NoOptions
from ..declaring.wording import (
    Description,
    precision,
    table,
    with_interval,
)

if TYPE_CHECKING:
    from ..analysis.tables import Tables
    from ..estimates.smolts import Smolts

_WEEKS = {
    "week": kinds.Field(str, ("stratum", "stat week", "period"), required=True),
    "unmarked": kinds.Field(kinds.whole, ("catch", "caught", "captured"), required=True),
    "marked": kinds.Field(kinds.whole, ("released",), required=True),
    "recaptured": kinds.Field(kinds.whole, ("recaptures",), required=True),
}


def estimate(tables: Tables, options: NoOptions) -> Smolts:
    from ..estimates.smolts import smolts

    weeks = tables.from_file("trap weeks", _WEEKS)
    return smolts(tables.trap_weeks() if weeks is None else weeks)


def describe(result: Smolts) -> Description:
    return Description(
        headline=with_interval(result, "smolts"),
        facts=precision(result),
        tables=[table("Weeks", result.weeks, shares=["efficiency"])],
    )


METHOD = Method(
    name="smolts",
    title="Smolts",
    purpose="Smolts past a trap, from weekly efficiency releases.",
    example=Example("my-weir"),
    how="Each week's catch is divided by the trap's efficiency, from that week's marked releases.",
    source="Carlson and others 1998",
    records=("captures",),
    options=NoOptions,
    estimate=estimate,
    describe=describe,
)
