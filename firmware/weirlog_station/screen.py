"""What the display says, and which form has the keys. Allocates, so not for interrupts."""

from weirlog_wire import codes

from . import calendar
from .dialog import Dialog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from weirlog_wire.shapes import Kind

    from .dialog import Form
    from .health import Health
    from .journal import Journal

WARN_BELOW_PERCENT = 30
_MESSAGE_SECONDS = 5


class Screen:
    def __init__(self, journal: "Journal", health: "Health", buttons: "list[Kind]") -> None:
        self._journal = journal
        self._health = health
        self._buttons = buttons
        self._dialog: Dialog | None = None
        self._message = ""
        self._message_until = 0
        self._lines: list[str] = []
        self._faults_shown = 0
        self.recent = list(range(len(buttons)))  # Buttons, last pressed first.

    def refresh(self) -> None:
        self._lines = []

    def say(self, message: str, seconds: int = _MESSAGE_SECONDS) -> None:
        self._message, self._message_until = message, self._journal.clock.uptime + seconds
        self.refresh()

    def counted(self, button: int) -> None:
        self.recent.remove(button)
        self.recent.insert(0, button)

    def show_next_total(self) -> None:
        self.recent.append(self.recent.pop(0))

    def open(self, form: "Callable[[], Form]") -> None:
        self._dialog = Dialog(form)

    def press(self, key: str) -> bool:
        """Give a key to the open form; return whether there was one to take it."""
        self.refresh()
        dialog = self._dialog
        if not dialog:
            return False
        self._dialog = None  # So that a form that fails does not keep the keys.
        dialog.press(key)
        if dialog.question:
            self._dialog = dialog
        return True

    def lines(self) -> "list[str]":
        if not self._lines or self._faults_shown != self._health.changes:
            self._faults_shown = self._health.changes
            self._lines = [line[:20] for line in (self._dialog.lines() if self._dialog else self._home())]
        return self._lines

    def _home(self) -> "list[str]":
        clock = self._journal.clock
        day = clock.day(clock.now)
        lines = []
        for button in sorted(self.recent[:2]):
            species, stage, label = self._buttons[button]
            lines.append("%-8s%5d%7d" % ((label,) + self._journal.ledger.total(species, stage, day)))
        lines += [""] * (2 - len(lines))
        lines.append(self._message if clock.uptime < self._message_until else "A=fish B=add C=menu")
        warnings = self._warnings()
        if warnings:
            return lines + [warnings[clock.uptime // 3 % len(warnings)]]
        minutes = (clock.now + clock.offset(clock.now)) % calendar.DAY // 60
        return lines + ["%d-%02d-%02d %02d:%02d" % (calendar.date(day) + divmod(minutes, 60))]

    def _warnings(self) -> "list[str]":
        free = self._journal.log.free_percent()
        warnings = [
            "%s %s" % (part.upper(), "LOW" if problem == codes.LOW else "FAULT")
            for part, problem in self._health.faults.items()
        ]
        if free < WARN_BELOW_PERCENT:
            warnings.append("SYNC SOON: %d%% FREE" % free)
        if self._health.detections_dropped:
            warnings.append("SYNC: TAGS NOT SAVED")
        if self._journal.clock.state != codes.GOOD:
            warnings.append("SET CLOCK: C 5")
        return warnings
