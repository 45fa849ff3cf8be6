"""weirlog for notebooks: pandas tables in, frozen results out. docs/python.md shows it in use.

What this module names is kept working from release to release. The rest of the package is not.
"""

import os
import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from . import methods, options
from .analysis.picks import Picks
from .analysis.tables import Tables
from .declaring.method import COMMON_FIELDS
from .errors import BadInput
from .estimates.ages import age_composition, age_sex_length
from .estimates.broods import brood_table
from .estimates.darroch import darroch
from .estimates.escapement import escapement
from .estimates.goals import goals
from .estimates.harvest import harvest, hatchery
from .estimates.jolly_seber import jolly_seber
from .estimates.passage import passage
from .estimates.peak_survey import peak_survey
from .estimates.percentile_goal import percentile_goal
from .estimates.petersen import petersen, pooled_petersen
from .estimates.plan import plan
from .estimates.popan import popan
from .estimates.projection import projection
from .estimates.result import NotEstimable
from .estimates.run_timing import run_timing
from .estimates.schnabel import schnabel
from .estimates.smolts import smolts
from .estimates.stock_recruit import stock_recruit
from .estimates.surveys import surveys
from .kinds import KINDS
from .meanings import OfCounts, OfMarks, OfPlaces
from .options import Field
from .readers.source import Hints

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
    "percentile_goal",
    "petersen",
    "plan",
    "pooled_petersen",
    "popan",
    "projection",
    "read",
    "run_timing",
    "schnabel",
    "smolts",
    "stock_recruit",
    "surveys",
]


class _NoSuchKeyword(BadInput, TypeError):
    pass


def read(source: str | os.PathLike[str], kind: str, **picks: Any) -> pd.DataFrame:
    """A tidy table from a project or a file. `picks` are those of `estimate`: year, species, and so on.

    Its `attrs` hold the "notes" on how a file was read, and any "warnings" of what was only the likelier reading.
    """
    readers: dict[str, Callable[[Tables], pd.DataFrame]] = {name: lambda tables: tables.as_read(kind) for name in KINDS}
    readers |= {
        "strata": lambda tables: tables.strata(OfMarks()),
        "histories": lambda tables: tables.histories(OfPlaces()),
        "counts": _counts,
    }
    if kind not in readers:
        raise BadInput(f'"{kind}" cannot be read. Choose from {", ".join(readers)}.')
    given = _as_text("read", COMMON_FIELDS, picks)
    with Tables.open([Path(source)], options.read(Picks, given), options.read(Hints, given)) as tables:
        table = readers[kind](tables).reset_index(drop=True)
        tables.sources.finish()
    table.attrs |= {
        "notes": list(map(str, tables.sources.notes)),
        "warnings": list(map(str, dict.fromkeys(tables.sources.warnings))),
    }
    return table


def estimate(method: str, *sources: str | os.PathLike[str], **keywords: Any) -> Any:
    """What `weirlog estimate METHOD SOURCE...` works out. Each of its flags is a keyword.

    A value is text as the command takes it, or Python's own: mortality="20/70" or mortality=(20, 70).
    """
    if method not in methods.NAMES:
        raise BadInput(f'"{method}" is not an estimate. Choose from {", ".join(methods.NAMES)}.')
    declared = methods.named(method)
    given = _as_text(method, [*declared.fields(), *COMMON_FIELDS], keywords)
    chosen = declared.read(declared.settings(given))
    with Tables.open(list(map(Path, sources)), options.read(Picks, given), options.read(Hints, given)) as tables:
        return declared.run(tables, chosen).result


def _as_text(what: str, fields: Sequence[Field], keywords: Mapping[str, object]) -> dict[str, str]:
    names = [field.name for field in fields]
    if unknown := [name for name in keywords if name not in names]:
        raise _NoSuchKeyword(f'{what} has no keyword "{unknown[0]}". It takes: {", ".join(names)}.')
    return {field.name: field.text(keywords[field.name]) for field in fields if field.name in keywords}


def _counts(tables: Tables) -> pd.DataFrame:
    year_picked = tables.year is not None
    counts = tables.counts(OfCounts(), latest=True)
    return counts.season if year_picked else pd.concat([counts.earlier, counts.season])


def _help(heading: str, fields: Sequence[Field]) -> str:
    lines = [f"\n    {heading}"]
    for field in fields:
        told = f"{field.name}={field.default!r}: {field.option.help}"
        if field.option.form.choices and field.option.form is not options.SWITCH:
            told += f" One of {', '.join(field.option.form.choices)}."
        lines.append(textwrap.fill(told, 100, initial_indent=8 * " ", subsequent_indent=12 * " "))
    return "\n".join(lines) + "\n"


estimate.__doc__ = "".join(
    [
        estimate.__doc__ or "",
        _help("Every method takes:", COMMON_FIELDS),
        *(_help(f'"{method.name}": {method.purpose}', method.fields()) for method in methods.every()),
    ]
)
