"""The office's whiteboard: a line for each weir in a folder.

pandas is loaded only for a weir that needs it: one with a run to project, or with fish that may be kelts.
"""

from __future__ import annotations

import datetime
import sqlite3
import statistics
import time
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..calendars import SEASONS_TO_PROJECT, Calendar
from ..errors import BadInput, Failure
from ..project import checks, office, senders, tallies
from ..project.daily import Daily, daily
from ..project.messages import Tally
from ..project.seasons import Seasons
from ..project.view import View
from ..questions import reason
from ..words import plural, series_name, span

if TYPE_CHECKING:
    from ..season import Season

HEADER = ("Weir", "Yesterday", "Season so far", "Usual by then", "Goal", "Projection", "Last heard")
_MOST_SILENCE = 30  # Days without a count, after which the season is taken to be over.
_MOST_UNPLACED = 0.05  # Of the fish. With more on no day, a projection from the days would be too low.


@dataclass(frozen=True)
class Earlier:
    """Fish by the same date in earlier seasons."""

    seasons: int
    median: int
    least: int
    most: int


@dataclass(frozen=True)
class Projected:
    estimate: float
    ci: tuple[float, float]


@dataclass(frozen=True)
class Weir:
    """Its figures are of its main species, and its fields are the keys of the JSON."""

    project: str  # Its folder's name.
    site: str
    error: str | None = None  # Why it cannot be read.
    species: str | None = None
    season: int | None = None
    yesterday: int | None = None
    last_day: str | None = None
    last_count: int | None = None
    so_far: int | None = None
    provisional: bool = False  # Some of that came by text message.
    counted: dict[str, int] = field(default_factory=dict)  # The season so far, of every species.
    earlier: Earlier | None = None
    goal: tuple[float, float] | None = None
    projection: Projected | None = None
    last_heard: str | None = None  # In the weir's time.
    heard_by: str | None = None
    hours_silent: float | None = None
    attention: list[str] = field(default_factory=list)

    def cells(self) -> list[tuple[str, str]]:
        """Under `HEADER`, after the first: each a figure, and a note on it."""
        if self.error or self.so_far is None:
            return [("cannot be read" if self.error else "no daily counts", ""), *[("", "")] * 4, self._heard()]
        so_far = f"{self.species} {self.season}{', provisional' if self.provisional else ''}"
        return [
            self._day(),
            (f"{self.so_far:,}", so_far),
            self._earlier(),
            self._goal(),
            self._to_come(),
            self._heard(),
        ]

    def briefly(self) -> list[str]:
        """The whole line, narrow enough for a terminal."""
        day, so_far, earlier, goal, to_come, heard = (figure for figure, _ in self.cells())
        if self.yesterday is None and self.last_count is not None:
            day = f"none ({self.last_count:,} on {self.last_day})"
        if so_far:
            so_far += f" {self.species}{', provisional' if self.provisional else ''}"
        if self.projection:
            to_come += f" ({self._to_come()[1]})"
        return [self.site, day, so_far, earlier, goal, to_come, heard]

    def _day(self) -> tuple[str, str]:
        if self.yesterday is not None:
            return f"{self.yesterday:,}", ""
        return "no count", "" if self.last_count is None else f"{self.last_count:,} on {self.last_day}"

    def _earlier(self) -> tuple[str, str]:
        if not (past := self.earlier):
            return "", ""
        spread = f", {past.least:,} to {past.most:,}" if past.seasons > 1 else ""
        return f"{past.median:,}", f"{'median of ' if spread else ''}{plural(past.seasons, 'year')}{spread}"

    def _goal(self) -> tuple[str, str]:
        if not self.goal or self.so_far is None:
            return "", ""
        low, high = self.goal
        standing = "above it" if self.so_far > high else "reached"
        if self.so_far < low:
            standing = f"{max(self.so_far, 0) * 100 // low:.0f}% of its low end"
        return f"{low:,.0f} to {high:,.0f}", standing

    def _to_come(self) -> tuple[str, str]:
        if not (run := self.projection):
            return "", ""
        return f"{run.estimate:,.0f}", f"{run.ci[0]:,.0f} to {run.ci[1]:,.0f}"

    def _heard(self) -> tuple[str, str]:
        if self.last_heard is None or self.hours_silent is None:
            return "" if self.error else "never", ""
        seconds = 3600 * self.hours_silent
        return "just now" if seconds < 120 else f"{span(seconds)} ago", f"{self.heard_by}, {self.last_heard}"


def weirs(folder: Path) -> list[Weir]:
    found = []
    first: dict[senders.Sender, Path] = {}
    for path in office.projects(folder):
        try:
            with office.opened(path) as project:
                weir, sender = _of(View(project)), senders.of_study(project.study)
        except Exception as error:  # Whatever is wrong with one must not hide the others.
            found.append(_unread(path, error))
            continue
        if first.setdefault(sender, path) != path:
            weir.attention.append(f"It is a copy of the project {first[sender].name}. Merge them, and move one away.")
        found.append(weir)
    return found


def _unread(path: Path, error: Exception) -> Weir:
    if isinstance(error, BadInput | Failure):
        why = reason(error.message)
    elif isinstance(error, OSError | sqlite3.Error):
        why = f"{path} cannot be read: {error}. If nothing else has it open, restore it from a backup."
    else:
        why = f"{path} holds something that cannot be read ({error!r}). Restore it from a backup."
    return Weir(path.name, path.name, error=why, attention=[why])


def _of(view: View) -> Weir:
    study, days = view.study, daily(view)
    weir = _with_last_word(Weir(view.project.folder.name, study.site), view)
    fish, seasons = tallies.fish_by_day(days), Seasons(view, days)
    if any(row["down"] and tallies.may_be_kelts(*key[1:], study) for key, row in days.rows.items()):
        fish = _season(view, days).fish_by_day
    if not fish:
        return replace(weir, attention=checks.problems(view, days))
    last_day = max(day for day, _, _ in fish)
    counted = tallies.on(last_day, fish, days, seasons)
    main = next((tally for tally in counted if tally.total), counted[0])
    calendar, today = seasons.of(*main[:2]), study.today()
    own = {key[0]: number for key, number in fish.items() if key[1:] == main[:2]}
    weir.attention.extend(checks.problems(view, days, lambda day: calendar.opened(day) >= calendar.opened(last_day)))
    if 1 < (today - datetime.date.fromisoformat(last_day)).days <= _MOST_SILENCE:
        weir.attention.insert(0, f"There is no count since {last_day}.")
    weir = replace(
        weir,
        species=series_name(*main[:2]),
        season=calendar.season(last_day),
        yesterday=own.get(str(today - datetime.timedelta(1))),
        last_day=last_day,
        last_count=main.day,
        so_far=main.total,
        provisional=any(calendar.opened(day) == calendar.opened(last_day) for day in days.told_days),
        counted={series_name(*tally[:2]): tally.total for tally in counted},
        earlier=_earlier(own, days, main, calendar, last_day),
        goal=study.goal(calendar.season(last_day)) if main[:2] == (study.main_species, "adult") else None,
    )
    placed = sum(number for day, number in own.items() if calendar.opened(day) == calendar.opened(last_day))
    if not weir.earlier or weir.earlier.seasons < SEASONS_TO_PROJECT:
        return weir
    if main.total - placed > _MOST_UNPLACED * main.total:
        weir.attention.append("There is no projection until the missed counts have come.")
        return weir
    return replace(weir, projection=_projection(_season(view, days, main, weir.season)))


def _earlier(own: dict[str, int], days: Daily, main: Tally, calendar: Calendar, day: str) -> Earlier | None:
    """With the agency's estimates for days that it missed."""
    guessed = {key[0]: row["estimated"] for key, row in days.rows.items() if key[1:] == main[:2] and row["estimated"]}
    by_then: Counter[int] = Counter()
    for date, fish in (*own.items(), *guessed.items()):
        if calendar.opened(date) < calendar.opened(day):
            season = calendar.season(date)
            by_then[season] += round(fish) if date <= calendar.date(season, day[5:]) else 0
    if not (totals := list(by_then.values())):
        return None
    return Earlier(len(totals), round(statistics.median(totals)), min(totals), max(totals))


def _season(view: View, days: Daily, main: Tally | None = None, year: int | None = None) -> Season:
    from ..analysis.held import Held
    from ..analysis.picks import Picks
    from ..season import Season

    return Season(Held(view, days), Picks(year, main.species, main.stage) if main else Picks())


def _projection(season: Season) -> Projected | None:
    from ..methods.projection import METHOD

    result = season.result(METHOD)
    if result is None or result.estimate is None or not result.ci or not METHOD.worth_reporting(result):
        return None
    return Projected(result.estimate, result.ci)


def _with_last_word(weir: Weir, view: View) -> Weir:
    query = """SELECT at, 'text' FROM messages UNION ALL SELECT at, 'file' FROM arrivals
               UNION ALL SELECT at, 'sync' FROM syncs UNION ALL SELECT at, 'import' FROM imports
               UNION ALL SELECT at, 'typed' FROM corrections WHERE action = 'add'"""
    now = time.time()
    # A camp's laptop may be ahead of the office's.
    at, how = max((row for row in view.db.execute(query) if row[0] <= now), default=(None, None))
    if at is None:
        return weir
    when = f"{view.project.local(at):%Y-%m-%d %H:%M}"
    return replace(weir, last_heard=when, heard_by=how, hours_silent=round((now - at) / 3600, 2))
