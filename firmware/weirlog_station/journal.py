"""Decides what is written to which log, and keeps the ledger in step with it.

Not for interrupts. As flash fills, the least precious records are refused first, so a receiver
cannot crowd out a count. If the chip in use fails, writing moves to the next.
"""

import struct

from weirlog_wire import codes, records
from weirlog_wire.sectors import SLOTS

from .clock import Clock
from .ledger import Ledger
from .log import Log, LogFull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from weirlog_wire.shapes import Settings

    from .ports import Board

# The share of the flash, in percent, that a kind must leave free.
_LEAVES_FREE = {records.DETECTION: 50, records.BEAM: 20, records.READING: 10, records.FAULT: 10}
_KEPT_FOR_CLOCK = 32  # Slots that only boots and clock changes may use.
_UNDOABLE = (records.COUNT, records.CAPTURE, records.EFFORT)
_MOST_UNDOS = 20
_MOST_LOOKBACK = 8  # Sectors searched for a checkpoint.


class Journal:
    def __init__(self, board: "Board", settings: "Settings", chip_time: "int | None") -> None:
        self.logs: list[Log] = []
        self.degraded = False
        for flash in board.flashes:
            try:
                if flash:
                    self.logs.append(Log(flash, board.random()))
                    continue
            except OSError:
                pass
            self.degraded = self.degraded or not self.logs
        if not self.logs:
            raise OSError("no flash to log to")
        self.log = self.logs[0]
        self.ledger = Ledger()
        self.totals_whole = True
        self.undoable: list[int] = []
        self.clock = Clock(board.ticks(), chip_time, self._newest_time(), settings["offsets"])
        self._identity = (board.model, settings["study"], settings["station"].encode())
        self._boot_cause: int | None = board.boot_cause
        self._checkpointed = -1
        self._recover()

    def write(self, kind: int, *values: "int | bytes") -> None:
        """Store a record, or raise LogFull or OSError having stored none."""
        payload = records.pack(kind, *values)
        seq = self._append(kind, self.clock.now, payload)
        self._enter(seq, kind, self.clock.now, payload)
        self._checkpoint()

    def note(self, kind: int, *values: "int | bytes") -> bool:
        """Store something that nobody is waiting for, if there is room."""
        try:
            self.write(kind, *values)
        except (LogFull, OSError):
            return False
        return True

    def set_clock(self, time: int, cause: int) -> None:
        self._append(records.CLOCK, time, records.pack(records.CLOCK, self.clock.now, cause, self.clock.state))
        self.clock.set(time)

    def undo(self) -> "tuple[int, bytes] | None":
        """Take back the newest entry; return its kind and payload, or None if there is none."""
        entry = self.log.entry(self.undoable[-1]) if self.undoable else None
        if not entry:
            return None
        self.write(records.UNDO, self.undoable[-1])
        return entry[0], entry[2]

    def begin(self) -> None:
        """Log the boot. Nothing else is written before this succeeds, or it could not be dated."""
        if self._boot_cause is not None:
            boot = records.pack(records.BOOT, self._boot_cause, self.clock.state, *self._identity)
            self.log.append(records.BOOT, self.clock.now, boot)
            self._boot_cause = None

    def _append(self, kind: int, time: int, payload: bytes) -> int:
        while True:
            log = self.log
            if kind != records.CLOCK and (
                log.free_slots() < _KEPT_FOR_CLOCK or log.free_percent() < _LEAVES_FREE.get(kind, 0)
            ):
                raise LogFull
            try:
                self.begin()
                return log.append(kind, time, payload)
            except OSError:
                if log is self.logs[-1]:
                    raise
                self.log = self.logs[self.logs.index(log) + 1]
                self.degraded, self.undoable, self._checkpointed = True, [], -1
                self._boot_cause = codes.CHANGED_FLASH
                if kind == records.UNDO:
                    raise  # Its target is in the other log.

    def _checkpoint(self) -> None:
        if self._checkpointed != self.log.newest:
            try:
                self.log.append(records.CHECKPOINT, self.clock.now, self.ledger.checkpoint())
                self._checkpointed = self.log.newest
            except (LogFull, OSError):
                pass  # The entry itself is safe, and the next one tries again.

    def _enter(self, seq: int, kind: int, time: int, payload: bytes) -> None:
        if kind == records.UNDO:
            target = struct.unpack_from("<I", payload)[0]
            if target in self.undoable:
                self.undoable.remove(target)
            try:
                entry = self.log.entry(target)
            except OSError:
                return  # The undo is stored; only the display's total misses it.
            if entry:
                self.ledger.enter(entry[0], self.clock.day(entry[1]), entry[2], -1)
        elif kind in _UNDOABLE or (kind == records.READING and payload[0] == codes.WATER_LEVEL):
            self.ledger.enter(kind, self.clock.day(time), payload)
            self.undoable.append(seq)
            del self.undoable[:-_MOST_UNDOS]

    def _recent_sectors(self) -> range:
        return range(self.log.newest, max(self.log.oldest, self.log.newest - _MOST_LOOKBACK) - 1, -1)

    def _newest_time(self) -> int:
        newest = 0
        for serial in self._recent_sectors():
            for _, _, newest, _ in self.log.records(serial):  # noqa: B007
                pass
            if newest:
                break
        return newest

    def _recover(self) -> None:
        start = None
        for serial in self._recent_sectors():
            for seq, kind, _, payload in self.log.records(serial):
                if kind == records.CHECKPOINT:
                    self.ledger.restore(payload)
                    self._checkpointed, start = serial, seq
            if start:
                break
        if start is None:
            start = max(self.log.oldest, self.log.newest - _MOST_LOOKBACK) * SLOTS
            self.totals_whole = start == 0
        for serial in range(start // SLOTS, self.log.newest + 1):
            for record in self.log.records(serial, max(0, start - serial * SLOTS)):
                self._enter(*record)
