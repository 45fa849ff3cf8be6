"""Copies what a project lacks from a station, and only then tells the station so."""

import json
import time
from collections.abc import Callable
from dataclasses import dataclass

from weirlog_wire import codes
from weirlog_wire.shapes import Hello

from ..errors import Failure
from ..project import checks, legends, received
from ..project.folder import Project
from ..project.timeline import SAME_TIME, SMALL_ERROR
from ..project.view import View
from ..words import plural
from .client import PATIENCE, Client
from .ports import find, open_port

Progress = Callable[[int, int], None]  # done, total

_BATCH = 4000  # Items between commits.
_EARLIEST = 1796083200  # 2026-12-01: a laptop that says earlier than this release is wrong.


@dataclass(frozen=True)
class Synced:
    station: str
    new: int
    clock_error: int
    free_flash: int
    warnings: tuple[str, ...]

    def sentence(self) -> str:
        return f'Station "{self.station}": {plural(self.new, "new record")}.'


def sync_ports(
    project: Project, port: str | None, progress: Progress, wait: float = PATIENCE, **options: bool
) -> list[Synced]:
    """Sync the station on `port`, or every station on USB."""
    results = []
    for name in [port] if port else find():
        with open_port(name) as link:
            results.append(sync(project, Client(link, name, wait), progress, **options))  # type: ignore[arg-type]
    return results


def sync(
    project: Project,
    client: Client,
    progress: Progress = lambda done, total: None,
    *,
    set_clock: bool = False,
    other_study: bool = False,
    clock: Callable[[], float] = time.time,
) -> Synced:
    hello = client.hello()
    at, station, log = clock(), hello["station"], hello["logs"][0][0]
    received.check_study(project, hello["study"], f'Station "{station}"', other_study)
    known = {log for (log,) in project.db.execute("SELECT log FROM logs WHERE station = ?", (station,))}
    warnings = []
    if known and log not in known:
        warnings.append(f'Station "{station}" has a new log: its board or flash was swapped or wiped. Both are kept.')
    if hello["free"] < checks.LOW_FLASH:
        warnings.append(f'Station "{station}" had only {hello["free"]}% of its flash free. Sync it more often.')
    faults = [f"{part} {dict(enumerate(codes.PROBLEMS)).get(state, state)}" for part, state in hello["faults"].items()]
    if faults:
        warnings.append(f'Station "{station}" reports: {", ".join(faults)}.')

    new = _fetch(project, client, hello, progress)
    error = hello["time"] - at
    state = codes.CLOCK_STATES[hello["clock"]]
    if state == "good" and any(stretch.lost for stretch in View(project).timelines.get(log, [])[-1:]):
        state = "behind"  # It went back at an earlier boot, which only its log remembers.
    if at < _EARLIEST or (state == "lost" and error > SMALL_ERROR and not set_clock):
        # A lost clock runs on from its last record, so it is never ahead of the truth.
        state = "disputed"
        warnings.append(f"This laptop's clock says {project.local(at):%Y-%m-%d %H:%M}, which cannot be right. Set it.")
    elif state == "good" and abs(error) > SMALL_ERROR and not set_clock:
        state = "disputed"
    elif state != "good" or abs(error) >= SAME_TIME:
        client.set_clock(clock)  # After the fetch, which makes room on a full chip.
        new += _fetch(project, client, client.hello(), lambda done, total: None)
    with project.transaction() as db:
        row = log, at, hello["logs"][0][1], hello["time"], state, hello["battery"], hello["free"], json.dumps(faults)
        db.execute("INSERT OR IGNORE INTO logs VALUES (?, ?, ?)", (log, station, hello["study"]))
        _note_codes(project, hello)
        db.execute("INSERT OR IGNORE INTO syncs VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
    warnings += [line for line in checks.losses(View(project)) if line.startswith(f'Station "{station}"')]
    return Synced(station, new, round(error), hello["free"], tuple(warnings))


def _fetch(project: Project, client: Client, hello: Hello, progress: Progress) -> int:
    wanted = {log: received.missing(project.db, log, end) for log, end in hello["logs"]}
    total = sum(last - first for gaps in wanted.values() for first, last in gaps)
    new = done = 0
    for log, end in hello["logs"]:
        if any(held > end for _, held in received.spans(project.db, log)) and _gone_back(project, client, log):
            raise Failure(
                f'Station "{hello["station"]}" holds less of its log than this project does, so its flash was '
                "copied or restored. Nothing was synced. Sync it into a new project, then export and import."
            )
        for position, stop in wanted[log]:
            while position < stop:
                batch: list[received.Item] = []
                while position < stop and len(batch) < _BATCH:
                    items = client.read(log, position)
                    reached = items[-1][0] + items[-1][1] if items else stop
                    done += min(reached, stop) - position
                    batch += items
                    position = reached
                    progress(done, total)
                with project.transaction() as db:
                    new += received.store(db, log, hello["station"], hello["study"], batch)
                    if not legends.has_any(db, log):
                        _note_codes(project, hello)
                _acknowledge(project, client, log)
        if not wanted[log]:
            _acknowledge(project, client, log)  # The last sync may have died just short of it.
    return new


def _note_codes(project: Project, hello: Hello) -> None:
    if not (told := hello.get("codes")):
        legends.assume(project.db, project.study)
        return
    for log, _ in hello["logs"]:
        legends.note(project.db, log, told, next((end for each, end in hello["since"] if each == log), None))


def _gone_back(project: Project, client: Client, log: int) -> bool:
    """Ask afresh, because another sync may have just stored newer records than our hello knew of."""
    held = received.spans(project.db, log)[-1][1]
    return not any(each == log and end >= held for each, end in client.hello()["logs"])


def _acknowledge(project: Project, client: Client, log: int) -> None:
    for first, following in received.spans(project.db, log):
        client.acknowledge(log, first, following)
