"""Reads tag detections back, from downloads and from stations: each by itself, or folded."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from ..hits import antenna_digits
from ..kinds import Fields
from . import imports
from .corrections import Corrections
from .view import View

PERIOD = 600  # Seconds. Hits are keyed by period, so that folding them needs no sort.

_TAG = "frequency, code, site, antenna"


class Detection(NamedTuple):
    time: float  # UTC, corrected
    site: str
    antenna: str
    frequency: int
    code: int
    signal: int  # 0 if the receiver gave none.
    mortality: int
    hits: int
    latitude: float | None = None
    longitude: float | None = None
    sensor: str | None = None
    value: str | None = None


class Fold(NamedTuple):
    """One antenna's strong or weak hits on a tag in one period; or a hit that has a position or was accepted."""

    frequency: int
    code: int
    site: str
    antenna: str
    first: float  # UTC, corrected
    last: float
    hits: float
    dead: float  # Of the hits, those with the mortality signal.
    signal: int
    weak: bool
    accepted: bool = False  # By the person who wrote it in a tracking sheet.
    latitude: float | None = None
    longitude: float | None = None


def folded(view: View) -> Iterator[Fold]:
    yield from _folded_downloads(view)
    least_signal, least_power = _thresholds(view)
    for entry in view.entries("detections"):
        if not entry.doubtful:
            f, last = entry.fields, entry.time or 0
            weak = 0 < f["signal"] < least_signal or f["signal"] < least_power
            heard = f["frequency"], f["code"], entry.origin, str(f["antenna"])
            yield Fold(*heard, last - f["seconds"], last, f["hits"], f["hits"] * f["mortality"], f["signal"], weak)


def each(view: View) -> Iterator[Detection]:
    shifts, names = _shifts(view), _antenna_names(view.db)
    query = f"""SELECT {_TAG}, period, millisecond, signal, mortality, hits, latitude, longitude, sensor, value
                FROM (SELECT *, period * {PERIOD * 1000} + millisecond AS time
                      FROM detections WHERE {live(view.db, view.corrections)})
                LEFT JOIN sensed USING ({_TAG}, time, signal, copy)"""
    for frequency, code, site, antenna, period, millisecond, *rest in view.db.execute(query):
        time = _start(shifts, site, period, millisecond) + millisecond / 1000
        yield Detection(time, site, names.get((site, antenna), str(antenna)), frequency, code, *rest)
    for entry in view.entries("detections"):
        f, last = entry.fields, entry.time or 0
        heard = entry.origin, str(f["antenna"]), f["frequency"], f["code"]
        yield Detection(last - f["seconds"], *heard, f["signal"], f["mortality"], f["hits"])


def recorded(view: View, site: str, start: float, end: float) -> tuple[int, float, float]:
    """How many downloaded detections a site's own clock put between two times, and the first and the last of them."""
    query = f"""SELECT count(*), min(time), max(time)
                FROM (SELECT period * {PERIOD} + millisecond / 1000.0 AS time FROM detections
                      WHERE site = ? AND {live(view.db, view.corrections)})
                WHERE time >= ? AND time < ?"""
    return view.db.execute(query, (site, start, end)).fetchone()


def has_radio_tags(view: View) -> bool:
    stored = view.db.execute("SELECT 1 FROM detections WHERE frequency != 0").fetchone()
    return stored is not None or any(entry.fields["frequency"] for entry in view.entries("detections"))


def has_positions(view: View) -> bool:
    query = f"SELECT 1 FROM detections WHERE latitude IS NOT NULL AND {live(view.db, view.corrections)}"
    return view.db.execute(query).fetchone() is not None


def has_sensors(view: View) -> bool:
    return view.db.execute("SELECT 1 FROM sensed").fetchone() is not None


def live(db: sqlite3.Connection, corrections: Corrections) -> str:
    """In SQL, whether a row of `detections` counts.

    Format 1 kept only the digits of an antenna's name. Such a hit gives way to itself under the whole name.
    """
    gone = _listed(imports.withdrawn(corrections))
    stands = f"(import NOT IN ({gone}) OR also NOT IN ({gone}))" if gone else "true"
    query = "SELECT id FROM imports WHERE kind = 'detections' AND id NOT IN (SELECT import FROM downloads)"
    old = _listed([source for (source,) in db.execute(query)])
    named = {(number, antenna_digits(name)) for number, name in db.execute("SELECT number, name FROM antennas")}
    renamed = ", ".join(f"({number}, {digits})" for number, digits in sorted(named) if number != digits)
    if not old or not renamed:
        return stands
    same = ("frequency", "code", "site", "period", "millisecond", "signal")
    twin = f"""SELECT 1 FROM (VALUES {renamed}) CROSS JOIN detections AS twin
               WHERE column2 = detections.antenna AND twin.antenna = column1 AND {stands}
               AND {" AND ".join(f"twin.{name} = detections.{name}" for name in same)}"""
    return f"{stands} AND NOT (import IN ({old}) AND EXISTS ({twin}))"


def _folded_downloads(view: View) -> Iterator[Fold]:
    least_signal, least_power = _thresholds(view)
    weak = f"(signal > 0 AND signal < {least_signal} OR signal < {least_power})"
    sheets = _listed([source for (source,) in view.db.execute("SELECT import FROM downloads WHERE accepted")])
    accepted = f"(import IN ({sheets}) OR also IN ({sheets}))"
    counts = live(view.db, view.corrections)
    strong = f"FILTER (WHERE NOT {weak})"
    together = f"""SELECT {_TAG}, period, max(latitude IS NOT NULL OR {accepted}), max(signal),
                          min(millisecond), max(millisecond), total(hits),
                          min(millisecond) {strong}, max(millisecond) {strong}, total(hits) {strong},
                          total(hits * mortality) {strong}
                   FROM detections WHERE {counts} GROUP BY {_TAG}, period"""
    singly = f"""SELECT millisecond, hits, hits * mortality, signal, {weak}, {accepted}, latitude, longitude
                 FROM detections WHERE {counts} AND ({_TAG}, period) = (?, ?, ?, ?, ?)"""
    shifts, names = _shifts(view), _antenna_names(view.db)
    for frequency, code, site, antenna, period, apart, signal, *figures in view.db.execute(together):
        first, last, every, first_strong, last_strong, hits, dead = figures
        heard = frequency, code, site, names.get((site, antenna), str(antenna))
        start = _start(shifts, site, period, first)
        if apart:
            for millisecond, *rest in view.db.execute(singly, (frequency, code, site, antenna, period)):
                yield Fold(*heard, start + millisecond // 1000, start + millisecond // 1000, *rest)
            continue
        if hits:
            yield Fold(*heard, start + first_strong // 1000, start + last_strong // 1000, hits, dead, signal, False)
        if hits < every:
            yield Fold(*heard, start + first // 1000, start + last // 1000, every - hits, 0, signal, True)


def _thresholds(view: View) -> tuple[float, float]:
    """No hit is weak unless the study says so, since each maker has a scale of its own."""
    rules = view.study.telemetry
    return rules.least_signal or 0, -1e9 if rules.least_power is None else rules.least_power


def _antenna_names(db: sqlite3.Connection) -> dict[tuple[str, int], str]:
    """Of "2" and "02", the longer is the receiver's own."""
    query = "SELECT site, number, name FROM antennas ORDER BY length(name), name"
    return {(site, number): name for site, number, name in db.execute(query)}


def _listed(sources: list[int]) -> str:
    return ",".join(map(str, sources))


def _shifts(view: View) -> list[Fields]:
    """The newest first, since it stands where two cover a hit."""
    made = sorted(view.corrections.of("shift"), key=lambda correction: correction.at, reverse=True)
    return [correction.fields for correction in made if "site" in correction.fields]


def _start(shifts: list[Fields], site: str, period: int, millisecond: int) -> int:
    """Of a period, corrected. Before 1970 a hit's `millisecond` is counted back from it."""
    start = period * PERIOD
    for shift in shifts:
        if shift["site"] == site and shift["from"] <= start + millisecond / 1000 < shift["to"]:
            return start + shift["seconds"]
    return start
