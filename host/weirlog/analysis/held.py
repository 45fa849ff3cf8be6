"""A project's records as tables, with the slow work on them kept for the next estimate."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from ..kinds import KINDS, Blank
from ..project import imports, tallies
from ..project.daily import Daily, daily
from ..project.losses import losses
from ..project.seasons import Seasons
from ..project.view import Entry, View
from ..words import letters
from . import counted

T = TypeVar("T")
TRACES = ["record", "source", "how_made"]  # A row's id, its file or station, and which of those it is.
_NAMES = ("species", "place", "stream", "section", "observer", "sample")


class Held:
    def __init__(self, view: View, days: Daily | None = None) -> None:
        self.view, self._days = view, days
        self._done: dict[Hashable, Any] = {}

    @cached_property
    def days(self) -> Daily:
        return self._days or daily(self.view)

    @cached_property
    def counts(self) -> pd.DataFrame:
        return counted.table_of(self.days)

    @cached_property
    def blanks(self) -> list[Blank]:
        uncounted = [
            Blank(message.date, tally.species, tally.stage, False)
            for message in self.days.messages
            for tally in message.tallies
            if tally.day is None and message.date in self.days.told_days
        ]
        return [*imports.blanks(self.view.db, self.view.corrections), *uncounted]

    @cached_property
    def shortfalls(self) -> list[tallies.Shortfall]:
        return list(tallies.shortfalls(self.days, self.seasons))

    @cached_property
    def seasons(self) -> Seasons:
        return Seasons(self.view, self.days)

    @cached_property
    def losses(self) -> list[str]:
        return list(losses(self.view))

    def doubts(self, kind: str) -> list[str]:
        return self.once(("doubts", kind), lambda: list(imports.doubts(self.view.db, self.view.corrections, kind)))

    def table(self, kind: str) -> pd.DataFrame:
        return self.once(
            ("table", kind), lambda: table_of(kind, self.view.entries(kind), self.view.study.recovery_areas)
        )

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._done:
            self._done[key] = work()
        return self._done[key]


def table_of(kind: str, entries: Sequence[Entry], spellings: Iterable[str] = ()) -> pd.DataFrame:
    """The kind's columns and `TRACES`. Each name has one spelling: one of `spellings`, or else its commonest."""
    absent = {name: field.default for name, field in KINDS[kind].items()}
    rows = [
        absent | entry.fields | dict(zip(TRACES, (entry.id, entry.file or entry.origin, entry.source), strict=True))
        for entry in entries
    ]
    table = pd.DataFrame(rows) if rows else pd.DataFrame(columns=[*absent, *TRACES])
    for name in (name for name in _NAMES if name in absent and rows):
        table[name] = table[name].map(_one_spelling(Counter(table[name]), spellings if name != "species" else ()))
    return table.assign(date=pd.to_datetime(table["date"])) if "date" in table else table


def _one_spelling(used: Counter[str], preferred: Iterable[str]) -> dict[str, str]:
    alike: dict[str, list[str]] = defaultdict(list)
    for name in [*preferred, *sorted(used, key=lambda name: (-used[name], name))]:
        alike[letters(name.replace("_", " "))].append(name)
    return {name: " ".join(names[0].split()) for names in alike.values() for name in names}
