"""A page of entries, void and undone ones too, found without reading the rest."""

import heapq
from collections.abc import Iterator
from itertools import islice

from weirlog_wire import records

from ..errors import BadInput
from ..kinds import KINDS
from .view import STATION_KINDS, Entry, View

LISTABLE = tuple(dict.fromkeys([*KINDS, *STATION_KINDS]))


def page(
    view: View,
    kind: str,
    *,
    day: str | None = None,
    species: str | None = None,
    station: str | None = None,
    skip: int = 0,
    size: int = 100,
) -> list[Entry]:
    if kind not in LISTABLE:
        raise BadInput(f'"{kind}" is not a kind of record. Choose from {", ".join(LISTABLE)}, corrections, imports.')

    def wanted(entry: Entry) -> bool:
        return (
            day in (None, entry.fields.get("date"))
            and species in (None, entry.fields.get("species"))
            and station in (None, entry.origin)
        )

    def when(entry: Entry) -> tuple[str, int]:
        return entry.fields.get("date") or "", entry.time or 0

    touched = [view.corrected(entry) for entry in view.touched(kind)]
    streams = [_stored(view, log, kind, day, species) for log, name in view.stations.items() if station in (None, name)]
    apart = {entry.id for entry in touched}  # A correction may have moved them to another day.
    merged = heapq.merge(
        sorted([*touched, *view.from_office(kind)], key=when),
        *((entry for entry in stream if entry.id not in apart) for stream in streams),
        key=when,
    )
    return list(islice(filter(wanted, merged), skip, skip + size))


def _stored(view: View, log: int, kind: str, day: str | None, species: str | None) -> Iterator[Entry]:
    start, end = (view.project.midnight(day), view.project.midnight(day, 1)) if day else (-(1 << 40), 1 << 40)
    only = ""
    if species and kind == "counts":  # Sift in the database: the species is a count's first two bytes.
        code = view.species_code(species)
        only = f"AND (kind = {records.BEAM} OR substr(payload, 1, 2) = x'{code.to_bytes(2, 'little').hex()}')"
    query = f"""SELECT * FROM records WHERE log = ? AND seq >= ? AND seq < ? {only}
                AND kind IN ({",".join(map(str, STATION_KINDS.get(kind, ())))})
                AND time + ? + ? * (time - ?) BETWEEN ? AND ? ORDER BY seq"""
    for s in view.timelines[log]:
        for row in view.db.execute(query, (log, s.first, s.next, s.shift, s.slope, s.origin, start, end)):
            yield view.decode(*row)
