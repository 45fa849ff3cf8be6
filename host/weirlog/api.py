"""weirlog for notebooks: pandas tables in, frozen results out. docs/python.md shows it in use.

What this module names is kept working from release to release. The rest of the package is not.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from .analysis import counts, mark_recapture, methods
from .analysis.data import Data
from .errors import BadInput
from .estimates.ages import age_composition, age_sex_length
from .estimates.broods import brood_table
from .estimates.darroch import darroch
from .estimates.escapement import escapement
from .estimates.goals import goals
from .estimates.harvest import harvest, hatchery
from .estimates.jolly_seber import jolly_seber
from .estimates.passage import passage
from .estimates.petersen import petersen, plan, pooled_petersen
from .estimates.projection import projection
from .estimates.result import NotEstimable
from .estimates.run_timing import run_timing
from .estimates.smolts import smolts
from .estimates.stock_recruit import stock_recruit
from .estimates.surveys import peak_survey, surveys
from .kinds import KINDS
from .readers.picks import Picks

__all__ = [
    "BadInput",
    "NotEstimable",
    "age_composition",
    "age_sex_length",
    "brood_table",
    "darroch",
    "escapement",
    "estimate",
    "goals",
    "harvest",
    "hatchery",
    "jolly_seber",
    "passage",
    "peak_survey",
    "petersen",
    "plan",
    "pooled_petersen",
    "projection",
    "read",
    "run_timing",
    "smolts",
    "stock_recruit",
    "surveys",
]


def read(source: str | os.PathLike[str], kind: str, **picks: Any) -> pd.DataFrame:
    """A tidy table from a project or a file. `picks` are the command line's: year, species, and so on."""
    readers: dict[str, Callable[[Data], pd.DataFrame]] = {name: lambda data: data.need(kind) for name in KINDS}
    readers |= {"strata": mark_recapture.strata, "histories": mark_recapture.stream_histories, "counts": _counts}
    if kind not in readers:
        raise BadInput(f'"{kind}" cannot be read. Choose from {", ".join(readers)}.')
    with Data.open([Path(source)], Picks(**picks)) as data:
        return readers[kind](data).reset_index(drop=True)


def estimate(method: str, *sources: str | os.PathLike[str], **picks: Any) -> Any:
    """What `weirlog estimate METHOD SOURCE...` works out, with its usual options."""
    if method not in methods.METHODS or method == "plan":
        raise BadInput(f'"{method}" is not an estimate from records. See `weirlog estimate --help`.')
    with Data.open([Path(source) for source in sources], Picks(**picks)) as data:
        return methods.run(method, data).result


def _counts(data: Data) -> pd.DataFrame:
    latest, earlier = counts.season_counts(data, latest=True)
    return latest if data.picks.year else pd.concat([earlier, latest])
