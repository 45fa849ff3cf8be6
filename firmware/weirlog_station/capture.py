"""The forms for a fish in hand. The study decides what is asked and what is offered.

Species and sex default to the last fish's, and tag and scale numbers count up. A length, a mark
seen and a death never carry over: each would be a measurement that nobody made.
"""

from weirlog_wire import codes, records

from .dialog import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from weirlog_wire.shapes import Settings

    from .dialog import Form
    from .entries import Entries
    from .journal import Journal

_FIELDS = records.LAYOUTS[records.CAPTURE][2]
_MOST_TAG = 999_999_999
_SEXES = [(1, "male"), (2, "female"), (0, "unknown")]
_FATES = [(codes.RELEASED, "released"), (codes.MORTALITY, "died"), (codes.EGG_TAKE, "egg take")]


class Captures:
    def __init__(self, entries: "Entries", journal: "Journal", settings: "Settings") -> None:
        self._entries = entries
        self._clock = journal.clock
        self._ledger = journal.ledger
        self._settings = settings
        self.gear = settings["gear"]
        self.place = settings["place"]
        self._kind = self._sex = self._punch = 0

    def todays_mark(self) -> int:
        today = self._clock.day(self._clock.now)
        return sum(mark for first, last, mark in self._settings["strata"] if first <= today <= last)

    def marking_due(self, species: int, stage: int) -> bool:
        """Whether fewer fish have been marked than the study's rate asks for."""
        if [species, stage] != self._settings["marks_on"]:
            return False
        season = self._ledger.total(species, stage, self._clock.day(self._clock.now))[1]
        return season * self._settings["marks_per_1000"] >= (self._ledger.marked + 1) * 1000

    def form(self) -> "Form":
        fish = dict.fromkeys(_FIELDS, 0)
        fish["gear"], fish["place"], fish["number"] = self.gear, self.place, 1
        kind = yield from self._describe(fish)
        yield from self._inspect(fish)
        if fish["fate"] == codes.RELEASED:
            yield from self._mark(fish)
        if "scale" in self._settings["asks"] and fish["number"] == 1:
            yield from self._sample(fish)
        self._kind, self._sex = kind, fish["sex"]
        label = "%d %s" % (fish["number"], "jack" if fish["stage"] == codes.JACK else "fish")
        self._entries.enter("saved " + label, records.CAPTURE, *[fish[field] for field in _FIELDS])

    def losses(self) -> "Form":
        kinds, marks = self._settings["kinds"], self._settings["marks"]
        fate = yield Question("Fate", codes.MORTALITY, _FATES[1:])
        species, stage, label = yield Question("Species", kinds[0], [(kind, kind[2]) for kind in kinds])
        seen = 0
        if marks:
            seen = yield Question("Clip seen", 0, marks + [(0, "none")])
        fish = yield Question("How many", 1, firm=True)
        if fish:
            values = self.gear, self.place, species, stage, 0, 0, fish, seen, 0, 0, 0, 0, 0, 0, 0, fate
            self._entries.enter("%d dead %s" % (fish, label), records.CAPTURE, *values)

    def move(self) -> "Form":
        place = yield Question("Place", self.place, self._settings["places"])
        self.gear = yield Question("Gear", self.gear, list(enumerate(codes.GEARS)))
        self.place = place

    def _describe(self, fish: "dict[str, int]") -> "Generator[Question, Any, int]":
        settings, kinds = self._settings, self._settings["kinds"]
        kind = 0
        if len(kinds) > 1:
            kind = yield Question("Species", self._kind, [(n, each[2]) for n, each in enumerate(kinds)])
        fish["species"], fish["stage"] = kinds[kind][:2]
        while "length" in settings["asks"]:
            length = fish["length"] = yield Question("Length", hint="mm; none for a batch")
            least, most = settings["smolt_lengths"] if fish["stage"] == codes.SMOLT else settings["lengths"]
            if not length or least <= length <= most or (yield _sure("%d mm" % length)):
                break
        if not fish["length"]:
            fish["number"] = max(1, (yield Question("How many", 1)))
        elif fish["stage"] != codes.SMOLT and fish["species"] in settings["jack_species"]:
            fish["stage"] = codes.JACK if fish["length"] < settings["jack_under"] else codes.ADULT
        if "sex" in settings["asks"]:
            fish["sex"] = yield Question("Sex", self._sex if fish["number"] == 1 else 0, _SEXES)
        return kind

    def _inspect(self, fish: "dict[str, int]") -> "Form":
        asks = self._settings["asks"]
        if self.place or "seen" in asks:
            if self._settings["marks"]:
                fish["seen"] = yield Question("Clip seen", 0, self._settings["marks"] + [(0, "none")])
            if "tag" in asks and fish["number"] == 1:
                fish["tag_seen"] = yield Question("Tag seen", most=_MOST_TAG)
            if "punches" in asks:
                digits = yield Question("Punches seen", most=88888888, hint="13 = punches 1 and 3")
                fish["seen"] |= sum(128 << n for n in range(1, 9) if str(n) in str(digits))
        if self.gear == codes.CARCASS:
            fish["fate"] = codes.FOUND_DEAD
        else:
            fish["fate"] = yield Question("Fate", codes.RELEASED, _FATES)

    def _mark(self, fish: "dict[str, int]") -> "Form":
        settings, ledger = self._settings, self._ledger
        wanted = [fish["species"], fish["stage"]] == settings["marks_on"]
        if settings["marks"] and not self.place and not fish["seen"]:
            choices = settings["marks"] + [(0, "none")]
            fish["applied"] = yield Question("Clip", self.todays_mark() if wanted else 0, choices)
        if "punches" in settings["asks"]:
            self._punch = yield Question("Punch", self._punch, most=8)
            fish["applied"] |= 128 << self._punch if self._punch else 0
        if fish["number"] > 1:
            return
        while "tag" in settings["asks"] and not fish["tag_seen"]:
            offered = ledger.tag + 1 if wanted else 0
            tag = fish["tag_applied"] = yield Question("Tag", offered, most=_MOST_TAG, hint="0 for no tag")
            if not tag or not ledger.tag_used(tag) or (yield _sure("Tag used")):
                break
        if settings["radio_every"] and not self.place:
            due = wanted and ledger.marked + 1 >= (ledger.radio_tagged + 1) * settings["radio_every"]
            hint = "RADIO-TAG THIS ONE" if due else ""
            offered = ledger.frequency if due else 0
            fish["frequency"] = yield Question("Radio kHz", offered, most=999_999, hint=hint, firm=due)
            if fish["frequency"]:
                fish["code"] = yield Question("Radio code", ledger.code + 1, firm=True)

    def _sample(self, fish: "dict[str, int]") -> "Form":
        ledger = self._ledger
        fish["card"] = yield Question("Scale card", ledger.card, hint="0 for no scale")
        if fish["card"]:
            following = ledger.scale + 1 if fish["card"] == ledger.card else 1
            fish["scale"] = yield Question("Scale", following, most=255)


def _sure(what: str) -> Question:
    return Question(what, False, [(False, "enter it again"), (True, "it is right")], firm=True)
