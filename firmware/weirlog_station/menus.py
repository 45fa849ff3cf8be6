"""The keypad's menu: gear and effort, losses, the gauge, the place and the clock."""

from weirlog_wire import codes, records

from . import calendar
from .dialog import Question

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .capture import Captures
    from .dialog import Form
    from .entries import Entries

_ACTIONS = [
    (codes.CHECKED, "check"),
    (codes.OPENED, "set"),
    (codes.CLOSED, "pull"),
    (codes.OUT, "out"),
    (codes.BACK, "back in"),
]


class Menu:
    def __init__(self, entries: "Entries", captures: "Captures", set_local_time: "Callable[[int], None]") -> None:
        self._entries = entries
        self._captures = captures
        self._set_local_time = set_local_time

    def form(self) -> "Form":
        choices = [
            (self._effort, "gear"),
            (self._captures.losses, "dead"),
            (self._gauge, "gauge"),
            (self._captures.move, "place"),
            (self._clock, "clock"),
        ]
        form = yield Question("Menu", choices[0][0], choices)
        yield from form()

    def _effort(self) -> "Form":
        action = yield Question("Action", codes.CHECKED, _ACTIONS)
        usual = codes.WEIR if self._captures.gear == codes.WEIR_TRAP else self._captures.gear
        gear = yield Question("Gear", usual, list(enumerate(codes.GEARS)))
        said = codes.GEARS[gear] + " " + codes.ACTIONS[action]
        self._entries.enter(said, records.EFFORT, gear, self._captures.place, action)

    def _gauge(self) -> "Form":
        height = yield Question("Gauge", -1, most=20000, hint="mm", firm=True)
        if height >= 0:
            self._entries.enter("gauge %d mm" % height, records.READING, codes.WATER_LEVEL, height)

    def _clock(self) -> "Form":
        while True:
            typed = yield Question("Date", most=20991231, hint="YYYYMMDD", firm=True)
            date = typed // 10000, typed // 100 % 100, typed % 100
            if date[0] > 2020 and 1 <= date[1] <= 12 and calendar.date(calendar.day_number(*date)) == date:
                break
        while True:
            typed = yield Question("Time", -1, most=2359, hint="HHMM, local", firm=True)
            if typed >= 0 and typed % 100 < 60:
                break
        self._set_local_time(calendar.day_number(*date) * calendar.DAY + typed // 100 * 3600 + typed % 100 * 60)
