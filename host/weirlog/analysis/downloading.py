"""Puts a file of detections into a project, in the light of those that it has already."""

import hashlib
import sqlite3
from collections.abc import Callable
from typing import NamedTuple

from ..errors import BadInput
from ..project import downloads, imports
from ..project.corrections import Corrections
from ..project.folder import Project
from ..questions import Ask, Question, which
from ..readers import files
from ..readers.source import Reading, Source
from ..words import plural, some
from . import remembering

Progress = Callable[[int, int], None]


class Taken(NamedTuple):
    reading: Reading
    added: imports.Added
    marks: int  # Rows that tell of a tag being put on.


class _Attempt(NamedTuple):
    stored: downloads.Stored
    digest: str
    sites: list[str]
    total: int
    marks: int


def store(project: Project, source: Source, who: str | None, replaces: str | None, progress: Progress) -> Taken:
    """Inside a transaction. The same file, read in another way at the same site, replaces its first reading."""
    db = project.db
    db.execute("SAVEPOINT download")
    earlier = downloads.standing(db)
    replaced = [each for each in earlier if each.file == replaces]
    if replaces and not replaced:
        reason, names = (
            f'No file of detections named "{replaces}" counts in this project.',
            [each.file for each in earlier],
        )
        raise BadInput(which(reason, "replaces", dict.fromkeys(names)) if names else reason)
    _withdraw(db, replaced, who)
    reading, attempt = _read(project, source, who, progress)
    changes = bool(attempt.stored.new or attempt.stored.disputed)
    same = [each for each in earlier if each.digest == attempt.digest and each not in replaced and changes]
    if again := [each for each in same if each.sites == attempt.sites]:
        db.execute("ROLLBACK TO download")
        _withdraw(db, replaced := replaced + again, who)
        reading, attempt = _read(project, source, who, progress)
    elif same:
        reason = f"{source.path} was imported before, as {same[-1].file} at {some(same[-1].sites)}. Both now count."
        reading.warnings.append(
            Question(reason, "If that was a slip, import it again with {}.", Ask("replaces", same[-1].file))
        )
    stored = attempt.stored
    reading.warnings += _of_disputes(source, stored, {each.id: each.file for each in earlier})
    if replaced:
        reading.notes.append(f"It takes the place of {some([each.file for each in replaced])}, as imported before.")
    if known := attempt.total - stored.new:
        reading.notes.append(f"{known:,} of its detections are in the project already, or are in it twice.")
    is_kept = bool(stored.new or replaced)
    if not is_kept:
        db.execute("ROLLBACK TO download")
    db.execute("RELEASE download")
    added = imports.Added(stored.new, 0, 0, known, imports.name(stored.id) if is_kept else None)
    remembering.remember(db, "detections", source, reading, added.id)
    return Taken(reading, added, attempt.marks)


def _read(project: Project, source: Source, who: str | None, progress: Progress) -> tuple[Reading, _Attempt]:
    from ..readers import bands, receivers, statuses
    from ..readers.receivers.download import Download, Setting

    db, rules = project.db, project.study.telemetry
    clocks = {site: each.clock for each in downloads.standing(db) for site in each.sites}
    band = bands.Band(rules.band, rules.band_is_said)
    setting = Setting(project.study.zone, band, rules.mortality_offset, clocks, progress)
    attempts = []

    def reader(source: Source) -> Reading:
        """If it has a question, it raises before it has stored a hit."""
        download, digest = Download(source, setting), _digest(source)
        stored = downloads.add(db, source.path.name, digest, receivers.read(download), download.particulars, who)
        sites = sorted(download.particulars.sites)
        attempts.append(_Attempt(stored, digest, sites, download.total, download.events[statuses.MARK]))
        return download.reading

    return remembering.read(db, "detections", source, reader), attempts[-1]


def _digest(source: Source) -> str:
    """Of a file's contents, and which part of it is read."""
    files.start_of(source.path)
    with source.path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(repr([source.hints.sheet, sorted(source.hints.where)]).encode())
    return digest.hexdigest()[:16]


def _withdraw(db: sqlite3.Connection, replaced: list[downloads.Download], who: str | None) -> None:
    for each in replaced:
        Corrections(db).write("withdraw", imports.name(each.id), {}, who, "Imported again.")


def _of_disputes(source: Source, stored: downloads.Stored, names: dict[int, str]) -> list[str]:
    return [
        Question(
            f"{source.path} gives another status or position to {plural(number, 'detection')} of {names[earlier]}, "
            "which stand as they were.",
            "If it is a revised copy, import it again with {}.",
            Ask("replaces", names[earlier]),
        )
        for earlier, number in stored.disputed.items()
        if earlier in names
    ]
