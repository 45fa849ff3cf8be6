"""Reads and checks study.toml. Any setting that is not understood is an error, never a default."""

import datetime
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from weirlog_wire import codes, pins

from .. import words
from ..errors import BadInput
from ..questions import which

FORMAT = 1
ASKS = ("length", "sex", "seen", "tag", "punches", "scale")
PARTS = codes.PARTS[:9]
_REQUIRED = object()


@dataclass(frozen=True)
class Station:
    name: str
    buttons: tuple[tuple[str, str], ...]  # (species, stage)
    gear: str
    place: str
    asks: tuple[str, ...]
    parts: tuple[str, ...]
    baud: int
    low_battery: float
    rain_per_tip: float


@dataclass(frozen=True)
class Marking:
    species: str
    stage: str
    rate: float
    radio_every: int
    also: str
    strata: tuple[tuple[str, datetime.date, datetime.date], ...]
    event_days: int


@dataclass(frozen=True)
class Zone:
    name: str
    kind: str
    km: float | None
    sites: tuple[str, ...]
    box: tuple[float, ...]  # south, west, north, east


@dataclass(frozen=True)
class Telemetry:
    band: int
    least_signal: float
    least_power: float
    least_hits: int
    visit_gap: float
    top_speed: float
    test_tags: tuple[str, ...]
    zones: tuple[Zone, ...]


@dataclass(frozen=True)
class Study:
    id: int
    site: str
    zone: ZoneInfo
    species: dict[str, int]
    jack_under: int
    lengths: tuple[int, ...]
    smolt_lengths: tuple[int, ...]
    stations: dict[str, Station]
    goal: tuple[float, float] | None
    marking: Marking
    recovery_areas: dict[str, int]
    schedule: tuple[str, ...]
    expansion: float | None
    stream_life: float | None
    telemetry: Telemetry

    @property
    def main_species(self) -> str:
        return next(iter(self.species))

    def station(self, name: str | None) -> Station:
        if name is None and len(self.stations) == 1:
            return next(iter(self.stations.values()))
        if name not in self.stations:
            if not self.stations:
                raise BadInput("There is no station in study.toml. Add one under a heading like [stations.weir].")
            problem = "has several stations" if name is None else f'has no station "{name}"'
            raise BadInput(which(f"study.toml {problem}.", "station", self.stations))
        return self.stations[name]


class _Table:
    """One table of the file, which hands out checked values and objects to those left over."""

    def __init__(self, path: Path, text: str, name: str, values: dict[str, object]) -> None:
        self._path, self._text, self._name, self.values = path, text, name, dict(values)

    def fail(self, key: str, problem: str) -> NoReturn:
        start = max(self._text.find(f"\n[{self._name}]"), 0)
        match = re.compile(rf'^[^#\n]*?(?<!\w){re.escape(key)}["\s]*[=\]]', re.M).search(self._text, start)
        line = f", line {self._text.count(chr(10), 0, match.start()) + 1}" if match else ""
        raise BadInput(f"{self._path}{line}: {f'{self._name}.{key}'.lstrip('.')} {problem}.")

    def take(self, key: str, kind: Any, what: str, default: Any = _REQUIRED) -> Any:
        if key not in self.values:
            return self.fail(key, f"is missing; it should be {what}") if default is _REQUIRED else default
        value = self.values.pop(key)
        if not isinstance(value, kind) or isinstance(value, bool):
            self.fail(key, f"should be {what}")
        return value

    def text(self, key: str, default: Any = _REQUIRED, choices: tuple[str, ...] = ()) -> str:
        value = self.take(key, str, "text in quotes", default)
        if choices and value not in choices and value != default:
            self.fail(key, f'is "{value}"; it should be one of {", ".join(choices)}')
        return value

    def number(self, key: str, low: float, high: float, default: Any = _REQUIRED, whole: bool = False) -> Any:
        what = f"a {'whole ' if whole else ''}number from {low:,} to {high:,}"
        value = self.take(key, int if whole else int | float, what, default)
        if value is not None and not low <= value <= high:
            self.fail(key, f"should be {what}")
        return value

    def texts(self, key: str, default: Any = _REQUIRED, choices: tuple[str, ...] = ()) -> tuple[str, ...]:
        values = self.take(key, list, 'a list like ["a", "b"]', default)
        for value in values:
            if not isinstance(value, str) or (choices and value not in choices):
                self.fail(key, f"holds {value!r}; use {', '.join(choices) or 'text in quotes'}")
        return tuple(values)

    def numbers(self, key: str, size: int, default: tuple[float, ...]) -> Any:
        values = tuple(self.take(key, list, f"a list of {size} numbers", default))
        if values != default and (len(values) != size or not all(isinstance(v, int | float) for v in values)):
            self.fail(key, f"should be a list of {size} numbers")
        return values

    def marks(self, key: str, default: Any = _REQUIRED) -> str:
        text = self.text(key, default)
        try:
            return words.marks(text)
        except ValueError as error:
            self.fail(key, f'"{text}" {error}')

    def codes(self, most: int) -> dict[str, int]:
        found = {name: self.number(name, 1, most, whole=True) for name in list(self.values)}
        for name, code in found.items():
            if list(found.values()).count(code) > 1:
                self.fail(name, f"shares the code {code} with another")
        return found

    def table(self, key: str) -> "_Table":
        return self._child(key, self.take(key, dict, f"a table, begun by [{key}]", {}))

    def tables(self, key: str) -> list["_Table"]:
        values = self.take(key, list, "a list of tables", [])
        if not all(isinstance(value, dict) for value in values):
            self.fail(key, "should be a list of tables")
        return [self._child(key, value) for value in values]

    def finish(self) -> None:
        for key in self.values:
            self.fail(key, "is not a setting here; check its spelling and the [heading] above it")

    def _child(self, key: str, values: dict[str, object]) -> "_Table":
        return _Table(self._path, self._text, f"{self._name}.{key}".lstrip("."), values)


def load(path: Path) -> Study:
    text = _decode(path.read_bytes())
    try:
        top = _Table(path, text, "", tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise BadInput(f"{path} cannot be read: {error}. Mend that line; text goes in straight quotes.") from None
    if (version := top.number("format", 1, 1000, whole=True)) > FORMAT:
        raise BadInput(f"{path} is study format {version}, and this weirlog reads {FORMAT}. Upgrade weirlog.")
    identity = top.text("id")
    if not re.fullmatch("[0-9a-f]{8}", identity):
        top.fail("id", "should be the eight letters and digits that `weirlog init` wrote")
    try:
        zone = ZoneInfo(name := top.text("time_zone"))
    except BadInput:
        raise
    except (ZoneInfoNotFoundError, ValueError, OSError):
        top.fail("time_zone", f'"{name}" is not a time zone; write one like "America/Juneau"')
    species = {words.species_and_stage(n)[0]: code for n, code in top.table("species").codes(65535).items()}
    if not species:
        top.fail("species", "should name at least one species, like sockeye = 420")
    areas = top.table("recovery_areas").codes(8)
    fish, surveys, stations = top.table("fish"), top.table("surveys"), top.table("stations")
    study = Study(
        id=int(identity, 16),
        site=top.text("site"),
        zone=zone,
        species=species,
        jack_under=fish.number("jack_under", 0, 2000, 400),
        lengths=fish.numbers("lengths", 2, (200, 1300)),
        smolt_lengths=fish.numbers("smolt_lengths", 2, (30, 300)),
        stations={name: _station(stations, name, species, areas) for name in list(stations.values)},
        goal=_goal(top.table("goal")),
        marking=_marking(top.table("marking"), species),
        recovery_areas=areas,
        schedule=surveys.texts("schedule", ()),
        expansion=surveys.number("expansion", 0.01, 100, None),
        stream_life=surveys.number("stream_life", 0.1, 365, None),
        telemetry=_telemetry(top.table("telemetry")),
    )
    for day in study.schedule:
        if not re.fullmatch(r"(0[1-9]|1[0-2])-([0-2]\d|3[01])", day):
            surveys.fail("schedule", f'holds "{day}"; write month and day like "08-23"')
    for table in (fish, surveys, top):
        table.finish()
    return study


def _decode(data: bytes) -> str:
    """Notepad may save any of these."""
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    return text.replace("\r\n", "\n")


def _kind_of_fish(table: _Table, key: str, text: str, species: dict[str, int]) -> tuple[str, str]:
    name, stage = words.species_and_stage(text)
    if name not in species:
        table.fail(key, f'names "{text}", which is not under [species]: {", ".join(species)}')
    return name, stage or "adult"


def _station(stations: _Table, name: str, species: dict[str, int], areas: dict[str, int]) -> Station:
    if len(name.encode()) > 31:
        stations.fail(name, "has too long a name; keep to 31 letters")
    table = stations.table(name)
    buttons = tuple(_kind_of_fish(table, "buttons", text, species) for text in table.texts("buttons"))
    if not 1 <= len(buttons) <= len(pins.BUTTONS):
        table.fail("buttons", f"should list 1 to {len(pins.BUTTONS)} buttons")
    station = Station(
        name=name,
        buttons=buttons,
        gear=table.text("gear", "weir trap", codes.GEARS),
        place=table.text("place", "", tuple(areas) or ("a name under [recovery_areas]",)),
        asks=table.texts("asks", ("length", "sex"), ASKS),
        parts=table.texts("parts", PARTS[:4], PARTS),
        baud=table.number("baud", 300, 115200, 9600, whole=True),
        low_battery=table.number("low_battery", 0, 20, 11.8),
        rain_per_tip=table.number("rain_per_tip", 0.001, 10, 0.2),
    )
    table.finish()
    return station


def _goal(table: _Table) -> tuple[float, float] | None:
    if not table.values:
        return None
    low = table.number("low", 0, 10**9)
    goal = low, table.number("high", low, 10**9)
    table.finish()
    return goal


def _marking(table: _Table, species: dict[str, int]) -> Marking:
    strata: list[tuple[str, datetime.date, datetime.date]] = []
    for stratum in table.tables("strata"):
        first, last = (stratum.take(key, datetime.date, "a date like 2027-06-16") for key in ("from", "to"))
        if type(first) is not datetime.date or type(last) is not datetime.date or last < first:
            stratum.fail("to", "should be a date no earlier than `from`")
        if any(first <= end and start <= last for _, start, end in strata):
            table.fail("strata", f"overlap around {first}; each day has one mark")
        strata.append((stratum.marks("mark"), first, last))
        stratum.finish()
    marking = Marking(
        *_kind_of_fish(table, "species", table.text("species", next(iter(species))), species),
        rate=table.number("rate", 0, 1, 0),
        radio_every=table.number("radio_every", 0, 10000, 0, whole=True),
        also=table.marks("also", ""),
        strata=tuple(strata),
        event_days=table.number("event_days", 1, 30, 1, whole=True),
    )
    table.finish()
    return marking


def _telemetry(table: _Table) -> Telemetry:
    zones = []
    for zone in table.tables("zones"):
        kind = zone.text("kind", choices=("outside", "lake", "spawning"))
        km, box = zone.number("km", -10000, 10000, None), zone.numbers("box", 4, ())
        if box and (box[0] > box[2] or box[1] > box[3]):
            zone.fail("box", "should be [south, west, north, east] in degrees")
        zones.append(Zone(zone.text("name"), kind, km, zone.texts("sites", ()), box))
        zone.finish()
    telemetry = Telemetry(
        band=table.number("band", 10, 999, 150, whole=True),
        least_signal=table.number("least_signal", 0, 1000, 100),
        least_power=table.number("least_power", -200, 0, -110),
        least_hits=table.number("least_hits", 1, 1000, 2, whole=True),
        visit_gap=table.number("visit_gap", 10, 100000, 60),
        top_speed=table.number("top_speed", 0.01, 1000, 10),
        test_tags=table.texts("test_tags", ("3E7.",)),
        zones=tuple(zones),
    )
    table.finish()
    return telemetry
