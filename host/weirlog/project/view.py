"""The corrected view: stations' records, imported rows and additions as one kind of entry."""

import bisect
import datetime
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from weirlog_wire import codes, records

from .. import words
from ..errors import BadInput
from ..kinds import KINDS, Fields
from . import imports, legends, postings, timeline
from .corrections import Corrections
from .folder import Project
from .legends import Legend
from .ranges import Range

BEAM = "beam"  # The species of a fish that only the beams saw.
STATION_KINDS = {
    "counts": (records.COUNT, records.BEAM),
    "captures": (records.CAPTURE, records.LETTERED_CAPTURE),
    "detections": (records.DETECTION,),
    "effort": (records.EFFORT,),
    "readings": (records.READING,),
    "events": (records.BOOT, records.CLOCK, records.FAULT, records.CRASH, records.UNDO),
}
_KIND_NAMES = {kind: name for name, kinds in STATION_KINDS.items() for kind in kinds}
RECORD_ID = re.compile(r"([0-9a-f]{8})-(\d{1,12})")
RANGE_ID = re.compile(r"([0-9a-f]{8})-(\d{1,12})\.\.(\d{1,12})")


def _named(what: str, names: dict[int, str] | tuple[str, ...]) -> Callable[[int], str]:
    known = names if isinstance(names, dict) else dict(enumerate(names))
    return lambda code: known.get(code) or f"{what} {code}"


# How each field of a payload is put in the crew's words.
_WORDS: dict[str, Callable[[Any], Any]] = {
    "stage": _named("stage", codes.STAGES),
    "sex": _named("sex", codes.SEXES),
    "gear": _named("gear", codes.GEARS),
    "fate": _named("fate", codes.FATES),
    "action": _named("action", codes.ACTIONS),
    "quantity": _named("quantity", codes.QUANTITIES),
    "part": _named("part", codes.PARTS),
    "problem": _named("problem", codes.PROBLEMS),
    "board": _named("board", codes.BOARDS),
    "clock": _named("clock", codes.CLOCK_STATES),
    "direction": _named("direction", {codes.UP: "up", codes.DOWN: "down"}),
    "length": lambda millimetres: millimetres or None,
    "value": lambda thousandths: thousandths / 1000,
    **dict.fromkeys(("seen", "applied"), words.mark_names),
    **dict.fromkeys(("tag_seen", "tag_applied", "card", "scale"), lambda number: str(number or "")),
    **dict.fromkeys(
        ("station", "text", "seen_prefix", "applied_prefix"), lambda text: text.rstrip(b"\0").decode(errors="replace")
    ),
}


@dataclass(frozen=True, slots=True)
class Entry:
    id: str
    kind: str
    source: str  # station, file or hand
    origin: str  # The station's name, the file and line, or who added it.
    fields: Fields
    time: int | None = None  # UTC, re-dated
    raw_time: int | None = None
    doubtful: bool = False  # The station's clock was lost, and the time could not be recovered.
    state: str = ""  # amended, void or undone
    file: str = ""
    line: int = 0

    @property
    def counts(self) -> bool:
        return self.state not in ("void", "undone")


def record_id(log: int, seq: int) -> str:
    return f"{log:08x}-{seq}"


class View:
    """A snapshot: make a new one after changing the project."""

    def __init__(self, project: Project) -> None:
        self.project, self.study, self.db = project, project.study, project.db
        self.corrections = Corrections(self.db)
        self.stations: dict[int, str] = dict(self.db.execute("SELECT log, station FROM logs ORDER BY station, log"))
        self.postings = {
            log: postings.of_log(self.db, log, self.study.id, self._said("belong", log, "belongs"))
            for log in self.stations
        }
        for log, found in self.postings.items():
            self.stations[log] = next((each.station for each in reversed(found) if each.counts), self.stations[log])
        self.legends = {log: legends.of_log(self.db, self.study, log) for log in self.stations}
        self._entries: dict[str, list[Entry]] = {}

    @cached_property
    def timelines(self) -> dict[int, list[timeline.Stretch]]:
        return {log: timeline.stretches(self.db, log, self._said("shift", log, "seconds")) for log in self.stations}

    @cached_property
    def undone(self) -> set[str]:
        """Records taken back at the station, unless that undo was itself voided."""
        rows = self.db.execute("SELECT log, seq, payload FROM records WHERE kind != 1 AND kind = ?", (records.UNDO,))
        return {
            record_id(log, records.unpack(records.UNDO, payload)["target"])
            for log, seq, payload in rows
            if not self.corrections.is_void(record_id(log, seq))
        }

    def is_undone(self, identity: str) -> bool:
        """For a few records, without reading every undo."""
        if not (match := RECORD_ID.fullmatch(identity)):
            return False
        query = f"""SELECT seq FROM records
                    WHERE kind != 1 AND kind = {records.UNDO} AND +log = ? AND substr(payload, 1, 4) = ?"""
        log, target = int(match[1], 16), records.pack(records.UNDO, int(match[2]))
        return any(
            not self.corrections.is_void(record_id(log, seq)) for (seq,) in self.db.execute(query, (log, target))
        )

    def entries(self, kind: str) -> list[Entry]:
        """Every entry of a kind that counts, in order of time."""
        if kind not in self._entries:
            found = [*self.from_stations(kind), *self.from_office(kind)]
            found.sort(key=lambda entry: (entry.fields.get("date") or "", entry.time or 0))
            self._entries[kind] = [entry for entry in found if entry.counts]
        return self._entries[kind]

    def from_stations(self, kind: str) -> Iterator[Entry]:
        for number in STATION_KINDS.get(kind, ()):
            indexed = "" if number == records.COUNT else "kind != 1 AND"
            for row in self.db.execute(f"SELECT * FROM records WHERE {indexed} kind = ?", (number,)):
                if self.posting(row[0], row[1]).counts:
                    yield self.corrected(self.decode(*row))

    def from_office(self, kind: str, day: str | None = None) -> Iterator[Entry]:
        """With a `day`, most of those that are of other days are left unread."""
        return map(self.corrected, self._office(kind, day))

    def touched(self, kind: str) -> Iterator[Entry]:
        """Stations' records of a kind that were undone or corrected, as they were recorded."""
        return self.by_ids(self.undone | set(self.corrections.in_force), kind)

    def by_ids(self, ids: Iterable[str], kind: str) -> Iterator[Entry]:
        """Those that are stations' records of a kind, as they were recorded."""
        for identity in sorted(ids):
            if (entry := self._from_station(identity)) and entry.kind == kind:
                yield entry

    def raw(self, identity: str) -> Entry:
        """An entry as it was recorded, before any correction."""
        if entry := self._from_station(identity):
            return entry
        if not RECORD_ID.fullmatch(identity):
            for entry in (entry for kind in KINDS for entry in self._office(kind)):
                if entry.id == identity:
                    return entry
        raise BadInput(f'There is no record "{identity}". `weirlog records PROJECT` lists them with their ids.')

    def corrected(self, entry: Entry, one_of_few: bool = False) -> Entry:
        correction = self.corrections.in_force.get(entry.id)
        if entry.source == "station" and (self.is_undone(entry.id) if one_of_few else entry.id in self.undone):
            return replace(entry, state="undone")
        if not correction:
            return entry
        if correction.action == "void":
            return replace(entry, state="void")
        entry = replace(entry, fields=entry.fields | correction.fields, state="amended")
        if "date" in correction.fields and entry.time is not None:
            since_midnight = entry.time - self.project.midnight(self.project.day(entry.time))
            moved = self.project.midnight(correction.fields["date"]) + since_midnight
            entry = replace(entry, time=int(moved), doubtful=False)
        return entry

    def decode(self, log: int, seq: int, kind: int, time: int, payload: bytes) -> Entry:
        stretch, station = self.stretch(log, seq), self.posting(log, seq).station
        utc = stretch.utc(time)
        fields = {"date": self.project.day(utc)} | self.fields(kind, payload, self.legend(log, seq))
        name = _KIND_NAMES.get(kind, "unknown")
        return Entry(record_id(log, seq), name, "station", station, fields, utc, time, stretch.doubtful)

    def time_of(self, log: int, seq: int) -> datetime.datetime:
        """Of any stored record, even one that does not count here."""
        (time,) = self.db.execute("SELECT time FROM records WHERE log = ? AND seq = ?", (log, seq)).fetchone()
        return self.project.local(self.stretch(log, seq).utc(time))

    def stretch(self, log: int, seq: int) -> timeline.Stretch:
        stretches = self.timelines[log]
        return stretches[bisect.bisect_right(stretches, seq, key=lambda each: each.first) - 1]

    def posting(self, log: int, seq: int) -> postings.Posting:
        return next(each for each in self.postings[log] if seq < each.next)

    def counted(self, log: int, station: str | None = None) -> list[Range]:
        """The parts of a log that are this project's, or one of its stations'."""
        return [
            (each.first, each.next) for each in self.postings[log] if each.counts and station in (None, each.station)
        ]

    def legend(self, log: int, seq: int) -> Legend:
        return next(each for each in reversed(self.legends[log]) if each.first <= seq)

    def spells(self, log: int) -> Iterator[tuple[timeline.Stretch, Legend]]:
        """What counts of a log, in stretches that have one clock, one station and one set of codes."""
        changes = sorted({each.first for each in self.legends[log]} | {each.first for each in self.postings[log]})
        for stretch in self.timelines[log]:
            cuts = [seq for seq in changes if stretch.first < seq < stretch.next]
            for first, following in pairwise([stretch.first, *cuts, stretch.next]):
                if self.posting(log, first).counts:
                    yield replace(stretch, first=first, next=following), self.legend(log, first)

    def fields(self, kind: int, payload: bytes, legend: Legend) -> Fields:
        """A payload in the crew's words. A code from a later release is kept as its number."""
        if kind not in _KIND_NAMES:
            return {"kind": kind, "payload": payload.hex()}
        fields = records.unpack(kind, payload)
        for name in fields.keys() & _WORDS.keys():
            fields[name] = _WORDS[name](fields[name])
        if "species" in fields:
            fields["species"] = legend.species_name(fields["species"])
        if "place" in fields:
            fields["place"] = legend.place_name(fields["place"])
        if kind == records.BEAM:
            fields |= {"species": BEAM, "stage": "adult", "number": 1}
        elif _KIND_NAMES[kind] == "captures":
            fields["age"] = None
            for use in ("seen", "applied"):
                fields[f"tag_{use}"] = fields.pop(f"{use}_prefix", "") + fields[f"tag_{use}"]
            if not fields["frequency"]:
                fields |= {"frequency": None, "code": None}
        elif _KIND_NAMES[kind] == "events":
            fields = {"event": records.LAYOUTS[kind][0]} | fields
            if "cause" in fields:
                causes = codes.BOOT_CAUSES if kind == records.BOOT else codes.CLOCK_CAUSES
                fields["cause"] = dict(enumerate(causes)).get(fields["cause"], fields["cause"])
        return fields

    def _from_station(self, identity: str) -> Entry | None:
        match = RECORD_ID.fullmatch(identity)
        query = "SELECT * FROM records WHERE log = ? AND seq = ?"
        row = match and self.db.execute(query, (int(match[1], 16), int(match[2]))).fetchone()
        return self.decode(*row) if row and self.posting(row[0], row[1]).counts else None

    def _said(self, action: str, log: int, name: str) -> list[tuple[int, int, Any]]:
        """(first, last, a field's value) of the corrections to runs of a log's records, oldest first."""
        return [
            (int(match[2]), int(match[3]), correction.fields[name])
            for correction in sorted(self.corrections.of(action), key=lambda correction: correction.at)
            if (match := RANGE_ID.fullmatch(correction.target)) and int(match[1], 16) == log
        ]

    def _office(self, kind: str, day: str | None = None) -> Iterator[Entry]:
        rows = imports.held(self.db, self.corrections, kind, day)
        for key, row in sorted(rows.items(), key=lambda item: (item[1].file, item[1].line)):
            fields = self._renamed(row.fields)
            time = fields.pop("time", None)
            yield Entry(key, kind, "file", f"{row.file}, line {row.line}", fields, time, file=row.file, line=row.line)
        for correction in self.corrections.of("add"):
            if correction.target == kind:
                yield Entry(correction.id, kind, "hand", correction.who, self._renamed(correction.fields))

    def _renamed(self, fields: Fields) -> Fields:
        names = ("species", "place", "stream", "section") if self.study.renamed else ()
        return fields | {name: self.study.name_now(fields[name]) for name in names if name in fields}
