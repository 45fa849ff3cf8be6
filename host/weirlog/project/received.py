"""Storing what came off a station's flash, and knowing which parts of its log are still missing.

A span has been asked for and answered. A hole is a part of one that the station could not read.
"""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from weirlog_wire import records, sectors

from ..errors import BadInput
from ..questions import Ask, Question
from . import ranges
from .folder import Project
from .ranges import Range

Item = tuple[int, int, int, int, bytes]  # sequence number, slots, kind, time, payload

SLOTS_OF_RECORD = f"(length(payload) + {sectors.OVERHEAD}) / {sectors.SLOT}"  # In SQL.
FIELD_WORK = (
    records.COUNT,
    records.BEAM,
    records.UNDO,
    records.CAPTURE,
    records.LETTERED_CAPTURE,
    records.DETECTION,
    records.EFFORT,
)


class Work(NamedTuple):
    """The records in some range that are of fish or effort, and not the station's notes on itself."""

    first: int
    last: int
    records: int


def is_known_study(project: Project, study: int) -> bool:
    return study == project.study.id or bool(
        project.db.execute("SELECT 1 FROM logs WHERE study = ?", (study,)).fetchone()
    )


def check_study(project: Project, study: int, whose: str, allowed: bool) -> None:
    if not (allowed or is_known_study(project, study)):
        reason = f"{whose} belongs to another study (id {study:08x}; this project is {project.study.id:08x})."
        advice = "Nothing was copied. Use that study's project, or add {} to take its records here."
        raise BadInput(Question(reason, advice, Ask("other_study", True)))


def store(db: sqlite3.Connection, log: int, station: str, study: int, items: Iterable[Item]) -> int:
    """Add items inside a transaction; return how many records are new."""
    db.execute("INSERT OR IGNORE INTO logs VALUES (?, ?, ?)", (log, station, study))
    rows, read, unread = [], whole(db, log), spans(db, log)
    for seq, slots, kind, time, payload in items:
        if kind == sectors.DAMAGED:
            unread.append((seq, seq + slots))
            continue
        if kind != sectors.UNUSED:
            rows.append((log, seq, kind, time, payload))
        if read and read[-1][1] == seq:
            read[-1] = read[-1][0], seq + slots
        else:
            read.append((seq, seq + slots))
    note_spans(db, log, read + unread, read)
    return db.executemany("INSERT OR IGNORE INTO records VALUES (?, ?, ?, ?, ?)", rows).rowcount if rows else 0


def note_spans(db: sqlite3.Connection, log: int, answered: list[Range], read: list[Range]) -> None:
    """Replace what is known of a log's spans and holes, inside a transaction."""
    db.execute("DELETE FROM spans WHERE log = ?", (log,))
    db.executemany("INSERT INTO spans VALUES (?, ?, ?)", [(log, *span) for span in ranges.joined(answered)])
    db.execute("DELETE FROM damage WHERE log = ?", (log,))
    damage = [(log, first, following - first) for first, following in ranges.without(answered, read)]
    db.executemany("INSERT INTO damage VALUES (?, ?, ?)", damage)


def spans(db: sqlite3.Connection, log: int) -> list[Range]:
    return ranges.joined(db.execute("SELECT first, next FROM spans WHERE log = ?", (log,)))


def holes(db: sqlite3.Connection, log: int) -> list[Range]:
    found = db.execute("SELECT seq, seq + slots FROM damage WHERE log = ?", (log,)).fetchall()
    # Earlier releases kept a row even if the records in it were held.
    query = f"SELECT seq, seq + {SLOTS_OF_RECORD} FROM records WHERE log = ? AND seq >= ? AND seq < ?"
    return ranges.without(found, [held for hole in found for held in db.execute(query, (log, *hole))])


def whole(db: sqlite3.Connection, log: int) -> list[Range]:
    return ranges.without(spans(db, log), holes(db, log))


def missing(db: sqlite3.Connection, log: int, end: int | None = None) -> list[Range]:
    """What is in no span, up to `end` or else to the last that is."""
    held = spans(db, log)
    return ranges.without([(0, max(end or 0, held[-1][1] if held else 0))], held)


def work(db: sqlite3.Connection, log: int, first: int, following: int) -> Work | None:
    query = f"""SELECT min(seq), max(seq), count(*) FROM records
                WHERE log = ? AND seq >= ? AND seq < ? AND kind IN {FIELD_WORK}"""
    found = Work(*db.execute(query, (log, first, following)).fetchone())
    return found if found.records else None


def count(db: sqlite3.Connection, log: int, within: Iterable[Range]) -> int:
    query = "SELECT count(*) FROM records WHERE log = ? AND seq >= ? AND seq < ?"
    return sum(db.execute(query, (log, *each)).fetchone()[0] for each in within)
