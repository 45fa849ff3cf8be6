"""The rest of a season's work: foot surveys, the fishery, the smolt trap and the table of past runs."""

import datetime
from itertools import pairwise

from .run import STREAMS

STREAM_LIFE = 15


def survey(season):
    """Each stream has two reaches, and every fish in a reach is seen."""
    area = 0
    for stream in STREAMS:
        for later, reach in enumerate(("lower", "upper")):
            fish = [each for each in season.fish[later::2] if each.stream == stream and not each.removed]
            start = season.spawning - 5 + 2 * later * season.has("reaches on other days")
            curve = [(day, sum(each.enters <= day < each.dies for each in fish)) for day in range(start, start + 64, 7)]
            for day, live in curve:
                season.write("surveys", day, stream=stream, section=reach, live=live)
            area += sum((b - a) * (then + now) / 2 for (a, then), (b, now) in pairwise(curve))
    season.truths["surveys"] = area / STREAM_LIFE
    if season.has("surveyed once"):
        season.write("surveys", season.spawning + 20, stream="Cedar Creek", section="lower", live=75)
        season.truths["surveys"] += 75


def fishery(season, other):
    """A row for each species that a set caught. A set whose crew was not interviewed has one row, of ND."""
    total = 0
    for day in range(7, 28, 2):
        catches = [season.chance.randint(0 if other else 1, 30) for _ in range(4)]
        catches[0] += day == 7 or day == 27
        if other and day == 15:
            catches = [0] * 4
        for catch in catches:
            if catch:
                season.write("harvest", day, harvest=catch)
            if other:
                season.write("harvest", day, species=other, harvest=season.chance.randint(1, 9))
        missed = season.has("missed interviews") and day % 3 == 0
        if missed:
            season.write("harvest", day, species="" if other else season.species, harvest="ND")
        total += sum(catches) * (4 + missed) / 4
    season.truths["harvest"] = total


def smolt_trap(season):
    """In the spring of the year that names the season. Each week's marks are given to some of its catch."""
    chance, total = season.chance, 0
    april = datetime.date(season.first_day.year, 4, 10)
    sunday = (april - season.first_day).days + 6 - april.weekday()

    def write(day, number, **marks):
        season.write("captures", day, place="Outlet", gear="fyke net", stage="smolt", number=number, **marks)

    for week in range(5):
        start, efficiency = sunday + 7 * week, chance.uniform(0.12, 0.25)
        clip = ("upper caudal", "lower caudal")[week % 2 if season.has("a clip a week") else 0]
        released, release_day = chance.randint(250, 500), start + (6 if season.has("Saturday releases") else 1)
        catches = [chance.randint(50, 600) for _ in range(7)]
        for day, catch in enumerate(catches, start):
            write(day, catch)
            if season.has("hatchery smolts"):
                write(day, catch // 5, seen="adipose")
        back = sum(chance.random() < efficiency for _ in range(released))
        write(release_day, released, applied=clip)
        write(release_day + 1, back - back // 4, seen=clip)
        write(release_day + 2, back // 4, seen=clip)
        total += (sum(catches) + released) * (released + 1) / (back + 1)
    season.truths["smolts"] = total


def past_runs(season):
    """Each brood returns at four and five years in the same shares, so one that is half seen is known."""
    last = season.first_day.year - 2
    recruits = {year: 100 * season.chance.randint(20, 60) for year in range(last - 20, last)}
    for year in range(last - 14, last + 1):
        fours, fives = 0.6 * recruits[year - 4], 0.4 * recruits[year - 5]
        harvest = round((fours + fives) * season.chance.uniform(0.3, 0.6))
        ages = (
            ("4", "5")
            if season.has("total ages")
            else ("42", "52")
            if season.has("gilbert-rich ages")
            else ("1.2", "1.3")
        )
        row = {"year": year, "escapement": fours + fives - harvest, "harvest": harvest}
        if season.has("harvest not known") and year == last - 6:
            row["harvest"] = "ND"
        season.sheets["runs"].append(row | {f"age {ages[0]}": fours, f"age {ages[1]}": fives})
    season.truths["brood-table"] = {year: recruits[year] for year in range(last - 18, last - 4)}
