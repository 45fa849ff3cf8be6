"""A project's seasons, which each species has of its own."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .. import calendars, words
from ..calendars import Calendar, Evidence
from .daily import Daily
from .view import View

DATED = ("captures", "surveys", "harvest", "otoliths", "tags")

Record = tuple[str, Mapping[Any, Any]]  # Its kind and its fields.


def of_counts(days: Daily) -> Iterator[Record]:
    for (date, species, stage), row in days.rows.items():
        yield "counts", {"date": date, "species": species, "stage": stage, **row}


def records(view: View, days: Daily) -> Iterator[Record]:
    yield from of_counts(days)
    for kind in DATED:
        for entry in view.entries(kind):
            if entry.fields["date"] and not entry.doubtful:
                yield kind, {"species": view.study.main_species} | entry.fields


def find(dated: Iterable[Record], species: str, smolts: bool, said: str | None) -> Calendar:
    """Smolts leave at their own time of year, so their seasons are not the adults'."""
    evidence, wanted = Evidence(), ("", words.letters(species))
    for kind, row in dated if not said else ():
        if (not species or words.letters(row.get("species", "")) in wanted) and (row.get("stage") == "smolt") == smolts:
            evidence.add(kind, row)
    return calendars.find(evidence, said)


class Seasons:
    def __init__(self, view: View, days: Daily) -> None:
        self.study, self._view, self._days = view.study, view, days
        self._found: dict[tuple[str, bool, str | None], Calendar] = {}

    def of(self, species: str, stage: str | None = None, said: str | None = None) -> Calendar:
        """A start that is `said` stands over the study's."""
        key = species, stage == "smolt", said or self.study.meanings.get("season_start")
        if key not in self._found:
            self._found[key] = find(records(self._view, self._days), *key)
        return self._found[key]
