"""The fish themselves, and the notebooks that are kept on them."""

import datetime
import random
from collections import defaultdict
from dataclasses import dataclass, field

STREAMS = ("Alder Creek", "Birch Creek")
COUNTING_DAYS = 56


@dataclass(eq=False)
class Fish:
    arrives: int  # Days are counted from the weir's first.
    stream: str
    enters: int
    dies: int
    fresh: int
    salt: int
    sex: str
    length: int
    marks: set[str] = field(default_factory=set)
    tag: str = ""
    from_the_weir: bool = False  # Marked in the first event.
    removed: bool = False


@dataclass
class Season:
    """One species' year."""

    chance: random.Random
    habits: frozenset[str]
    species: str
    first_day: datetime.date
    fish: list[Fish] = field(default_factory=list)
    sheets: dict[str, list[dict]] = field(default_factory=lambda: defaultdict(list))  # By kind of record.
    truths: dict[str, object] = field(default_factory=dict)  # By estimate.
    answers: dict[str, str] = field(default_factory=dict)  # What the crew would say, if it were asked.

    def has(self, *habits):
        return not self.habits.isdisjoint(habits)

    def date(self, day):
        return self.first_day + datetime.timedelta(day)

    def write(self, kind, day, **cells):
        self.sheets[kind].append({"date": self.date(day), "species": self.species} | cells)

    @property
    def spawning(self):
        """The first day on which fish may be in the streams."""
        return 190 if self.has("overwintering") else 62


def first_day(chance, habits, year):
    month, day = (12, 1) if "winter run" in habits else (9, 20) if "overwintering" in habits else (6, 15)
    return datetime.date(year, month, day) + datetime.timedelta(chance.randrange(14))


def arrive(season, size):
    chance = season.chance
    for _ in range(size):
        arrives = min(max(round(chance.gauss(27, 8)), 3), COUNTING_DAYS - 4)
        enters = season.spawning + min(max(round(chance.gauss(14, 7)), 0), 30)
        fresh = 2 if season.species == "steelhead" else chance.choice((1, 1, 1, 2))
        salt = 1 if season.species == "coho" else chance.choice((2, 2, 3))
        life, sex, length = chance.randint(10, 20), chance.choice("MF"), round(chance.gauss(400 + 60 * salt, 25))
        season.fish.append(Fish(arrives, chance.choice(STREAMS), enters, enters + life, fresh, salt, sex, length))
    season.answers["season_start"] = f"{season.first_day - datetime.timedelta(45):%m-%d}"
