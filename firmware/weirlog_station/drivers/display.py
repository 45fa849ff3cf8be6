"""A 20 x 4 HD44780 display behind a PCF8574. A call redraws one changed line, in about 8 ms."""

from weirlog_wire.pins import DISPLAY_ADDRESS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from machine import I2C

_DATA, _ENABLE, _BACKLIGHT = 0x01, 0x04, 0x08  # P0, P2, P3; P4 to P7 carry the nibble.
_LINE_STARTS = (0x00, 0x40, 0x14, 0x54)
_TWO_LINES, _DISPLAY_ON, _LEFT_TO_RIGHT, _MOVE_TO = 0x28, 0x0C, 0x06, 0x80


class Display:
    def __init__(self, i2c: "I2C", sleep_us: "Callable[[int], None]") -> None:
        self._i2c, self._sleep_us = i2c, sleep_us
        self._shown: list[str | None] = []

    def show(self, lines: "list[str]") -> None:
        shown, self._shown = self._shown, []  # If the bus fails, the next call starts afresh.
        shown = shown or self._start()
        for row, line in enumerate(lines):
            if line != shown[row]:
                self._send(0, bytes((_MOVE_TO | _LINE_STARTS[row],)))
                self._send(_DATA, bytes(ord(c) if " " <= c <= "}" else 63 for c in "%-20s" % line))
                shown[row] = line
                break
        self._shown = shown

    def _start(self) -> "list[str | None]":
        for nibble in (0x30, 0x30, 0x30, 0x20):  # From any state to four-bit mode.
            self._i2c.writeto(DISPLAY_ADDRESS, bytes((nibble, nibble | _ENABLE, nibble)))
            self._sleep_us(4500)
        self._send(0, bytes((_TWO_LINES, _DISPLAY_ON, _LEFT_TO_RIGHT)))
        return [None] * 4

    def _send(self, mode: int, data: bytes) -> None:
        mode |= _BACKLIGHT
        out = bytearray((mode,))  # Register select must settle before the first strobe.
        for byte in data:
            for nibble in (byte & 0xF0, byte << 4 & 0xF0):
                out.append(nibble | mode | _ENABLE)
                out.append(nibble | mode)
        self._i2c.writeto(DISPLAY_ADDRESS, out)
