"""Hugh Smith 2008. Marks, recoveries, weekly passage and ages are the report's.

The spread of fish over a week's days, lengths, sexes and gauge heights are synthetic.
"""

import datetime
import math
import random

from ...project.folder import Project
from ..process import Action
from .script import Timetable, capture, effort, move, published, recoveries, spread

STUDY = """
site = "Hugh Smith Lake (replay, partly synthetic)"
[species]
sockeye = 420
[goal]
low = 8000
high = 18000
[stations.weir]
buttons = ["sockeye"]
asks = ["length", "sex", "scale"]
parts = ["flash", "clock", "display", "keypad", "battery"]
[marking]
rate = 0.1
strata = [
    { mark = "right ventral", from = 2008-06-16, to = 2008-07-18 },
    { mark = "left ventral", from = 2008-07-19, to = 2008-08-15 },
    { mark = "dorsal", from = 2008-08-16, to = 2008-11-03 },
]
[recovery_areas]
"Buschmann Creek" = 1
"Cobb Creek" = 2
"""
IMPORTS = {"ages": "scale-readings"}
_WEIR_COUNT = 3588
_FIRST, _LAST = datetime.date(2008, 6, 17), datetime.date(2008, 11, 3)
_AREAS = {"Weir": 0, "Buschmann Creek": 1, "Cobb Creek": 2}


def scripts(project: Project) -> dict[str, list[Action]]:
    chance, weir = random.Random(2008), Timetable(project)
    days = [_FIRST + datetime.timedelta(n) for n in range((_LAST - _FIRST).days + 1)]
    passed: dict[datetime.date, int] = {}
    weeks, readings = published("hugh-smith-2008-ages"), ["card,scale,age"]
    for row, total in zip(weeks, spread(_WEIR_COUNT, (int(row["passage"]) for row in weeks)), strict=True):
        first, _, last = row["stratum"].partition("-")
        week = [day for day in days if int(first) <= int(day.strftime("%U")) + 1 <= int(last or first)]
        pulses = [
            chance.lognormvariate(0, 0.6) * math.exp(-abs((day - datetime.date(2008, 7, 31)).days) / 14) for day in week
        ]
        passed |= dict(zip(week, spread(total, pulses), strict=True))
        busiest = max(week, key=passed.__getitem__)
        for age in (name for name in list(row)[2:] for _ in range(int(row[name]))):
            card, scale = divmod(len(readings) + 39, 40)
            length = round(chance.gauss(400 + 58 * int(age[2]), 22))
            weir.add(
                busiest, 11, capture(Length=length, Sex=chance.choice("12"), Clip="4", Scale_card=card, Scale=scale + 1)
            )
            readings.append(f"{card},{scale + 1},{age}")
    (project.folder / "scale-readings.csv").write_text("\n".join(readings) + "\n", "utf-8")
    level = 400.0
    for day in days:
        level = 0.75 * level + 70 + chance.expovariate(1 / 45)
        weir.add(
            day, 7, effort("checked", "weir"), ["fill", "C3", {"Gauge": f"{level:.0f}#"}], ["press", 0, passed[day]]
        )
    for (_, first_day, last_day), row in zip(
        project.study.marking.strata, published("hugh-smith-2008-strata"), strict=False
    ):
        stratum = [day for day in days if first_day <= day <= last_day]
        for day, marked in zip(stratum, spread(int(row["marked"]), map(passed.__getitem__, stratum)), strict=True):
            if marked:
                weir.add(day, 12, capture(How_many=marked, Scale_card=0))  # The station knows the day's clip.
    for row in published("hugh-smith-2008-recoveries"):
        entries = recoveries(row) if _AREAS[row["area"]] else [capture(How_many=int(row["unmarked"]))]
        for entry in entries:
            entry[2]["Scale card"] = "0#"
        weir.add(row["date"], 14, move(_AREAS[row["area"]], "carcass"), *entries, move(0, "weir trap"))
    return {"weir": weir.script()}
