"""A station's records between two times, as the run of ids that a correction takes."""

import datetime

from ..errors import BadInput
from . import received
from .view import View, record_id


def between(view: View, station: str, first: str, last: str) -> str:
    """The ends are days, or days with a time, as the records are now listed. Both are included."""
    start, end = _moment(view, first, False), _moment(view, last, True)
    query = f"""SELECT min(seq), max(seq), count(*) FROM records WHERE log = ? AND seq >= ? AND seq < ?
                AND kind IN {received.FIELD_WORK} AND time >= ? AND time < ?"""
    found = []
    for log in view.stations:
        for stretch, _ in view.spells(log):
            within = log, stretch.first, stretch.next, stretch.raw(start), stretch.raw(end)
            work = received.Work(*view.db.execute(query, within).fetchone())
            if work.records and view.posting(log, stretch.first).station == station:
                found.append((log, work))
    if not found:
        raise BadInput(f'Station "{station}" has no records from {first} to {last}. Give the days as they are listed.')
    log, least, most = found[0][0], found[0][1].first, found[-1][1].last
    whole = received.work(view.db, log, least, most + 1)
    if found[-1][0] != log or not whole or whole.records != sum(work.records for _, work in found):
        runs = ", ".join(f"{record_id(log, work.first)}..{work.last}" for log, work in found[:6])
        raise BadInput(f"More than one spell of counting has those times: {runs}. Give the run of records instead.")
    return f"{record_id(log, least)}..{most}"


def _moment(view: View, text: str, is_end: bool) -> float:
    try:
        moment = datetime.datetime.fromisoformat(text.strip())
        if is_end:
            moment += datetime.timedelta(minutes=1) if ":" in text else datetime.timedelta(days=1)
        return moment.replace(tzinfo=view.study.zone).timestamp()
    except (ValueError, OverflowError):
        raise BadInput(f'"{text}" is not a day like 2026-07-04, or a time like 2026-07-04 14:30.') from None
