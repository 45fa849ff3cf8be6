"""The options and the sources that several estimates have in common."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from ..calendars import Calendar
from ..errors import BadInput
from ..estimates.result import Interval, Share
from ..meanings import OfPlaces
from ..options import DAY, RANGE, SHARE, TEXT, Option, whole
from ..questions import Ask, Question

if TYPE_CHECKING:
    import pandas as pd

HUGH_SMITH = "Piston 2009 (Hugh Smith Lake)"
MCDONALD = "Heinl and others 2008 (McDonald Lake)"
KLAWOCK = "Conitz 2010 (Klawock Lake)"
STOCK_STATUS = "Eggers and others 2009 (McDonald and Chilkoot lakes)"

Seed = Annotated[int, Option("Seed", "The seed of anything random.", whole(), shared=True)]
Goal = Annotated[
    Interval | None,
    Option("Goal", "The range of spawners wanted, like 8000-18000. Without it, the study's.", RANGE, shared=True),
]
Through = Annotated[
    str | None,
    Option(
        "Through",
        "Use the counts up to this day, like 07-20.",
        DAY,
        shared=True,
    ),
]
Mortality = Annotated[
    Share | None,
    Option(
        "Handling mortality",
        "Fish that died of fish tracked, like 20/70, or none. Without it, radio tags supply one.",
        SHARE,
        shared=True,
    ),
]
TagLoss = Annotated[
    Share | None,
    Option(
        "Tag loss",
        "Tags lost of double-marked fish checked, like 3/40. Without it, second marks in the captures supply one.",
        SHARE,
        shared=True,
    ),
]
PoolReleases = Annotated[str | None, Option("Pool releases", "Release strata to pool, like 1-2,3,4-6.", TEXT)]
PoolRecoveries = Annotated[str | None, Option("Pool recoveries", "Recovery strata to pool, like 1,2,3-5.", TEXT)]


@dataclass(frozen=True)
class OfHistories(OfPlaces):
    stream: Annotated[str | None, Option("Stream", "Only this stream.", TEXT)] = None
    event_days: Annotated[
        int | None,
        Option("Event days", "The days that one sampling event may last. Without it, the study's.", whole(1)),
    ] = None


def until(counts: pd.DataFrame, through: str | None, calendar: Calendar) -> pd.DataFrame:
    """A season's counts up to the day of a `Through`."""
    if through is None:
        return counts
    first = counts["date"].min()
    last = calendar.date(calendar.season(f"{first:%Y-%m-%d}"), through)
    if len(so_far := counts[counts["date"].dt.strftime("%Y-%m-%d") <= last]):
        return so_far
    reason = f'"{through}" is not a day of this season, whose counts begin on {first:%Y-%m-%d}.'
    raise BadInput(Question(reason, "Mend {}.", Ask("through")))


def given_or(given: Share | None, measured: Share | None) -> Share | None:
    """A loss of marks. One that is given as "none" turns off the one that was measured."""
    if given is None:
        return measured
    return given if given[1] else None


def all_or_none(**numbers: int | None) -> tuple[int, ...]:
    """Options that only make sense together."""
    given = tuple(value for value in numbers.values() if value is not None)
    if 0 < len(given) < len(numbers):
        lacking = [Ask(name) for name, value in numbers.items() if value is None]
        advice = "Give " + " and ".join("{}" for _ in lacking) + " too, or none of them."
        raise BadInput(Question(f"Only {len(given)} of the {len(numbers)} totals were given.", advice, *lacking))
    return given
