"""Sets the station's clock, and keeps it and the clock chip in step. Not for interrupts."""

from weirlog_wire import codes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .health import Health
    from .journal import Journal
    from .ports import ClockChip

_MOST_TRIM = 60  # A clock chip further than this from uptime has jumped, not drifted.


class Timekeeper:
    def __init__(self, journal: "Journal", health: "Health", chip: "ClockChip") -> None:
        self._journal = journal
        self._health = health
        self._chip = chip

    def set(self, time: int, cause: int) -> bool:
        """Return whether the clock moved. Raises LogFull or OSError, and leaves it, if that cannot be logged."""
        clock = self._journal.clock
        if clock.state == codes.GOOD and abs(time - clock.now) < 2:
            return False
        self._journal.set_clock(time, cause)
        if cause != codes.BY_CHIP:
            self._health.use("clock", self._chip.write, time)
        return True

    def compare(self) -> None:
        """The chip keeps better time than the crystal, but uptime cannot jump. Raises as `set` does."""
        health, clock = self._health, self._journal.clock
        chip = health.use("clock", self._chip.read)
        if clock.state == codes.LOST and chip is not None and chip >= clock.now:
            self.set(chip, codes.BY_CHIP)  # It did not answer at boot, but it kept time.
        elif clock.state != codes.GOOD or "clock" in health.faults:
            return
        elif chip is not None and abs(chip - clock.now) <= _MOST_TRIM:
            if self._journal.log.free_percent():
                self.set(chip, codes.BY_CHIP)
        elif "clock" in health.parts:
            health.log("clock", codes.JUMPED)
            health.use("clock", self._chip.write, clock.now)
