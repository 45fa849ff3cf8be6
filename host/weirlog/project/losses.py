"""What any estimate should warn of: records that are missing, undated, left out or in dispute."""

import sqlite3
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ..questions import Ask, Question, framed
from ..words import plural, some, span
from . import holes, postings, ranges, received
from .ranges import END
from .received import Work
from .timeline import SMALL_ERROR
from .view import View, record_id


def losses(view: View) -> Iterator[str]:
    for log in view.stations:
        yield from of_log(view, log)
    for target, rivals in view.corrections.conflicts.items():
        told = "; ".join(f"{c.id} by {c.who} ({c.action} {c.describe()}: {c.why})" for c in rivals)
        yield f"Corrections to {target} conflict, so neither is used: {told}. Undo one, or correct it again."


def of_log(view: View, log: int) -> Iterator[str]:
    for line in (*_missing(view, log), *_undated(view, log), *_contested(view, log), *_left_out(view, log)):
        yield framed(line, f'Station "{view.stations[log]}": ')


def last_sync(db: sqlite3.Connection, log: int) -> list[tuple[Any, ...]]:
    """One row or none. By the station's own order, since a laptop may have been set to next year."""
    query = """SELECT at, station_time, clock, battery, free, faults FROM syncs WHERE log = ?
               ORDER BY seq DESC, station_time DESC, clock = 'disputed' LIMIT 1"""
    return db.execute(query, (log,)).fetchall()


def described(view: View, log: int, work: Work) -> str:
    """Like "30 records of 2027-07-01 to 2027-07-03"."""
    days = dict.fromkeys(str(view.time_of(log, seq).date()) for seq in (work.first, work.last))
    return f"{plural(work.records, 'record')} of {' to '.join(days)}"


def correcting(log: int, work: Work, option: str, value: str) -> Ask:
    return Ask(option, value, command=f"correct PROJECT {record_id(log, work.first)}..{work.last}")


def _missing(view: View, log: int) -> Iterator[str]:
    for first, following in ranges.common(received.missing(view.db, log), view.counted(log)):
        yield (
            f"a gap in its sequence, from {record_id(log, first)} to {following - 1}. "
            "Another laptop synced those records before the flash was reused; merge its project."
        )
    if found := [_hole(view, hole) for hole in holes.of_log(view, log)]:
        yield (
            f"records are damaged on the flash: {some(found, 4)}. Those days are marked incomplete. "
            "Each sync reads them again; until one succeeds, check the paper notes of those times."
        )


def _hole(view: View, hole: holes.Hole) -> str:
    times = {"after": hole.after, "before": hole.before}
    when = " and ".join(f"{word} {view.project.local(time):%Y-%m-%d %H:%M:%S}" for word, time in times.items() if time)
    return (
        f"up to {hole.next - hole.first:,} from {record_id(hole.log, hole.first)}, made {when or 'at an unknown time'}"
    )


def _undated(view: View, log: int) -> Iterator[str]:
    for stretch, _ in view.spells(log):
        if stretch.doubtful and (work := received.work(view.db, log, stretch.first, stretch.next)):
            cure = "Sync it from a laptop with the right time, or date" if stretch.next == END else "Date"
            yield Question(
                f"the clock was lost for {work.records:,} records, so their days are unknown.",
                cure + " them with {}.",
                correcting(log, work, "shift", "TIME"),
            )
    for error in (time - at for at, time, clock, *_ in last_sync(view.db, log) if clock == "disputed"):
        yield Question(
            f"its clock and the laptop's differ by {span(error)}, and it was left alone.",
            "If the laptop is right, use {}.",
            Ask("set_clock", True, command="sync PROJECT"),
        )


def _contested(view: View, log: int) -> Iterator[str]:
    spells = (stretch for stretch, _ in view.spells(log))
    for seconds, group in groupby(spells, lambda stretch: 0 if stretch.doubtful else stretch.contested):
        stretches = list(group)
        if abs(seconds) > SMALL_ERROR and (work := received.work(view.db, log, stretches[0].first, stretches[-1].next)):
            yield Question(
                f"{described(view, log, work)} were dated by a clock that differs by {span(seconds)} from another "
                "setting of it. They have not been moved.",
                "If their times are wrong, use {}; if they are right, shift them by 0.",
                correcting(log, work, "shift", _as_shift(seconds)),
            )


def _as_shift(seconds: int) -> str:
    days, rest = divmod(round(abs(seconds) / 60), 24 * 60)
    parts = zip((days, *divmod(rest, 60)), "dhm", strict=True)
    return ("+" if seconds > 0 else "-") + "".join(f"{number}{unit}" for number, unit in parts if number)


def _left_out(view: View, log: int) -> Iterator[str]:
    for posting in view.postings[log]:
        if posting.in_doubt and (work := received.work(view.db, log, posting.first, posting.next)):
            yield Question(
                f"{described(view, log, work)} are left out, because they seem to be from another study's creek.",
                "Say so with {}, or count them with {}.",
                correcting(log, work, "set", f"belongs={postings.ELSEWHERE}"),
                correcting(log, work, "set", f"belongs={postings.HERE}"),
            )
