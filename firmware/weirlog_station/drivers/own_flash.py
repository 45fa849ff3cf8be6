"""256 KiB of the Pico's own flash, between MicroPython's code and its file system.

Outside the file system, so `_boot.py` cannot format it away. `rp2.Flash` reaches it by negative
block numbers, which it does not check. Writing turns all interrupts off, for 45 ms in an erase
(400 at worst): receiver bytes, and a press that begins and ends in that time, are lost.
"""

from weirlog_wire.sectors import SECTOR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from rp2 import Flash

_PAGE = 256
_BLOCK_ERASE = 6
_XIP = 0x10000000
# The Pico SDK's "binary info", which says where the code ends and the file system begins.
_INFO_MARKER = 0x7188EBF2
_ID_AND_INT, _BLOCK_DEVICE = 5, 7
_BINARY_END = 0x68F465DE


def room_below_files(word: "Callable[[int], int]") -> int:
    """Unused bytes just below the file system. `word` reads 32 bits of memory."""
    code_end, devices = 0, []
    for header in range(_XIP, _XIP + 0x400, 4):
        if word(header) == _INFO_MARKER:
            for pointer in range(word(header + 4), word(header + 8), 4):
                entry = word(pointer)
                if entry >> 24 != _XIP >> 24 or entry % 4:
                    continue
                if word(entry) & 0xFFFF == _ID_AND_INT and word(entry + 4) == _BINARY_END:
                    code_end = word(entry + 8)
                elif word(entry) & 0xFFFF == _BLOCK_DEVICE:
                    devices.append(word(entry + 8))
            break
    # A second device is a read-only file system, which lies just where the log would.
    return devices[0] - code_end if code_end and len(devices) == 1 else 0


class OwnFlash:
    sectors = 64

    def __init__(self, flash: "Flash", room: int) -> None:
        if room < (self.sectors + 1) * SECTOR:
            raise OSError("this MicroPython leaves no room for a log")
        self._flash = flash
        self._page = bytearray(_PAGE)

    def read(self, address: int, into: bytearray) -> None:
        self._flash.readblocks(address // SECTOR - self.sectors, into, address % SECTOR)

    def program(self, address: int, data: "bytes | bytearray") -> None:
        while data:
            start = address % _PAGE
            part = data[: _PAGE - start]
            self._page[:] = b"\xff" * _PAGE  # Only whole pages can be written; ones change nothing.
            self._page[start : start + len(part)] = part
            self._flash.writeblocks(address // SECTOR - self.sectors, self._page, address % SECTOR - start)
            address, data = address + len(part), data[len(part) :]

    def erase(self, sector: int) -> None:
        self._flash.ioctl(_BLOCK_ERASE, sector - self.sectors)
