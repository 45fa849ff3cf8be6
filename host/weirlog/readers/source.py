"""A file with what its user says of it, and what a reader says back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from ..errors import BadInput
from ..kinds import Blank, Row
from ..options import SWITCH, TEXT, Option, one_of, whole
from ..questions import which
from ..words import letters


@dataclass(frozen=True)
class Hints:
    """How to read a file, where the file does not say."""

    column: Annotated[str | None, Option("Column", "The column of a file to read.", TEXT)] = None
    sheet: Annotated[str | None, Option("Sheet", "The sheet of a workbook to read.", TEXT)] = None
    site: Annotated[
        str | None, Option("Site", "The site of a file to read; for detections, the receiver's site.", TEXT)
    ] = None
    date_order: Annotated[
        str | None, Option("Date order", "If a file's dates could be read either way.", one_of("mdy", "dmy", "ymd"))
    ] = None
    decimal: Annotated[
        str | None, Option("Decimal", "The decimal mark, if a file's could be either.", one_of("point", "comma"))
    ] = None
    sum_repeats: Annotated[bool, Option("Sum repeats", "Add up counts that a file gives for the same day.", SWITCH)] = (
        False
    )
    minutes: Annotated[
        int | None, Option("Minutes", "Minutes counted in each hour, for part-hour counts.", whole(1, 60))
    ] = None


@dataclass(frozen=True)
class Source:
    path: Path
    hints: Hints = field(default_factory=Hints)
    year: int | None = None  # For dates that have none.


@dataclass
class Reading:
    rows: list[Row]
    notes: list[str] = field(default_factory=list)  # How the file was understood.
    blanks: list[Blank] = field(default_factory=list)  # Of counts.
    tally: bool = False  # Whether its counts are sums of a row a fish.


class NotThisKind(BadInput):
    """The file is not in this reader's form. Another reader may know it."""


def pick(where: str, option: str, wanted: str | None, choices: list[str]) -> str:
    """The choice wanted, or the only one. Otherwise it asks."""
    if wanted is None and len(choices) == 1:
        return choices[0]
    for choice in choices:
        if wanted is not None and letters(choice) == letters(wanted):
            return choice
    if not choices:
        raise BadInput(f"{where} has no {option}.")
    if wanted is None:
        raise BadInput(which(f"{where} holds more than one {option}.", option, choices))
    raise BadInput(which(f'{where} has no "{wanted}".', option, choices))
