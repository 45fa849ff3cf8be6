"""Storing what came off a station's flash, and knowing which parts of its log are still missing."""

import sqlite3
from collections.abc import Iterable

from weirlog_wire import sectors

from ..errors import BadInput
from ..questions import Ask, Question
from .folder import Project

Item = tuple[int, int, int, int, bytes]  # sequence number, slots, kind, time, payload


def check_study(project: Project, study: int, whose: str, allowed: bool) -> None:
    known = project.db.execute("SELECT 1 FROM logs WHERE study = ?", (study,)).fetchone()
    if study != project.study.id and not (allowed or known):
        reason = f"{whose} belongs to another study (id {study:08x}; this project is {project.study.id:08x})."
        advice = "Nothing was copied. Use that study's project, or add {} to take its records here."
        raise BadInput(Question(reason, advice, Ask("other_study", True)))


def store(db: sqlite3.Connection, log: int, station: str, study: int, items: Iterable[Item]) -> int:
    """Add items inside a transaction; return how many records are new."""
    db.execute("INSERT OR IGNORE INTO logs VALUES (?, ?, ?)", (log, station, study))
    rows, covered = [], spans(db, log)
    for seq, slots, kind, time, payload in items:
        if kind == sectors.DAMAGED:
            db.execute("INSERT OR IGNORE INTO damage VALUES (?, ?, ?)", (log, seq, slots))
        elif kind != sectors.UNUSED:
            rows.append((log, seq, kind, time, payload))
        if covered and covered[-1][1] == seq:
            covered[-1] = covered[-1][0], seq + slots
        else:
            covered.append((seq, seq + slots))
    db.execute("DELETE FROM spans WHERE log = ?", (log,))
    db.executemany("INSERT INTO spans VALUES (?, ?, ?)", [(log, *span) for span in _joined(covered)])
    return db.executemany("INSERT OR IGNORE INTO records VALUES (?, ?, ?, ?, ?)", rows).rowcount if rows else 0


def spans(db: sqlite3.Connection, log: int) -> list[tuple[int, int]]:
    """The stretches of a log that this project holds, as [first, next)."""
    return _joined(db.execute("SELECT first, next FROM spans WHERE log = ?", (log,)))


def missing(db: sqlite3.Connection, log: int, end: int | None = None) -> list[tuple[int, int]]:
    """The stretches not held, up to `end` or else to the last that is."""
    gaps, position = [], 0
    for first, following in spans(db, log):
        if first > position:
            gaps.append((position, first))
        position = following
    return [*gaps, (position, end)] if end is not None and end > position else gaps


def damaged(db: sqlite3.Connection, log: int) -> list[int]:
    """Records that were confirmed but failed their checksum, and that no earlier sync had saved."""
    query = """SELECT seq FROM damage d WHERE log = ?
               AND NOT EXISTS (SELECT 1 FROM records r WHERE r.log = d.log AND r.seq = d.seq)"""
    return [seq for (seq,) in db.execute(query, (log,))]


def _joined(stretches: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    joined: list[tuple[int, int]] = []
    for first, following in sorted(stretches):
        if joined and first <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(following, joined[-1][1])
        else:
            joined.append((first, following))
    return joined
