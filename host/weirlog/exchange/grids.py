"""The sheets that paper is typed into: their columns, and how each fills itself from the line above."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .. import words
from ..kinds import KINDS
from ..project.daily import Daily
from ..project.settings import HAVE_JACKS
from ..project.study import Study
from ..project.view import BEAM

CARRIED, NEXT_DAY, NEXT_NUMBER = "carried", "next day", "next number"
TITLES = {"counts": "Daily counts", "fish": "Sampled fish", "surveys": "Stream surveys", "captures": "Recovery samples"}
KIND_OF = {"counts": "counts", "fish": "captures", "surveys": "surveys", "captures": "captures"}
OF_THE_DAY = ("date", "coverage", "counts_as")  # Every other column of the counts is a species.
_RECENT = 31  # Days by which paper may lag, and still go on from the last count.


@dataclass(frozen=True)
class Column:
    name: str  # A field of its kind of record, or among the counts a species.
    heading: str
    hint: str
    fill: str
    first: str  # What its first line offers.
    choices: tuple[str, ...]  # That a few letters are enough for.
    headings: tuple[str, ...]  # By which a pasted block's column is known, as `words.plain` gives them.
    width: int  # Letters
    displaces: str = ""  # A column that no longer fills itself on a line that has this one.


def columns(grid: str, study: Study, days: Daily, drafted: Iterable[str] = ()) -> list[Column]:
    """`drafted` are the columns that unsaved lines have, which stay even if their species has left the study."""
    today = study.today()
    if grid == "counts":
        return _of_counts(study, days, today, drafted)
    kind, places = KIND_OF[grid], tuple(study.recovery_areas)
    date = _column(kind, "date", "Date", CARRIED, str(today), width=11)
    names = tuple(dict.fromkeys([*study.species, *map(" ".join, _others_than_adults(study))]))
    species = _column(kind, "species", "Species", CARRIED, study.main_species, names, 11)
    if grid == "surveys":
        return [
            date,
            _column(kind, "stream", "Stream", CARRIED, choices=places, width=16),
            _column(kind, "observer", "Observer", CARRIED, width=11),
            species,
            _column(kind, "section", "Section", width=14),
            _column(kind, "live", "Live"),
            _column(kind, "dead", "Dead"),
        ]
    sex = _column(kind, "sex", "Sex", hint="m or f", width=4)
    length = _column(kind, "length", "Length", hint="mm", width=6)
    seen = _column(kind, "seen", "Mark seen", hint="like LV", width=7)
    if grid == "captures":
        return [
            date,
            _column(kind, "place", "Place", CARRIED, next(iter(places), ""), places, 16),
            _column(kind, "gear", "Gear", CARRIED, "carcass", width=9),
            _column(kind, "fate", "Fate", CARRIED, "carcass", width=9),
            species,
            _column(kind, "number", "Fish", hint="1 if empty"),
            seen,
            _column(kind, "tag_seen", "Tag seen", also=("tag", "tag number", "tag no")),
            sex,
            length,
        ]
    gear = next((station.gear for station in study.stations.values()), "weir trap")
    return [
        date,
        species,
        _column(kind, "place", "Place", CARRIED, choices=places, width=10, hint="the weir if empty"),
        _column(kind, "gear", "Gear", CARRIED, gear, width=9),
        sex,
        length,
        _column(kind, "tag_applied", "New tag", NEXT_NUMBER, also=("tag", "tag number", "tag no")),
        _column(kind, "card", "Scale card", CARRIED, width=5),
        _column(kind, "scale", "Scale", NEXT_NUMBER, width=5),
        _column(kind, "applied", "Mark given", hint="like AD+LV", width=7),
        seen,
        replace(_column(kind, "tag_seen", "Tag seen"), displaces="tag_applied"),
        _column(kind, "fate", "Fate", hint="released if empty", width=9),
    ]


def _of_counts(study: Study, days: Daily, today: datetime.date, drafted: Iterable[str]) -> list[Column]:
    last = datetime.date.fromisoformat(max((date for date, _, _ in days.rows), default=str(today)))
    first = last + datetime.timedelta(1) if 0 < (today - last).days <= _RECENT else today
    series = [button for station in study.stations.values() for button in station.buttons]
    series += [(name, "adult") for name in study.species if name not in dict(series)]
    if study.main_species in HAVE_JACKS and (study.main_species, "adult") in series:
        series.append((study.main_species, "jack"))
    series += sorted({key[1:] for key in days.rows if key[0][:4] == days.last_recorded[:4] and key[1] != BEAM})
    names = [name if stage == "adult" else f"{name} {stage}" for name, stage in series]
    names += [name for name in drafted if name not in OF_THE_DAY]
    return [
        _column("counts", "date", "Date", NEXT_DAY, str(first), width=11),
        *(Column(name, name.capitalize(), "", "", "", (), _headings_of(name), 9) for name in dict.fromkeys(names)),
        _column("counts", "coverage", "Share of day", hint="if not all, like 50%", width=9),
        _column("counts", "counts_as", "If the day has a count", hint="more fish, or the same fish", width=15),
    ]


def _column(
    kind: str,
    name: str,
    heading: str,
    fill: str = "",
    first: str = "",
    choices: tuple[str, ...] = (),
    width: int = 8,
    hint: str = "",
    also: tuple[str, ...] = (),
) -> Column:
    field = KINDS[kind][name]
    headings = tuple(map(words.plain, (heading, name, *field.synonyms, *also, *(["day"] if name == "date" else []))))
    offered = choices or (tuple(filter(None, field.choices)) if name != "sex" else ())
    return Column(name, heading, hint, fill, first, offered, headings, width)


def _headings_of(series: str) -> tuple[str, ...]:
    species, stage = words.species_and_stage(series)
    endings = (f" {stage}", f" {stage}s") if stage else ("", " adult", " adults", " count", " salmon")
    return tuple(words.plain(name + ending) for name in words.names_of(species) for ending in endings)


def _others_than_adults(study: Study) -> list[tuple[str, str]]:
    return [button for station in study.stations.values() for button in station.buttons if button[1] != "adult"]
