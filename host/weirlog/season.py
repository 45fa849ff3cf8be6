"""One season of one species in a project, with each estimate worked out when it is first asked for."""

from collections import Counter
from functools import cached_property

import pandas as pd

from . import methods, options
from .analysis import counted
from .analysis.held import Held
from .analysis.picks import Picks
from .analysis.sources import Sources
from .analysis.tables import Tables
from .calendars import Calendar
from .declaring.method import Answer, AnyAnswer, AnyMethod, Method, OptionsT, ResultT, Settings
from .errors import BadInput
from .estimates.seasons import season
from .meanings import OfCounts, completed
from .project import checks, tallies
from .project.daily import Key
from .project.messages import Tally
from .questions import reason
from .readers.source import pick
from .words import species_and_stage


class Season:
    """Without picks, it is the latest season of the study's main species."""

    def __init__(self, project: Held, picks: Picks, settings: Settings | None = None) -> None:
        self.project, self.view = project, project.view
        self.settings = dict(settings or {})
        folder, study = str(self.view.project.folder), self.view.study
        handled = [entry.fields for kind in ("captures", "surveys") for entry in self.view.entries(kind)]
        found = Counter([*project.counts["species"], *(fields["species"] for fields in handled)])
        tagged = [entry.fields for entry in self.view.entries("tags")]
        in_order = dict.fromkeys([*(name for name in study.species if name in found), *found])
        in_order |= dict.fromkeys(fields["species"] for fields in tagged)
        self.all_species = [name for name in in_order if name] or [study.main_species]
        named, stage = species_and_stage(picks.species or "")
        self.species = pick(folder, "species", named or self.all_species[0], self.all_species)
        self.stage, self.season_start = picks.stage or stage, picks.season_start
        own = project.counts[project.counts["species"] == self.species]
        self.has_jacks = bool((own["stage"] == "jack").any())
        dated = set(zip(own["date"].dt.strftime("%Y-%m-%d"), own["stage"], strict=True))
        dated |= {(fields["date"], fields.get("stage")) for fields in handled if fields["species"] == self.species}
        only_smolts = {stage for _, stage in dated} == {"smolt"}
        self.is_of_smolts = only_smolts or self.stage == "smolt"
        self.calendar = self.calendar_of(self.species, "smolt" if only_smolts else self.stage)
        years = {self.calendar_of(self.species, stage).season(day) for day, stage in dated}
        tagging = {self.calendar.season(fields["date"]) for fields in tagged if fields["species"] == self.species}
        self.all_years = sorted(years | tagging)
        if picks.year:
            pick(folder, "year", str(picks.year), list(map(str, self.all_years)))
        self.year = picks.year or max(years, default=None)  # With only tags, it is of all their seasons.
        self.picks = Picks(self.year, self.species, self.stage, self.season_start)
        self._answers: dict[str, AnyAnswer | str] = {}

    def calendar_of(self, species: str, stage: str | None) -> Calendar:
        return self.project.seasons.of(species or self.view.study.main_species, stage, self.season_start)

    @cached_property
    def daily(self) -> pd.DataFrame:
        """Every species' and stage's counts as the estimates take them, each with its `season`."""
        said = completed(options.read(OfCounts, self.settings), self.view.study.meanings)
        return counted.every_series(self.project.counts, self.project.blanks, self.calendar_of, said)

    @cached_property
    def fish_by_day(self) -> dict[Key, int]:
        """Of every species and stage, as a crew would give them: part-hour counts expanded, and nothing filled in."""
        counted = self.daily[self.daily["count"].notna()]
        return {
            (f"{row.date:%Y-%m-%d}", row.species, row.stage): round(row.count + row.expansion)
            for row in counted.itertuples()
        }

    @property
    def provisional_days(self) -> set[str]:
        """Those on which this species' count rests on a text message."""
        return {date for date, species, _ in self.project.days.provisional if species == self.species}

    def tallies(self, day: str) -> list[Tally]:
        return tallies.on(day, self.fish_by_day, self.project.days, self.project.seasons, self.season_start)

    def tables(self) -> Tables:
        return Tables(Sources(self.project, name="The project"), self.picks)

    def run(self, method: AnyMethod, settings: Settings) -> AnyAnswer | str:
        """The estimate with other settings, or the reason why there is none."""
        try:
            return method.run(self.tables(), method.usual(method.read(settings)))
        except BadInput as error:
            return error.message

    def attempt(self, method: Method[OptionsT, ResultT]) -> Answer[OptionsT, ResultT] | str:
        """The estimate as a report gives it, or the reason why there is none."""
        if method.name not in self._answers:
            self._answers[method.name] = self.run(method, self.settings)
        return self._answers[method.name]

    def answer(self, method: Method[OptionsT, ResultT]) -> Answer[OptionsT, ResultT] | None:
        answer = self.attempt(method)
        return None if isinstance(answer, str) else answer

    def result(self, method: Method[OptionsT, ResultT]) -> ResultT | None:
        answer = self.answer(method)
        return answer.result if answer else None

    def answers(self) -> list[AnyAnswer]:
        return [answer for method in methods.reported() if (answer := self.answer(method))]

    def option_problems(self) -> list[str]:
        """The estimates that the settings spoil, and the settings that no estimate uses."""
        problems, used = [], set()
        for method in methods.reported():
            if not (keys := self.settings.keys() & map(method.key, method.fields())):
                continue
            answer = self.attempt(method)
            if not isinstance(answer, str):
                used |= keys
            elif not isinstance(self.run(method, {}), str):
                used |= keys
                problems.append(f"{method.title} is left out, because of its options. {reason(answer)}")
        for key in sorted(self.settings.keys() - used):
            problems.append(
                f"{methods.label(key)} was set to {self.settings[key]}, but no estimate of this season uses it."
            )
        return problems

    @cached_property
    def weather(self) -> pd.DataFrame:
        table = self.tables().weather()
        return table[season(table.index.to_series(), self.calendar) == self.year] if len(table) else table

    @cached_property
    def problems(self) -> list[str]:
        return checks.problems(self.view, self.project.days)
