"""What the station needs from a board. For the type checker only: never imported on one.

A part that is missing or failing raises OSError.
"""

from collections.abc import Callable
from typing import Protocol


class Flash(Protocol):
    """NOR flash: programming only clears bits, and erasing sets a whole sector's."""

    sectors: int

    def read(self, address: int, into: bytearray) -> None: ...
    def program(self, address: int, data: bytes | bytearray) -> None: ...
    def erase(self, sector: int) -> None: ...


class ClockChip(Protocol):
    def read(self) -> int | None:
        """Unix time, or None if the chip has stopped since it was set."""

    def write(self, time: int) -> None: ...


class Link(Protocol):
    """Neither call waits."""

    def read(self) -> bytes: ...
    def write(self, data: memoryview) -> int: ...


class Board(Protocol):
    model: int
    boot_cause: int
    flashes: list[Flash | None]  # Best first; None for a chip that did not answer.
    clock: ClockChip
    link: Link

    def ticks(self) -> int:
        """Milliseconds, wrapping at 2**30."""

    def random(self) -> int: ...
    def watch(self, on_edge: Callable[[int, int, int], None]) -> None:
        """Call on_edge(channel, active, ticks) at each change of an input, from an interrupt."""

    def atomically(self, call: Callable[[int], None]) -> None:
        """Run call(ticks) with interrupts held off."""

    def key(self) -> str:
        """The key newly pressed, or an empty string."""

    def show(self, lines: list[str]) -> None: ...
    def beep(self, milliseconds: int) -> None: ...
    def receive(self) -> bytes: ...
    def battery(self) -> int:
        """Millivolts."""

    def temperature(self) -> int | None:
        """Thousandths of a degree from the conversion that the last call began, if any."""
