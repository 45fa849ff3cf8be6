"""Rows that came from people's files. For each key, the newest import that is not withdrawn counts."""

import json
import os
import sqlite3
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import chain, repeat
from operator import itemgetter

from ..errors import BadInput
from ..kinds import KEYS, Blank, Fields, Row
from ..questions import Ask, Question, which
from . import copies
from .copies import Copy, Origin, Stored, Verdict
from .corrections import Corrections, user
from .encoding import Encoded

SEPARATE, REPLACES = "separate", "replaces"
_BATCH = 240  # Rows in a statement, which older SQLites allow 999 values.

_Text = tuple[int, str | None]  # A row as stored: its line, and its fields as JSON or None if it was dropped.


@dataclass(frozen=True)
class Held:
    fields: Fields
    file: str
    line: int
    source: int  # The import's id.


@dataclass(frozen=True)
class Offer:
    """A file's rows, and what its user says of it."""

    origin: Origin
    rows: Sequence[Row]
    blanks: Sequence[Blank] = ()
    separate: bool = False  # It holds other fish than any earlier file.
    replaces: str | None = None  # The earlier file that it is a revised copy of.


@dataclass(frozen=True)
class Added:
    new: int
    revised: int  # Of the new, those that replace an earlier row.
    dropped: int  # Earlier rows that a revised copy no longer has.
    unchanged: int
    id: str | None
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Import:
    id: int
    origin: Origin
    said: str
    blanks: list[Blank] | None  # None if format 1 stored it.


def name(source: int) -> str:
    return f"i{source:08x}"


def number(name: str) -> int:
    return int(name[1:], 16)


def withdrawn(corrections: Corrections) -> list[int]:
    return [number(correction.target) for correction in corrections.of("withdraw")]


def begin(db: sqlite3.Connection, kind: str, file: str, who: str | None) -> int:
    source = int.from_bytes(os.urandom(4)) >> 1
    newest = db.execute("SELECT coalesce(max(at), 0) FROM imports").fetchone()[0]
    row = source, max(time.time(), newest + 0.001), who or user(), kind, file
    db.execute("INSERT INTO imports VALUES (?, ?, ?, ?, ?)", row)
    return source


def held(db: sqlite3.Connection, corrections: Corrections, kind: str, day: str | None = None) -> dict[str, Held]:
    """The imported rows in force, by key. With a `day`, only those that have been of it or have been corrected."""
    standing, rows = _standing(db, corrections, kind), {}
    keys = None if day is None else {*corrections.in_force, *_keys_of_day(db, standing, day)}
    for each in standing:
        for key, (line, text) in _rows(db, each, keys).items():
            rows[key] = text, each.origin.file, line, each.id
    return {key: Held(json.loads(text), *rest) for key, (text, *rest) in rows.items() if text is not None}  # type: ignore[arg-type]


def add(
    db: sqlite3.Connection, kind: str, offer: Offer, who: str | None, progress: Callable[[int, int], None]
) -> Added:
    """Import rows inside a transaction. The whole file is kept, so that withdrawing another spares it."""
    said = SEPARATE if offer.separate else REPLACES if offer.replaces else ""
    records = list(map(itemgetter(1), offer.rows))
    encoded = Encoded(records)
    texts = encoded.objects()
    if said:
        _withdraw_same(db, kind, offer.origin, texts, who)
    corrections = Corrections(db)
    standing, before = _standing(db, corrections, kind), held(db, corrections, kind)
    verdicts = _verdicts(kind, _copies(standing, before), offer) if standing or offer.replaces else []
    if not said and any(each.said == SEPARATE and verdict.same and not verdict.apart for each, verdict in verdicts):
        said = SEPARATE  # What was said of a file holds for its later copies.
    keys = _keys(_identities(kind, offer, encoded), [verdict for _, verdict in verdicts], before)
    there = [(key, fields) for key, fields in zip(keys, records, strict=True) if key in before] if before else []
    unchanged = sum(before[key].fields == fields for key, fields in there)
    gone = {key for _, verdict in verdicts for key in verdict.gone}
    dropped = sorted(gone.difference(keys)) if gone else []
    noted = {tuple(blank) for each in standing for blank in each.blanks or ()}
    doubtful = any(verdict.doubtful for _, verdict in verdicts)
    if not (unchanged < len(keys) or dropped or said or doubtful or set(offer.blanks) - noted):
        return Added(0, 0, 0, len(keys), None)
    source = begin(db, kind, offer.origin.file, who)
    _store(db, list(zip(repeat(source), keys, map(itemgetter(0), offer.rows), texts, strict=False)), progress)
    db.executemany("INSERT INTO imported VALUES (?, ?, 0, NULL)", [(source, key) for key in dropped])
    origin = offer.origin
    row = source, origin.folder, origin.sheet, origin.tally, said, json.dumps(offer.blanks)
    db.execute("INSERT INTO origins VALUES (?, ?, ?, ?, ?, ?)", row)
    warnings = []
    if corrected := [key for key in dropped if key in corrections.in_force]:
        warnings.append(
            f"Rows that this copy lacks had been corrected: {', '.join(corrected)}. Check that it has the corrections."
        )
    return Added(len(keys) - unchanged, len(there) - unchanged, len(dropped), unchanged, name(source), warnings)


def _store(db: sqlite3.Connection, rows: list[tuple[int, str, int, str]], progress: Callable[[int, int], None]) -> None:
    """In the order of their keys, which is the table's own and by far the quickest."""
    rows.sort(key=itemgetter(1))
    for done in range(0, len(rows), _BATCH):
        progress(done, len(rows))
        batch = rows[done : done + _BATCH]
        db.execute("INSERT INTO imported VALUES " + ", ".join(["(?, ?, ?, ?)"] * len(batch)), list(chain(*batch)))


def blanks(db: sqlite3.Connection, corrections: Corrections) -> Iterator[Blank]:
    """The counts that files left blank."""
    for each in _standing(db, corrections, "counts"):
        if each.blanks is not None:
            yield from each.blanks
        else:
            yield from _blanks_of_format_1(
                [(line, json.loads(text)) for line, text in _rows(db, each).values() if text]
            )


def doubts(db: sqlite3.Connection, corrections: Corrections, kind: str) -> Iterator[Question]:
    """Files that may be counted wrongly together. Each is judged afresh: a merge or format 1 may have stored it."""
    standing = _standing(db, corrections, kind)
    if len(standing) < 2:
        return
    stored = {each.id: _rows(db, each) for each in standing}
    last = {key: source for source, rows in stored.items() for key in rows}
    in_force = {source for key, source in last.items() if stored[source][key][1]}
    live: dict[int, dict[str, _Text]] = {}
    holder: dict[str, int] = {}
    parsed: dict[int, Copy] = {}

    def as_copy(each: _Import) -> Copy:
        if each.id not in parsed:
            rows = [Stored(key, line, json.loads(text or "")) for key, (line, text) in live[each.id].items()]
            parsed[each.id] = Copy(each.origin, sorted(rows, key=lambda row: row.line))
        return parsed[each.id]

    for at, later in enumerate(standing):
        own = stored[later.id]
        live[later.id] = {key: row for key, row in own.items() if row[1]}
        if later.id in in_force and not later.said:
            current = [each for each in standing[:at] if each.id in in_force or own.keys() & live[each.id].keys()]
            olds = [as_copy(each) for each in current if as_copy(each).days & as_copy(later).days]
            joined = kind not in KEYS and copies.as_joined(olds, as_copy(later))
            if not joined or not own.keys() >= set(joined.same.values()):
                for old in olds:
                    yield from _doubt(kind, old, as_copy(later), set(own))
        for key in own:
            if key in holder:
                live[holder[key]].pop(key, None)
                parsed.pop(holder[key], None)
            holder[key] = later.id


def _doubt(kind: str, old: Copy, new: Copy, taken: set[str]) -> Iterator[Question]:
    """`taken` are the keys that the new file's import stored or dropped."""
    verdict = copies.compare(kind, old, new)
    replaced = {row.key for row in old.rows} & taken
    expected = {*verdict.same.values(), *verdict.gone}
    if not verdict.doubtful and (len(replaced) == len(expected) or (kind in KEYS and not verdict.apart and replaced)):
        return
    command, earlier, later = f"import PROJECT {kind} FILE", old.origin.file, new.origin.file
    separate, replaces = Ask("separate", True, command=command), Ask("replaces", earlier, command=command)
    if earlier == later:
        earlier = "an earlier file of that name"
    if len(replaced) < len(expected) or (verdict.apart and len(replaced) == len(expected)):
        reason = f"{later} and {earlier} have {kind} of the same days. Both count, but one may be a copy of the other."
    else:
        reason = f"{later} is taken for a copy of {earlier}, and replaces {len(replaced):,} of its rows of {kind}."
    if kind in KEYS and kind != "counts":
        advice = "If so, import it again with {}. If not, name its stream, section or observer."
        yield Question(reason, advice, replaces)
    else:
        yield Question(reason, "Import it again with {} if it holds other fish, or with {} if not.", separate, replaces)


def _standing(db: sqlite3.Connection, corrections: Corrections, kind: str) -> list[_Import]:
    query = """SELECT id, file, folder, sheet, tally, said, blanks FROM imports LEFT JOIN origins ON import = id
               WHERE kind = ? ORDER BY at, id"""
    gone = withdrawn(corrections)
    return [
        _Import(
            source,
            Origin(file, folder or "", sheet or "", bool(tally)),
            said or "",
            None if blank is None else [Blank(*each) for each in json.loads(blank)],
        )
        for source, file, folder, sheet, tally, said, blank in db.execute(query, (kind,))
        if source not in gone
    ]


def _rows(db: sqlite3.Connection, source: _Import, keys: set[str] | None = None) -> dict[str, _Text]:
    query = "SELECT key, line, fields FROM imported WHERE import = ?"
    if keys is None:
        found = db.execute(query, (source.id,))
    else:
        found = db.execute(f"{query} AND key IN (SELECT value FROM json_each(?))", (source.id, json.dumps([*keys])))
    return {key: (line, text) for key, line, text in found}


def _keys_of_day(db: sqlite3.Connection, standing: list[_Import], day: str) -> Iterator[str]:
    query = "SELECT key FROM imported WHERE import = ? AND instr(fields, ?)"
    return (key for each in standing for (key,) in db.execute(query, (each.id, day)))


def _copies(standing: list[_Import], in_force: dict[str, Held]) -> list[tuple[_Import, Copy]]:
    """Each import with those of its rows that still count, the newest first."""
    rows: dict[int, list[Stored]] = defaultdict(list)
    for key, row in sorted(in_force.items(), key=lambda item: item[1].line):
        rows[row.source].append(Stored(key, row.line, row.fields))
    return [(each, Copy(each.origin, rows[each.id])) for each in reversed(standing) if rows[each.id]]


def _verdicts(kind: str, earlier: list[tuple[_Import, Copy]], offer: Offer) -> list[tuple[_Import, Verdict]]:
    new = Copy(offer.origin, [Stored("", line, fields) for line, fields in offer.rows])
    if offer.separate:
        return [(each, copies.as_apart(kind, old, new)) for each, old in earlier]
    files = list(dict.fromkeys(each.origin.file for each, _ in earlier))
    if offer.replaces and offer.replaces not in files:
        reason = f'No file of {kind} named "{offer.replaces}" counts in this project.'
        raise BadInput(which(reason, "replaces", files) if files else reason)
    if not offer.replaces and kind not in KEYS and (joined := copies.as_joined([old for _, old in earlier], new)):
        return [(earlier[0][0], joined)]
    return [
        (each, (copies.as_revision if each.origin.file == offer.replaces else copies.compare)(kind, old, new))
        for each, old in earlier
    ]


def _identities(kind: str, offer: Offer, encoded: Encoded) -> list[str]:
    """What says which record each row is. Two crews' like rows must not become one in a merge."""
    texts, family = encoded.arrays(kind, KEYS.get(kind)), offer.origin.family
    if kind in KEYS:
        return texts
    rows = zip(texts, offer.rows, strict=True)
    return [text if copies.is_unique(kind, fields) else text + family for text, (_, fields) in rows]


def _keys(identities: list[str], verdicts: list[Verdict], before: dict[str, Held]) -> list[str]:
    """A row that was there before keeps its key. Any other gets one that another copy of the project would give it."""
    known: dict[int, str] = {}
    for verdict in sorted(verdicts, key=lambda verdict: (verdict.apart, verdict.doubtful)):
        known = verdict.same | known
    firsts = [_key(text, 1) for text in identities]
    if not known and len(set(firsts)) == len(firsts) and before.keys().isdisjoint(firsts):
        return firsts
    keys = []
    tries: dict[str, int] = {}
    for at, first in enumerate(firsts):
        key = known.get(at)
        while key is None or (key in before and at not in known):
            tries[first] = tried = tries.get(first, 0) + 1
            key = first if tried == 1 else _key(identities[at], tried)
        keys.append(key)
    return keys


def _key(identity: str, tried: int) -> str:
    return "r" + sha256(f"{identity}{tried}".encode()).hexdigest()[:14]


def _withdraw_same(db: sqlite3.Connection, kind: str, origin: Origin, texts: list[str], who: str | None) -> None:
    """Take back this very file's import, if it has one, so that what it replaced is there again."""
    corrections = Corrections(db)
    standing = _standing(db, corrections, kind)
    for each in reversed(standing[1:]):
        there = each.origin.file == origin.file and each.origin.folder in ("", origin.folder)
        if there and Counter(text for _, text in _rows(db, each).values() if text) == Counter(texts):
            corrections.write("withdraw", name(each.id), {}, who, "Imported again, saying what it holds.")


def _blanks_of_format_1(rows: list[Row]) -> Iterator[Blank]:
    """It kept no blanks. But a file with a column a species, or one that writes its zeros, left none out by chance."""
    days = {fields["date"] for _, fields in rows}
    in_columns = len({line for line, _ in rows}) < len(rows)
    counted: dict[tuple[str, str], dict[str, int | None]] = defaultdict(dict)
    for _, fields in rows:
        counted[fields["species"], fields["stage"]][fields["date"]] = fields["number"]
    for (species, stage), numbers in counted.items():
        if in_columns or 0 in numbers.values():
            yield from (Blank(day, species, stage, False) for day in days - numbers.keys())
