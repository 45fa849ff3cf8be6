"""The count at the weir."""

from collections import Counter

from .run import COUNTING_DAYS


def count(season):
    up, down = Counter(fish.arrives for fish in season.fish), Counter()
    days = COUNTING_DAYS
    if season.has("fallbacks"):
        season.answers["downstream"] = "fallbacks"
        for fish in season.chance.sample(season.fish, len(season.fish) // 20):
            down[fish.arrives + 1] += 1
            up[fish.arrives + 2] += 1
    if season.has("kelts", "kelts in the run") and season.species == "steelhead":
        season.answers["downstream"] = "kelts"
        for fish in season.chance.sample(season.fish, len(season.fish) // 2):
            down[fish.dies if season.has("kelts") else fish.arrives + season.chance.randint(18, 26)] += 1
        days = max(down) + 4
    for day in range(days):
        season.write("counts", day, stage="adult", up=up[day], down=down[day])
        if season.has("jacks") and up[day] > 10:
            season.write("counts", day, stage="jack", up=up[day] // 10, down=0)
    season.answers["unlisted"] = "zero"
    season.truths["passage"] = season.truths["run-timing"] = len(season.fish)
