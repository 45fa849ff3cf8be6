"""Debounces buttons, beams and the rain gauge, and queues what they did.

`edge` runs in a hard interrupt and allocates nothing, so inputs are kept while the main loop is
held up by an erase or the USB port. The queue holds 255 changes; more are counted, not kept.
"""

from array import array

from weirlog_wire import pins

from .clock import ticks_diff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

UNDO = 9  # Channels below this are tally buttons; a simulated board may have that many.
LOWER_BEAM = 10
UPPER_BEAM = 11
RAIN = 12
CHANNELS = 13

STEADY_MS = 10
_QUEUE = 256


def wiring() -> "list[tuple[int, int, int]]":
    """(channel, GPIO, the level that means active). A beam's receiver lets go when blocked."""
    buttons = [(channel, gpio, 0) for channel, gpio in enumerate(pins.BUTTONS)]
    beams = [(LOWER_BEAM, pins.BEAMS[0], 1), (UPPER_BEAM, pins.BEAMS[1], 1)]
    return buttons + beams + [(UNDO, pins.UNDO, 0), (RAIN, pins.RAIN, 0)]


def handler(
    on_edge: "Callable[[int, int, int], None]", channel: int, active: int, ticks: "Callable[[], int]"
) -> "Callable[[Any], None]":
    """A pin's interrupt. MicroPython allocates to call a closure over more than these four names."""

    def interrupt(pin: "Any") -> None:
        on_edge(channel, 1 if pin() == active else 0, ticks())

    return interrupt


class Switches:
    def __init__(self) -> None:
        self._level = bytearray(CHANNELS)
        self._steady = bytearray(CHANNELS)
        self._changed = array("i", [0] * CHANNELS)
        self._events = bytearray(_QUEUE)
        self._times = array("i", [0] * _QUEUE)
        self._head = self._tail = 0
        self.dropped = 0

    def edge(self, channel: int, active: int, ticks: int) -> None:
        self.settle(ticks)
        self._level[channel] = active
        self._changed[channel] = ticks

    def settle(self, ticks: int) -> None:
        """Queue each change that has lasted long enough, oldest first. Needs interrupts off."""
        while self._level != self._steady:
            oldest, longest = -1, STEADY_MS - 1
            for channel in range(CHANNELS):
                if self._level[channel] != self._steady[channel]:
                    held = ticks_diff(ticks, self._changed[channel])
                    if held > longest:
                        oldest, longest = channel, held
            if oldest < 0:
                return
            self._steady[oldest] = self._level[oldest]
            following = (self._head + 1) % _QUEUE
            if following == self._tail:
                self.dropped += 1
            else:
                self._events[self._head] = oldest << 1 | self._level[oldest]
                self._times[self._head] = self._changed[oldest]
                self._head = following

    def take(self) -> "tuple[int, int, int] | None":
        """The oldest (channel, active, ticks) not yet taken."""
        if self._head == self._tail:
            return None
        event, ticks = self._events[self._tail], self._times[self._tail]
        self._tail = (self._tail + 1) % _QUEUE
        return event >> 1, event & 1, ticks
