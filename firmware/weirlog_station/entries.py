"""Stores what a person enters, and tells them how it went. Not for interrupts.

An entry is confirmed, by a short beep and on the display, only after it has read back from flash.
A long beep means that it was not stored.
"""

from weirlog_wire import records

from .log import LogFull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .journal import Journal
    from .ports import Board
    from .screen import Screen

STORED_MS = 40
ATTENTION_MS = 300
REFUSED_MS = 1500


class Entries:
    def __init__(self, journal: "Journal", screen: "Screen", board: "Board") -> None:
        self._journal = journal
        self._screen = screen
        self._board = board
        self.last_at = 0  # The uptime of the latest entry.

    def enter(self, said: str, kind: int, *values: int) -> bool:
        self.last_at = self._journal.clock.uptime
        try:
            self._journal.write(kind, *values)
        except (LogFull, OSError) as error:
            self.not_saved(error)
            return False
        self._board.beep(STORED_MS)
        self._screen.say(said)
        return True

    def undo(self) -> None:
        try:
            undone = self._journal.undo()
        except (LogFull, OSError) as error:
            self.not_saved(error)
            return
        if not undone:
            self.refuse("NOTHING TO UNDO")
            return
        what = records.LAYOUTS[undone[0]][0]
        if undone[0] == records.COUNT:
            what += " of %d" % records.unpack(*undone)["number"]
        self._board.beep(ATTENTION_MS)
        self._screen.say("undid " + what)

    def prompt(self, what: str) -> None:
        self._board.beep(ATTENTION_MS)
        self._screen.say(what, 60)

    def refuse(self, why: str) -> None:
        self._board.beep(REFUSED_MS)
        self._screen.say(why, 3600)

    def not_saved(self, error: Exception) -> None:
        self.refuse("NOT SAVED: " + ("FULL" if isinstance(error, LogFull) else "FLASH"))
