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
    """Fish that a message's total has, and that neither its own day nor any day before it explains."""

    message: Message
    series: Series
    fish: int  # Below zero if the office has more than the camp.
    missed: list[str]  # The days without a count since the last that was known.
    is_first: bool  # No earlier day of the season is known.


def fish_by_day(days: Daily) -> dict[Key, int]:
    """Net of all that went back, kelts too."""
    return {key: fish_of(row) for key, row in days.rows.items() if row["count"] is not None}


def may_be_kelts(species: str, stage: str, study: Study) -> bool:
    """If not, fish going down are always subtracted."""
    return stage != "smolt" and ("downstream" in study.meanings or species not in (*words.PACIFIC_SALMON, BEAM))


def on(day: str, fish: Mapping[Key, int], days: Daily, seasons: Seasons, start: str | None = None) -> list[Tally]:
    """Each species and stage whose season holds this day, in the study's order. `start` is the seasons'.

    A total is the camp's own where its latest word is a text message, so it includes the days that were missed.
    """
    told = _told_totals(day, days)
    by_series: dict[Series, dict[str, int]] = defaultdict(dict, {series: {} for series in told})
    for (date, species, stage), number in fish.items():
        by_series[species, stage][date] = number
    found = []
    for (species, stage), numbers in by_series.items():
        season = _so_far(numbers, day, seasons.of(species, stage, start))
        since, total = told.get((species, stage), ("", 0))
        if since and not _so_far({since: 0}, day, seasons.of(species, stage, start)):
            since, total = "", 0  # That was another season's.
        if season or since:
            total += sum(number for date, number in season.items() if date > since)
            found.append(Tally(species, stage, season.get(day), total))
    order = {name: at for at, name in enumerate(seasons.study.species)}
    return sorted(found, key=lambda each: (order.get(each.species, len(order)), each.species, each.stage))


def shortfalls(days: Daily, seasons: Seasons) -> Iterator[Shortfall]:
    """Each is told once, at the first message that shows it."""
    recent = [each for each in days.messages if each.date >= days.last_recorded or each.date in days.told_days]
    for series in dict.fromkeys(tally[:2] for message in recent for tally in message.tallies):
        calendar, rows = seasons.of(*series), {key[0]: row for key, row in days.rows.items() if key[1:] == series}
        numbers = {date: fish_of(row) for date, row in rows.items() if row["count"] is not None}
        explained: dict[int, int] = {}  # By season.
        for message, tally in ((each, tally) for each in recent for tally in each.tallies if tally[:2] == series):
            held, season = _so_far(numbers, message.date, calendar), calendar.opened(message.date)
            gap = tally.total - sum(held.values())
            kelts = sum(rows[date]["down"] for date in held) if may_be_kelts(*series, seasons.study) else 0
            if season not in explained and 0 <= gap <= kelts:
                explained[season] = gap  # The camp's total does not subtract them.
            if fish := gap - explained.get(season, 0):
                before = max((date for date in held if date < message.date), default=None)
                missed = _unheard(before, message.date, days) if before else []
                yield Shortfall(message, series, fish, missed, before is None and message.date in days.told_days)
            explained[season] = gap


def _told_totals(day: str, days: Daily) -> dict[Series, tuple[str, int]]:
    """(date, total) of the last provisional message up to this day, unless records have come for a later one."""
    return {
        tally[:2]: (message.date, tally.total)
        for message in days.messages
        if days.last_recorded <= message.date <= day and message.date in days.told_days
        for tally in message.tallies
    }


def _so_far(numbers: Mapping[str, int], day: str, calendar: Calendar) -> dict[str, int]:
    season = calendar.opened(day)
    return {date: number for date, number in numbers.items() if date <= day and calendar.opened(date) == season}


def _unheard(before: str, after: str, days: Daily) -> list[str]:
    first, last = datetime.date.fromisoformat(before), datetime.date.fromisoformat(after)
    between = (str(first + datetime.timedelta(n)) for n in range(1, (last - first).days))
    heard = {date for date, _, _ in days.rows}
    return [date for date in between if date not in heard]
