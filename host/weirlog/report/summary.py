"""A result as text: a headline, a few facts and its tables, for a terminal or a page."""

import datetime
import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..analysis.methods import Answer
from ..words import series_name
from .wording import WORDING

_SHARES = {"cv", "share", "proportion", "coverage", "usual_share", "chance_of_goal", "efficiency", "probability"}
_SHARES |= {"harvest_rate", "harvest_rate_se", "u_msy", "u_msy_ci", "share_seen"}
_YEARS = {"year", "brood_year"}
_LABELS = {
    "se": "SE",
    "cv": "CV",
    "aic": "AIC",
    "p": "p",
    "df": "df",
    "ci": "95% interval",
    "msy": "Maximum sustained yield",
    "u_msy": "Harvest rate at MSY",
    "u_msy_ci": "Its 95% interval",
    "percentile_ci": "Percentile interval",
    "left_out": "Probably left out",
    "tests": "Pooling tests (p)",
    "tally": "Years",
    "point": "Point goal",
    "mean_length": "Mean length (mm)",
    "spread_days": "Spread (days)",
    "mortality": "Handling mortality",
    "unadjusted": "Before losses of marks",
    "efficiency": "Detection efficiency",
    "earlier": "Earlier years",
    "stages": "Days",
}
_ONLY_IF_ANY = {"expanded", "agency_estimated", "filled", "se", "failed_replicates", "mortalities", "egg_takes"}
_MOST_COLUMNS = 9


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]


@dataclass(frozen=True)
class Summary:
    method: str
    title: str
    subject: str
    headline: str
    reasons: list[str]
    facts: list[tuple[str, str]]
    tables: list[Table]
    warnings: list[str]


def summarise(answer: Answer) -> Summary:
    result, chosen = answer.result, answer.chosen
    wording = WORDING[result.method]
    values = {name: getattr(result, name) for name in wording.facts.split()}
    if values.get("unadjusted") == getattr(result, "estimate", 0):
        values |= {"unadjusted": None, "marks_at_large": None}
    values = {name: value for name, value in values.items() if value or name not in _ONLY_IF_ANY}
    facts = [(label(name), text) for name, value in values.items() if (text := cell(name, value))]
    tables = [
        table(name, frame)
        for name in wording.tables.split()
        if (frame := getattr(result, name)) is not None and len(frame)
    ]
    stage = chosen.get("stage", "adult")
    fish = series_name(chosen["species"], "with jacks" if stage == "all" else stage) if "species" in chosen else ""
    reasons = [*getattr(result, "reasons", ()), *filter(None, [getattr(result, "pooling", "")])]
    subject = f"{fish} {chosen.get('year', '')}".strip()
    return Summary(
        result.method, wording.title, subject, wording.headline(result), reasons, facts, tables, list(result.warnings)
    )


def label(name: str) -> str:
    return _LABELS.get(name) or name.replace("_", " ").capitalize().replace(
        " se", " SE" if name.endswith("_se") else " se"
    )


def table(name: str, frame: pd.DataFrame) -> Table:
    frame = frame.reset_index() if frame.index.name else frame
    if "release" in frame and len(frame.columns) > _MOST_COLUMNS:  # As the reports print it: a row a day.
        frame = frame.set_index("release").T.rename_axis("recovery").reset_index()
    frame = frame.loc[:, [any(cell(column, value) for value in frame[column]) for column in frame]]
    if name == "days":
        frame = frame.loc[:, [column not in ("expansion", "filled") or frame[column].any() for column in frame]]
    shares = "proportion" in frame
    columns = []
    for column in frame:
        kind = "proportion" if shares and column in ("se", "low", "high") else column
        numbers = frame[column].dropna().abs() if pd.api.types.is_float_dtype(frame[column]) else None
        digits = None if numbers is None or column == "p" else _digits(numbers)
        columns.append([cell(kind, value, digits) for value in frame[column]])
    numeric = [pd.api.types.is_numeric_dtype(frame[column]) for column in frame]
    return Table(
        label(name),
        [label(str(column)) for column in frame],
        [list(row) for row in zip(*columns, strict=True)],
        numeric,
    )


def cell(name: str, value: Any, digits: int | None = None) -> str:
    value = value.item() if hasattr(value, "item") else value
    if value is None or value != value:
        return ""
    if isinstance(value, dict):
        parts = [
            (f"{key}%" if key.isdigit() else key.replace("_", " "), cell(key, each)) for key, each in value.items()
        ]
        return ", ".join(f"{key} {text}" for key, text in parts if text)
    if isinstance(value, tuple):
        return (" of " if name in ("mortality", "tag_loss") else " to ").join(cell(name, each) for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, str) or not math.isfinite(value):
        return str(value).replace("_", " ") if name == "stage" else str(value)
    if name in _SHARES:
        return f"{value:.1%}"
    if name in _YEARS:
        return f"{value:.0f}"
    if digits is None and abs(value) < 100 and value != int(value):
        return f"{value:.3g}"
    return f"{value:,.{digits or 0}f}"


def _digits(numbers: pd.Series) -> int:
    """Decimals for a whole column, so that its figures line up."""
    if numbers.empty or (numbers % 1 == 0).all() or numbers.max() >= 1000:
        return 0
    return 1 if numbers.max() >= 10 else 2 if numbers.max() > 1.5 else 3
