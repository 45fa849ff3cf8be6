"""Each station's health, and what looks wrong in a project, in sentences."""

import datetime
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from weirlog_wire import records

from ..kinds import KINDS
from ..questions import Ask, Question
from ..words import letters, some
from . import imports, received
from .daily import Daily, Typed
from .seasons import Seasons
from .timeline import END
from .view import BEAM, Entry, View, record_id

LOW_FLASH = 30  # Percent free; the station's display warns at the same point.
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
    seasons = Seasons(view, counts)
    return [
        *losses(view),
        *_stations(view),
        *(doubt for kind in KINDS for doubt in imports.doubts(view.db, view.corrections, kind)),
        *count_problems(counts),
        *_gaps(counts, seasons),
        *capture_problems(view, view.entries("captures"), seasons),
    ]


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
    if added := [each for each in counts.typed if each.added]:
        yield _typed(added, "Counts that were typed are added to others of the same day", "the same fish")
    if repeats := [each for each in counts.typed if not each.added]:
        yield _typed(repeats, "Counts that were typed are left out, as the day's count over again", "more fish")


def _typed(counts: list[Typed], what: str, otherwise: str) -> Question:
    listed = some([f"{each.fish:,} beside {each.other:,} on {each.date} ({each.id})" for each in counts], 4)
    ask = Ask("set", f'counts_as="{otherwise}"', command="correct PROJECT ID")
    return Question(f"{what}: {listed}.", "Say which each is, as with {}.", ask)


def capture_problems(view: View, captures: Iterable[Entry], seasons: Seasons) -> Iterator[str]:
    captures = list(captures)
    applied: dict[tuple[str, int, str], str] = {}
    released: dict[str, str] = {}  # The first day of each tag.
    for entry in reversed(view.entries("captures")):
        released[letters(entry.fields["tag_applied"])] = entry.fields["date"]
    twice, early, odd = [], [], []
    for entry in captures:
        fields = entry.fields
        if (tag := fields["tag_applied"]) and letters(tag) != letters(fields["tag_seen"]):
            season = seasons.of(fields["species"], fields["stage"]).opened(fields["date"])
            if (first := applied.setdefault((fields["species"], season, letters(tag)), entry.id)) != entry.id:
                twice.append(f"{tag} ({first} and {entry.id})")
        if fields["tag_seen"] and released.get(letters(fields["tag_seen"]), "never") > fields["date"]:
            early.append(f"{fields['tag_seen']} ({entry.id})")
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


def _gaps(counts: Daily, seasons: Seasons) -> Iterator[str]:
    """Days on which nothing was counted, between two days of some species' season."""
    running: dict[str, set[tuple[str, str]]] = {}
    for date, species, stage in counts.rows:
        if species != BEAM:
            running.setdefault(date, set()).add((species, stage))
    one, gaps = datetime.timedelta(days=1), []
    for before, after in pairwise(sorted(running)):
        first, last = datetime.date.fromisoformat(before) + one, datetime.date.fromisoformat(after) - one
        calendars = (seasons.of(*series) for series in running[before] & running[after] or running[before])
        if first <= last and any(each.opened(before) == each.opened(after) for each in calendars):
            gaps.append((first, last))
    if gaps:
        listed = some([str(a) if a == b else f"{a} to {b}" for a, b in gaps])
        yield f"Days without effort, which are missing and not zero: {listed}."


def _stations(view: View) -> Iterator[str]:
    for station, logs in Counter(view.stations.values()).items():
        if logs > 1:
            yield f'Station "{station}" has {logs} logs: its board or flash was swapped or wiped. All are kept.'
        if station not in view.study.stations:
            yield f'Station "{station}" is not in study.toml.'
    for station, other in view.db.execute(
        "SELECT DISTINCT station, study FROM logs WHERE study != ?", (view.study.id,)
    ):
        yield f'Station "{station}" was set up for another study ({other:08x}).'
    for log, station in view.stations.items():
        legend, study = view.legends[log][-1], view.study
        names = [(legend.species, study.species), (legend.places, study.recovery_areas)]
        changed = [f"{code} is {old[code]}" for old, new in names for name, code in new.items() if old[code] != name]
        if changed:
            yield (
                f'Station "{station}" has other codes than study.toml: {some(changed)}. Its records keep those '
                "meanings. Deploy it again; or if a name was only misspelt, list it under [renamed]."
            )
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
