"""A smolt trap's season, stratum by stratum.

As a table it has a row for each `week`, with `unmarked` (the catch, blank if the trap was out),
`marked` and `recaptured`. It may have `later_1`, `later_2`, ...: those of its recaptures that came so
many rows after their release. With `days`, each row's length, a week may be in several rows, so that
the days on which the trap was out have their own. A table of strata serves too.
"""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .inference import Array
from .result import NotEstimable
from .strata import Strata

_LATER = re.compile(r"later_(\d+)")
_NUMBERED = re.compile(r"(\D*)(\d{1,3}(?:\.0+)?|\d\.\d+[eE]\+0?[12])\D*")
_WEEKS_A_YEAR = 52


@dataclass(frozen=True, eq=False)
class Trap:
    strata: list[str]
    days: Array  # Only their ratios matter.
    catch: Array  # NaN where the trap was out.
    trials: list[str]
    marked: Array
    recaptured: Array  # Trials by the strata in which they came back.
    released_in: np.ndarray  # Each trial's stratum.
    marked_upstream: float = 0  # Marked smolts that were never part of the catch.

    @property
    def back(self) -> Array:
        return self.recaptured.sum(1)

    @property
    def late(self) -> float:
        """The share of recaptures that came after their release's week."""
        on_time = np.equal.outer(np.array(self.strata)[self.released_in], self.strata)
        return float(self.recaptured[~on_time].sum() / self.recaptured.sum())

    @property
    def in_season(self) -> np.ndarray:
        """From the first catch to the last."""
        fished = ~np.isnan(self.catch)
        return np.maximum.accumulate(fished) & np.maximum.accumulate(fished[::-1])[::-1]

    @property
    def not_fished(self) -> list[str]:
        out = pd.Series(np.isnan(self.catch) & self.in_season).groupby(self.strata, sort=False)
        return [str(week) if days.all() else f"{week} (in part)" for week, days in out if days.any()]

    def by_week(self) -> pd.DataFrame:
        table = pd.DataFrame({"week": self.strata, "unmarked": self.catch})
        for name, of_trials in (("marked", self.marked), ("recaptured", self.back)):
            table[name] = np.bincount(self.released_in, of_trials, len(self.strata))
        return table.groupby("week", sort=False).sum(min_count=1)

    def where_recaptured(self) -> Array:
        """Each trial's shares of recaptures by stratum. One with none is taken to have travelled as the others did."""
        lags = np.arange(len(self.strata)) - self.released_in[:, None] + len(self.strata)
        usual = np.bincount(lags.ravel(), self.recaptured.ravel())[lags]
        usual[np.arange(len(lags)), self.released_in] += 1e-9
        shares = np.where(self.back[:, None] > 0, self.recaptured, usual)
        return shares / shares.sum(1, keepdims=True)

    def without(self, trials: list[str], catches: list[str]) -> "Trap":
        kept = np.array([name not in trials for name in self.trials], bool)
        return replace(
            self,
            catch=np.where([name in catches for name in self.strata], np.nan, self.catch),
            trials=[name for name in self.trials if name not in trials],
            marked=self.marked[kept],
            recaptured=self.recaptured[kept],
            released_in=self.released_in[kept],
        )


def trap_of(table: pd.DataFrame) -> Trap:
    return _of_strata(Strata.of(table)) if "release" in table and "week" not in table else _of_weeks(table)


def _of_weeks(table: pd.DataFrame) -> Trap:
    if lacking := [name for name in ("week", "unmarked", "marked", "recaptured") if name not in table]:
        raise NotEstimable(
            f"A trap's table needs the columns week, unmarked, marked and recaptured. It has no {lacking[0]}."
        )
    used = np.flatnonzero(table["unmarked"].notna() | (table["marked"].fillna(0) > 0))
    if not len(used):
        raise NotEstimable("No week has a catch.")
    table = with_skipped_weeks(table.iloc[used[0] : used[-1] + 1])
    later = {int(match[1]): name for name in table if (match := _LATER.fullmatch(str(name)))}
    figures = table[["marked", "recaptured", *later.values()]].astype(float).fillna(0)
    catch, names = table["unmarked"].to_numpy(float, na_value=np.nan), list(table["week"])
    if (figures < 0).any(axis=None) or (catch < 0).any():
        raise NotEstimable("Numbers of smolts cannot be negative.")
    if (over := figures["recaptured"] > figures["marked"]).any():
        raise NotEstimable(
            f"Week {names[over.argmax()]} has more recaptures than marks. Put them in their release's week."
        )
    rows = np.arange(len(table))
    recaptured = np.diag(figures["recaptured"] - figures[list(later.values())].sum(axis=1))
    for lag, name in later.items():
        np.add.at(recaptured, (rows, np.minimum(rows + lag, rows[-1])), figures[name])
    tried = rows[figures["marked"] > 0]
    days = table["days"].fillna(table["days"].median()).to_numpy(float) if "days" in table else np.ones(len(table))
    return Trap(
        names, days, catch, [names[n] for n in tried], figures["marked"].to_numpy()[tried], recaptured[tried], tried
    )


def _of_strata(strata: Strata) -> Trap:
    """A release is in the recovery stratum of its name, or else in that of its place in the order."""
    places = [
        strata.recoveries.index(name) if set(strata.releases) <= set(strata.recoveries) else at
        for at, name in enumerate(strata.releases)
    ]
    tried = np.flatnonzero(strata.marked)
    return Trap(
        strata.recoveries,
        np.ones(len(strata.recoveries)),
        strata.unmarked,
        [strata.releases[n] for n in tried],
        strata.marked[tried],
        strata.recaptured[tried],
        np.minimum(places, len(strata.recoveries) - 1)[tried],
        marked_upstream=float(strata.marked.sum()),
    )


def with_skipped_weeks(table: pd.DataFrame) -> pd.DataFrame:
    """In the order of time, with a blank row for each week that the others' numbers or dates pass over."""
    table = table.assign(week=_names(table)).reset_index(drop=True)
    if "days" in table or not (in_order := _every_week(list(table["week"]))):
        return table
    return table.set_index("week").reindex(in_order).reset_index()


def is_in_sequence(table: pd.DataFrame) -> bool:
    """Whether the weeks' names would show one that is missing."""
    return len(table) < 2 or bool(_every_week(_names(table)))


def _names(table: pd.DataFrame) -> list[str]:
    return [re.sub(r"\.0$| 00:00:00$", "", str(name)) for name in table["week"]]


def _every_week(names: list[str]) -> list[str]:
    """None if their names do not say when they were."""
    if len(set(names)) < max(len(names), 2):
        return []
    numbered = [match for name in names if (match := _NUMBERED.fullmatch(name))]
    written = {int(float(match[2])): match[0] for match in numbered}
    if len(written) == len(names):
        return [written.get(number, f"{numbered[-1][1]}{number}") for number in _every_number(list(written))]
    dates = pd.to_datetime(pd.Series(names), format="%Y-%m-%d", errors="coerce")
    if dates.notna().all() and (dates.sort_values().diff().dt.days.dropna() % 7 == 0).all():
        return list(pd.date_range(dates.min(), dates.max(), freq="7D").strftime("%Y-%m-%d"))
    return []


def _every_number(numbers: list[int]) -> list[int]:
    """Numbers that mostly go up by more than one are names of longer strata. A winter's weeks start again at 1."""
    ordered = sorted(numbers)
    steps = np.diff(ordered)
    year = max(ordered[-1], _WEEKS_A_YEAR)
    cut = int(steps.argmax()) + 1
    over_new_year = year <= _WEEKS_A_YEAR + 2 and steps.max() > ordered[0] + year - ordered[-1]
    if (steps == 1).sum() < len(steps) / 3:
        return []
    if over_new_year and (numbers[0] >= ordered[cut] or steps.max() > _WEEKS_A_YEAR / 2):
        return [*range(ordered[cut], year + 1), *range(1, ordered[cut - 1] + 1)]
    return list(range(ordered[0], ordered[-1] + 1))
