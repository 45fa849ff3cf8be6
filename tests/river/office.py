"""Takes a study's notebooks into a project as an office would: by files, by typing, and by syncing a station."""

import csv
import random
import re

from tests.support.command import weirlog
from tests.support.rig import COHO, JACK, SOCKEYE, Rig, at, new_project

from .run import STREAMS
from .study import GOALS, YEAR

_NAMES = ("species", "place", "stream", "section", "tag seen", "tag applied")
_BUTTONS = {("sockeye", "adult"): SOCKEYE, ("coho", "adult"): COHO, ("sockeye", "jack"): JACK}


def save(path, rows):
    columns = list(dict.fromkeys(name for row in rows for name in row))
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        writer.writerows(rows)
    return path


def in_any_case(rows, chance):
    def spelt(text):
        return chance.choice((text, text.upper(), text.lower(), text.replace(" ", "  "), re.sub(r"^Y", "Y ", text)))

    return [{name: spelt(value) if name in _NAMES else value for name, value in row.items()} for row in rows]


class Office:
    def __init__(self, study, folder):
        self.study, self.folder, self.project = study, folder, folder / "project"
        self.chance, self.has = random.Random(study.seed), study.season.has
        self.extra = []  # Files that are named for an estimate, and not imported.
        self.warnings = []  # Of the imports.
        self.typed = {}  # What each typed count was, by its id.
        self.relations = []  # The command that says what a file holds, for each that could be in doubt.
        self.rig = None
        if self.has("station"):
            first = min(row["date"] for row in study.sheets["counts"])
            self.rig = Rig(self.project, self._goals(), sectors=64, start=f"{first} 07:00")
        else:
            new_project(self.project, self._goals())
        if study.season.species != "sockeye":
            self._edit("sockeye = 420", f"{study.season.species} = 540\nsockeye = 420")
        self._counts()
        self._captures()
        for kind in ("surveys", "harvest", "runs"):
            self.take(kind, f"{kind}.csv", study.sheets[kind])

    def take(self, kind, name, rows, says=()):
        path = save(self.folder / name, in_any_case(rows, self.chance) if self.has("any case") else rows)
        for _ in range(1 + self.has("imported twice")):
            self.warnings += weirlog("import", self.project, kind, path, "--json").json["warnings"]
        if says:
            self.relations.append(("import", self.project, kind, path, *says))

    def _goals(self):
        goals = GOALS if self.has("new goal") else {0: GOALS[YEAR]}
        return "".join(
            f"[goal{f'.{year}' if year else ''}]\nlow = {low}\nhigh = {high}\n" for year, (low, high) in goals.items()
        )

    def _edit(self, old, new):
        path = self.project / "study.toml"
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")

    def _type(self, row, number, what):
        cells = {"date": row["date"], "species": row["species"], "number": number}
        sets = [word for name, value in cells.items() for word in ("--set", f"{name}={value}")]
        made = weirlog("correct", self.project, "--add", "counts", *sets, "--why", what, "--json").json
        self.typed[made["id"]] = what

    def _counts(self):
        rows = [dict(row) for row in self.study.sheets["counts"]]
        own = [row for row in rows if row in self.study.season.sheets["counts"] and row["stage"] == "adult"]
        called, late = self.chance.sample([row for row in own if row["up"] - row["down"] > 12], 2)
        if self.has("radio call"):
            self._type(called, called["up"] - called["down"], "the same fish")
        if self.has("late notes"):
            late["up"] -= 3
        if self.rig:
            self._press(rows)
        elif self.has("extra file"):
            self.extra.append(save(self.folder / "counts.csv", self._as_kept(rows)))
        else:
            if self.has("revised copy"):
                draft = [row | {"up": row["up"] + 7} if row is called else row for row in rows]
                self.take(
                    "counts", "counts.csv", self._as_kept([row for row in draft if row["date"] <= own[40]["date"]])
                )
            self.take("counts", "counts.csv", self._as_kept(rows))
        if self.has("late notes"):
            self._type(late, 3, "more fish")

    def _as_kept(self, rows):
        if self.has("a row a fish"):
            return [
                {name: row[name] for name in ("date", "species", "stage")} | {"direction": way, "sex": "U"}
                for row in rows
                for way in ("up", "down")
                for _ in range(row[way])
            ]
        return [row for row in rows if row["up"] or row["down"] or not self.has("zeros left out")]

    def _press(self, rows):
        for day in sorted({row["date"] for row in rows}):
            self.rig.until(at(f"{day} 08:00"))
            self.rig.fill("C1", {})  # The weir is checked, so a day with no fish is a zero.
            for row in (row for row in rows if row["date"] == day):
                self.rig.press(_BUTTONS[row["species"], row["stage"]], row["up"], gap=400)
        self.rig.sync()
        if self.has("codes swapped"):
            self._edit("sockeye = 420\ncoho = 430", "sockeye = 430\ncoho = 420")

    def _captures(self):
        rows = self.study.sheets["captures"]
        grounds = [row for row in rows if row["place"] in STREAMS]
        self.take("captures", "weir book.csv", [row for row in rows if row["place"] not in STREAMS])
        if self.has("two crews"):
            self.take("captures", "north bank.csv", grounds[::2])
            self.take("captures", "south bank.csv", grounds[1::2], ["--separate"])
            return
        if self.has("mended header"):
            unread = [
                {"clip on fish" if name == "seen" else name: value for name, value in row.items()} for row in grounds
            ]
            self.take("captures", "grounds.csv", unread)
        elif self.has("revised copy"):
            self.take("captures", "grounds.csv", [*grounds[: len(grounds) // 2], grounds[5]])
        name = "grounds final.csv" if self.has("revised copy") else "grounds.csv"
        self.take("captures", name, grounds, ["--replaces", "grounds.csv"] if name != "grounds.csv" else ())
