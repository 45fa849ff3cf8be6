"""One species' fish by day: which days are zeros, and which fish going down were kelts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from ..calendars import Calendar
from ..estimates.account import Unbalanced
from ..estimates.seasons import season
from ..kinds import Blank
from ..meanings import FALLBACKS, KELTS, OfCounts
from ..project.daily import AGAINST_RUN, REPEAT, TAKEN_OFF, TOLD, WITH_RUN, Daily
from ..project.view import BEAM
from ..questions import Ask, Question
from ..words import PACIFIC_SALMON, some, survives_spawning
from .book import Book

FIGURES = ["count", "estimated", "coverage", "expansion", "variance"]
_BUSY = 20  # Fish in a day, beside which a day with none is a surprise.
_LAG = 14  # Days by which kelts follow the run.
_IN_STEP = 5  # Days by which fallbacks may.
_HANDFUL = 10  # Fish going down, of which fewer show no pattern.
_FEW, _SOME = 0.01, 0.05  # Of the fish that came up.


def table_of(days: Daily) -> pd.DataFrame:
    """A row for each day, species and stage: its `FIGURES`, the fish that went `down`, and if a station `pressed`."""
    pressed = {part.key for part in days.parts if part.source == "station"}
    rows = [
        {"date": key[0], "species": key[1], "stage": key[2], **row, "pressed": key in pressed}
        for key, row in sorted(days.rows.items())
    ]
    table = pd.DataFrame(rows, columns=["date", "species", "stage", *FIGURES, "down", "pressed"])
    return table.astype(dict.fromkeys([*FIGURES, "down"], float) | {"pressed": bool}).assign(
        date=pd.to_datetime(table["date"])
    )


class Series:
    """Of all years. `days` has `date`, `FIGURES`, `season`, and the `kelts` that `count` does not subtract."""

    def __init__(
        self, own: pd.DataFrame, table: pd.DataFrame, blanks: Iterable[Blank], calendar: Calendar, said: OfCounts
    ) -> None:
        """`own` are the rows of one species in `table`, and of the stages wanted."""
        self._species, self._stages = own["species"].iloc[0], set(own["stage"])
        self._calendar, self._said = calendar, said
        self.warnings: dict[int, list[str]] = defaultdict(list)  # By season.
        smolts = self._stages == {"smolt"}
        others = table[
            ~table.index.isin(own.index) & ((table["stage"] == "smolt") == smolts) & (table["species"] != BEAM)
        ]
        others = others[others["count"].notna() & (others["coverage"] > 0)]
        blank = {
            each.date: each.empty for each in blanks if each.species == self._species and each.stage in self._stages
        }
        self._blank = pd.Series(blank.values(), pd.to_datetime(list(blank)), dtype=bool)
        by_day = own.groupby("date")
        days = (
            by_day[[*FIGURES, "down"]]
            .sum(min_count=1)
            .assign(coverage=by_day["coverage"].min(), pressed=by_day["pressed"].any())
        )
        others_by_season = dict(list(others.groupby(season(others["date"], calendar))))
        parts = []
        for year, rows in days.reset_index().groupby(season(days.index.to_series(), calendar).to_numpy()):
            if year in others_by_season and self._species != BEAM:
                rows = self._with_zeros(rows, others_by_season[year], int(year))
            kelts = 0.0 if smolts else rows["down"].where(self._kelt_days(rows, int(year)), 0)
            rows = rows.assign(count=rows["count"] + kelts, kelts=kelts, season=year)
            parts.append(rows.assign(for_kelts=_only_for_kelts(rows)))
        days = pd.concat(parts, ignore_index=True)
        self._kelt_dates = days.loc[days["kelts"] > 0, "date"].dt.strftime("%Y-%m-%d")
        self.days = days[~days["for_kelts"]].drop(columns="for_kelts")

    def book(self, days: Daily, year: int, of: str) -> Book:
        """The season's account, which must come to its count."""
        found = [
            (date, stage, use, fish)
            for ((date, species, stage), use, _), fish in days.parts.items()
            if species == self._species and self._calendar.holds(year, date)
        ]
        rows = pd.DataFrame(sorted(found), columns=["record", "stage", "use", "number"])
        own = self.days[self.days["season"] == year]
        book = Book("counts", of, rows)
        book.leave_out_stages_but(self._stages)
        book.leave_out("repeat", "the same fish again, from a second source", rows["use"] == REPEAT)
        along, back = ("down", "up") if self._stages == {"smolt"} else ("up", "down")
        passed = book.take("counted", f"counted going {along}", rows["use"] == WITH_RUN)
        told = book.take("provisional", "in text messages, until their records arrive", rows["use"] == TOLD)
        kelt_days = rows["record"].isin(self._kelt_dates)
        book.take("kelts", "kelts going down, not subtracted", (rows["use"] == AGAINST_RUN) & kelt_days)
        returned = book.take("fallbacks", f"went back {back}, and are subtracted", rows["use"] == AGAINST_RUN)
        taken_off = book.take("taken_off", "taken off by hand", rows["use"] == TAKEN_OFF)
        net = passed["number"].sum() + told["number"].sum() - returned["number"].sum() - taken_off["number"].sum()
        if abs(net - own["count"].sum()) > 0.01:
            raise Unbalanced(f"The days' counts do not come to the account of {of}. Please report this.")
        return book

    def _with_zeros(self, own: pd.DataFrame, others: pd.DataFrame, year: int) -> pd.DataFrame:
        """A day when the crew counted only other fish had none of these. A station knows its own zeros."""
        if own["pressed"].any():
            others = others[~others["pressed"]]
        worked = others.groupby("date")["coverage"].max()
        worked = worked[~worked.index.isin(own["date"])]
        empty = self._blank.reindex(worked.index).dropna().astype(bool)
        worked = worked.drop(empty.index[~empty])
        if worked.empty or self._said.unlisted == "missing":
            return own
        inside = worked.index[(worked.index > own["date"].min()) & (worked.index < own["date"].max())]
        if not self._said.unlisted:
            worked = worked.drop(self._left_empty(own, empty.index[empty], inside, year))
            inside = inside.intersection(worked.index)
            self._warn_of_zeros(own, inside.difference(empty.index), year)
        zeros = worked[inside.union(_quiet_ends(own, worked.index))].rename_axis("date").reset_index()
        zeros = zeros.assign(count=0.0, expansion=0.0, variance=0.0, down=0.0, pressed=False)
        return pd.concat([own, zeros]).sort_values("date", ignore_index=True) if len(zeros) else own

    def _left_empty(self, own: pd.DataFrame, empty: pd.Index, inside: pd.Index, year: int) -> pd.Index:
        """The empty cells that are missing days. In a column with no zeros, many scattered ones are the zeros."""
        gaps = empty.intersection(inside)
        if (own["count"] == 0).any() or gaps.empty:
            return empty
        are_zeros = (gaps.to_series().diff().dt.days > 1).sum() >= 2 or len(gaps) >= len(own) / 3
        taken, other = ("zeros", "missing") if are_zeros else ("missing", "zero")
        reason = f"{len(gaps):,} days have an empty cell beside other species' counts, and are taken as {taken}."
        self.warnings[year].append(Question(reason, "If they are not, give {}.", Ask("unlisted", other)))
        return empty[:0] if are_zeros else empty

    def _warn_of_zeros(self, own: pd.DataFrame, zeros: pd.Index, year: int) -> None:
        """Of those in the thick of the run, or left out by a list that writes its other zeros."""
        after = own["date"].searchsorted(zeros)
        fish = own["count"].fillna(own["estimated"]).to_numpy()
        writes_zeros = (fish[1:-1] == 0).any() and not own["pressed"].any()
        odd = zeros[np.minimum(fish[after - 1], fish[after]) >= (1 if writes_zeros else _BUSY)]
        if len(odd):
            reason = f"Only other fish were counted on {some(list(odd.strftime('%Y-%m-%d')))}, so those days are zeros."
            self.warnings[year].append(
                Question(reason, "If these were not looked for, give {}.", Ask("unlisted", "missing"))
            )

    def _kelt_days(self, days: pd.DataFrame, year: int) -> pd.Series:
        """The days whose fish going down had spawned. Any others fell back, and may be counted going up again."""
        said, dates, down = self._said.downstream, days["date"], days["down"].fillna(0)
        if said in (KELTS, FALLBACKS):
            return pd.Series(said == KELTS, days.index)
        if said:
            return dates >= self._calendar.date(year, said)
        up, none = (days["count"].fillna(0) + down).clip(lower=0), pd.Series(False, days.index)
        if not down.any() or not up.any():
            return ~none if survives_spawning(self._species) else none
        lagged = abs(_middle(dates, down) - _middle(dates, up)).days >= _LAG
        outside = ~dates.between(dates[up > 0].min(), dates[up > 0].max())
        late = (lagged and down.sum() >= _SOME * up.sum()) or down[outside].sum() >= _SOME * up.sum()
        late = late and (down.sum() >= _HANDFUL or survives_spawning(self._species))
        if self._species in PACIFIC_SALMON or self._species == BEAM or not (late or survives_spawning(self._species)):
            if late:
                self._warn_of_kelts(down, none, year)
            return none
        during = down.mask(outside, 0)
        if not during.any() and lagged:
            return outside
        in_step = during.any() and abs(_middle(dates, during) - _middle(dates, up)).days <= _IN_STEP
        kelts = ~none if during.any() and not in_step else outside & (lagged or late)
        if down.sum() > _FEW * up.sum():
            self._warn_of_kelts(down, kelts, year)
        return kelts

    def _warn_of_kelts(self, down: pd.Series, kelts: pd.Series, year: int) -> None:
        told = []
        if spawned := down[kelts].sum():
            told.append(f"{spawned:,.0f} are taken for kelts and not subtracted")
        if fell_back := down[~kelts].sum():
            told.append(f"{fell_back:,.0f} are taken for fallbacks and subtracted")
        advice = "Say which they are with {}, or give it the day on which the kelts began."
        ask = Ask("downstream", choices=(KELTS, FALLBACKS))
        self.warnings[year].append(Question(f"Of the fish that went down, {', and '.join(told)}.", advice, ask))


def every_series(
    table: pd.DataFrame, blanks: Sequence[Blank], calendar_of: Callable[[str, str], Calendar], said: OfCounts
) -> pd.DataFrame:
    """`Series.days` of each species and stage."""
    parts = [
        Series(own, table, blanks, calendar_of(species, stage), said).days.assign(species=species, stage=stage)
        for (species, stage), own in table.groupby(["species", "stage"])
    ]
    return pd.concat(parts, ignore_index=True) if parts else table.assign(kelts=0.0, season=0)


def _quiet_ends(own: pd.DataFrame, worked: pd.Index) -> pd.Index:
    """The days worked without a break before the first fish and after the last, unless the run was cut off there."""
    found, days = [], set(worked)
    for end, step in ((own.iloc[0], pd.Timedelta(days=-1)), (own.iloc[-1], pd.Timedelta(days=1))):
        day = end["date"] + step
        while abs(end["count"]) < _BUSY and day in days:
            found.append(day)
            day += step
    return worked[worked.isin(found)]


def _only_for_kelts(days: pd.DataFrame) -> pd.Series:
    """A spell of counting, well apart from the run, in which only kelts passed. The weeks between were not missed."""
    spells = days.groupby((days["date"].diff().dt.days > _LAG).cumsum())
    run = spells["count"].transform("any") | spells["estimated"].transform("any")
    return (spells["kelts"].transform("any") & ~run & run.any()).astype(bool)


def _middle(dates: pd.Series, fish: pd.Series) -> pd.Timestamp:
    return dates[2 * fish.cumsum() >= fish.sum()].iloc[0]
