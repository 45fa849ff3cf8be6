"""Turns two beam-breaks, less than a fish's length apart, into fish and their direction.

A fish covers both beams at once and leaves by the far one. Cannot tell species, two fish nose to
tail from one, or a fish-sized stick going downstream from a fish.
"""

from weirlog_wire import codes

from .clock import ticks_diff

_LEAST_OVERLAP_MS = 20
_LONGEST_PASSAGE_MS = 30_000


class Beams:
    def __init__(self) -> None:
        self._blocked = 0  # Bit 0 is the lower beam, bit 1 the upper.
        self._entered = 0
        self._since = self._both_since = 0
        self._overlapped = self._stuck = False

    def change(self, beam: int, blocked: int, ticks: int) -> int:
        """UP or DOWN if this change completes a passage, else 0."""
        before = self._blocked
        self._blocked = before | 1 << beam if blocked else before & ~(1 << beam)
        if not before:
            self._entered, self._since, self._overlapped = beam, ticks, False
        elif self._blocked == 3:
            self._both_since = ticks
        elif before == 3 and ticks_diff(ticks, self._both_since) >= _LEAST_OVERLAP_MS:
            self._overlapped = True
        if self._blocked:
            return 0
        stuck = self._stuck or ticks_diff(ticks, self._since) > _LONGEST_PASSAGE_MS
        self._stuck = False
        if stuck or not self._overlapped or beam == self._entered:
            return 0
        return codes.UP if beam else codes.DOWN

    def stuck(self, ticks: int) -> bool:
        if self._blocked and ticks_diff(ticks, self._since) > _LONGEST_PASSAGE_MS:
            self._stuck = True
        return self._stuck
