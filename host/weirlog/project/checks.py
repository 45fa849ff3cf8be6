"""Each station's health, and what looks wrong in a project, in sentences."""

import datetime
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from weirlog_wire import records

from ..questions import Ask, Question
from ..words import some
from . import received
from .daily import Daily
from .timeline import END
from .view import BEAM, View, record_id

LOW_FLASH = 30  # Percent free; the station's display warns at the same point.
OFF_SEASON = 90  # Days without a count that separate two seasons.
HEALTH_HEADER = ("Station", "Records", "Last sync", "Battery", "Free flash", "Clock error")


@dataclass(frozen=True)
class Health:
    station: str
    records: int
    last_sync: str | None = None
    battery: float | None = None  # Volts
    free_flash: int | None = None  # Percent
    clock_error: int | None = None  # Seconds ahead of the laptop, before the sync set it.
    faults: tuple[str, ...] = ()

    def cells(self) -> list[str]:
        """As text, under HEALTH_HEADER."""
        error = self.clock_error
        clock = "" if error is None else f"{span(error)} {'fast' if error > 0 else 'slow'}" if error else "none"
        battery, free = (
            f"{self.battery:.1f} V" if self.battery else "",
            "" if self.free_flash is None else f"{self.free_flash}%",
        )
        return [self.station, f"{self.records:,}", self.last_sync or "never", battery, free, clock]


def health(view: View) -> list[Health]:
    found = []
    for name in dict.fromkeys([*view.study.stations, *view.stations.values()]):
        logs = [log for log, station in view.stations.items() if station == name]
        query = f"SELECT count(*) FROM records WHERE log IN ({','.join(map(str, logs))})"
        held = view.db.execute(query).fetchone()[0]
        if row := max((row for log in logs for row in _last_sync(view, log)), key=lambda row: row[0], default=None):
            at, time, _, battery, free, faults = row
            when = view.project.local(at).isoformat(" ", "minutes")[:16]
            found.append(
                Health(name, held, when, battery and battery / 1000, free, round(time - at), tuple(json.loads(faults)))
            )
        else:
            found.append(Health(name, held))
    return found


def problems(view: View, counts: Daily) -> list[str]:
    return [*losses(view), *_stations(view), *count_problems(counts), *_gaps(counts), *capture_problems(view)]


def losses(view: View) -> Iterator[str]:
    """What any estimate should warn of: records that are missing, undated or in dispute."""
    for log, station in view.stations.items():
        for first, following in received.missing(view.db, log):
            yield (
                f'Station "{station}": a gap in its sequence, from {record_id(log, first)} to {following - 1}. '
                "Another laptop synced those records before the flash was reused; merge its project."
            )
        if damaged := received.damaged(view.db, log):
            ids = some([record_id(log, seq) for seq in damaged])
            yield f'Station "{station}": damaged on the flash and lost: {ids}. Check the paper notes around them.'
        for stretch in (stretch for stretch in view.timelines[log] if stretch.doubtful):
            query = (
                "SELECT min(seq), max(seq), count(*) FROM records WHERE log = ? AND seq >= ? AND seq < ? AND kind <= ?"
            )
            first, last, held = view.db.execute(query, (log, stretch.first, stretch.next, records.EFFORT)).fetchone()
            if held:
                cure = "Sync it from a laptop with the right time, or date" if stretch.next == END else "Date"
                yield Question(
                    f'Station "{station}": the clock was lost for {held:,} records, so their days are unknown.',
                    cure + " them with {}.",
                    Ask("shift", "TIME", command=f"correct PROJECT {record_id(log, first)}..{last}"),
                )
        for error in (time - at for at, time, clock, *_ in _last_sync(view, log) if clock == "disputed"):
            yield Question(
                f'Station "{station}": its clock and the laptop\'s differ by {span(error)}, and it was left alone.',
                "If the laptop is right, use {}.",
                Ask("set_clock", True, command="sync PROJECT"),
            )
    for target, rivals in view.corrections.conflicts.items():
        told = "; ".join(f"{c.id} by {c.who} ({c.action} {c.describe()}: {c.why})" for c in rivals)
        yield f"Corrections to {target} conflict, so neither is used: {told}. Undo one, or correct it again."


def span(seconds: float) -> str:
    seconds = abs(seconds)
    for unit, size in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{seconds:.0f} seconds"


def count_problems(counts: Daily) -> Iterator[str]:
    if counts.undated:
        yield f"{counts.undated:,} fish were counted while a station's clock was lost; they are in no day or total."
    if counts.doubled:
        days = some(sorted({date for date, _, _ in counts.doubled}))
        yield f"Counts were both synced and imported for {days}. Only the station's are used; void the wrong ones."


def capture_problems(view: View) -> Iterator[str]:
    captures = view.entries("captures")
    applied: dict[tuple[str, str], str] = {}
    twice, early, odd = [], [], []
    for entry in captures:
        fields = entry.fields
        if tag := fields["tag_applied"]:
            if (fields["date"][:4], tag) in applied:
                twice.append(f"{tag} ({applied[fields['date'][:4], tag]} and {entry.id})")
            applied[fields["date"][:4], tag] = entry.id
    released = set()
    for entry in captures:
        fields = entry.fields
        if fields["tag_seen"] and fields["tag_seen"] not in released:
            early.append(f"{fields['tag_seen']} ({entry.id})")
        released.add(fields["tag_applied"])
        least, most = view.study.smolt_lengths if fields["stage"] == "smolt" else view.study.lengths
        if fields["length"] and not least <= fields["length"] <= most:
            odd.append(f"{fields['length']:g} mm ({entry.id})")
    if twice:
        yield f"Tags applied twice: {some(twice)}."
    if early:
        yield f"Tags recaptured before any release: {some(early)}."
    if odd:
        yield f"Impossible lengths: {some(odd)}."


def _last_sync(view: View, log: int) -> list[tuple[Any, ...]]:
    """One row or none. By the station's own order, since a laptop may have been set to next year."""
    query = """SELECT at, station_time, clock, battery, free, faults FROM syncs WHERE log = ?
               ORDER BY seq DESC, station_time DESC, clock = 'disputed' LIMIT 1"""
    return view.db.execute(query, (log,)).fetchall()


def _gaps(counts: Daily) -> Iterator[str]:
    days = sorted({datetime.date.fromisoformat(date) for date, species, _ in counts.rows if species != BEAM})
    one = datetime.timedelta(days=1)
    gaps = [(a + one, b - one) for a, b in pairwise(days) if 1 < (b - a).days < OFF_SEASON]
    if gaps:
        listed = some([str(a) if a == b else f"{a} to {b}" for a, b in gaps])
        yield f"Days without effort, which are missing and not zero: {listed}."


def _stations(view: View) -> Iterator[str]:
    for station, logs in Counter(view.stations.values()).items():
        if logs > 1:
            yield f'Station "{station}" has {logs} logs: its board or flash was swapped or wiped. All are kept.'
        if station not in view.study.stations:
            yield f'Station "{station}" is not in study.toml.'
    for station, study in view.db.execute(
        "SELECT DISTINCT station, study FROM logs WHERE study != ?", (view.study.id,)
    ):
        yield f'Station "{station}" was set up for another study ({study:08x}).'
    for each in health(view):
        if each.free_flash is not None and each.free_flash < LOW_FLASH:
            yield f'Station "{each.station}" had only {each.free_flash}% of its flash free. Sync it more often.'
        if each.faults:
            yield f'Station "{each.station}" reports: {", ".join(each.faults)}.'
    events = [entry.fields for entry in view.entries("events")]
    if crashes := [f"{e['date']} ({e['text']})" for e in events if e["event"] == "crash"]:
        yield f"A station restarted after an error: {some(crashes, 3)}."
    if dropped := [
        f"{e['number']:,} from {e['part']} on {e['date']}" for e in events if e.get("problem") == "inputs dropped"
    ]:
        yield f"A station could not keep some inputs: {some(dropped)}."
    query = "SELECT count(*) FROM records WHERE kind != 1 AND kind > ?"
    if unknown := view.db.execute(query, (records.CHECKPOINT,)).fetchone()[0]:
        yield f"{unknown:,} records are of a kind that this weirlog does not know. They are kept; upgrade to read them."
