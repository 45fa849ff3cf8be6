"""The table that every agency's report has: each day's fish and the total so far, a block for each month."""

from dataclasses import dataclass
from itertools import groupby

import pandas as pd

from ..estimates.passage import Passage

# Each sign, and what it says of a day.
SIGNS = {
    "f": "not counted, and filled in",
    "x": "not counted, and in no total",
    "p": "counted in part, with the rest filled in where it can be",
    "e": "expanded from part-hour counts",
    "a": "with the agency's own estimate",
    "t": "provisional, from a text message",
}


@dataclass(frozen=True)
class Day:
    date: pd.Timestamp
    fish: int | None  # With what was filled in.
    counted: int | None
    so_far: int
    share: float | None  # Of the total.
    signs: str


@dataclass(frozen=True)
class DailyTable:
    months: list[list[Day]]
    signs: dict[str, str]  # Those that are used.
    counted: int
    total: int
    before: float | None  # The tails, if they were asked for.
    after: float | None


def daily_table(passage: Passage, provisional: set[str]) -> DailyTable:
    """It is the running total that is rounded, so that the days add up to it and it ends at the estimate."""
    table = passage.days
    added = table[["expansion", "estimated", "filled"]].sum(axis=1)
    running = (table["count"].fillna(0).cumsum() + added.cumsum().round()).astype(int)
    total, days = int(running.iloc[-1]), []
    for row, so_far, fish in zip(table.to_dict("records"), running, running.diff().fillna(running), strict=True):
        signs = _signs(row, is_filled=passage.filled is not None)
        if f"{row['date']:%Y-%m-%d}" in provisional:
            signs += "t"
        counted = None if pd.isna(row["count"]) else int(row["count"])
        share = so_far / total if total > 0 else None
        days.append(Day(row["date"], None if "x" in signs else int(fish), counted, so_far, share, signs))
    used = {sign for day in days for sign in day.signs}
    return DailyTable(
        months=[list(month) for _, month in groupby(days, lambda day: day.date.month)],
        signs={sign: meaning for sign, meaning in SIGNS.items() if sign in used},
        counted=passage.counted,
        total=total,
        before=passage.before,
        after=passage.after,
    )


def _signs(row: dict[str, float], is_filled: bool) -> str:
    if not pd.isna(row["estimated"]) and (row["estimated"] or pd.isna(row["count"])):
        return "a"
    if pd.isna(row["count"]) or not row["coverage"]:
        return "f" if is_filled else "x"
    if row["coverage"] < 1:
        return "p"
    return "e" if row["expansion"] else ""
