"""A whole synthetic study from a seed: the season to be estimated, and any others in the same notebooks."""

import random
from collections import defaultdict
from dataclasses import dataclass

from . import habits, marking, others, run, weir

YEAR = 2027
GOALS = {0: (100, 200), YEAR: (500, 5000), YEAR + 1: (9000, 9900)}  # By the first season of each.


@dataclass
class Study:
    seed: int
    season: run.Season
    sheets: dict[str, list[dict]]

    @property
    def habits(self):
        return self.season.habits


def study(seed, given=None):
    """With habits drawn at random, unless they are given."""
    chance = random.Random(seed)
    awkward = habits.draw(chance) if given is None else frozenset(given)
    species = "steelhead" if awkward & {"kelts", "kelts in the run"} else "sockeye"
    own = season(chance, awkward, species, YEAR)
    others.past_runs(own)
    seasons = [own]
    if "other years" in awkward:
        seasons += [season(chance, awkward, species, year) for year in (YEAR - 1, YEAR + 1)]
    # Only another species' counts can show that a day with no row was counted.
    if awkward & {"other species", "a row a fish", "zeros left out"}:
        seasons.append(other_species(own))
    sheets = defaultdict(list)
    for each in seasons:
        for kind, rows in each.sheets.items():
            sheets[kind] += rows
    return Study(seed, own, dict(sheets))


def season(chance, awkward, species, year):
    made = run.Season(chance, awkward, species, run.first_day(chance, awkward, year))
    run.arrive(made, chance.randint(700, 1100))
    weir.count(made)
    marking.study(made)
    others.survey(made)
    others.fishery(made, "pink" if "other species" in awkward else None)
    others.smolt_trap(made)
    return made


def other_species(own):
    """Coho, of which some pass on every day that the weir is in. They have marks and tag numbers of their own."""
    made = run.Season(own.chance, own.habits & {"clips and tags", "overwintering", "named weir"}, "coho", own.first_day)
    run.arrive(made, 300)
    for day in sorted({row["date"] for row in own.sheets["counts"]}):
        made.write("counts", (day - own.first_day).days, stage="adult", up=own.chance.randint(1, 5), down=0)
    if "other species" in own.habits:
        marking.study(made)
    return made
