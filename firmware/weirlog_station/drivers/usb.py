"""The USB serial port, without waiting.

Writes only while the port has room. If the laptop stops reading mid-frame, one write can stall for
500 ms; inputs queue meanwhile.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import BinaryIO

_PACKET = 64
_MOST_A_STEP = 1024


class Usb:
    def __init__(
        self, source: "BinaryIO", sink: "BinaryIO", readable: "Callable[[], object]", writable: "Callable[[], object]"
    ) -> None:
        self._source, self._sink = source, sink
        self._readable, self._writable = readable, writable

    def read(self) -> bytes:
        data = b""
        while len(data) < _PACKET and self._readable():
            data += self._source.read(1)
        return data

    def write(self, data: memoryview) -> int:
        sent = 0
        while sent < min(len(data), _MOST_A_STEP) and self._writable():
            packet = data[sent : sent + _PACKET]
            self._sink.write(packet)
            sent += len(packet)
        return sent
