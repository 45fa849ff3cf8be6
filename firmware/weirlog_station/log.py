"""The append-only log: a ring of flash sectors.

Not for interrupts. An append blocks for two page programs, and once a sector for an erase. Boot
reads each sector's header and the newest sector, nothing more. A sector is reused only when the
room is needed and a laptop has acknowledged all of it.
"""

from weirlog_wire import sectors
from weirlog_wire.sectors import FIRST_SLOT, SECTOR, SLOT, SLOTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .ports import Flash

_TRIES = 4
_EIO = 5


class LogFull(Exception):
    """There is no room that a laptop has released."""


class Log:
    def __init__(self, flash: "Flash", fresh_id: int) -> None:
        """Open the log on `flash`. A chip without one takes `fresh_id` at its first append."""
        self._flash = flash
        self._slot_buffer = bytearray(SLOT)
        self._sector_buffer = bytearray(SECTOR)
        self.id = fresh_id
        self.oldest = 0  # Sector serials, which count up for ever.
        self.newest = -1
        self._unsynced = 0
        self._erased = -1
        self._slot = SLOTS
        self._find_sectors()
        if self.newest >= 0:
            self._slot = sectors.used_slots(self.sector(self.newest))
        # What sync may hand out ends here. It only ever moves past slots that hold something.
        self.end = self.newest * SLOTS + self._slot

    def free_percent(self) -> int:
        """The room left for records that no laptop has."""
        return 100 * self.free_slots() // (self._flash.sectors * SLOTS)

    def free_slots(self) -> int:
        return self._free_sectors() * (SLOTS - FIRST_SLOT) + SLOTS - self._slot

    def append(self, kind: int, time: int, payload: bytes) -> int:
        """Store a record and return its sequence number once it has read back from flash."""
        slots = sectors.slots_for(payload)
        for _ in range(_TRIES):
            if self._slot + slots > SLOTS:
                self._open_sector()
            seq = self.newest * SLOTS + self._slot
            address = self._address(self.newest) + self._slot * SLOT
            self._slot += slots
            record = sectors.pack_record(self.id, seq, kind, time, payload)
            if self._write(address, record):
                self.end = seq + slots
                try:
                    self._flash.program(address, bytes((slots,)))
                except OSError:
                    pass  # The record is whole; to fail now would have it stored twice.
                return seq
            # Strike it out, in case it was the read that failed and the record is good.
            self._flash.program(address, bytes((sectors.UNCONFIRMED,)) + bytes(len(record) - 1))
        raise OSError(_EIO)

    def prepare(self) -> None:
        """Erase the next sector if it will soon be needed. Call when nobody is counting."""
        if self._slot > SLOTS * 3 // 4 and self._erased <= self.newest and self._free_sectors():
            self._erase(self.newest + 1)

    def acknowledge(self, first: int, following: int) -> None:
        """A laptop holds this span: let its sectors be reused, unless an earlier one is waiting."""
        while first <= self._unsynced * SLOTS and self._unsynced < min(following // SLOTS, self.newest):
            for copy in range(FIRST_SLOT):
                self._flash.program(self._address(self._unsynced) + copy * SLOT + sectors.SYNCED_AT, b"\0")
            self._unsynced += 1

    def sector(self, serial: int) -> memoryview:
        """A sector's bytes, good until the next call."""
        self._flash.read(self._address(serial), self._sector_buffer)
        return memoryview(self._sector_buffer)

    def records(self, serial: int, start: int = 0) -> "Iterator[tuple[int, int, int, bytes]]":
        """(sequence number, kind, time, payload) of a sector's records, from slot `start`."""
        sector = self.sector(serial)
        for slot, slots, kind in sectors.scan(self.id, serial, sector, start, SLOTS):
            if kind not in (sectors.UNUSED, sectors.DAMAGED):
                time, payload = sectors.unpack_record(sector, slot, slots)
                yield serial * SLOTS + slot, kind, time, payload

    def entry(self, seq: int) -> "tuple[int, int, bytes] | None":
        """(kind, time, payload) of a record of up to three slots, if it is still there."""
        stored = bytearray(min(3, SLOTS - seq % SLOTS) * SLOT)
        self._flash.read(self._address(seq // SLOTS) + seq % SLOTS * SLOT, stored)
        slots = sectors.valid_slots(self.id, seq, stored, 0)
        return (stored[1],) + sectors.unpack_record(stored, 0, slots) if slots else None

    def _find_sectors(self) -> None:
        oldest = unsynced = 1 << 29
        for index in range(self._flash.sectors):
            header = self._header(index)
            if header:
                log, serial, synced = header
                if serial > self.newest:
                    self.id, self.newest = log, serial
                oldest = min(oldest, serial)
                if not synced:
                    unsynced = min(unsynced, serial)
        if self.newest >= 0:
            self.oldest = max(oldest, self.newest - self._flash.sectors + 1)
            self._unsynced = max(self.oldest, min(unsynced, self.newest))

    def _header(self, serial: int) -> "tuple[int, int, bool] | None":
        for copy in range(FIRST_SLOT):
            self._flash.read(self._address(serial) + copy * SLOT, self._slot_buffer)
            header = sectors.unpack_header(self._slot_buffer)
            if header:
                return header
        return None

    def _open_sector(self) -> None:
        if not self._free_sectors():
            raise LogFull
        serial = self.newest + 1
        for _ in range(_TRIES):
            if self._erased != serial:
                self._erase(serial)
            self._erased = -1
            if self._write(self._address(serial), sectors.pack_header(self.id, serial) * FIRST_SLOT):
                self.newest, self._slot = serial, FIRST_SLOT
                return
        raise OSError(_EIO)

    def _erase(self, serial: int) -> None:
        header = self._header(serial)
        if header and header[0] != self.id:
            raise OSError(_EIO)  # A log that boot failed to read, through a loose wire perhaps.
        self.oldest = max(self.oldest, serial - self._flash.sectors + 1)
        if header:
            # A cut erase can spare the header and spoil the rest, so the header goes first.
            self._flash.program(self._address(serial), bytes(FIRST_SLOT * SLOT))
        self._flash.erase(serial % self._flash.sectors)
        self._erased = serial

    def _write(self, address: int, data: "bytes | bytearray") -> bool:
        self._flash.program(address, data)
        stored = bytearray(len(data))
        self._flash.read(address, stored)
        return stored == data

    def _free_sectors(self) -> int:
        return self._flash.sectors - (self.newest + 1 - self._unsynced)

    def _address(self, serial: int) -> int:
        return serial % self._flash.sectors * SECTOR
