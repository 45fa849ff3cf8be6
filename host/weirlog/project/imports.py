"""Rows that came from people's files. For each key, the newest import that is not withdrawn counts."""

import hashlib
import json
import os
import sqlite3
import time
from collections import Counter
from dataclasses import dataclass

from ..kinds import KEYS, Fields, Row
from .corrections import Corrections, user


@dataclass(frozen=True)
class Held:
    fields: Fields
    file: str
    line: int
    source: int  # The import's id.


@dataclass(frozen=True)
class Added:
    new: int
    revised: int  # Of the new, those that replace an earlier row.
    dropped: int  # Earlier rows that a revised copy no longer has.
    unchanged: int
    id: str | None


def name(source: int) -> str:
    return f"i{source:08x}"


def withdrawn(corrections: Corrections) -> list[int]:
    return [int(correction.target[1:], 16) for correction in corrections.of("withdraw")]


def begin(db: sqlite3.Connection, kind: str, file: str, who: str | None) -> int:
    source = int.from_bytes(os.urandom(4)) >> 1
    newest = db.execute("SELECT coalesce(max(at), 0) FROM imports").fetchone()[0]
    row = source, max(time.time(), newest + 0.001), who or user(), kind, file
    db.execute("INSERT INTO imports VALUES (?, ?, ?, ?, ?)", row)
    return source


def held(db: sqlite3.Connection, corrections: Corrections, kind: str) -> dict[str, Held]:
    """The imported rows in force, by key."""
    gone, rows = withdrawn(corrections), {}
    for source, file in db.execute("SELECT id, file FROM imports WHERE kind = ? ORDER BY at, id", (kind,)).fetchall():
        if source not in gone:
            for key, line, fields in db.execute("SELECT key, line, fields FROM imported WHERE import = ?", (source,)):
                rows[key] = fields, file, line, source
    return {key: Held(json.loads(row[0]), *row[1:]) for key, row in rows.items() if row[0] is not None}


def add(db: sqlite3.Connection, kind: str, file: str, rows: list[Row], who: str | None) -> Added:
    """Import rows inside a transaction. The whole file is kept, so that withdrawing another spares it."""
    before = held(db, Corrections(db), kind)
    keyed = _keyed(kind, rows)
    new = [key for key, (_, fields) in keyed.items() if key not in before or before[key].fields != fields]
    dropped = [] if kind in KEYS else _dropped(before, keyed)
    if not new and not dropped:
        return Added(0, 0, 0, len(rows), None)
    source = begin(db, kind, file, who)
    stored = [(source, key, line, json.dumps(fields)) for key, (line, fields) in keyed.items()]
    db.executemany("INSERT INTO imported VALUES (?, ?, ?, ?)", stored + [(source, key, 0, None) for key in dropped])
    return Added(len(new), sum(key in before for key in new), len(dropped), len(rows) - len(new), name(source))


def _keyed(kind: str, rows: list[Row]) -> dict[str, Row]:
    seen: Counter[str] = Counter()
    keyed = {}
    for line, fields in rows:
        # A set's harvest or a fish's measurements can repeat, so like rows are numbered.
        text = json.dumps([kind, *(fields.get(field) for field in KEYS.get(kind, sorted(fields)))])
        seen[text] += 1
        keyed["r" + hashlib.sha256(f"{text}{seen[text]}".encode()).hexdigest()[:14]] = line, fields
    return keyed


def _dropped(before: dict[str, Held], keyed: dict[str, Row]) -> list[str]:
    """A mended row has a new key, so its old self must go or the fish would count twice.

    A file is taken for a revised copy of an earlier one if it repeats at least half of that one's
    rows for the days that they share.
    """
    days = {fields.get("date") for _, fields in keyed.values()}
    shared = {key: row for key, row in before.items() if row.fields.get("date") in days}
    rows = Counter(row.source for row in shared.values())
    repeated = Counter(row.source for key, row in shared.items() if key in keyed)
    return [key for key, row in shared.items() if key not in keyed and 2 * repeated[row.source] >= rows[row.source]]
