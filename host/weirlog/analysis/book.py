"""Puts each record in exactly one line of an account."""

import contextlib
from collections.abc import Callable, Iterator

import pandas as pd

from ..estimates.account import Account, Line, Unbalanced

Text = str | Callable[[pd.DataFrame], str]


class Book:
    """`rows` have a `record` and a `number`. A rule takes rows from those left, so none can be taken twice."""

    def __init__(self, kind: str, of: str, rows: pd.DataFrame) -> None:
        self.kind, self._of = kind, of
        self.left = rows
        self._total = rows["number"].sum()
        self._lines: tuple[Line, ...] = ()

    def take(self, rule: str, text: Text, which: pd.Series | None = None) -> pd.DataFrame:
        """The rows left for which `which` holds, or all of them. `text` may be made from those rows."""
        if which is None:
            which = pd.Series(True, self.left.index)
        chosen = which.reindex(self.left.index, fill_value=False).astype(bool)
        rows, self.left = self.left[chosen], self.left[~chosen]
        if number := rows["number"].sum():
            ids = tuple(dict.fromkeys(rows["record"]))
            self._lines += (Line(rule, text if isinstance(text, str) else text(rows), _plain(number), ids),)
        return rows

    def leave_out(self, rule: str, why: Text, which: pd.Series | None = None) -> pd.DataFrame:
        return self.take(rule, lambda rows: f"left out: {why if isinstance(why, str) else why(rows)}", which)

    def leave_out_stages_but(self, wanted: set[str]) -> None:
        for stage in sorted(set(self.left["stage"]) - wanted):
            self.leave_out(stage, f"{stage}s", self.left["stage"] == stage)

    @contextlib.contextmanager
    def attempt(self) -> Iterator[None]:
        """If the block raises, its rows are put back."""
        before = self.left, self._lines
        try:
            yield
        except BaseException:
            self.left, self._lines = before
            raise

    def close(self) -> Account:
        if self.left["number"].any():
            raise Unbalanced(f"No rule claims {self.left['record'].iloc[0]} of the {self._of}. Please report this.")
        lines = sorted(self._lines, key=lambda line: line.text.startswith("left out"))
        return Account(self.kind, self._of, _plain(self._total), tuple(lines))


def fish_in(rows: pd.DataFrame) -> int:
    return int(rows["number"].sum())


def _plain(number: float) -> float:
    return int(number) if float(number).is_integer() else float(number)
