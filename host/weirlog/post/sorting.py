"""Which project each message or file is for. One that may be another weir's is refused by name."""

import contextlib
import sqlite3
from dataclasses import dataclass
from pathlib import Path

from ..errors import BadInput, Failure
from ..project import office, senders, study
from ..project.folder import STUDY_FILE, Project
from ..project.senders import Sender
from ..questions import Ask, Question
from ..words import in_ascii

NOTHING_STORED = " Nothing was stored."
_UNOPENED = (BadInput, Failure, OSError, sqlite3.Error)


@dataclass(frozen=True)
class Item:
    """A message, or a file of records."""

    source: str
    sender: Sender
    text: str = ""  # The message as it is written. Its species can be named only once its project is known.
    copy: Path | None = None  # The records, unpacked as a project.


def in_project(folder: Path, items: list[Item], other_study: bool) -> list[Path]:
    with Project(folder) as project:
        known = senders.known(project)
    for item in items:
        if not other_study and not any(map(item.sender.is_same, known)):
            reason = f"{item.source} is from another weir, {item.sender}, and this project is {known[0]}."
            advice = "Use that weir's project. Or if it is this weir under another name or ref, add {}."
            raise BadInput(Question(reason + NOTHING_STORED, advice, Ask("other_study", True)))
    strangers = [item.sender for item in items if not any(map(item.sender.is_same, known))]
    if others := [sender for sender in strangers if not sender.is_same(strangers[0])]:
        raise BadInput(f"These are from two other weirs, {strangers[0]} and {others[0]}.{NOTHING_STORED}")
    return [folder] * len(items)


def in_office(folder: Path, items: list[Item], other_study: bool) -> list[Path]:
    """Each item's project, which may be yet to be made."""
    known, homes = _senders_in(folder), []
    for item in items:
        whose = f"{item.source} is from {item.sender}"
        found = [path for path, each in known.items() if any(map(item.sender.is_same, each))]
        if len(found) > 1:
            names = " and ".join(path.name for path in found)
            raise BadInput(f"{whose}, and {names} are both that weir's. Receive it in one of them.{NOTHING_STORED}")
        alike = [] if found else [path for path, each in known.items() if _may_be_its_own(path, each, item)]
        if home := next(iter(found or alike), None):
            _check_open(home, whose)
        if alike and not (other_study and len(alike) == 1):
            reason = f"{whose}. It may be the project {alike[0].name}, under another name or ref.{NOTHING_STORED}"
            advice = "If so, add {}. If not, start a project for it and receive it there."
            raise BadInput(Question(reason, advice, Ask("other_study", True)))
        if not home and item.copy:
            home = office.place_for(folder, study.load(item.copy / STUDY_FILE).site, taken=known)
        if not home:
            raise BadInput(
                f"{whose}, which has no project in {folder}. Receive that camp's file first, which starts one; or "
                f"start one of that name. If the weir has been renamed, receive it in its project.{NOTHING_STORED}"
            )
        known.setdefault(home, []).append(item.sender)
        homes.append(home)
    return homes


def _senders_in(folder: Path) -> dict[Path, list[Sender]]:
    """By project. A damaged one is known by its study file, if that can be read."""
    known: dict[Path, list[Sender]] = {}
    for path in office.projects(folder):
        known[path] = []
        with contextlib.suppress(*_UNOPENED):
            if office.is_inside(path):
                known[path] = [senders.of_study(study.load(path / STUDY_FILE))]
            with office.opened(path) as project:
                known[path] = senders.known(project)
    return known


def _may_be_its_own(path: Path, known: list[Sender], item: Item) -> bool:
    """It has the weir's name, or some of the same records."""
    if item.sender.is_named_as(known[0] if known else Sender(in_ascii(path.name), "")):
        return True
    with contextlib.suppress(*_UNOPENED), office.opened(path) as ours:
        if item.copy:
            with Project(item.copy, read_only=True) as theirs:
                is_shared = not set(senders.changes(ours.db)).isdisjoint(senders.changes(theirs.db))
                return is_shared and ours.study.id == theirs.study.id
    return False


def _check_open(home: Path, whose: str) -> None:
    try:
        if home.exists():
            office.opened(home).db.close()
    except _UNOPENED as error:
        raise BadInput(f"{whose}, whose project cannot be opened: {error}{NOTHING_STORED}") from None
