"""What the station does by itself: readings, and checks on its clock and inputs. Not for interrupts."""

from weirlog_wire import codes, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .station import Station

_HOUR = 3600
_MOST_TRIM = 60  # A clock chip further than this from uptime has jumped, not drifted.


class Chores:
    def __init__(self, station: "Station") -> None:
        self._station = station
        self._due = 0
        self._converting = False
        self._switches_dropped = 0
        self.rain_tips = self.detections_dropped = 0
        self.battery: int | None = None

    def each_second(self) -> None:
        station = self._station
        health, board = station.health, station.board
        station.receiver.flush(station.clock.uptime)
        if "beams" in station.settings["parts"]:
            health.report("beams", codes.FAILING if station.beams.stuck(board.ticks()) else codes.WORKING)
        if station.journal.degraded and "flash" in station.settings["parts"]:
            health.report("flash", codes.FAILING)
        if station.switches.dropped != self._switches_dropped:
            health.log("buttons", codes.DROPPED, station.switches.dropped - self._switches_dropped)
            self._switches_dropped = station.switches.dropped
            station.refuse("PRESSES WERE MISSED")
        if self._converting and station.clock.uptime > self._due - _HOUR + 1:
            self._converting = False
            self._record(codes.WATER_TEMPERATURE, health.use("thermometer", board.temperature))
        if station.clock.uptime >= self._due:
            self._due = station.clock.uptime + _HOUR
            self._each_hour()

    def _each_hour(self) -> None:
        station = self._station
        health, settings = station.health, station.settings
        health.use("thermometer", station.board.temperature)
        self._converting = True
        self.battery = health.use("battery", station.board.battery)
        self._record(codes.BATTERY, self.battery)
        if self.battery is not None:
            health.report("battery", codes.LOW if self.battery < settings["low_battery"] else codes.WORKING)
        if "rain" in settings["parts"] and station.clock.uptime >= _HOUR:
            self._record(codes.RAIN, self.rain_tips * settings["rain_per_tip"])
            self.rain_tips = 0
        if station.receiver.garbled:
            health.log("receiver", codes.GARBLED, station.receiver.garbled)
        if self.detections_dropped:
            health.log("receiver", codes.DROPPED, self.detections_dropped)
        station.receiver.garbled = self.detections_dropped = 0
        self._compare_clocks()

    def _record(self, quantity: int, value: "int | None") -> None:
        if value is not None:
            self._station.note(records.READING, quantity, value)

    def _compare_clocks(self) -> None:
        """The chip keeps better time than the crystal, but uptime cannot jump."""
        station = self._station
        chip = station.health.use("clock", station.board.clock.read)
        if station.clock.state == codes.LOST and chip is not None and chip >= station.clock.now:
            station.set_clock(chip, codes.BY_CHIP)  # It did not answer at boot, but it kept time.
        elif station.clock.state != codes.GOOD or "clock" in station.health.faults:
            return
        elif chip is not None and abs(chip - station.clock.now) <= _MOST_TRIM:
            if station.journal.log.free_percent():
                station.set_clock(chip, codes.BY_CHIP)
        elif "clock" in station.settings["parts"]:
            station.health.log("clock", codes.JUMPED)
            station.health.use("clock", station.board.clock.write, station.clock.now)
