"""Which season a day is in. A season's start is said, or is found from one species' records.

A season is a year from its start, and is named for the year in which it begins. Days are ISO text,
so nothing here loads pandas.
"""

import bisect
import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .questions import Ask, Question

NEW_YEAR = "01-01"
SEASONS_TO_PROJECT = 6  # The fewest earlier ones from which a run can be projected.

_YEAR = [str(datetime.date(2001, 1, 1) + datetime.timedelta(n))[5:] for n in range(365)]
_PLACE_IN_YEAR = {day: n for n, day in enumerate(_YEAR)} | {"02-29": 58}
SHORTEST_BREAK = 14  # Days without a fish that could lie between two seasons.
_SHORTEST_OVERRULING = 30  # That marks can prefer to a longer one.
_SURE_BREAK = 60  # That outweighs the calendar by itself.
_RIVAL = 2 / 3  # Of the longest break.
_FEW, _SOME = 0.02, 0.05  # Of the fish.
_MONTH = 30


@dataclass(frozen=True)
class Calendar:
    start: str = NEW_YEAR  # Month and day.
    names: Mapping[int, int] = field(default_factory=dict)  # By the year of its start, where that is not its name.
    doubt: Question | None = None  # If the records allow another start too.
    renamed: frozenset[int] = frozenset()  # The seasons that could not be named for their first record.

    def opened(self, day: str) -> int:
        """The year of the last start on or before this day."""
        return int(day[:4]) - (day[5:10] < self.start)

    def name(self, opened: int) -> int:
        return self.names.get(opened, opened)

    def season(self, day: str) -> int:
        return self.name(self.opened(day))

    def opening(self, season: int) -> int:
        return next((opened for opened, name in self.names.items() if name == season), season)

    def holds(self, season: int, day: str) -> bool:
        return self.opened(day) == self.opening(season)

    def date(self, season: int, day: str) -> str:
        """A month and day as a date of this season. A whole date stays as it is."""
        return day if len(day) > 5 else f"{self.opening(season) + (day < self.start)}-{day}"


class Evidence:
    """What the records of one species say of its seasons."""

    def __init__(self) -> None:
        self.fish: Counter[str] = Counter()  # By day. A day that was worked and had none is here as 0.
        # By day and by mark: fish that were released with it, and fish that were seen with it.
        self.released: dict[str, set[str]] = defaultdict(set)
        self.recaptured: Counter[tuple[str, str]] = Counter()
        # The days on which fish came up, and by day the fish that were found spawning, dead or leaving.
        self.arrived: set[str] = set()
        self.followed: Counter[str] = Counter()

    def add(self, kind: str, row: Mapping[Any, Any]) -> None:
        """A record of one of `kinds.KINDS`, or for counts a day with its `count`, `estimated` and `down`."""
        day = str(row["date"])[:10]
        if kind == "counts":
            down = _number(row["down"])
            up = _number(row["count"]) + down + _number(row["estimated"])
            self._note(day, arrived=up, followed=down)
        elif kind == "captures":
            self._capture(day, row)
        elif kind == "surveys":
            self._note(day, followed=_number(row["live"]) + _number(row["dead"]))
        else:
            self.fish[day] += _number(row.get("harvest", 1))

    def _capture(self, day: str, row: Mapping[Any, Any]) -> None:
        dead = row["gear"] == "carcass"
        self._note(day, arrived=0 if dead else row["number"], followed=row["number"] if dead else 0)
        for mark in _marks(row["applied"], row["tag_applied"]):
            self.released[mark].add(day)
        for mark in _marks(row["seen"], row["tag_seen"]):
            self.recaptured[day, mark] += row["number"]

    def _note(self, day: str, arrived: float = 0, followed: float = 0) -> None:
        self.fish[day] += round(max(arrived, 0) + followed)
        if arrived > 0:
            self.arrived.add(day)
        if followed:
            self.followed[day] += round(followed)


class _Break(NamedTuple):
    """A time of year in which no year has a fish."""

    days: int
    calendar: Calendar


def find(evidence: Evidence, said: str | None = None) -> Calendar:
    """Seasons part where the fish are absent for longest, unless that would part them from their marks or their run."""
    if said or not evidence.fish:
        return Calendar(said or NEW_YEAR)
    if breaks := _breaks(evidence):
        chosen, doubt = _choose(evidence, breaks)
    else:
        chosen, doubt = _all_year_round(evidence)
    firsts: dict[int, int] = {}
    for day in sorted(evidence.fish):
        firsts.setdefault(chosen.opened(day), int(day[:4]))
    names = _names(firsts)
    return Calendar(chosen.start, names, doubt, frozenset(name for at, name in names.items() if name != firsts[at]))


def days_apart(earlier: str, later: str) -> int:
    return (datetime.date.fromisoformat(later) - datetime.date.fromisoformat(earlier)).days


def of_days(days: Iterable[str], fish: Iterable[float]) -> Calendar:
    evidence = Evidence()
    for day, number in zip(days, fish, strict=True):
        evidence.fish[day] += round(abs(_number(number)))
    return find(evidence)


def _marks(clips: str, tag: str) -> list[str]:
    found = clips.split("+") if clips else []
    return [*found, "".join(tag.upper().split())] if tag else found


def _number(value: Any) -> Any:
    return 0 if value is None or value != value else value


def _stretches(taken: set[int]) -> list[list[int]]:
    """The runs of days of the year between those taken, round New Year too."""
    ends = sorted(taken)
    return [[n % 365 for n in range(a + 1, b)] for a, b in zip(ends, [*ends[1:], ends[0] + 365], strict=True)]


def _breaks(evidence: Evidence) -> list[_Break]:
    worked = {_PLACE_IN_YEAR[day[5:]] for day in evidence.fish}
    busy = {_PLACE_IN_YEAR[day[5:]] for day, fish in evidence.fish.items() if fish} or worked
    idle = _stretches(worked)
    found = []
    for empty in _stretches(busy):
        if len(empty) >= SHORTEST_BREAK:
            # The start goes where nobody was counting, so that a run keeps its own zeros.
            quiet = max((days for days in idle if days and days[0] in empty), key=len, default=empty)
            start = NEW_YEAR if 0 in quiet or 364 in quiet else _YEAR[quiet[len(quiet) // 2]]
            found.append(_Break(len(empty), Calendar(start)))
    return found


def _choose(evidence: Evidence, breaks: list[_Break]) -> tuple[Calendar, Question | None]:
    longest = max(each.days for each in breaks)
    if longest < _SURE_BREAK and all(each.calendar.start != NEW_YEAR for each in breaks):
        breaks = [*breaks, _Break(longest, Calendar())]
    long_enough = [each for each in breaks if each.days >= min(longest, _SHORTEST_OVERRULING)]
    breaks = _not_parting(long_enough, _pairs(evidence.released, evidence.recaptured))
    followers = _pairs({"": evidence.arrived}, Counter({(day, ""): fish for day, fish in evidence.followed.items()}))
    if followers.total() > _SOME * evidence.fish.total():
        breaks = _not_parting(breaks, followers)
    longest = max(each.days for each in breaks)
    rivals = _not_parting([each for each in breaks if each.days >= _RIVAL * longest], followers)

    def seasons(each: _Break) -> int:
        return len({each.calendar.opened(day) for day, fish in evidence.fish.items() if fish})

    best, *others = sorted(rivals, key=lambda each: (seasons(each), each.calendar.start != NEW_YEAR, -each.days))
    others = [each for each in others if _moved(evidence, best.calendar, each.calendar) > _FEW]
    if not others or (seasons(best) == 1 and best.days == longest >= _SURE_BREAK):
        return best.calendar, None
    other = others[0].calendar.start
    reason = f"Seasons are taken to begin on {best.calendar.start}, but the records would also allow {other}."
    return best.calendar, Question(reason, "Say which with {}.", Ask("season_start", other))


def _pairs(firsts: Mapping[str, set[str]], seconds: Counter[tuple[str, str]]) -> Counter[tuple[str, str]]:
    """Fish by two days: that of the last first thing in the year before a second one, and the second's."""
    in_order = {mark: sorted(days) for mark, days in firsts.items()}
    pairs: Counter[tuple[str, str]] = Counter()
    for (day, mark), fish in seconds.items():
        days = in_order.get(mark, [])
        at = bisect.bisect_right(days, day)
        if at and days[at - 1] > f"{int(day[:4]) - 1}{day[4:]}":
            pairs[days[at - 1], day] += fish
    return pairs


def _not_parting(breaks: list[_Break], pairs: Counter[tuple[str, str]]) -> list[_Break]:
    """Those that keep most pairs of days in one season, or all if none does."""

    def parted(calendar: Calendar) -> int:
        return sum(fish for (first, then), fish in pairs.items() if calendar.opened(first) != calendar.opened(then))

    return [each for each in breaks if 2 * parted(each.calendar) <= pairs.total()] or breaks


def _moved(evidence: Evidence, one: Calendar, other: Calendar) -> float:
    """The share of the fish that the two calendars group differently."""
    groups: Counter[tuple[int, int]] = Counter()
    for day, fish in evidence.fish.items():
        groups[one.opened(day), other.opened(day)] += fish
    groups = +groups
    if len(groups) == len({a for a, _ in groups}) == len({b for _, b in groups}):
        return 0
    between = sum(fish for (a, b), fish in groups.items() if a != b)
    return min(between, groups.total() - between) / groups.total()


def _all_year_round(evidence: Evidence) -> tuple[Calendar, Question | None]:
    """With no break, seasons are calendar years unless that would cut the run near its height."""
    fish = [0] * 365
    for day, number in evidence.fish.items():
        fish[_PLACE_IN_YEAR[day[5:]]] += number
    around = [sum(fish[(n + step) % 365] for step in range(-_MONTH // 2, _MONTH // 2)) for n in range(365)]
    if around[0] <= _FEW * sum(fish):
        return Calendar(), None
    quietest = _YEAR[around.index(min(around))]
    start, other = (quietest, NEW_YEAR) if around[0] > 1.5 * sum(around) / 365 else (NEW_YEAR, quietest)
    reason = f"Fish pass all year round, and seasons are taken to begin on {start}."
    return Calendar(start), Question(reason, "Say when the study's begin, as with {}.", Ask("season_start", other))


def _names(names: dict[int, int]) -> dict[int, int]:
    """The year of each season's first record. If two would share it, all are named as most of them are."""
    if len(set(names.values())) < len(names):
        late = 2 * sum(name > opened for opened, name in names.items()) > len(names)
        return {opened: opened + late for opened in names}
    return names
