"""Fish a day, summed in the database so that a million presses need not be read one by one.

A day is counted only if something says so: a count, or a check of the weir. Any other day is
absent here, which is not the same as zero.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypedDict

from weirlog_wire import records

from ..kinds import Fields
from .effort import outages
from .view import BEAM, View

Key = tuple[str, str, str]  # date, species, stage
_BUCKET = 900  # Every time zone's midnight falls on a quarter of an hour.


class Day(TypedDict):
    count: int | None
    estimated: float | None  # An agency's own figure.
    coverage: float  # The share of the day that was counted.
    expansion: float  # Fish added to part-hour counts.
    variance: float  # Of that expansion.


@dataclass
class Daily:
    rows: dict[Key, Day] = field(default_factory=dict)
    undated: int = 0  # Fish counted while the clock was lost, and so on no day.
    doubled: list[Key] = field(default_factory=list)  # Both synced and imported; the station's is used.


def net(fields: Fields) -> int:
    """What a count adds to its day: smolts count going down, the others going up."""
    against = "up" if fields["stage"] == "smolt" else "down"
    return -fields["number"] if fields["direction"] == against else fields["number"]


def daily(view: View) -> Daily:
    result = Daily()
    fish: Counter[Key] = Counter()
    presses: Counter[Key] = Counter()
    series: dict[str, set[tuple[str, str]]] = defaultdict(set)
    worked: dict[str, set[str]] = defaultdict(set)
    by_station: Counter[tuple[str, Key]] = Counter()
    for station, fields, doubtful, times in _station_counts(view):
        if doubtful:
            result.undated += net(fields) * times
        else:
            key = fields["date"], fields["species"], fields["stage"]
            fish[key] += net(fields) * times
            presses[key] += times
            by_station[station, key] += times
    for (station, (date, species, stage)), times in by_station.items():
        if times and species != BEAM:
            series[station].add((species, stage))
            worked[station].add(date)
    for entry in view.entries("effort"):
        if entry.fields["gear"] in ("weir", "weir trap") and not entry.doubtful:
            for station in [entry.origin] if entry.source == "station" else list(series):
                worked[station].add(entry.fields["date"])

    rows = result.rows
    for key, times in presses.items():
        if times:
            rows[key] = _row(fish[key])
    office = [entry for entry in view.from_office("counts") if entry.counts]
    for entry in (entry for entry in office if entry.source == "file"):
        key = entry.fields["date"], entry.fields["species"], entry.fields["stage"]
        if key in rows:
            result.doubled.append(key)
        else:
            rows[key] = _imported_row(entry.fields)
    for entry in (entry for entry in office if entry.source == "hand"):
        row = rows.setdefault((entry.fields["date"], entry.fields["species"], entry.fields["stage"]), _row(0))
        row["count"] = (row["count"] or 0) + net(entry.fields)
        row["coverage"] = min(row["coverage"], entry.fields["coverage"])
    for station, dates in worked.items():
        out = outages(view, station, dates)
        for date, (species, stage) in ((date, kind) for date in dates for kind in series[station]):
            row = rows.setdefault((date, species, stage), _row(0))
            if presses[date, species, stage] or not row["count"]:
                row["coverage"] = min(row["coverage"], round(1 - out.get(date, 0), 4))
    return result


def _row(count: int | None) -> Day:
    return {"count": count, "estimated": None, "coverage": 1.0, "expansion": 0.0, "variance": 0.0}


def _imported_row(fields: Fields) -> Day:
    return Day(
        count=None if fields["number"] is None else net(fields),
        estimated=fields["estimated"],
        coverage=fields["coverage"],
        expansion=fields["expansion"],
        variance=fields["variance"],
    )


def _station_counts(view: View) -> Iterator[tuple[str, Fields, bool, int]]:
    """(station, fields, doubtful, how many such records): all of them, less the corrected, plus their new selves."""
    query = f"""SELECT CAST(time + ? + ? * (time - ?) AS INTEGER) / {_BUCKET}, kind, payload, count(*) FROM records
                WHERE log = ? AND seq >= ? AND seq < ? AND kind IN ({records.COUNT}, {records.BEAM}) GROUP BY 1, 2, 3"""
    days: dict[int, str] = {}
    for log, stretches in view.timelines.items():
        for s in stretches:
            groups: Counter[tuple[str, int, bytes]] = Counter()
            for bucket, kind, payload, times in view.db.execute(
                query, (s.shift, s.slope, s.origin, log, s.first, s.next)
            ):
                if bucket not in days:
                    days[bucket] = view.project.day(bucket * _BUCKET)
                groups[days[bucket], kind, payload] += times
            for (date, kind, payload), times in groups.items():
                yield view.stations[log], {"date": date} | view.fields(kind, payload), s.doubtful, times
    for raw in view.touched("counts"):
        yield raw.origin, raw.fields, raw.doubtful, -1
        if (entry := view.corrected(raw)).counts:
            yield entry.origin, entry.fields, entry.doubtful, 1
