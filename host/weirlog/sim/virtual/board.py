"""A `ports.Board` whose time, inputs and flash are in the hands of whoever holds it."""

import os

from weirlog_wire import codes
from weirlog_wire.sectors import SECTOR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from weirlog_station.ports import ClockChip, Flash, Link


class FileFlash:
    """NOR flash in a file that grows as sectors are used. What lies past its end is blank."""

    def __init__(self, path: str, sectors: int = 4096) -> None:
        self.sectors = sectors
        open(path, "ab").close()
        self._file = open(path, "r+b", 0)

    def read(self, address: int, into: bytearray) -> None:
        self._file.seek(address)
        for at in range(self._file.readinto(into) or 0, len(into)):
            into[at] = 0xFF

    def program(self, address: int, data: "bytes | bytearray") -> None:
        stored = bytearray(len(data))
        self.read(address, stored)
        both = int.from_bytes(stored, "big") & int.from_bytes(data, "big")
        self._file.seek(address)
        self._file.write(both.to_bytes(len(data), "big"))

    def erase(self, sector: int) -> None:
        self._file.seek(sector * SECTOR)
        for _ in range(SECTOR // 256):
            self._file.write(b"\xff" * 256)


class Pipe:
    def __init__(self, send: "Callable[[bytes], object]") -> None:
        self._send = send
        self.incoming = b""

    def read(self) -> bytes:
        data, self.incoming = self.incoming[:64], self.incoming[64:]
        return data

    def write(self, data: memoryview) -> int:
        packet = bytes(data[:256])
        self._send(packet)
        return len(packet)


class Chip:
    """A clock chip. `error` is how far it is from the truth, or None once it has stopped."""

    def __init__(self, board: "VirtualBoard") -> None:
        self._board = board
        self.error: int | None = 0

    def read(self) -> "int | None":
        return None if self.error is None else self._board.time() + self.error

    def write(self, time: int) -> None:
        self.error = time - self._board.time()


class VirtualBoard:
    model = codes.SIMULATOR
    boot_cause = codes.POWER_ON

    def __init__(self, flashes: "list[Flash | None]", time: int, send: "Callable[[bytes], object]") -> None:
        self.flashes = flashes
        self.milliseconds = time * 1000  # The true time. Ticks follow it, so they wrap as on a board.
        self.chip, self.pipe = Chip(self), Pipe(send)
        self.clock: ClockChip = self.chip
        self.link: Link = self.pipe
        self.lines: list[str] = []
        self.last_beep = 0
        self.pressed = ""
        self.heard = b""
        self.millivolts = 12600

    def time(self) -> int:
        return self.milliseconds // 1000

    def ticks(self) -> int:
        return self.milliseconds & (1 << 30) - 1

    def random(self) -> int:
        return int.from_bytes(os.urandom(4), "little")

    def watch(self, on_edge: "Callable[[int, int, int], None]") -> None:
        self.on_edge = on_edge

    def atomically(self, call: "Callable[[int], None]") -> None:
        call(self.ticks())

    def key(self) -> str:
        key, self.pressed = self.pressed, ""
        return key

    def show(self, lines: "list[str]") -> None:
        self.lines = lines

    def beep(self, milliseconds: int) -> None:
        self.last_beep = milliseconds

    def receive(self) -> bytes:
        data, self.heard = self.heard[:256], self.heard[256:]
        return data

    def battery(self) -> int:
        return self.millivolts

    def temperature(self) -> "int | None":
        raise OSError("not fitted")
