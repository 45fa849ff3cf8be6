"""Winbond W25Q SPI NOR flash, up to 16 MiB. Blocks while the chip is busy, with interrupts on."""

from weirlog_wire.sectors import SECTOR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from machine import SPI, Pin

_PROGRAM, _READ, _STATUS, _WRITE_ENABLE, _ERASE, _JEDEC_ID, _WAKE = 0x02, 0x03, 0x05, 0x06, 0x20, 0x9F, 0xAB
_BUSY, _WRITE_ENABLED = 1, 2
_PAGE = 256
_POLL_US = 100
_PATIENCE_US = 800_000  # Twice the slowest sector erase.
_EIO = 5


class W25Q:
    def __init__(self, spi: "SPI", select: "Pin", sleep_us: "Callable[[int], None]") -> None:
        self._spi, self._select, self._sleep_us = spi, select, sleep_us
        self._command = bytearray(4)
        self._status = bytearray(1)
        self._id = bytearray(3)
        self._transfer(_WAKE)
        sleep_us(_POLL_US)
        self._wait()  # A restart can find an erase still running.
        self._transfer(_JEDEC_ID, into=self._id)
        if self._id[0] in (0, 0xFF) or not 0x10 <= self._id[2] <= 0x18:
            raise OSError(_EIO)
        self.sectors = (1 << self._id[2]) // SECTOR

    def read(self, address: int, into: bytearray) -> None:
        self._transfer(_READ, address, into=into)
        if len(into) == SECTOR:
            # An absent chip reads as blank flash, and sync would pass over its records for good.
            answer = bytearray(3)
            self._transfer(_JEDEC_ID, into=answer)
            if answer != self._id:
                raise OSError(_EIO)

    def program(self, address: int, data: "bytes | bytearray") -> None:
        rest = memoryview(data)
        while len(rest):
            room = _PAGE - address % _PAGE  # The chip wraps within a page instead of going on.
            self._change(_PROGRAM, address, rest[:room])
            address, rest = address + room, rest[room:]

    def erase(self, sector: int) -> None:
        self._change(_ERASE, sector * SECTOR, None)

    def _change(self, command: int, address: int, data: "memoryview | None") -> None:
        self._transfer(_WRITE_ENABLE)
        if self._read_status() & (_BUSY | _WRITE_ENABLED) != _WRITE_ENABLED:
            raise OSError(_EIO)
        self._transfer(command, address, data)
        self._wait()

    def _read_status(self) -> int:
        self._transfer(_STATUS, into=self._status)
        return self._status[0]

    def _wait(self) -> None:
        for _ in range(_PATIENCE_US // _POLL_US):
            status = self._read_status()
            if not status & _BUSY:
                return
            if status == 0xFF:
                break  # Nothing drives the line.
            self._sleep_us(_POLL_US)
        raise OSError(_EIO)

    def _transfer(
        self, command: int, address: int = -1, data: "memoryview | None" = None, into: "bytearray | None" = None
    ) -> None:
        header = self._command
        header[0], header[1], header[2], header[3] = command, address >> 16 & 255, address >> 8 & 255, address & 255
        self._select(0)
        try:
            self._spi.write(header if address >= 0 else header[:1])
            if data:
                self._spi.write(data)
            if into:
                self._spi.readinto(into)
        finally:
            self._select(1)
