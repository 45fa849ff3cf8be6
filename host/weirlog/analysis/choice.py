"""Settles one species, stage and season for an estimate: the one picked, or the only one, or else it asks."""

from difflib import get_close_matches

import pandas as pd

from .. import words
from ..errors import BadInput
from ..estimates.seasons import season
from ..questions import Ask, Question, which
from ..readers.source import pick
from .picks import Picks
from .sources import Sources


class Choice:
    """What the first table settles holds for the estimate's other tables too."""

    def __init__(self, sources: Sources, picks: Picks) -> None:
        self._sources, self.picks = sources, picks
        self._column_picked = any(file.hints.column for file in sources.files)
        self.species: str | None = None
        self.stage: str | None = None
        self.year: int | None = None

    def of_species(
        self, table: pd.DataFrame, fish: pd.Series | None = None, usual: tuple[str, str] = ("", "")
    ) -> pd.DataFrame:
        """The rows of one species and stage. `fish` is each row's count, and `usual` serves if none is picked."""
        species, stage = words.species_and_stage(self.picks.species or "")
        usual_species, usual_stage = usual
        if usual_species not in set(table["species"]):
            usual_species = ""
        table = self._of_one_species(table, fish, species or self.species or usual_species)
        if "stage" not in table:
            return table
        if usual_stage not in set(table["stage"]):
            usual_stage = ""
        asked = self.picks.stage or stage or self.stage or usual_stage
        if not asked and fish is not None and "adult" in set(table["stage"]):
            self._warn_of_jacks(fish[table.index][table["stage"] == "jack"].sum())
        return self._of_one_stage(table, asked)

    def of_season(self, table: pd.DataFrame, latest: bool = False) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The rows of the season picked, and those of earlier ones. `latest` serves if none is picked."""
        years = season(table["date"])
        year = self.one_year(years, latest)
        return table[years == year], table[years < year]

    def one_year(self, years: pd.Series, latest: bool = False) -> int:
        choices = [str(int(year)) for year in sorted(years.unique())]
        wanted = self.picks.year or self.year or (choices[-1] if latest else None)
        if wanted and choices and str(wanted) not in choices:
            raise BadInput(which(f"{self._sources.name} has none of these records in {wanted}.", "year", choices))
        self.year = int(pick(self._sources.name, "year", str(wanted) if wanted else None, choices))
        return self.year

    def _of_one_species(self, table: pd.DataFrame, fish: pd.Series | None, wanted: str) -> pd.DataFrame:
        known = list(table["species"].unique())
        if known == [""] or (self._column_picked and len(known) == 1 and not words.is_known_species(known[0])):
            self.species = wanted  # The rows name no species, so they are whatever they are said to be.
            return table
        present = [name for name in known if fish is None or fish[table["species"] == name].any()]
        self.species = self._pick_species(wanted, known if wanted or not present else present)
        alike = [name for name in known if _is_alike(name, self.species)]
        if alike and "" not in known:
            self._sources.warnings.append(
                f"Rows named {words.some(alike)} are not counted as {self.species}. Check their spelling."
            )
        return table[table["species"] == self.species]

    def _pick_species(self, wanted: str, choices: list[str]) -> str:
        try:
            return pick(self._sources.name, "species", wanted or None, choices)
        except BadInput as error:
            if not self._sources.files or self._column_picked or not error.question:
                raise
            asks = *error.question.asks, Ask("column")
            raise BadInput(
                Question(error.question.reason, "Pick with {}. Or name its column with {}.", *asks)
            ) from None

    def _of_one_stage(self, table: pd.DataFrame, wanted: str) -> pd.DataFrame:
        if wanted == "all":
            self.stage = wanted
            return table[table["stage"] != "smolt"]
        stages = list(table["stage"].unique())
        if not wanted and "adult" in stages:
            wanted = "adult"
        self.stage = pick(self._sources.name, "stage", wanted or None, stages)
        return table[table["stage"] == self.stage]

    def _warn_of_jacks(self, jacks: float) -> None:
        if jacks:
            reason = f"These are adults, without the {jacks:,.0f} jacks."
            self._sources.warnings.append(Question(reason, "Add {} to include them.", Ask("stage", "all")))


def _is_alike(name: str, species: str) -> bool:
    return name != species and (species in name.split() or bool(get_close_matches(name, [species], 1, 0.8)))
