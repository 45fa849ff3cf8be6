"""The station: turns a board's inputs into records, one short step at a time.

Nothing here runs in an interrupt. An entry is confirmed, by a short beep and on the display, only
after it has read back from flash; a long beep means that it was not stored.
"""

from weirlog_wire import codes, frames, records

from . import switches
from .beams import Beams
from .capture import Captures
from .chores import Chores
from .health import Health
from .journal import Journal
from .log import LogFull
from .receiver import Receiver
from .screen import Screen
from .server import Server

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .ports import Board, Settings

STORED_MS = 40
ATTENTION_MS = 300
REFUSED_MS = 1500
_QUIET_SECONDS = 3


class Station:
    def __init__(self, board: "Board", settings: "Settings") -> None:
        self.board = board
        self.settings = settings
        self.switches = switches.Switches()
        self._settle = self.switches.settle
        board.watch(self.switches.edge)  # First, so that presses wait out the rest of the boot.
        try:
            chip_time = board.clock.read()
        except OSError:
            chip_time = None
        self.journal = Journal(board, settings, chip_time)
        self.clock = self.journal.clock
        self.health = Health(self)
        self.screen = Screen(self)
        self.captures = Captures(self)
        self.chores = Chores(self)
        self.beams = Beams()
        self.receiver = Receiver(settings["band"], self._detected)
        self.server = Server(board.link, self)
        self._second = -1
        self._last_entry = 0
        try:
            self.journal.begin()
        except (LogFull, OSError):
            pass  # The first entry tries again, and says so if it cannot.
        if not self.journal.totals_whole:
            self.health.report("totals", codes.FAILING)

    def step(self) -> bool:
        """Serve every input once; return whether there may be more to do at once."""
        board = self.board
        self.clock.tick(board.ticks())
        self._take_switches()
        key = self.health.use("keypad", board.key)
        if key:
            self.screen.press(key)
        heard = self.health.use("receiver", board.receive)
        if heard:
            self.receiver.feed(heard, self.clock.uptime)
        syncing = self.server.step()
        if self.clock.uptime != self._second:
            self._second = self.clock.uptime
            self.chores.each_second()
            self._erase_ahead()
            self.screen.refresh()
        self.health.use("display", board.show, self.screen.lines())
        return syncing or bool(heard)

    def stop(self) -> None:
        """Store what is still in memory."""
        self._take_switches()
        self.receiver.flush(self.clock.uptime, 0)

    def enter(self, said: str, kind: int, *values: int) -> bool:
        """Store something that a person entered, and tell them how it went."""
        self._last_entry = self.clock.uptime
        try:
            self.journal.write(kind, *values)
        except (LogFull, OSError) as error:
            self._not_saved(error)
            return False
        self.board.beep(STORED_MS)
        self.screen.say(said)
        return True

    def note(self, kind: int, *values: "int | bytes") -> bool:
        """Store something that nobody is waiting for, if there is room."""
        try:
            self.journal.write(kind, *values)
        except (LogFull, OSError):
            return False
        return True

    def refuse(self, why: str) -> None:
        self.board.beep(REFUSED_MS)
        self.screen.say(why, 3600)

    def undo(self) -> None:
        try:
            undone = self.journal.undo()
        except (LogFull, OSError) as error:
            self._not_saved(error)
            return
        if not undone:
            self.refuse("NOTHING TO UNDO")
            return
        what = records.LAYOUTS[undone[0]][0]
        if undone[0] == records.COUNT:
            what += " of %d" % records.unpack(*undone)["number"]
        self.board.beep(ATTENTION_MS)
        self.screen.say("undid " + what)

    def set_clock(self, time: int, cause: int) -> None:
        if self.clock.state == codes.GOOD and abs(time - self.clock.now) < 2:
            return
        try:
            self.journal.set_clock(time, cause)
        except (LogFull, OSError) as error:
            if cause == codes.BY_LAPTOP:
                raise
            self._not_saved(error)
            return
        if cause != codes.BY_CHIP:
            self.health.use("clock", self.board.clock.write, time)
            self.screen.say("clock set")

    def describe(self) -> "dict[str, object]":
        """The answer to a laptop's hello. The log in use comes first."""
        journal = self.journal
        logs = [journal.log] + [log for log in journal.logs if log is not journal.log and log.end]
        return {
            "protocol": frames.VERSION,
            "study": self.settings["study"],
            "station": self.settings["station"],
            "board": self.board.model,
            "time": self.clock.now,
            "clock": self.clock.state,
            "battery": self.chores.battery,
            "free": journal.log.free_percent(),
            "faults": self.health.faults,
            "logs": [[log.id, log.end] for log in logs],
        }

    def _take_switches(self) -> None:
        self.board.atomically(self._settle)
        while event := self.switches.take():
            channel, active, ticks = event
            if channel in (switches.LOWER_BEAM, switches.UPPER_BEAM):
                direction = self.beams.change(channel - switches.LOWER_BEAM, active, ticks)
                if direction and not self.note(records.BEAM, direction):
                    self.refuse("BEAM FISH NOT SAVED")
            elif not active:
                continue
            elif channel == switches.RAIN:
                self.chores.rain_tips += 1
            elif channel == switches.UNDO:
                self.undo()
            else:
                self._tally(channel)

    def _tally(self, button: int) -> None:
        if button >= len(self.settings["buttons"]):
            self.refuse("BUTTON %d NOT IN USE" % (button + 1))
            return
        species, stage, label = self.settings["buttons"][button]
        self.screen.counted(button)
        stored = self.enter("+1 " + label, records.COUNT, species, stage, codes.with_the_run(stage), 1)
        if stored and self.captures.marking_due(species, stage):
            self.board.beep(ATTENTION_MS)
            self.screen.say("MARK THIS ONE", 60)

    def _detected(self, *fields: int) -> None:
        if not self.note(records.DETECTION, *fields):
            self.chores.detections_dropped += 1

    def _not_saved(self, error: Exception) -> None:
        self.refuse("NOT SAVED: " + ("FULL" if isinstance(error, LogFull) else "FLASH"))

    def _erase_ahead(self) -> None:
        if self.clock.uptime - self._last_entry >= _QUIET_SECONDS:
            try:
                self.journal.log.prepare()
            except OSError:
                pass  # The next append meets the same fault, and moves to the spare flash.
