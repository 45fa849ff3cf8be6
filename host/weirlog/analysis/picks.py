"""Which fish a user wants."""

from dataclasses import dataclass
from typing import Annotated

from ..meanings import SeasonStart
from ..options import TEXT, YEAR, Option, one_of

_STAGES = one_of("adult", "jack", "smolt", "all")


@dataclass(frozen=True)
class Picks:
    year: Annotated[int | None, Option("Year", "The season, if there are several.", YEAR)] = None
    species: Annotated[str | None, Option("Species", "The species, by name or code, if there are several.", TEXT)] = (
        None
    )
    stage: Annotated[str | None, Option("Stage", "The life stage; all is adults with jacks.", _STAGES)] = None
    season_start: SeasonStart = None
