"""The sync protocol's frames; docs/log-and-protocol.md gives every byte.

The laptop asks and the station answers. Every request can be repeated safely, so the cure for any
trouble on the line is to ask again.
"""

import struct
from binascii import crc32

from .sectors import DAMAGED, SLOT, UNUSED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .sectors import Bytes

VERSION = 1

HELLO = 1  # -> JSON that describes the station and its logs
READ = 2  # READ_REQUEST -> READ_REPLY, then items
ACKNOWLEDGE = 3  # SPAN, which the laptop has on disk
SET_CLOCK = 4  # TIME
LEAVE = 5  # Stop counting and hand the port to MicroPython's prompt, for deploy.
REFUSED = 0x7F  # In place of an answer: the reason, as text.
REPLY = 0x80  # Set in the type of every answer, so that an echo is not taken for one.

SPAN = "<III"  # log id, first sequence number, the one after the last
READ_REQUEST = "<IIH"  # log id, first sequence number, most bytes wanted
READ_REPLY = "<II"  # log id, first sequence number
TIME = "<I"

HEADER = 7
TRAILER = 4
MOST_PAYLOAD = 4200
_REPEAT = 0  # In place of an item's number of slots.
_START = b"\xa7W"


def seal(buffer: bytearray, kind: int, tag: int, length: int) -> int:
    """Frame the payload that already lies at `buffer[HEADER:]`; return the frame's length."""
    view = memoryview(buffer)
    struct.pack_into("<2sBBH", buffer, 0, _START, kind, tag, length)
    buffer[6] = crc32(view[:6]) & 0xFF
    struct.pack_into("<I", buffer, HEADER + length, crc32(view[: HEADER + length]))
    return HEADER + length + TRAILER


def encode(kind: int, tag: int, payload: bytes = b"") -> bytes:
    buffer = bytearray(HEADER) + payload + bytes(TRAILER)
    seal(buffer, kind, tag, len(payload))
    return bytes(buffer)


class Decoder:
    """Finds frames in a stream that may hold anything else. Keeps one frame's bytes at most."""

    def __init__(self, most_payload: int = MOST_PAYLOAD) -> None:
        self._most = most_payload
        self._pending = b""

    def wanted(self) -> int:
        """The fewest bytes that could complete a frame."""
        length = struct.unpack_from("<H", self._pending, 4)[0] if len(self._pending) >= HEADER else 0
        return max(1, HEADER + length + TRAILER - len(self._pending))

    def feed(self, data: bytes) -> "list[tuple[int, int, bytes]]":
        """The (type, tag, payload) of each frame that `data` completes."""
        found = []
        data = self._pending + data
        at = data.find(_START)
        while 0 <= at <= len(data) - HEADER:
            kind, tag, length, check = struct.unpack_from("<BBHB", data, at + 2)
            end = at + HEADER + length
            resume = at + 1
            if check == crc32(data[at : at + 6]) & 0xFF and length <= self._most:
                if end + TRAILER > len(data):
                    break
                if struct.unpack_from("<I", data, end)[0] == crc32(data[at:end]):
                    found.append((kind, tag, data[at + HEADER : end]))
                    resume = end + TRAILER
            at = data.find(_START, resume)
        self._pending = data[at:] if at >= 0 else data[-1:]
        return found


def put_item(buffer: bytearray, at: int, sector: "Bytes", slot: int, slots: int, kind: int) -> int:
    """Write one stretch of a sector into a READ reply; return where the next goes.

    A record travels without its checksum, which the station has just checked: the frame has its own.
    """
    buffer[at] = slots
    buffer[at + 1] = kind
    if kind in (UNUSED, DAMAGED):
        return at + 2
    size = slots * SLOT - 4
    buffer[at + 2 : at + size] = sector[slot * SLOT + 2 : slot * SLOT + size]
    return at + size


def put_repeat(buffer: bytearray, at: int, sector: "Bytes", slot: int) -> bool:
    """Write a one-slot record in two bytes, if it is the record before it a few seconds later.

    Most presses are. The caller has just put that record, which must also be of one slot.
    """
    this, before = slot * SLOT, (slot - 1) * SLOT
    later = sector[this + 2] - sector[before + 2] + 256 * (sector[this + 3] - sector[before + 3])
    if not 0 <= later < 256 or sector[this + 1] != sector[before + 1]:
        return False
    buffer[at], buffer[at + 1] = _REPEAT, later
    return sector[this + 4 : this + 12] == sector[before + 4 : before + 12]


def items(body: bytes, seq: int) -> "Iterator[tuple[int, int, int, int, bytes]]":
    """(sequence number, slots, kind, time, payload) of each item of a READ reply."""
    at = 0
    kind, time, payload = UNUSED, 0, b""
    while at < len(body):
        slots, size = body[at], 2
        if slots == _REPEAT:
            slots, time = 1, time + body[at + 1]
        elif (kind := body[at + 1]) in (UNUSED, DAMAGED):
            time, payload = 0, b""
        else:
            size = slots * SLOT - 4
            time, payload = struct.unpack_from("<I", body, at + 2)[0], body[at + 6 : at + size]
        yield seq, slots, kind, time, payload
        at, seq = at + size, seq + slots
