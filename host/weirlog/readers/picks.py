"""What a user can say about a file, and what a reader says back."""

from dataclasses import dataclass, field
from typing import Any

from ..errors import BadInput
from ..kinds import LIKELY_YEARS
from ..words import some

Row = tuple[int, dict[str, Any]]  # line, fields


@dataclass(frozen=True)
class Picks:
    year: int | None = None
    species: str | None = None
    stage: str | None = None
    column: str | None = None
    sheet: str | None = None
    site: str | None = None
    date_order: str | None = None  # mdy, dmy or ymd
    decimal: str | None = None  # point or comma
    sum_repeats: bool = False
    minutes: int | None = None  # Counted in each hour.

    def __post_init__(self) -> None:
        for flag, value, choices in (
            ("--stage", self.stage, ("adult", "jack", "smolt", "all")),
            ("--date-order", self.date_order, ("mdy", "dmy", "ymd")),
            ("--decimal", self.decimal, ("point", "comma")),
        ):
            if value not in (None, *choices):
                raise BadInput(f'{flag} is "{value}"; it should be one of {", ".join(choices)}.')
        if not 1 <= (60 if self.minutes is None else self.minutes) <= 60:
            raise BadInput("--minutes is the minutes counted in each hour, from 1 to 60.")
        if self.year is not None and self.year not in LIKELY_YEARS:
            raise BadInput("--year takes a year like 2008.")


@dataclass
class Reading:
    rows: list[Row]
    notes: list[str] = field(default_factory=list)  # How the file was understood.


class NotThisKind(BadInput):
    """The file is not in this reader's form. Another reader may know it."""


def pick(where: str, flag: str, wanted: str | None, choices: list[str]) -> str:
    """The choice wanted, or the only one. Otherwise the message lists them."""
    if wanted is None and len(choices) == 1:
        return choices[0]
    for choice in choices:
        if wanted is not None and choice.casefold() == wanted.strip().casefold():
            return choice
    problem = "holds more than one" if wanted is None else f'has no "{wanted}"'
    raise BadInput(f"{where} {problem}. Pick with {flag}: {some(choices, 60) or 'there are none'}.")
