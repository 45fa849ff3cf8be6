"""Tag detections: storing receivers' downloads by the million, and reading them back folded."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import Any, NamedTuple

from ..kinds import Fields
from . import imports
from .corrections import Corrections
from .view import View

PERIOD = 600  # Seconds. Hits are keyed by period, so that folding them needs no sort.

_AT_ONCE = 400  # Hits a statement, which is much quicker than one each.
_TAG = "frequency, code, site, antenna"
FOLDED = [
    "frequency",
    "code",
    "site",
    "antenna",
    "first",
    "last",
    "hits",
    "weak",
    "signal",
    "mortality",
    "latitude",
    "longitude",
]
SINGLE = ["time", "site", "antenna", "frequency", "code", "signal", "mortality", "hits", "latitude", "longitude"]


class TaggedFish(NamedTuple):
    name: str
    frequency: int
    code: int
    released: float  # UTC
    record: str


def add(db: sqlite3.Connection, file: str, hits: Iterable[tuple[Any, ...]], who: str | None) -> imports.Added:
    """Import hits inside a transaction, as `readers.receivers` yields them.

    A hit remembers the first import that brought it and the latest, and counts until both are withdrawn.
    """
    live = f"SELECT count(*) FROM detections WHERE {_live(Corrections(db))}"
    before = db.execute(live).fetchone()[0]
    db.execute("PRAGMA cache_size = -12000")
    db.execute("SAVEPOINT download")
    source = imports.begin(db, "detections", file, who)
    hits = iter(hits)
    while values := list(chain.from_iterable(islice(hits, _AT_ONCE))):
        db.execute(_insertion(len(values) // 12, source), values)
    if not (new := db.execute(live).fetchone()[0] - before):
        db.execute("ROLLBACK TO download")
    db.execute("RELEASE download")
    return imports.Added(new, 0, 0, 0, imports.name(source) if new else None)


@lru_cache(maxsize=2)
def _insertion(hits: int, source: int) -> str:
    rows = (
        f"""(?, ?, ?, ?, ?{n + 5} / {PERIOD * 1000}, ?{n + 5} % {PERIOD * 1000}, ?, ?, ?, ?,
             nullif(?, 0), nullif(?, 0), {source}, ?, {source})"""
        for n in range(0, 12 * hits, 12)
    )
    return f"INSERT INTO detections VALUES {', '.join(rows)} ON CONFLICT DO UPDATE SET also = {source}"


def tag_name(frequency: int, code: int) -> str:
    return f"{frequency / 1000:.3f} {code}" if frequency else f"{code >> 40:03X}.{code & (1 << 40) - 1:010X}"


def is_test_tag(name: str, test_tags: tuple[str, ...]) -> bool:
    """A radio tag must match whole, and a PIT tag by its start."""
    return name in test_tags or (" " not in name and name.startswith(test_tags))


def tagged_fish(view: View) -> list[TaggedFish]:
    """One row a tagged fish. A tag that is put on a second fish makes a second row, "tag/2"."""
    releases: dict[tuple[str, int, int], tuple[float, str]] = {}
    for entry in (*view.entries("tags"), *view.entries("captures")):
        fields = entry.fields
        if fields["code"] is None or (entry.kind == "captures" and fields["fate"] != "released"):
            continue
        frequency, code = fields["frequency"] or 0, str(fields["code"])
        number = int(code.replace(".", ""), 16) if "." in code else int(code)
        released = view.project.midnight(fields["date"]) if entry.time is None else entry.time
        releases[fields["date"], frequency, number] = released, entry.id
    uses: Counter[str] = Counter()
    fish = []
    for (_, frequency, number), (released, record) in sorted(releases.items()):
        name = tag_name(frequency, number)
        uses[name] += 1
        if uses[name] > 1:
            name += f"/{uses[name]}"
        fish.append(TaggedFish(name, frequency, number, released, record))
    return fish


def folded(view: View) -> Iterator[tuple[Any, ...]]:
    """Rows of FOLDED: each fixed antenna's hits on a tag by period, and each positioned hit alone.

    `hits` and the times are those of signals strong enough to keep; `weak` counts the others. A
    signal of 0 is one that the receiver did not report.
    """
    rules = view.study.telemetry
    strong = f"(signal = 0 OR signal >= {rules.least_signal} OR signal BETWEEN {rules.least_power} AND 0)"
    query = f"""SELECT {_TAG}, period, min(millisecond) FILTER (WHERE {strong}),
                       max(millisecond) FILTER (WHERE {strong}), total(hits) FILTER (WHERE {strong}),
                       total(hits), max(signal), max(mortality AND {strong}), count(latitude)
                FROM detections WHERE {_live(view.corrections)} GROUP BY {_TAG}, period"""
    singly = f"""SELECT millisecond, hits * {strong}, hits, signal, mortality, latitude, longitude
                 FROM detections WHERE {_live(view.corrections)} AND ({_TAG}, period) = (?, ?, ?, ?, ?)"""
    shifts = _shifts(view)
    for *tag, period, first, last, hits, every, signal, mortality, positioned in view.db.execute(query):
        start = _start(shifts, tag[2], period)
        if positioned:
            for millisecond, hits, every, *rest in view.db.execute(singly, (*tag, period)):
                yield *tag, start + millisecond // 1000, start + millisecond // 1000, hits, every - hits, *rest
        else:
            times = start + (first or 0) // 1000, start + (last or 0) // 1000
            yield *tag, *times, hits, every - hits, signal, mortality, None, None
    for entry in view.entries("detections"):
        f, last = entry.fields, entry.time or 0
        if not entry.doubtful:
            kept = f["signal"] == 0 or f["signal"] >= rules.least_signal or rules.least_power <= f["signal"] < 0
            hits = f["hits"] if kept else 0
            tag = [f["frequency"], f["code"], entry.origin, f["antenna"]]
            yield *tag, last - f["seconds"], last, hits, f["hits"] - hits, f["signal"], f["mortality"], None, None


def each(view: View) -> Iterator[tuple[Any, ...]]:
    """Rows of SINGLE: every detection as it was stored, its time corrected."""
    shifts = _shifts(view)
    query = f"""SELECT {_TAG}, period, millisecond, signal, mortality, hits, latitude, longitude
                FROM detections WHERE {_live(view.corrections)}"""
    for frequency, code, site, antenna, period, millisecond, *rest in view.db.execute(query):
        yield _start(shifts, site, period) + millisecond / 1000, site, antenna, frequency, code, *rest
    for entry in view.entries("detections"):
        values = (entry.fields[name] for name in ("antenna", "frequency", "code", "signal", "mortality", "hits"))
        yield (entry.time or 0) - entry.fields["seconds"], entry.origin, *values, None, None


def has_positions(view: View) -> bool:
    query = f"SELECT 1 FROM detections WHERE latitude IS NOT NULL AND {_live(view.corrections)}"
    return view.db.execute(query).fetchone() is not None


def _live(corrections: Corrections) -> str:
    gone = ",".join(map(str, imports.withdrawn(corrections)))
    return f"(import NOT IN ({gone}) OR also NOT IN ({gone}))" if gone else "true"


def _shifts(view: View) -> list[Fields]:
    return [correction.fields for correction in view.corrections.of("shift") if "site" in correction.fields]


def _start(shifts: list[Fields], site: str, period: int) -> int:
    start = period * PERIOD
    for shift in shifts:
        if shift["site"] == site and shift["from"] <= start < shift["to"]:
            return start + shift["seconds"]
    return start
