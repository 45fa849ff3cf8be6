"""The keypad's other forms: a number of fish, gear and effort, losses, the gauge and the clock."""

from weirlog_wire import codes, records

from . import calendar
from .dialog import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .dialog import Form
    from .station import Station

_CHANGES = [(1, "add"), (-1, "subtract"), (0, "went back")]
_ACTIONS = [
    (codes.CHECKED, "check"),
    (codes.OPENED, "set"),
    (codes.CLOSED, "pull"),
    (codes.OUT, "out"),
    (codes.BACK, "back in"),
]


def number(station: "Station") -> "Form":
    buttons = station.settings["buttons"]
    button = yield Question("Species", station.screen.recent[0], [(n, b[2]) for n, b in enumerate(buttons)])
    species, stage, label = buttons[button]
    change = yield Question("Change", 1, _CHANGES)
    fish = yield Question("How many", firm=True)
    if fish:
        direction = codes.with_the_run(stage) * (1 if change else -1)
        station.screen.counted(button)
        said = "%s%d %s" % ("+" if change > 0 else "-", fish, label)
        station.enter(said, records.COUNT, species, stage, direction, -fish if change < 0 else fish)


def other(station: "Station") -> "Form":
    choices = [(_effort, "gear"), (_losses, "dead"), (_gauge, "gauge"), (_move, "place"), (_clock, "clock")]
    form = yield Question("Menu", _effort, choices)
    yield from form(station)


def _gears(default: int) -> Question:
    return Question("Gear", default, list(enumerate(codes.GEARS)))


def _effort(station: "Station") -> "Form":
    action = yield Question("Action", codes.CHECKED, _ACTIONS)
    gear = station.captures.gear
    gear = yield _gears(codes.WEIR if gear == codes.WEIR_TRAP else gear)
    said = codes.GEARS[gear] + " " + codes.ACTIONS[action]
    station.enter(said, records.EFFORT, gear, station.captures.place, action)


def _losses(station: "Station") -> "Form":
    settings = station.settings
    fate = yield Question("Fate", codes.MORTALITY, [(codes.MORTALITY, "died"), (codes.EGG_TAKE, "egg take")])
    species, stage, label = yield Question("Species", settings["kinds"][0], [(k, k[2]) for k in settings["kinds"]])
    seen = 0
    if settings["marks"]:
        seen = yield Question("Clip seen", 0, settings["marks"] + [(0, "none")])
    fish = yield Question("How many", 1, firm=True)
    if fish:
        where = station.captures.gear, station.captures.place
        values = where + (species, stage, 0, 0, fish, seen, 0, 0, 0, 0, 0, 0, 0, fate)
        station.enter("%d dead %s" % (fish, label), records.CAPTURE, *values)


def _gauge(station: "Station") -> "Form":
    height = yield Question("Gauge", -1, most=20000, hint="mm", firm=True)
    if height >= 0:
        station.enter("gauge %d mm" % height, records.READING, codes.WATER_LEVEL, height)


def _move(station: "Station") -> "Form":
    captures = station.captures
    place = yield Question("Place", captures.place, station.settings["places"])
    captures.gear = yield _gears(captures.gear)
    captures.place = place


def _clock(station: "Station") -> "Form":
    while True:
        typed = yield Question("Date", most=20991231, hint="YYYYMMDD", firm=True)
        date = typed // 10000, typed // 100 % 100, typed % 100
        if date[0] > 2020 and 1 <= date[1] <= 12 and calendar.date(calendar.day_number(*date)) == date:
            break
    while True:
        typed = yield Question("Time", -1, most=2359, hint="HHMM, local", firm=True)
        if typed >= 0 and typed % 100 < 60:
            break
    local = calendar.day_number(*date) * calendar.DAY + typed // 100 * 3600 + typed % 100 * 60
    station.set_clock(local - station.clock.offset(local - station.clock.offset(local)), codes.BY_KEYPAD)
