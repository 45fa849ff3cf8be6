"""A result as text: a headline, a few facts and its tables, for a terminal or a page."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..estimates.result import Estimate, Interval, Share

if TYPE_CHECKING:
    import pandas as pd

_HEADINGS = {"se": "SE", "aic": "AIC", "p": "p", "mean_length": "Mean length (mm)"}


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]
    always_whole: bool = False  # The terminal lists it however long it is.
    of_fish: bool = False  # Each row begins with a tagged fish, whose hits the browser can show.


@dataclass(frozen=True, kw_only=True)
class Description:
    """A fact with no text and a table with no rows are left out."""

    headline: str
    reasons: Sequence[str] = ()
    facts: Sequence[tuple[str, str]] = ()  # label, text
    tables: Sequence[Table] = ()


def with_interval(result: Estimate, unit: str = "fish", form: str = ",.0f") -> str:
    """ "4,645 fish (95% interval 3,732 to 6,128)"."""
    if result.estimate is None:
        return "No estimate"
    headline = f"{result.estimate:{form}} {unit}"
    if result.ci and result.ci[0] != result.ci[1]:
        headline += f" (95% interval {result.ci[0]:{form}} to {result.ci[1]:{form}})"
    return headline


def precision(result: Estimate) -> list[tuple[str, str]]:
    return [("SE", figure(result.se or None)), ("CV", percent(result.cv or None))]


def figure(value: Any, digits: int | None = None) -> str:
    """A number, a date or a yes or no; nothing for what is missing. Under 100, a number keeps three figures."""
    value = value.item() if hasattr(value, "item") else value
    if _is_missing(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, str) or not math.isfinite(value):
        return str(value)
    if digits is None and abs(value) < 100 and value != int(value):
        return f"{value:.3g}"
    return f"{value:,.{digits or 0}f}"


def percent(value: float | None) -> str:
    return "" if _is_missing(value) else f"{value:.1%}"


def span(ends: Interval | None, form: Callable[[float], str] = figure) -> str:
    return f"{form(ends[0])} to {form(ends[1])}" if ends else ""


def out_of(share: Share | None) -> str:
    return f"{share[0]:,} of {share[1]:,}" if share else ""


def listed(values: Mapping[str, object] | None) -> str:
    """ "below 3, within 2"."""
    texts = {name.replace("_", " "): figure(value) for name, value in (values or {}).items()}
    return ", ".join(f"{name} {text}" for name, text in texts.items() if text)


def table(
    title: str,
    frame: pd.DataFrame | None,
    *,
    shares: Collection[str] = (),
    headings: Mapping[str, str] | None = None,
    always_whole: bool = False,
    of_fish: bool = False,
) -> Table:
    """Without its empty columns. Those in `shares` are percentages, and a heading is otherwise the column's name."""
    if frame is None:
        return Table(title, [], [], [])
    frame = frame.reset_index() if frame.index.name else frame
    columns = {str(name): _cells(str(name), frame[name], name in shares) for name in frame}
    numeric = {str(name): frame[name].dtype.kind in "biuf" for name in frame}
    shown = [name for name, cells in columns.items() if any(cells)]
    return Table(
        title,
        header=[(headings or {}).get(name) or _heading(name) for name in shown],
        rows=[list(row) for row in zip(*(columns[name] for name in shown), strict=True)],
        numeric=[numeric[name] for name in shown],
        always_whole=always_whole,
        of_fish=of_fish,
    )


def _is_missing(value: object) -> bool:
    return value is None or value != value


def _heading(name: str) -> str:
    if name.endswith("_se"):
        return f"{_heading(name.removesuffix('_se'))} SE"
    return _HEADINGS.get(name) or name.replace("_", " ").capitalize()


def _cells(name: str, column: pd.Series, is_share: bool) -> list[str]:
    if is_share:
        return [percent(value) for value in column]
    if name in ("year", "brood_year"):
        return [figure(value, 0).replace(",", "") for value in column]
    if column.dtype.kind != "f" or name == "p":
        return [figure(value) for value in column]
    digits = _digits(column.dropna().abs())
    return [figure(value, digits) for value in column]


def _digits(numbers: pd.Series) -> int:
    """Decimals for a whole column, so that its figures line up."""
    if numbers.empty or (numbers % 1 == 0).all() or numbers.max() >= 1000:
        return 0
    if numbers.max() >= 10:
        return 1
    return 2 if numbers.max() > 1.5 else 3
