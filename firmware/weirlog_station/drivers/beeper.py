"""A self-driven beeper and the Pico's LED, which is all that a bare board has. Never blocks."""

from ..clock import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin


class Beeper:
    def __init__(self, *pins: "Pin") -> None:
        self._pins = pins
        self._since = self._length = 0

    def beep(self, milliseconds: int, ticks: int) -> None:
        if milliseconds >= self._length - ticks_diff(ticks, self._since) or not self._length:
            self._since, self._length = ticks, milliseconds  # A short beep never cuts an alarm off.
            self._drive(1)

    def update(self, ticks: int) -> None:
        if self._length and ticks_diff(ticks, self._since) >= self._length:
            self._length = 0
            self._drive(0)

    def _drive(self, level: int) -> None:
        for pin in self._pins:
            pin(level)
