"""Notices a receiver's clock that started wrong, jumped or fell back, and says how to shift what it dated."""

import datetime
import time
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import pairwise

from ... import clocks
from ...clocks import DAY_MS, HOUR_MS
from ...questions import Ask, Question
from ...words import plural, some

_YEAR_MS = 365 * DAY_MS
_LEAP = 300 * DAY_MS  # A step that no slip of an hour or a day explains.
_EARLIEST = 21 * _YEAR_MS  # No receiver logged before 1991, but a lost clock starts from 1970, 1980 or 1990.
_FURTHEST_AHEAD = 5 * _YEAR_MS
_MOST_FALLS = 10_000  # That are kept. A file with so many is in no order of time.
_MOST_TOLD = 4


@dataclass(frozen=True)
class _Span:
    """From one hour to another, in UTC milliseconds."""

    first: int
    last: int

    def __contains__(self, hour: int) -> bool:
        return self.first <= hour <= self.last


@dataclass
class _Fall:
    line: int
    before: int
    after: int
    reached: int  # The latest hour before the clock leapt again.


class Timeline:
    """The hours of a file's hits, and the order in which they came."""

    def __init__(self, zone: datetime.tzinfo) -> None:
        self.hits: Counter[tuple[str, int]] = Counter()  # By site and hour.
        self._zone = zone
        self._lines: dict[int, int] = {}  # The first of each hour.
        self._last: dict[Hashable, int] = {}
        self._fallen: dict[Hashable, _Fall] = {}
        self._falls: list[_Fall] = []
        self._rises = 0

    def count(self, site: str, times: Iterable[int]) -> None:
        for hour, hits in Counter([each // HOUR_MS for each in times]).items():
            self.hits[site, hour * HOUR_MS] += hits

    def step(self, start: int, line: int, series: Hashable = None) -> None:
        """Call at least whenever the hour changes. Rows of one `series` should be in order of time."""
        hour = start - start % HOUR_MS
        self._lines.setdefault(hour, line)
        if hour < start:  # In a zone like Newfoundland's, an hour lies across two of UTC's.
            self._lines.setdefault(hour + HOUR_MS, line)
        last, self._last[series] = self._last.get(series, hour), hour
        if abs(hour - last) > _LEAP:
            self._fallen.pop(series, None)
        if hour < last - 2 * HOUR_MS and len(self._falls) < _MOST_FALLS:
            self._falls.append(_Fall(line, last, hour, hour))
            self._fallen.setdefault(series, self._falls[-1])
        elif hour > last:
            self._rises += 1
            if fall := self._fallen.get(series):
                fall.reached = max(fall.reached, hour)

    def day(self, hour: int) -> str:
        return clocks.local(hour / 1000, self._zone).date().isoformat()

    def years(self) -> set[int]:
        return {int(self.day(hour)[:4]) for hour in self._lines}

    def warnings(self, where: str, is_log: bool) -> list[str]:
        """A table that people have put together may hold seasons that are years apart, and be in any order."""
        eras = self._eras()
        sound = [era for era in eras if era.first > _EARLIEST and era.last < 1000 * time.time() + _FURTHEST_AHEAD]
        wrong = {era: self._why_unsound(era) for era in eras if era not in sound}
        in_order = len(self._falls) <= max(3, self._rises // 10)
        slips, gaps = [], []
        for fall in self._falls if in_order else ():
            above, below = (next(era for era in eras if hour in era) for hour in (fall.before, fall.after))
            if any(hour in span for span in wrong for hour in (fall.before, fall.after)):
                continue
            if fall.before - fall.after <= _LEAP:
                if is_log or (self._rises > len(self._falls) and fall.before - fall.after > DAY_MS):
                    slips.append(fall)
            elif self._line(below) < self._line(above) and self._count(above) < self._count(below):
                gaps.append((below, above))  # It is back where it began, so it may as well have jumped forward.
            elif above.first - below.last > 2 * _LEAP:
                wrong[below] = self._fell(fall)
            elif is_log or above != below:  # The days that it fell among may hold sound hits too, of an earlier season.
                wrong[_Span(fall.after, fall.reached)] = self._fell(fall)
        unblamed = [era for era in sound if era not in wrong]
        for earlier, later in pairwise(unblamed):
            quiet_years = 2 if is_log or later.first > 1000 * time.time() else 5
            if later.first - earlier.last > quiet_years * _YEAR_MS:
                gaps.append((earlier, later))
        told: list[str] = [self._of_wrong(where, span, what) for span, what in wrong.items()]
        told += [self._of_gap(where, *gap) for gap in dict.fromkeys(gaps) if self._at_one_site(*gap)]
        if slips:
            worst = max(slips, key=lambda fall: fall.before - fall.after)
            told.append(
                f"{where} {self._fell(worst)}. Check whether it was reset, or whether two downloads were joined."
            )
        if len(told) > _MOST_TOLD:
            return [*told[:_MOST_TOLD], f"{where} has {len(told) - _MOST_TOLD:,} more faults of its clock."]
        return told

    def _eras(self) -> list[_Span]:
        eras: list[_Span] = []
        for hour in sorted(self._lines):
            if eras and hour - eras[-1].last <= _LEAP:
                eras[-1] = _Span(eras[-1].first, hour)
            else:
                eras.append(_Span(hour, hour))
        return eras

    def _at_one_site(self, earlier: _Span, later: _Span) -> bool:
        return not self._sites(earlier).isdisjoint(self._sites(later))

    def _sites(self, span: _Span) -> set[str]:
        return {site for site, hour in self.hits if hour in span}

    def _why_unsound(self, era: _Span) -> str:
        line = self._line(era)
        if falls := [fall for fall in self._falls if fall.line == line]:
            return self._fell(falls[0])
        return f"has a clock that is years {'ahead' if era.first > _EARLIEST else 'behind'}, from line {line:,}"

    def _fell(self, fall: _Fall) -> str:
        days = f"from {self.day(fall.before)} to {self.day(fall.after)}"
        return f"has a clock that fell back at line {fall.line:,}, {days}"

    def _of_wrong(self, where: str, span: _Span, what: str) -> Question:
        reason, asks = f"{where} {what}. {self._dated(span)}.", self._shifts(span)
        resets = sorted({fall.line for fall in self._falls if fall.after in span and fall.before not in span})
        if len(resets) > 1:
            lines = some([f"{line:,}" for line in resets])
            reason += (
                f" It fell back to those days at lines {lines}; a shift moves all of the days that it names alike."
            )
        return Question(reason, f"Give them an offset with {_each(asks)}.", *asks)

    def _of_gap(self, where: str, earlier: _Span, later: _Span) -> Question:
        years = round((later.first - earlier.last) / _YEAR_MS)
        reason = (
            f"{where} has a clock that jumps {plural(years, 'year')}, between lines {self._line(earlier):,} and "
            f"{self._line(later):,}. {self._dated(earlier)}, and {self._dated(later)}."
        )
        first, second = self._shifts(earlier), self._shifts(later)
        advice = f"If it started wrong, give an offset with {_each(first)}. If it jumped forward, with {_each(second)}."
        return Question(reason, advice, *first, *second)

    def _dated(self, span: _Span) -> str:
        count, days = self._count(span), dict.fromkeys((self.day(span.first), self.day(span.last)))
        return f"{plural(count, 'detection')} {'is' if count == 1 else 'are'} dated {' to '.join(days)}"

    def _shifts(self, span: _Span) -> list[Ask]:
        sites = sorted(self._sites(span))[:_MOST_TOLD]
        days = f"{self.day(span.first)}..{self.day(span.last + HOUR_MS - 1)}"
        return [Ask("shift", "+NdNh", command=f'correct PROJECT "{site}@{days}"') for site in sites]

    def _count(self, span: _Span) -> int:
        return sum(hits for (_, hour), hits in self.hits.items() if hour in span)

    def _line(self, span: _Span) -> int:
        return min(line for hour, line in self._lines.items() if hour in span)


def _each(asks: list[Ask]) -> str:
    return " and ".join("{}" for _ in asks)
