"""A day's and a season's fish by species, and where a camp's own total shows that the office lacks some."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from .. import words
from ..calendars import Calendar
from .daily import Daily, Key, fish_of
from .messages import Message, Tally
from .seasons import Seasons
from .study import Study
from .view import BEAM

Series = tuple[str, str]  # species, stage


@dataclass(frozen=True)
class Shortfall:
    """Fish that a message's total has, and that neither its own day nor any day before it explains.

    With days that were missed, there may be none.
    """

    message: Message
    series: Series
    fish: int  # Below zero if the office has more than the camp.
    missed: list[str]  # The days without a count since the last that was known.
    is_first: bool  # No earlier day of the season is known.
    is_stale: bool  # An earlier day has been sent since, so this total may no longer be the camp's.

    def is_unplaced(self, days: Daily) -> bool:
        """Whether its fish belong in the season's total. If not, it is only a difference to point out."""
        return bool(self.fish) and self.message.date in days.told_days and not self.is_stale


def fish_by_day(days: Daily) -> dict[Key, int]:
    """Net of all that went back, kelts too."""
    return {key: fish_of(row) for key, row in days.rows.items() if row["count"] is not None}


def may_be_kelts(species: str, stage: str, study: Study) -> bool:
    """If not, fish going down are always subtracted."""
    return stage != "smolt" and ("downstream" in study.meanings or species not in (*words.PACIFIC_SALMON, BEAM))


def on(day: str, fish: Mapping[Key, int], days: Daily, seasons: Seasons, start: str | None = None) -> list[Tally]:
    """Each species and stage whose season holds this day, in the study's order. `start` is the seasons'.

    A total includes the fish that only a message's total tells of.
    """
    unplaced = [each for each in shortfalls(days, seasons) if each.is_unplaced(days)]
    by_series: dict[Series, dict[str, int]] = defaultdict(dict, {each.series: {} for each in unplaced})
    for (date, species, stage), number in fish.items():
        by_series[species, stage][date] = number
    found = []
    for series, numbers in by_series.items():
        calendar = seasons.of(*series, start)
        season = _so_far(numbers, day, calendar)
        told = _so_far({each.message.date: each.fish for each in unplaced if each.series == series}, day, calendar)
        if season or told:
            found.append(Tally(*series, season.get(day), sum(season.values()) + sum(told.values())))
    order = {name: at for at, name in enumerate(seasons.study.species)}
    return sorted(found, key=lambda each: (order.get(each.species, len(order)), each.species, each.stage))


def shortfalls(days: Daily, seasons: Seasons) -> Iterator[Shortfall]:
    """Each is told once, at the first message that shows it."""
    recent = [each for each in days.messages if each.date >= days.last_recorded or each.date in days.told_days]
    for series in dict.fromkeys(tally[:2] for message in recent for tally in message.tallies):
        calendar, rows = seasons.of(*series), {key[0]: row for key, row in days.rows.items() if key[1:] == series}
        numbers = {
            date: fish_of(row) - days.beside_messages[date, *series]
            for date, row in rows.items()
            if row["count"] is not None
        }
        explained: dict[int, int] = {}  # By season.
        for message, tally in ((each, tally) for each in recent for tally in each.tallies if tally[:2] == series):
            held, season = _so_far(numbers, message.date, calendar), calendar.opened(message.date)
            gap = tally.total - sum(held.values())
            if season not in explained:
                explained[season] = _changed_here(days, message, series, held, calendar)
                kelts = sum(rows[date]["down"] for date in held) if may_be_kelts(*series, seasons.study) else 0
                if 0 <= gap - explained[season] <= kelts:
                    explained[season] = gap  # The camp's total does not subtract them.
            fish = gap - explained[season]
            before = max((date for date in held if date < message.date), default=None)
            missed = _unheard(before, message.date, days) if before and fish >= 0 else []
            is_first = before is None and fish > 0 and message.date in days.told_days
            is_stale = not (missed or is_first) and _is_stale(message, days)
            if is_stale and not _is_stale(recent[-1], days):
                continue  # A later total says what the camp has now.
            if fish or missed:
                yield Shortfall(message, series, fish, missed, is_first, is_stale)
            explained[season] = gap


def _changed_here(days: Daily, message: Message, series: Series, held: dict[str, int], calendar: Calendar) -> int:
    """By how much the camp's last file already differed from what is held, as after a correction at the office."""
    files = [
        each
        for each in days.arrivals
        if each.date <= message.date
        and each.sender.code == message.sender.code
        and each.edition.serial <= message.edition.serial
    ]
    last = max(files, key=lambda each: each.edition.serial, default=None)
    if not last or not last.date or calendar.opened(last.date) != calendar.opened(message.date):
        return 0
    return last.before.get(series, 0) - sum(fish for date, fish in held.items() if date < last.date)


def _is_stale(message: Message, days: Daily) -> bool:
    return any(each.date < message.date and each.edition.serial > message.edition.serial for each in days.messages)


def _so_far(numbers: Mapping[str, int], day: str, calendar: Calendar) -> dict[str, int]:
    season = calendar.opened(day)
    return {date: number for date, number in numbers.items() if date <= day and calendar.opened(date) == season}


def _unheard(before: str, after: str, days: Daily) -> list[str]:
    first, last = datetime.date.fromisoformat(before), datetime.date.fromisoformat(after)
    between = (str(first + datetime.timedelta(n)) for n in range(1, (last - first).days))
    heard = {date for date, _, _ in days.rows}
    return [date for date in between if date not in heard]
