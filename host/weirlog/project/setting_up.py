"""The settings that most studies need, as a person types them. Codes are given out here, so nobody need know them."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from weirlog_wire import codes, pins

from .. import kinds, words
from ..errors import BadInput
from . import folder, office, study
from .editing import Editor
from .study import Study

T = TypeVar("T")
_FIRST_OWN_CODE = 901  # For a species that has no usual one.
_MOST_PLACES = 8


@dataclass(frozen=True)
class StationTyped:
    name: str
    buttons: str
    gear: str
    place: str
    asks: list[str]
    parts: list[str]


@dataclass(frozen=True)
class Typed:
    site: str
    time_zone: str
    species: str  # With commas
    places: str  # One on each line
    season_start: str
    goals: list[tuple[str, ...]]  # Low, high, first season
    rate: str  # Percent
    strata: list[tuple[str, ...]]  # Mark, first day, last day
    stations: list[StationTyped]


def as_typed(now: Study) -> Typed:
    return Typed(
        site=now.site,
        time_zone=now.zone.key,
        species=", ".join(now.species),
        places="\n".join(now.recovery_areas),
        season_start=now.meanings.get("season_start", ""),
        goals=[(f"{low:.10g}", f"{high:.10g}", str(first or "")) for first, (low, high) in sorted(now.goals.items())],
        rate=f"{100 * now.marking.rate:.10g}" if now.marking.rate else "",
        strata=[tuple(map(str, stratum)) for stratum in now.marking.strata],
        stations=[
            StationTyped(name, _buttons_text(each.buttons), each.gear, each.place, list(each.asks), list(each.parts))
            for name, each in now.stations.items()
        ],
    )


def applied(text: str, typed: Typed) -> str:
    """The study file with these settings. Only those that were changed are touched."""
    now, editor = study.parse(text, Path(folder.STUDY_FILE)), Editor(text)
    was, species = as_typed(now), _species(typed.species, now.species)
    if not typed.site.strip():
        raise BadInput("The weir needs a name.")
    editor.set(["site"], typed.site.strip())
    editor.set(["time_zone"], typed.time_zone)
    if list(species) != list(now.species):
        editor.set_all(["species"], species, in_order=True)
    if (places := _places(typed.places, now.recovery_areas)) != now.recovery_areas:
        editor.set_all(["recovery_areas"], places)
    if typed.season_start != was.season_start:
        editor.set(["meanings", "season_start"], typed.season_start.strip() or None)
    if (goals := _goals(typed.goals)) != now.goals:
        _set_goals(editor, goals, now)
    if typed.rate != was.rate:
        editor.set(["marking", "rate"], _read(_percent, typed.rate, "The share to mark") if typed.rate else None)
    if (strata := _strata(typed.strata)) != _strata(was.strata):
        editor.set(["marking", "strata"], strata or None)
    stations = {each.name: each for each in was.stations}
    for station in typed.stations:
        place = {words.letters(name): name for name in places}.get(words.letters(station.place))
        if station.place and not place:
            raise BadInput(f'Station "{station.name}" is kept at "{station.place}", which is not among the places.')
        _set_station(editor, replace(station, place=place or ""), stations.get(station.name), species)
    return editor.text()


def start(within: Path, site: str, time_zone: str, species: str) -> Path:
    """A new project in a folder of them, with a button for each species."""
    if not site.strip():
        raise BadInput("The weir needs a name.")
    names = list(_species(species, {}))

    def edited(text: str) -> str:
        editor = Editor(text)
        editor.set(["site"], site.strip())
        editor.set_all(["species"], _species(species, {}), in_order=True)
        editor.set(["stations", "weir", "buttons"], names[: len(pins.BUTTONS)])
        return editor.text()

    home = office.place_for(within, site)
    folder.create(home, time_zone, edited)
    return home


def unusual(species: Iterable[str]) -> list[str]:
    """Those that may be misspelt."""
    return [name for name in species if not words.names_a_fish(name)]


def _species(text: str, before: dict[str, int]) -> dict[str, int]:
    usual = {name: code for code, name in codes.SPECIES.items()}
    found: dict[str, int] = {}
    for part in filter(str.strip, text.split(",")):
        name, stage = words.species_and_stage(part)
        if stage or not name:
            raise BadInput(f'"{part.strip()}" is not a species. Jacks and smolts are named on a station\'s buttons.')
        taken = {*before.values(), *found.values()}
        free = (code for code in (usual.get(name), *range(_FIRST_OWN_CODE, 65536)) if code and code not in taken)
        found[name] = found.get(name) or before.get(name) or next(free)
    if not found:
        raise BadInput("Name at least one species.")
    return found


def _places(text: str, before: dict[str, int]) -> dict[str, int]:
    names = list(dict.fromkeys(" ".join(line.split()) for line in text.splitlines() if line.strip()))
    if len(names) > _MOST_PLACES:
        raise BadInput(f"A station knows {_MOST_PLACES} places at most. Others can still be typed or imported.")
    kept = {code for name, code in before.items() if name in names}
    # A code that has just been given up is used last, since a station that is not deployed again still has it.
    free = iter(sorted(set(range(1, _MOST_PLACES + 1)) - kept, key=lambda code: (code in before.values(), code)))
    return {name: before.get(name) or next(free) for name in names}


def _goals(rows: Sequence[tuple[str, ...]]) -> dict[int, tuple[float, float]]:
    goals: dict[int, tuple[float, float]] = {}
    for *ends, season in (row for row in rows if any(row)):
        first = _read(kinds.year, season, "A goal's first season") if season else 0
        if not all(ends):
            raise BadInput("A goal needs both ends. For one with no top, give a number that no run will reach.")
        low, high = (_read(kinds.amount, words.ungrouped(end), "The goal") for end in ends)
        if high < low:
            raise BadInput(f"The goal's high end, {high:,.0f}, is below its low end, {low:,.0f}.")
        if first in goals:
            raise BadInput("Two goals begin in the same season. Give the later one its first season.")
        goals[first] = low, high
    return goals


def _set_goals(editor: Editor, goals: dict[int, tuple[float, float]], now: Study) -> None:
    for first in [*sorted(goals), *(now.goals.keys() - goals.keys())]:
        path = ["goal", str(first)] if first else ["goal"]
        for name, end in zip(("low", "high"), goals.get(first, (None, None)), strict=True):
            editor.set([*path, name], int(end) if end is not None and end.is_integer() else end)


def _strata(rows: Sequence[tuple[str, ...]]) -> list[dict[str, object]]:
    strata: list[dict[str, object]] = []
    for mark, *days in (row for row in rows if any(row)):
        if not mark:
            raise BadInput("Each period of marking needs its mark.")
        first, last = (datetime.date.fromisoformat(_read(kinds.day, day, "A day of marking")) for day in days)
        strata.append({"mark": mark, "from": first, "to": last})
    return strata


def _set_station(editor: Editor, typed: StationTyped, was: StationTyped | None, species: dict[str, int]) -> None:
    if not typed.name:
        if typed.buttons:
            raise BadInput("The new station needs a name.")
        return
    buttons = [words.species_and_stage(part) for part in typed.buttons.split(",") if part.strip()]
    if strange := [name for name, _ in buttons if name not in species]:
        raise BadInput(f'Station "{typed.name}" has a button for {strange[0]}, which is not among the species.')
    path = ["stations", typed.name]
    if not was or typed.buttons != was.buttons:
        editor.set([*path, "buttons"], [_button(name, stage or "adult") for name, stage in buttons])
    if not was or typed.gear != was.gear:
        editor.set([*path, "gear"], typed.gear)
    if typed.place != (was.place if was else ""):
        editor.set([*path, "place"], typed.place or None)
    for name in ("asks", "parts"):
        ticked, before = getattr(typed, name), getattr(was, name, None)
        if before is None or set(ticked) != set(before):  # The order of the questions is the user's own.
            editor.set([*path, name], sorted(ticked, key=[*(before or ()), *ticked].index))


def _button(species: str, stage: str) -> str:
    return species if stage == "adult" else f"{species} {stage}"


def _buttons_text(buttons: Iterable[tuple[str, str]]) -> str:
    return ", ".join(_button(*each) for each in buttons)


def _percent(text: str) -> float:
    return round(kinds.share(text.rstrip("% ") + "%"), 6)


def _read(parse: Callable[[str], T], text: str, what: str) -> T:
    try:
        return parse(text.strip())
    except ValueError as error:
        raise BadInput(f'{what}, "{text}", {error}.') from None
