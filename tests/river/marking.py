"""Marking at the weir, and looking for the marks on the grounds."""

import itertools
import math
from collections import Counter

import numpy as np

from tests.support import textbook

from .run import STREAMS

_VISITS = (6, 13, 20, 27, 34)  # Days after the first fish can be in the streams.
_CLIPS = ("right ventral", "left ventral")


def study(season):
    crew = _Crew(season)
    crew.mark()
    crew.lose()
    if season.has("stream tags"):
        crew.tag_in_the_streams()
    elif season.has("carcasses", "carcasses called dead"):
        crew.walk_for_carcasses()
    else:
        crew.seine()
    crew.tally()


class _Crew:
    def __init__(self, season):
        self.season, self.chance, self.has = season, season.chance, season.has
        self.numbers = itertools.count(1)
        self.examined = self.recaptured = self.lost = 0
        self.tag_met_again = False
        self.measuring = self.has("stream tags")  # Unmeasured fish make rows that are all alike.
        self.weir = {"place": "Weir" if self.has("named weir") else "", "gear": "weir"}
        self.marking = {"place": "Lake", "gear": "seine"} if self.has("marked by seine") else self.weir
        season.answers |= {"marked_at": self.marking["place"] or "weir", "examined_at": ", ".join(STREAMS)}
        if self.has("hatchery clips"):
            for fish in self.chance.sample(season.fish, len(season.fish) // 6):
                fish.marks.add("adipose")

    def handle(self, fish, day, site, marks=(), tag=False, fate="released", **more):
        if self.measuring:
            more |= {"sex": fish.sex, "length": fish.length}
        new_tag = f"Y{next(self.numbers)}" if tag else ""
        cells = {"seen": "+".join(sorted(fish.marks)), "applied": "+".join(marks), "tag seen": fish.tag}
        self.season.write(
            "captures", day, **site, stage="adult", **cells, **{"tag applied": new_tag}, fate=fate, **more
        )
        fish.marks |= set(marks)
        fish.tag = new_tag or fish.tag

    def mark(self):
        self.marked = self.chance.sample(self.season.fish, len(self.season.fish) // 4)
        for fish in sorted(self.marked, key=lambda fish: fish.arrives):
            marks = [_CLIPS[fish.arrives > 27]]
            if self.has("tags alone"):
                marks = []
            elif self.has("tags and punches", "a punch alone"):
                marks = ["punch 8"]
            tag = self.has("tags alone", "tags and punches", "clips and tags")
            age = {"sex": fish.sex, "length": fish.length, "age": self.age(fish)}
            self.handle(fish, fish.arrives, self.marking, marks, tag, **age)
            fish.from_the_weir = True
        if self.has("caught again at the weir"):
            for fish in self.marked[:8]:
                self.handle(fish, fish.arrives + 2, self.marking)
        if self.has("jacks"):
            self.season.write("captures", 25, **self.marking, stage="jack", number=12, fate="released")
        if self.has("lost tags") and self.has("tags and punches", "clips and tags"):
            for fish in self.marked[::9]:
                fish.tag = ""
        self.season.truths["age-composition"] = dict(Counter(fish.fresh + fish.salt + 1 for fish in self.marked))

    def age(self, fish):
        total = fish.fresh + fish.salt + 1
        for habit, notation, age in (
            ("gilbert-rich ages", "gilbert-rich", f"{total}{fish.fresh + 1}"),
            ("total ages", "total", str(total)),
        ):
            if self.has(habit):
                self.season.answers["age_notation"] = notation
                return age
        self.season.answers["age_notation"] = "european"
        return f"{fish.fresh}.{fish.salt}"

    def lose(self):
        for habit, fate, number in (("died at the weir", "dead", 14), ("egg take", "egg take", 30)):
            for fish in self.chance.sample(self.alive(), number) if self.has(habit) else ():
                if self.marking is self.weir or fate == "dead" or not fish.from_the_weir:
                    self.handle(fish, fish.arrives + 3, self.weir, fate=fate)
                    fish.removed = True
                    self.lost += 1

    def alive(self):
        return [fish for fish in self.season.fish if not fish.removed]

    def netted(self, stream, day, share):
        there = [fish for fish in self.alive() if fish.stream == stream and fish.enters <= day < fish.dies]
        return [fish for fish in there if self.chance.random() < share]

    def examine(self, fish):
        self.examined += 1
        self.recaptured += fish.from_the_weir

    def visits(self):
        for visit, day in enumerate(_VISITS):
            for later, stream in enumerate(STREAMS):
                yield visit, self.season.spawning + day + later, stream

    def seine(self):
        """Each fish is punched so that it counts once, unless the habit is to give none."""
        met, punch = set(), "punch 1"
        unknown = self.has("repeats not known")
        if self.has("one punch for both") and self.has("tags and punches"):
            punch, unknown = "punch 8", True  # Then no punch can be trusted to mean "examined".
        self.season.answers |= {"punch": "marked", "repeats": "counted" if unknown else "skipped"}
        for visit, day, stream in self.visits():
            for n, fish in enumerate(self.netted(stream, day, 0.2)):
                again = fish in met
                if again and not unknown and not self.has("repeats punched"):
                    continue  # The crew sees its punch, and writes nothing.
                if not again or unknown:
                    self.examine(fish)
                    self.tag_met_again |= again and bool(fish.tag)
                marks = [] if again or self.has("repeats not known") else [punch]
                if punch == "punch 8" and not fish.from_the_weir:
                    marks = []
                tag = self.has("tagged on the grounds") and not unknown and (visit, n < 3) == (1, True) and not fish.tag
                self.handle(fish, day, {"place": stream, "gear": "seine"}, marks, tag)
                met.add(fish)

    def walk_for_carcasses(self):
        fate = "dead" if self.has("carcasses called dead") else "carcass"
        for _, day, stream in self.visits():
            for fish in self.alive():
                if fish.stream == stream and day + 3 < fish.dies <= day + 10 and self.chance.random() < 0.4:
                    self.examine(fish)
                    self.handle(fish, day + 10, {"place": stream, "gear": "carcass"}, fate=fate)

    def tag_in_the_streams(self):
        """Every fish gets a tag, if it has none, and the punch of the visit."""
        histories = {stream: {} for stream in STREAMS}
        for visit, day, stream in self.visits():
            for fish in self.netted(stream, day, 0.5):
                if fish not in histories[stream]:
                    self.examine(fish)
                elif self.has("lost tags") and not fish.from_the_weir and self.chance.random() < 0.05:
                    fish.tag = ""
                histories[stream].setdefault(fish, [False] * len(_VISITS))[visit] = True
                self.handle(fish, day, {"place": stream, "gear": "seine"}, [f"punch {visit + 1}"], not fish.tag)
        totals = [textbook.jolly_seber(np.array(list(fish.values())))[0] for fish in histories.values()]
        self.season.truths["jolly-seber"] = sum(totals)

    def tally(self):
        marks = sum(not fish.removed for fish in self.marked)
        examined, back = self.examined, self.recaptured
        estimate = (marks + 1) * (examined + 1) / (back + 1) - 1
        unseen = marks if self.tag_met_again else marks - back
        se = math.sqrt((estimate + 1) * unseen * (examined - back) / (back + 1) / (back + 2))
        counted = len(self.season.fish)
        self.season.truths["petersen"] = estimate
        self.season.truths["escapement"] = (estimate if counted < estimate - textbook.Z * se else counted) - self.lost
