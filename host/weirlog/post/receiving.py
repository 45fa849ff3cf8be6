"""Takes in what camps have sent. Everything is read and checked before anything is stored."""

import io
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

from ..errors import BadInput, Failure
from ..project import checks, messages, office, provisional, senders, tallies
from ..project.daily import daily
from ..project.folder import STUDY_FILE, Project, create
from ..project.losses import losses
from ..project.merge import merge
from ..project.messages import Message
from ..project.seasons import Seasons
from ..project.senders import Sender
from ..project.view import View
from ..questions import Ask, Question, framed
from ..words import plural
from . import mail, parcel, text

MOST_MAIL = 100_000_000  # Bytes
_NOTHING_STORED = " Nothing was stored."


@dataclass(frozen=True)
class Delivery:
    """A file as it was saved, or a text as it was pasted."""

    name: str
    path: Path


@dataclass
class Received:
    new: int = 0  # Records and corrections from files, and days from messages.
    said: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Item:
    """A message, or a file of records."""

    source: str
    sender: Sender
    text: str = ""  # The message as it is written. Its species can be named only once its project is known.
    copy: Path | None = None  # The records, unpacked as a project.


def receive(target: Path, deliveries: Sequence[Delivery], other_study: bool = False) -> Received:
    """`target` is a project, or a folder of them. There each weir's go to its own, and a new weir's file starts one."""
    with tempfile.TemporaryDirectory() as scratch:
        items = [item for delivery in deliveries for item in _items(delivery, Path(scratch))]
        items.sort(key=lambda item: item.copy is None)  # A file may start the project that a message is for.
        if office.is_project(target) or not target.is_dir():
            homes = _in_project(target, items, other_study)
        else:
            homes = _in_office(target, items, other_study)
        result = Received()
        for home in dict.fromkeys(homes):
            own = [item for item, each in zip(items, homes, strict=True) if each == home]
            _store(home, own, result, named=home != target)
    return result


def check_sound(copy: Path) -> Sender:
    """Read all of a project that came from elsewhere, since what is merged can never be taken out."""
    try:
        with Project(copy, read_only=True) as project:
            view = View(project)
            checks.problems(view, daily(view))
            return senders.of_study(project.study)
    except BadInput as error:
        raise BadInput(str(error).replace(f"{copy}{os.sep}", "its ")) from None
    except Exception:  # Its rows could be anything.
        raise BadInput("its records cannot be read. Have it sent again, by the same version of weirlog.") from None


def _items(delivery: Delivery, scratch: Path) -> list[_Item]:
    try:
        found = list(_found_in(delivery, scratch))
    except BadInput as error:
        raise BadInput(f"{delivery.name}: {error}{_NOTHING_STORED}") from None
    except OSError as error:
        raise BadInput(f"{delivery.name} cannot be read: {error.strerror}.{_NOTHING_STORED}") from None
    if not found:
        raise BadInput(
            f"{delivery.name} holds no whole message and no file from a camp. A message begins with "
            f'"Weirlog" and ends with its check; a spreadsheet is imported instead.{_NOTHING_STORED}'
        )
    return found


def _found_in(delivery: Delivery, scratch: Path) -> Iterator[_Item]:
    def of_file(file: IO[bytes]) -> _Item:
        parcel.unpack(file, copy := scratch / os.urandom(8).hex())
        return _Item(delivery.name, check_sound(copy), copy=copy)

    with delivery.path.open("rb") as file:
        if parcel.is_parcel(file.peek(20)):
            yield of_file(file)
            return
        if len(data := file.read(MOST_MAIL + 1)) > MOST_MAIL:
            raise BadInput(f"it is over {MOST_MAIL // 10**6} MB, which is too large for an e-mail.")
    try:
        parts = list(mail.parts(data))
    except RecursionError:
        raise BadInput("it is an e-mail within too many others. Save the innermost by itself.") from None
    yield from (of_file(io.BytesIO(part)) for part in parts if isinstance(part, bytes) and parcel.is_parcel(part))
    for written in text.find("\n|\n".join(part for part in parts if isinstance(part, str))):
        yield _Item(delivery.name, text.read(written).sender, text=written)


def _in_project(folder: Path, items: list[_Item], other_study: bool) -> list[Path]:
    with Project(folder) as project:
        known = senders.known(project)
    for item in items:
        if not other_study and not any(map(item.sender.is_same, known)):
            reason = f"{item.source} is from another weir, {item.sender}, and this project is {known[0]}."
            advice = "Use that weir's project. Or if it is this weir under another name or ref, add {}."
            raise BadInput(Question(reason + _NOTHING_STORED, advice, Ask("other_study", True)))
    strangers = [item.sender for item in items if not any(map(item.sender.is_same, known))]
    if others := [sender for sender in strangers if not sender.is_same(strangers[0])]:
        raise BadInput(f"These are from two other weirs, {strangers[0]} and {others[0]}.{_NOTHING_STORED}")
    return [folder] * len(items)


def _in_office(folder: Path, items: list[_Item], other_study: bool) -> list[Path]:
    """Each item's project, which may be yet to be made."""
    known, unread = _senders_in(folder)
    homes = []
    for item in items:
        found = [path for path, each in known.items() if any(map(item.sender.is_same, each))]
        alike = [path for path, each in known.items() if item.sender.is_named_as(each[0])]
        whose = f"{item.source} is from {item.sender}"
        if len(found) > 1:
            names = " and ".join(path.name for path in found)
            raise BadInput(f"{whose}, and {names} are both that weir's. Receive it in one of them.{_NOTHING_STORED}")
        if not found and len(alike) == 1 and not other_study:
            reason = f"{whose}. The project {alike[0].name} has that name, but was started apart from the camp's."
            raise BadInput(
                Question(reason + _NOTHING_STORED, "If they are one weir, add {}.", Ask("other_study", True))
            )
        if not found and len(alike) == 1:
            found = alike
        elif not found and (unread or not item.copy):
            advice = "Receive that camp's file first, which starts its project; or start one of that name."
            if unread:
                advice = f"It may be for {' or '.join(unread)}, which cannot be opened. Mend that, or move it away."
            raise BadInput(f"{whose}, which has no project in {folder}. {advice}{_NOTHING_STORED}")
        elif not found and item.copy:
            with Project(item.copy, read_only=True) as copy:
                found = [office.place_for(folder, copy.study.site, taken=known)]
        known.setdefault(found[0], []).append(item.sender)
        homes.append(found[0])
    return homes


def _senders_in(folder: Path) -> tuple[dict[Path, list[Sender]], list[str]]:
    """By project, with the names of those that cannot be opened."""
    known, unread = {}, []
    for path in office.projects(folder):
        try:
            with office.opened(path) as project:
                known[path] = senders.known(project)
        except (BadInput, Failure, OSError, sqlite3.Error):
            unread.append(path.name)
    return known, unread


def _store(home: Path, items: list[_Item], result: Received, named: bool) -> None:
    said, warnings = [], []
    if not home.exists() and items[0].copy:
        _start(home, items[0].copy)
        said.append(f"Started a project for it in {home}.")
    with Project(home) as project:
        for item in items:
            if item.copy:
                with Project(item.copy, read_only=True) as copy:
                    new = merge(project, copy, other_study=True, was_sent=True)
                    warnings += _differences(project, copy)
                said.append(f"{item.source}: {plural(new, 'new record')}.")
                result.new += new
        told, new = _store_messages(project, [item.text for item in items if item.text])
        result.new += new
        view = View(project)
        days = daily(view)
        warnings += provisional.of_shortfalls(tallies.shortfalls(days, Seasons(view, days)))
        warnings += [*provisional.of_messages(days), *losses(view)]
    before = f"{project.study.site}: " if named else ""
    result.said += [before + line for line in said + told]
    result.warnings += [framed(line, before) for line in dict.fromkeys(warnings)]


def _store_messages(project: Project, texts: list[str]) -> tuple[list[str], int]:
    """A sentence for each, and how many of their days now have other counts than before."""
    if not texts:
        return [], 0
    with project.transaction() as db:
        before = daily(View(project))
        held = {message.id for message in messages.every(db)}
        species = [*project.study.species, *(name for _, name, _ in before.rows)]
        found = {message.id: message for message in (_renamed(text.read(each, species), project) for each in texts)}
        for message in found.values():
            messages.store(db, message)
    view = View(project)
    after, states = daily(view), {row["id"]: row["state"] for row in provisional.listed(view)}
    said = []
    for name, message in sorted(found.items(), key=lambda each: each[1].date):
        state = "received before" if name in held else states[name]
        said.append(f"{message.date}: {provisional.described(message)} ({state}).")
    return said, sum(before.of_day(date) != after.of_day(date) for date in {each.date for each in found.values()})


def _renamed(message: Message, project: Project) -> Message:
    named = tuple(tally._replace(species=project.study.name_now(tally.species)) for tally in message.tallies)
    return replace(message, tallies=named)


def _start(home: Path, copy: Path) -> None:
    """An empty project with the camp's study file, whole or not at all."""
    beside = home.with_name(f".{os.urandom(4).hex()}")
    try:
        create(beside)
        shutil.copyfile(copy / STUDY_FILE, beside / STUDY_FILE)
        beside.rename(home)
    finally:
        shutil.rmtree(beside, ignore_errors=True)


def _differences(project: Project, copy: Project) -> list[str]:
    """Of the settings that change what a record means. Each side may well have goals and stations of its own."""
    ours, theirs = project.study, copy.study
    settings = {
        "time zone": (ours.zone.key, theirs.zone.key),
        "meanings": (ours.meanings | theirs.meanings, ours.meanings),
        "renamed species and places": (ours.renamed | theirs.renamed, ours.renamed),
        "marking": (theirs.marking, ours.marking),
    }
    if differing := [name for name, (one, other) in settings.items() if one != other]:
        return [f"The camp's study differs from this one in its {' and '.join(differing)}. This one's is kept."]
    return []
