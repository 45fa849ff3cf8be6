"""Where each fish in an estimate's records went."""

import math
from dataclasses import dataclass, field


class Unbalanced(AssertionError):
    """A fault of weirlog's own: a rule lost fish or counted them twice. No estimate is given."""


@dataclass(frozen=True)
class Line:
    rule: str  # A name for programs: "marked", "examined_before".
    text: str  # What follows the number.
    number: float
    ids: tuple[str, ...] = field(default=(), repr=False, compare=False)  # Of its records; for counts, their days.


@dataclass(frozen=True)
class Account:
    """One kind of record, in lines that add up to it."""

    records: str  # The kind.
    of: str  # What follows the total: "sockeye in 2025's captures".
    total: float
    lines: tuple[Line, ...]

    def __post_init__(self) -> None:
        placed = sum(line.number for line in self.lines)
        if not math.isclose(placed, self.total, abs_tol=1e-6):
            raise Unbalanced(f"The account holds {placed:,} of the {self.total:,} {self.of}. Please report this.")
