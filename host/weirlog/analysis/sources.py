"""Every row that a project and bare files hold, before any species or season is chosen."""

import contextlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ..errors import BadInput
from ..kinds import KINDS
from ..project import checks
from ..project.daily import Daily, daily
from ..project.folder import DATABASE_FILE, STUDY_FILE, Project
from ..project.view import View
from ..readers import counts, rows
from ..readers.source import NotThisKind, Reading, Source

T = TypeVar("T")
Reader = Callable[[Source], Reading]
FIGURES = ["count", "estimated", "coverage", "expansion", "variance"]


class Held:
    """A project's records, with the slow work on them kept for the next estimate."""

    def __init__(self, view: View, days: Daily | None = None) -> None:
        self.view, self._days = view, days
        self._done: dict[Hashable, Any] = {}

    @cached_property
    def days(self) -> Daily:
        return self._days or daily(self.view)

    @cached_property
    def counts(self) -> pd.DataFrame:
        found = [
            {"date": date, "species": species, "stage": stage, **row}
            for (date, species, stage), row in sorted(self.days.rows.items())
        ]
        table = pd.DataFrame(found, columns=["date", "species", "stage", *FIGURES])
        return _dated(table.astype(dict.fromkeys(FIGURES, float)))

    @cached_property
    def losses(self) -> list[str]:
        return list(checks.losses(self.view))

    def table(self, kind: str) -> pd.DataFrame:
        return self.once(("table", kind), lambda: _dated(pd.DataFrame([e.fields for e in self.view.entries(kind)])))

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._done:
            self._done[key] = work()
        return self._done[key]


class Sources:
    """One estimate's sources. It gathers `notes` on how files were read, and `warnings` about the records."""

    def __init__(self, project: Held | None, files: Sequence[Source] = (), name: str = "") -> None:
        self.project, self.files = project, list(files)
        names = [str(file.path) for file in files]
        self.notes: list[str] = []
        self.warnings: list[str] = []
        if project:
            names.insert(0, str(project.view.project.folder))
            self.warnings += project.losses
        self.name = name or ", ".join(names)
        self._unclaimed = list(files)
        self._refusals: dict[Source, BadInput] = {}

    def read(self, reader: Reader) -> dict[Path, pd.DataFrame]:
        """The files that are in this reader's form. Each file serves one purpose only."""
        found = {}
        for file in list(self._unclaimed):
            try:
                reading = reader(file)
            except NotThisKind as error:
                self._refusals.setdefault(file, error)
                continue
            self._unclaimed.remove(file)
            self.notes += reading.notes
            found[file.path] = pd.DataFrame([fields for _, fields in reading.rows])
        return found

    def one(self, reader: Reader) -> pd.DataFrame | None:
        found = self.read(reader)
        if len(found) > 1:
            raise BadInput(f"Give only one of {' and '.join(map(str, found))}.")
        return next(iter(found.values()), None)

    def unread(self) -> bool:
        return bool(self._unclaimed)

    def claim(self) -> list[Source]:
        """The files not yet read, for a caller that reads them itself."""
        files, self._unclaimed = self._unclaimed, []
        return files

    def finish(self) -> None:
        """Refuse a file that nothing could read, so that it is never quietly ignored."""
        for file in self._unclaimed:
            raise self._refusals.get(file) or BadInput(f"{file.path} is not needed for this estimate. Leave it out.")

    def missing(self, what: str) -> BadInput:
        self.finish()
        return BadInput(f"{self.name} holds no {what}." if self.name else f"Name a project or a file of {what}.")

    def table(self, kind: str) -> pd.DataFrame:
        """Every row of one of `KINDS` but counts; perhaps none."""
        parts = [_dated(table) for table in self.read(lambda file: rows.read(file, kind)).values()]
        if self.project:
            parts.insert(0, self.project.table(kind))
        return _joined(parts, list(KINDS[kind]))

    def need(self, kind: str) -> pd.DataFrame:
        if (table := self.table(kind)).empty:
            raise self.missing(kind)
        return table

    def counts(self) -> pd.DataFrame:
        """A row for each day, species and stage; perhaps none."""
        parts = [_dated(table.rename(columns={"number": "count"})) for table in self.read(counts.read).values()]
        if self.project:
            self.warnings += checks.count_problems(self.project.days)
            parts.append(self.project.counts)
        columns = ["date", "species", "stage", *FIGURES]
        table = _joined([part[columns] for part in parts], columns).astype(dict.fromkeys(FIGURES, float))
        if len(twice := table[table.duplicated(["date", "species", "stage"])]):
            raise BadInput(f"{twice['date'].iloc[0]:%Y-%m-%d} is counted in more than one of {self.name}.")
        return table


@contextlib.contextmanager
def opened(given: Sequence[Source]) -> Iterator[Sources]:
    """A project may be named by its folder, or by either of its files."""
    folders = [each.path for each in given if each.path.is_dir() or each.path.name in (STUDY_FILE, DATABASE_FILE)]
    files = [each for each in given if each.path not in folders]
    if len(folders) > 1 or len({file.path.resolve() for file in files}) < len(files):
        raise BadInput("Give one project at most, and each file once. `weirlog merge` joins two projects.")
    if not folders:
        yield Sources(None, files)
        return
    with Project(folders[0] if folders[0].is_dir() else folders[0].parent) as project:
        yield Sources(Held(View(project)), files)


def _dated(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(date=pd.to_datetime(table["date"])) if "date" in table else table


def _joined(parts: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    if filled := [part for part in parts if len(part)]:
        return pd.concat(filled, ignore_index=True)
    return _dated(pd.DataFrame(columns=columns))
