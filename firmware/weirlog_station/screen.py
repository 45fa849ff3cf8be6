"""What the display says, and which form has the keys. Allocates, so not for interrupts."""

from weirlog_wire import codes

from . import calendar, menus
from .dialog import Dialog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .station import Station

WARN_BELOW_PERCENT = 30
_MESSAGE_SECONDS = 5


class Screen:
    def __init__(self, station: "Station") -> None:
        self._station = station
        self._dialog: Dialog | None = None
        self._message = ""
        self._message_until = 0
        self._lines: list[str] = []
        self.recent = list(range(len(station.settings["buttons"])))  # Buttons, last pressed first.

    def refresh(self) -> None:
        self._lines = []

    def say(self, message: str, seconds: int = _MESSAGE_SECONDS) -> None:
        self._message, self._message_until = message, self._station.clock.uptime + seconds
        self.refresh()

    def counted(self, button: int) -> None:
        self.recent.remove(button)
        self.recent.insert(0, button)

    def press(self, key: str) -> None:
        station = self._station
        self.refresh()
        dialog = self._dialog
        if dialog:
            self._dialog = None  # So that a form that fails does not keep the keys.
            dialog.press(key)
            self._dialog = dialog if dialog.question else None
        elif key == "A":
            self._dialog = Dialog(station.captures.form)
        elif key == "B":
            self._dialog = Dialog(lambda: menus.number(station))
        elif key == "C":
            self._dialog = Dialog(lambda: menus.other(station))
        elif key == "D":
            station.undo()
        elif key == "#":
            self.recent.append(self.recent.pop(0))

    def lines(self) -> "list[str]":
        if not self._lines:
            self._lines = [line[:20] for line in (self._dialog.lines() if self._dialog else self._home())]
        return self._lines

    def _home(self) -> "list[str]":
        station, clock = self._station, self._station.clock
        day = clock.day(clock.now)
        lines = []
        for button in sorted(self.recent[:2]):
            species, stage, label = station.settings["buttons"][button]
            lines.append("%-8s%5d%7d" % ((label,) + station.journal.ledger.total(species, stage, day)))
        lines += [""] * (2 - len(lines))
        lines.append(self._message if clock.uptime < self._message_until else "A=fish B=add C=menu")
        warnings = self._warnings()
        if warnings:
            return lines + [warnings[clock.uptime // 3 % len(warnings)]]
        minutes = (clock.now + clock.offset(clock.now)) % calendar.DAY // 60
        return lines + ["%d-%02d-%02d %02d:%02d" % (calendar.date(day) + divmod(minutes, 60))]

    def _warnings(self) -> "list[str]":
        station = self._station
        free = station.journal.log.free_percent()
        warnings = [
            "%s %s" % (part.upper(), "LOW" if problem == codes.LOW else "FAULT")
            for part, problem in station.health.faults.items()
        ]
        if free < WARN_BELOW_PERCENT:
            warnings.append("SYNC SOON: %d%% FREE" % free)
        if station.chores.detections_dropped:
            warnings.append("SYNC: TAGS NOT SAVED")
        if station.clock.state != codes.GOOD:
            warnings.append("SET CLOCK: C 5")
        return warnings
