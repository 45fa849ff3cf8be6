"""The readings that the station takes by itself, once an hour. Not for interrupts."""

from weirlog_wire import codes, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from weirlog_wire.shapes import Settings

    from .health import Health
    from .journal import Journal
    from .ports import Board

_HOUR = 3600


class Chores:
    def __init__(self, board: "Board", journal: "Journal", health: "Health", settings: "Settings") -> None:
        self._board = board
        self._journal = journal
        self._health = health
        self._low_battery = settings["low_battery"]
        self._rain_per_tip = settings["rain_per_tip"]
        self._due = 0
        self._converting = False
        self.rain_tips = 0
        self.battery: int | None = None

    def each_second(self) -> bool:
        """Return whether an hour has just begun."""
        uptime = self._journal.clock.uptime
        if self._converting and uptime > self._due - _HOUR + 1:
            self._converting = False
            self._record(codes.WATER_TEMPERATURE, self._health.use("thermometer", self._board.temperature))
        if uptime < self._due:
            return False
        self._due = uptime + _HOUR
        self._each_hour(uptime)
        return True

    def _each_hour(self, uptime: int) -> None:
        health = self._health
        health.use("thermometer", self._board.temperature)
        self._converting = True
        self.battery = health.use("battery", self._board.battery)
        self._record(codes.BATTERY, self.battery)
        if self.battery is not None:
            health.report("battery", codes.LOW if self.battery < self._low_battery else codes.WORKING)
        if "rain" in health.parts and uptime >= _HOUR:
            self._record(codes.RAIN, self.rain_tips * self._rain_per_tip)
            self.rain_tips = 0

    def _record(self, quantity: int, value: "int | None") -> None:
        if value is not None:
            self._journal.note(records.READING, quantity, value)
