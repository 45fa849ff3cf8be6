"""One season of one species in a project, with each estimate worked out when it is first asked for."""

from collections import Counter
from functools import cached_property
from typing import Any

import pandas as pd

from ..errors import BadInput
from ..estimates.seasons import season
from ..estimates.tracks import Tracks
from ..project import checks
from ..project.daily import Daily, daily
from ..project.view import View
from ..readers.picks import Picks, pick
from ..words import species_and_stage
from . import counts, methods, telemetry
from .data import Data, daily_table

# What a report is made of. A planner needs no records.
REPORTED = tuple(name for name in methods.METHODS if name != "plan")
_USUAL_OPTIONS: dict[str, dict[str, Any]] = {"darroch": {"auto_pool": True}, "stock-recruit": {"model": None}}


class Season:
    """Without picks, it is the latest season of the study's main species."""

    def __init__(self, view: View, picks: Picks, days: Daily | None = None) -> None:
        self.view, self.days = view, days or daily(view)
        self.counts = daily_table(self.days).assign(date=lambda table: pd.to_datetime(table["date"]))
        handled = [entry.fields for kind in ("captures", "surveys") for entry in view.entries(kind)]
        found = Counter([*self.counts["species"], *(fields["species"] for fields in handled)])
        self.all_species = list(dict.fromkeys([*(name for name in view.study.species if name in found), *found]))
        named, stage = species_and_stage(picks.species or "")
        self.all_species = self.all_species or [view.study.main_species]
        self.species = pick(str(view.project.folder), "--species", named or self.all_species[0], self.all_species)
        own = self.counts[self.counts["species"] == self.species]
        self.has_jacks = bool((own["stage"] == "jack").any())
        dates = pd.concat(
            [own["date"], pd.to_datetime(pd.Series([f["date"] for f in handled if f["species"] == self.species]))]
        )
        self.all_years = sorted(map(int, season(dates).unique())) if len(dates) else []
        self.year = picks.year or max(self.all_years, default=None)
        if picks.year:
            pick(str(view.project.folder), "--year", str(picks.year), list(map(str, self.all_years)))
        self.picks = Picks(year=self.year, species=self.species, stage=picks.stage or stage)
        self._memo = {"days": self.days}
        self._answers: dict[str, methods.Answer | str] = {}

    def data(self) -> Data:
        return Data(self.picks, self.view, memo=self._memo)

    def answer(self, method: str) -> methods.Answer | str:
        """The estimate as a report gives it, or the reason why there is none."""
        if method not in self._answers:
            try:
                self._answers[method] = methods.run(method, self.data(), **_USUAL_OPTIONS.get(method, {}))
            except BadInput as error:
                self._answers[method] = str(error).replace(str(self.view.project.folder), "The project")
        return self._answers[method]

    def result(self, method: str) -> Any:
        answer = self.answer(method)
        return None if isinstance(answer, str) else answer.result

    def answers(self) -> dict[str, methods.Answer]:
        return {name: answer for name in REPORTED if not isinstance(answer := self.answer(name), str)}

    @cached_property
    def series(self) -> tuple[pd.DataFrame, pd.DataFrame] | None:
        """This season's daily counts, and earlier seasons'."""
        try:
            return counts.season_counts(self.data())
        except BadInput:
            return None

    @property
    def tracks(self) -> Tracks:
        return telemetry.tracks(self.data())

    @cached_property
    def weather(self) -> pd.DataFrame:
        table = telemetry.weather(self.data())
        return table[table.index.year == self.year] if len(table) else table

    @cached_property
    def problems(self) -> list[str]:
        return checks.problems(self.view, self.days)
