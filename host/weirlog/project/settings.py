"""What a station is told about its study: plain numbers and short labels, ready for JSON."""

import datetime
from zoneinfo import ZoneInfo

from weirlog_wire import codes
from weirlog_wire.shapes import Kind, Settings

from .. import words
from .study import Station, Study

_EPOCH = datetime.date(1970, 1, 1)
HAVE_JACKS = ("chinook", "sockeye", "coho")
_YEARS_AHEAD = 10


def for_station(study: Study, station: Station, first_year: int) -> Settings:
    known = {name: code for code, name in codes.SPECIES.items()} | study.species

    def kind(species: str, stage: str) -> Kind:
        label = species[:8] if stage == "adult" else f"{species[:3]} {stage}"[:8]
        return [known[species], codes.STAGES.index(stage), label]

    marking = study.marking
    also = words.mark_bits(marking.also)
    marks = dict.fromkeys(mark for mark, _, _ in marking.strata)
    kinds = list(dict.fromkeys([*station.buttons, *((name, "adult") for name in study.species)]))[:9]
    return {
        "study": study.id,
        "station": station.name,
        "parts": list(station.parts),
        "buttons": [kind(*button) for button in station.buttons],
        "kinds": [kind(*each) for each in kinds],
        "gear": codes.GEARS.index(station.gear),
        "place": study.recovery_areas.get(station.place, 0),
        "places": [[0, "main site"], *([code, name] for name, code in study.recovery_areas.items())],
        "asks": list(station.asks),
        "lengths": list(study.lengths),
        "smolt_lengths": list(study.smolt_lengths),
        "jack_under": study.jack_under,
        "jack_species": [known[name] for name in HAVE_JACKS],
        "marks": [[words.mark_bits(mark) | also, _short(mark)] for mark in marks],
        "strata": [[(a - _EPOCH).days, (b - _EPOCH).days, words.mark_bits(m) | also] for m, a, b in marking.strata],
        "marks_on": kind(marking.species, marking.stage)[:2],
        "tag_prefixes": list(marking.tag_prefixes),
        "most_at_once": station.most_at_once,
        "marks_per_1000": round(marking.rate * 1000),
        "radio_every": marking.radio_every,
        "band": study.telemetry.band // 10 * 10_000,
        "baud": station.baud,
        "low_battery": round(station.low_battery * 1000),
        "rain_per_tip": round(station.rain_per_tip * 1000),
        "offsets": _offsets(study.zone, first_year),
        "codes": {"species": {name: known[name] for name, _ in kinds}, "places": study.recovery_areas},
        "since": [],
        "moved": False,
    }


def _short(mark: str) -> str:
    return mark.replace("right ", "R ").replace("left ", "L ").replace("upper ", "U ").replace("lower ", "Lo ")


def _offsets(zone: ZoneInfo, first_year: int) -> list[list[int]]:
    """[from this time, seconds east of UTC] for each change of the zone's clocks."""

    def offset(time: int) -> int:
        return int((datetime.datetime.fromtimestamp(time, zone).utcoffset() or datetime.timedelta()).total_seconds())

    start = max((datetime.date(first_year, 1, 1) - _EPOCH).days, 1) * 86400
    changes = [[start, offset(start)]]
    for day in range(start, start + _YEARS_AHEAD * 366 * 86400, 86400):
        if offset(day + 86400) != changes[-1][1]:
            moment = next(t for t in range(day, day + 86401, 900) if offset(t) != changes[-1][1])
            changes.append([moment, offset(moment)])
    return changes
