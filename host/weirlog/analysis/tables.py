"""What an estimate is handed: tidy tables whose species, stage and season are already chosen.

A table is read when it is first asked for, because the same file can be one kind of table to one
estimate and another kind to the next.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from .. import kinds, options
from ..errors import BadInput
from ..estimates.result import NotEstimable
from ..estimates.seasons import best_known, every_day
from ..estimates.tracks import Tracks
from ..project import checks, effort, seasons
from ..project.study import Study
from ..questions import no_effect
from ..readers import histories, rows, summaries
from ..readers.source import Hints, Source, pick
from . import marks, scales, telemetry
from .choice import Choice
from .histories import capture_histories
from .picks import Picks
from .sources import FIGURES, Sources, T, opened


@dataclass(frozen=True, eq=False)
class Counts:
    """A row a day: `date`, `count`, `estimated`, `coverage`, `expansion` and `variance`."""

    season: pd.DataFrame
    earlier: pd.DataFrame  # All the seasons before it.


class Tables:
    """Each method raises BadInput if the sources lack its table, unless it says that it may give none."""

    def __init__(self, sources: Sources, picks: Picks) -> None:
        self.sources = sources
        self._choice = Choice(sources, picks)
        self._view = sources.project.view if sources.project else None
        self.study: Study | None = self._view.study if self._view else None

    @classmethod
    @contextlib.contextmanager
    def open(cls, paths: Sequence[Path], picks: Picks, hints: Hints) -> Iterator["Tables"]:
        with opened([Source(path, hints, picks.year) for path in paths]) as sources:
            for field in options.fields(Hints):
                if not sources.files and getattr(hints, field.name):
                    reason = f"{field.option.label} says how to read a file, and none was given, so it is not used."
                    sources.warnings.append(no_effect(reason, field.name))
            yield cls(sources, picks)

    @property
    def chosen(self) -> Picks:
        """The year, species and stage that the tables so far have been of."""
        return Picks(self._choice.year, self._choice.species or None, self._choice.stage)

    @property
    def year(self) -> int | None:
        """The season that was picked, or that a table has settled."""
        return self._choice.picks.year or self._choice.year

    def warn(self, *warnings: str) -> None:
        """Add to the result's warnings."""
        self.sources.warnings += warnings

    def missing(self, what: str) -> BadInput:
        """The error for a table that is not there. If a file could not be read, it raises the reason instead."""
        return self.sources.missing(what)

    def of_project(self) -> "Tables":
        """The project alone, in the same season, for an estimate that this one builds on. Its warnings stay its own."""
        tables = Tables(Sources(self.sources.project), replace(self._choice.picks, year=self.year))
        tables._choice.species = self.study.main_species if self.study else None
        return tables

    # Any kind of record, and any table of a file.

    def every(self, kind: str) -> pd.DataFrame:
        """The rows of one of `kinds.KINDS`, of all years."""
        return self.sources.need(kind)

    def every_if_any(self, kind: str) -> pd.DataFrame:
        return self.sources.table(kind)

    def this_season(self, kind: str) -> pd.DataFrame:
        """The season's rows, or all of them if some have no date."""
        table = self.sources.need(kind)
        return self._choice.of_season(table)[0] if table["date"].notna().all() else table

    def from_file(self, what: str, columns: dict[str, kinds.Field]) -> pd.DataFrame | None:
        """The file that has these columns; none if no file has them."""
        return self.sources.one(lambda file: rows.read(file, what, columns))

    def one_year(self, table: pd.DataFrame) -> pd.DataFrame:
        """The rows of the year picked, or all of them if none has a `year`."""
        if table["year"].isna().all():
            return table
        return table[table["year"] == self._choice.one_year(table["year"].dropna())]

    # Counts.

    def counts(self, latest: bool = False) -> Counts:
        """With `latest`, the last season serves if none is picked."""
        if (counts := self.counts_if_any(latest)) is None:
            raise self.missing("counts")
        return counts

    def counts_if_any(self, latest: bool = False) -> Counts | None:
        if (table := self.sources.counts()).empty:
            return None
        days = self._choice.of_species(table, table[["count", "estimated"]].sum(axis=1)).groupby("date")
        table = days[FIGURES].sum(min_count=1).assign(coverage=days["coverage"].min()).reset_index()
        return Counts(*self._choice.of_season(table, latest))

    def goal(self) -> tuple[float, float] | None:
        """The study's, which is for its main species."""
        if self.study and self.chosen.species in (None, self.study.main_species):
            return self.study.goal(self.year)
        return None

    # Captures.

    def captures(self, usual_stage: str | None = None) -> pd.DataFrame:
        """A row a capture. Unless others are picked, they are of the species and stage that the study marks."""
        table = self.sources.need("captures")
        usual = "", usual_stage or "adult"
        if self._view:
            self.warn(
                *checks.capture_problems(
                    self._view, self._view.entries("captures"), seasons.Seasons(self._view, self.sources.project.days)
                )
            )
            marking = self._view.study.marking
            usual = marking.species, usual_stage or marking.stage
        return self._choice.of_season(self._choice.of_species(table, usual=usual))[0]

    def may_hold_marks(self) -> bool:
        """Whether there is a file still to read, or the project has marked fish."""
        fish = self._project_captures()
        return self.sources.unread() or bool(((fish["applied"] != "") | (fish["tag_applied"] != "")).any())

    def handled(self) -> pd.DataFrame:
        """The project's captures of this species and season; perhaps none."""
        fish = self._project_captures()
        with contextlib.suppress(BadInput):
            if len(fish):
                return self._choice.of_season(self._choice.of_species(fish))[0]
        return fish[:0]

    def two_events(self) -> marks.TwoEvents:
        events = marks.two_events(self.captures())
        self.warn(*events.warnings)
        return events

    def strata_from_file(self) -> pd.DataFrame | None:
        return self.sources.one(summaries.strata)

    def strata(self) -> pd.DataFrame:
        if (table := self.strata_from_file()) is not None:
            return table
        events = self.two_events()
        if warning := events.unmeasured_loss():
            self.warn(warning)
        return events.strata

    def trap_weeks(self) -> pd.DataFrame:
        fish = self.captures("smolt")
        if self.chosen.stage != "smolt":
            raise BadInput(f"{self.sources.name} holds no captures of smolts.")
        return marks.trap_weeks(fish)

    def histories(self, stream: str | None = None) -> pd.DataFrame:
        """`history`, `count` and `stream`, of one stream or all. A file is a stream, or holds several."""
        files = self.sources.read(histories.read)
        stems = [path.stem for path in files]
        parts = []
        for path, table in files.items():
            name = path.stem if stems.count(path.stem) == 1 else str(path)
            parts.append(table.assign(stream=(name + " " + table["stream"]).str.strip()))
        if self.study or not parts:
            table, warnings = capture_histories(self.captures(), self.study.marking.event_days if self.study else 1)
            parts.append(table)
            self.warn(*warnings)
        table = pd.concat(parts)
        if stream:
            return table[table["stream"] == pick(self.sources.name, "stream", stream, list(table["stream"].unique()))]
        return table

    def ages_from_file(self) -> pd.DataFrame | None:
        return self.sources.one(summaries.ages_by_stratum)

    def aged_fish(self) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        """A row for each fish sampled for its age, and the daily counts that weight them, if there are any."""
        choice = self._choice
        readings = self.sources.table("ages") if self.study or len(self.sources.files) > 1 else None
        fish = self.sources.need("captures")
        # Fish are aged whatever their size, so jacks are in unless a stage is picked.
        choice.stage = "smolt" if set(fish["stage"]) == {"smolt"} else "all"
        fish = self._of_main_species(fish)
        if readings is not None:
            fish, warnings = scales.with_ages(fish, readings)
            self.warn(*warnings)
        if fish["age"].isna().all():
            raise NotEstimable("No fish has an age yet. Import the scale readings, as a file of ages.")
        if self.study:
            fish = fish[fish["age"].notna() | (fish["card"] != "")]
        fish = fish.loc[fish.index.repeat(fish["number"].astype(int))].reset_index(drop=True).astype({"length": float})
        if self.study or self.year or self.sources.unread():
            fish = choice.of_season(fish)[0]
        return fish, self._passage_if_any()

    def net_catch(self, gear: str) -> tuple[pd.Series, pd.Series]:
        """The fish that a project's nets caught and the hours that they fished, by date."""
        if not self._view:
            raise BadInput("Catch rates need a project: import the captures and the effort into one.")
        hours = pd.Series(effort.hours_fished(self._view, gear), dtype=float)
        hours.index = pd.to_datetime(hours.index)
        fish = self.sources.table("captures")
        washed_back = (fish["seen"] != "") & (fish["fate"] != "released")
        fish = fish[(fish["gear"] == gear) & ~washed_back]
        if len(fish):
            fish = self._of_main_species(fish)
        if len(hours):
            days = self._choice.of_season(hours.rename_axis("date").reset_index(name="hours"))[0]
            hours, fish = days.set_index("date")["hours"], fish[fish["date"].dt.year.isin(days["date"].dt.year)]
        return fish.groupby("date")["number"].sum(), hours

    # Surveys, telemetry and weather.

    def surveys(self) -> tuple[pd.DataFrame, int]:
        """One species' surveys in all years, and the year picked."""
        table = self._of_main_species(self.sources.need("surveys"))
        return table, self._choice.one_year(table["date"].dt.year)

    def is_tracked(self) -> bool:
        """Whether the project's radio tags can say what became of this season's fish."""
        return self._view is not None and telemetry.is_tracked(self._view, self.year)

    def tracks(self) -> Tracks:
        return telemetry.tracks(self.sources, self.year)

    def of_tracks(self, estimate: Callable[..., T], *more: object) -> T:
        """`estimate(tracks, *more)`, worked out once for all the estimates of a report that build on it."""
        tracks, project = self.tracks(), self.sources.project
        if not project:
            return estimate(tracks, *more)
        return project.once((estimate, self.year, repr(more)), lambda: estimate(tracks, *more))

    def overruled_fates(self) -> dict[str, str]:
        corrections = self._view.corrections.of("fate") if self._view else []
        return {correction.target: correction.fields["fate"] for correction in corrections}

    def weather(self) -> pd.DataFrame:
        """A row a day, of all years: rain summed, and the mean of every other reading but the battery's."""
        readings = self.sources.table("readings").astype({"value": float})
        groups = readings[readings["quantity"] != "battery"].groupby(["date", "quantity"])["value"]
        table = groups.mean().unstack()
        if "rain" in table:
            table["rain"] = groups.sum().unstack()["rain"]
        return table.rename(columns=lambda name: name.replace(" ", "_")).rename_axis(columns=None)

    def _of_main_species(self, table: pd.DataFrame) -> pd.DataFrame:
        return self._choice.of_species(table, usual=(self.study.main_species, "adult") if self.study else ("", ""))

    def _project_captures(self) -> pd.DataFrame:
        if self.sources.files:
            return pd.DataFrame(columns=list(kinds.KINDS["captures"]))
        return self.sources.table("captures")

    def _passage_if_any(self) -> pd.DataFrame | None:
        """A project may lack counts of these fish, but a file that was given must serve."""
        from_file = self.sources.unread()
        try:
            counts = self.counts_if_any()
        except BadInput:
            if from_file:
                raise
            return None
        if counts is None:
            return None
        days = every_day(counts.season)
        return days.assign(count=best_known(days))
