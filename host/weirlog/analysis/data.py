"""The tables that an estimate draws on, from a project, bare files, or both."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from .. import words
from ..errors import BadInput
from ..estimates.seasons import season
from ..kinds import KINDS
from ..project import checks
from ..project.daily import Daily, daily
from ..project.folder import STUDY_FILE, Project
from ..project.view import View
from ..readers import counts, rows
from ..readers.picks import NotThisKind, Picks, Reading, pick

Reader = Callable[[Path, Picks], Reading]
_FIGURES = ["count", "estimated", "coverage", "expansion", "variance"]


class Data:
    """One estimate's sources. It gathers `notes` on how files were read, and `warnings` about the records."""

    def __init__(
        self, picks: Picks, view: View | None = None, files: Sequence[Path] = (), memo: dict[Any, Any] | None = None
    ) -> None:
        self.picks, self.view, self.files = picks, view, list(files)
        self.memo = {} if memo is None else memo  # Slow work on the project, which estimates may share.
        self.study = view.study if view else None
        self.name = ", ".join(map(str, [*([view.project.folder] if view else []), *files]))
        self.notes: list[str] = []
        self.warnings: list[str] = list(checks.losses(view)) if view else []
        self.chosen: dict[str, Any] = {}  # The species, stage and year that were picked.
        self._unclaimed = list(files)
        self._refusals: dict[Path, BadInput] = {}

    @classmethod
    @contextlib.contextmanager
    def open(cls, sources: Sequence[Path], picks: Picks) -> Iterator["Data"]:
        folders = [source for source in sources if source.is_dir() or source.name in (STUDY_FILE, "records.sqlite")]
        files = [source for source in sources if source not in folders]
        if len(folders) > 1 or len({file.resolve() for file in files}) < len(files):
            raise BadInput("Give one project at most, and each file once. `weirlog merge` joins two projects.")
        with contextlib.ExitStack() as stack:
            projects = [stack.enter_context(Project(f if f.is_dir() else f.parent)) for f in folders]
            yield cls(picks, View(projects[0]) if projects else None, files)

    def project_only(self) -> "Data":
        """The same project and season, for an estimate that this one builds on."""
        return Data(replace(self.picks, year=self.picks.year or self.chosen.get("year")), self.view, memo=self.memo)

    def read(self, reader: Reader) -> dict[Path, pd.DataFrame]:
        """The files that are in this reader's form. Each file serves one purpose only."""
        found = {}
        for path in list(self._unclaimed):
            try:
                reading = reader(path, self.picks)
            except NotThisKind as error:
                self._refusals.setdefault(path, error)
                continue
            self._unclaimed.remove(path)
            self.notes += reading.notes
            found[path] = pd.DataFrame([fields for _, fields in reading.rows])
        return found

    def one(self, reader: Reader) -> pd.DataFrame | None:
        found = self.read(reader)
        if len(found) > 1:
            raise BadInput(f"Give only one of {' and '.join(map(str, found))}.")
        return next(iter(found.values()), None)

    def unread(self) -> bool:
        return bool(self._unclaimed)

    def claim(self) -> list[Path]:
        """The files not yet read, for a caller that reads them itself."""
        files, self._unclaimed = self._unclaimed, []
        return files

    def finish(self) -> None:
        """Refuse a file that nothing could read, so that it is never quietly ignored."""
        for path in self._unclaimed:
            raise self._refusals.get(path) or BadInput(f"{path} is not needed for this estimate. Leave it out.")

    def missing(self, what: str) -> BadInput:
        self.finish()
        return BadInput(f"{self.name} holds no {what}." if self.name else f"Name a project or a file of {what}.")

    def table(self, kind: str) -> pd.DataFrame:
        """Every row of one of `KINDS` but counts; perhaps none."""
        own = [entry.fields for entry in self.view.entries(kind)] if self.view else []
        parts = [pd.DataFrame(own), *self.read(lambda path, picks: rows.read(path, kind, picks)).values()]
        table = pd.concat(
            [part for part in parts if len(part)] or [pd.DataFrame(columns=list(KINDS[kind]))], ignore_index=True
        )
        return table.assign(date=pd.to_datetime(table["date"])) if "date" in table else table

    def need(self, kind: str) -> pd.DataFrame:
        if (table := self.table(kind)).empty:
            raise self.missing(kind)
        return table

    def counts(self) -> pd.DataFrame:
        """Daily counts of the species and stage picked, in all years; perhaps none."""
        parts = [table.rename(columns={"number": "count"}) for table in self.read(counts.read).values()]
        if self.view:
            self.memo["days"] = self.memo.get("days") or daily(self.view)
            self.warnings += checks.count_problems(self.memo["days"])
            parts.append(daily_table(self.memo["days"]))
        columns = ["date", "species", "stage", *_FIGURES]
        table = pd.concat(
            [part[columns] for part in parts if len(part)] or [pd.DataFrame(columns=columns)], ignore_index=True
        )
        table = table.astype(dict.fromkeys(_FIGURES, float)).assign(date=pd.to_datetime(table["date"]))
        if len(twice := table[table.duplicated(["date", "species", "stage"])]):
            raise BadInput(f"{twice['date'].iloc[0]:%Y-%m-%d} is counted in more than one of {self.name}.")
        if table.empty:
            return table
        table = self.of_species(table, table[["count", "estimated"]].sum(axis=1))
        days = table.groupby("date")
        return days[_FIGURES].sum(min_count=1).assign(coverage=days["coverage"].min()).reset_index()

    def of_species(
        self, table: pd.DataFrame, fish: pd.Series | None = None, usual: tuple[str, str] | None = None
    ) -> pd.DataFrame:
        """The rows of one species and stage. `fish` weighs each row, and `usual` serves if none is picked."""
        weights = pd.Series(1, table.index) if fish is None else fish
        species, stage = words.species_and_stage(self.picks.species or "")
        species = (
            species or self.chosen.get("species") or (usual[0] if usual and usual[0] in set(table["species"]) else "")
        )
        known = list(table["species"].unique())
        if known != [""] and not (self.picks.column and len(known) == 1 and not words.is_known_species(known[0])):
            present = [name for name in known if weights[table["species"] == name].any()]
            flag = "--species or --column" if self.files else "--species"
            species = pick(self.name, flag, species or None, known if species or not present else present)
            alike = [
                n for n in known if n != species and (species in n.split() or get_close_matches(n, [species], 1, 0.8))
            ]
            if alike and "" not in known:
                self.warnings.append(
                    f"Rows named {words.some(alike)} are not counted as {species}. Check their spelling."
                )
            table = table[table["species"] == species]
        self.chosen["species"] = species
        if "stage" not in table:
            return table
        stages = list(table["stage"].unique())
        asked = (
            self.picks.stage
            or stage
            or self.chosen.get("stage")
            or (usual[1] if usual and usual[1] in stages else None)
        )
        stage = asked or ("adult" if "adult" in stages else None)
        if stage != "all":
            stage = pick(self.name, "--stage", stage, stages)
        self.chosen["stage"] = stage
        if (
            not asked
            and fish is not None
            and stage == "adult"
            and (jacks := weights[table.index][table["stage"] == "jack"].sum())
        ):
            self.warnings.append(f"These are adults. Add --stage all to include the {jacks:,.0f} jacks too.")
        return table[table["stage"] != "smolt" if stage == "all" else table["stage"] == stage]

    def of_season(self, table: pd.DataFrame, latest: bool = False) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The rows of the season picked, and those of earlier ones. `latest` serves if none is picked."""
        years = season(table["date"])
        year = self.year(years, latest)
        return table[years == year], table[years < year]

    def year(self, years: pd.Series, latest: bool = False) -> int:
        """The one picked among these."""
        choices = [str(int(year)) for year in sorted(years.unique())]
        wanted = self.picks.year or self.chosen.get("year") or (choices[-1] if latest else None)
        year = self.chosen["year"] = int(pick(self.name, "--year", str(wanted) if wanted else None, choices))
        return year


def daily_table(days: Daily) -> pd.DataFrame:
    found = [
        {"date": d, "species": species, "stage": stage, **row} for (d, species, stage), row in sorted(days.rows.items())
    ]
    return pd.DataFrame(found, columns=["date", "species", "stage", *_FIGURES]).astype(dict.fromkeys(_FIGURES, float))
