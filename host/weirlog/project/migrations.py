"""Brings a database of an earlier format up to this one.

A migration only adds, and is one transaction, so an interruption leaves the earlier format whole.
"""

import sqlite3
from pathlib import Path

from . import legends
from .study import Study

FORMAT = 5
_HERE = Path(__file__).parent


def schema(version: int) -> str:
    """What a format adds to the one before."""
    return (_HERE / f"schema-{version}.sql").read_text("utf-8")


def upgrade(db: sqlite3.Connection, study: Study, in_place: bool) -> None:
    """A database that may not or cannot be written is upgraded for this connection alone."""
    if _version(db) == FORMAT:
        return
    if in_place:
        try:
            db.execute("BEGIN IMMEDIATE")
            if _version(db) < FORMAT:  # Another program may just have done it.
                _add_tables(db, study, "TABLE")
                db.execute(f"PRAGMA user_version = {FORMAT}")
            db.execute("COMMIT")
            return
        except sqlite3.OperationalError:
            if db.in_transaction:
                db.execute("ROLLBACK")
    db.execute("PRAGMA temp_store = MEMORY")
    _add_tables(db, study, "TEMP TABLE")
    db.execute("PRAGMA query_only = ON")  # What went into those tables would be lost.


def _version(db: sqlite3.Connection) -> int:
    return db.execute("PRAGMA user_version").fetchone()[0]


def _add_tables(db: sqlite3.Connection, study: Study, table: str) -> None:
    for version in range(_version(db) + 1, FORMAT + 1):
        for statement in schema(version).split(";"):  # executescript would commit.
            if "CREATE INDEX" not in statement or table == "TABLE":  # An index is only for speed.
                db.execute(statement.replace("CREATE TABLE", f"CREATE {table}"))
        if version == 2:
            legends.assume(db, study)
