"""A 4 x 4 keypad behind a PCF8574: rows on P0 to P3, columns on P4 to P7.

Polled, so a tap during a slow erase can be missed; the display shows what was taken.
"""

from weirlog_wire.pins import KEYPAD_ADDRESS

from ..clock import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_KEYS = "123A456B789C*0#D"
_LINES = {1: 0, 2: 1, 4: 2, 8: 3}
_SCAN_MS = 15  # Two scans must agree, which outlasts the bounce.


class Keypad:
    def __init__(self, i2c: "I2C") -> None:
        self._i2c = i2c
        self._scanned = 0
        self._seen = self._held = ""

    def key(self, ticks: int) -> str:
        if abs(ticks_diff(ticks, self._scanned)) < _SCAN_MS and self._seen != "?":
            return ""
        self._scanned = ticks
        before, self._seen = self._seen, "?"  # Stays so if the bus fails, and the next call tries it.
        columns = self._pulled_low(0xF0) >> 4
        rows = self._pulled_low(0x0F) if columns else 0
        self._seen = _KEYS[_LINES[rows] * 4 + _LINES[columns]] if rows in _LINES and columns in _LINES else ""
        if self._seen != before or self._seen == self._held:
            return ""
        self._held = self._seen
        return self._held

    def _pulled_low(self, high: int) -> int:
        self._i2c.writeto(KEYPAD_ADDRESS, bytes((high,)))
        return ~self._i2c.readfrom(KEYPAD_ADDRESS, 1)[0] & high
