"""What each column of a table is for: said by its user, or evident from its heading and its cells."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ..words import letters
from .cells import is_date

Test = Callable[[str], object]  # Of one cell.


@dataclass(frozen=True)
class Role:
    """How a column is known. Each way is tried only if those before it find none."""

    names: tuple[str, ...] = ()  # Whole headings, the best first.
    words: str = ""  # A pattern for some words of a heading,
    but: str = ""  # and one for words that rule it out.
    fits: Test | None = None  # What its cells are like. A column that is not has only borrowed the name.
    evident: Test | None = None  # Cells that mean this role under any heading.
    one: bool = False  # Whether to ask if several columns fit, where otherwise the first serves.


@dataclass
class Layout:
    """A recogniser proposes it, what the user says amends it, and a reader makes records by it."""

    headings: list[str]
    first_rows: list[list[str]]
    offered: list[str] = field(default_factory=list)  # The roles that this kind of table has.
    roles: dict[int, str] = field(default_factory=dict)  # By column.
    said: set[int] = field(default_factory=set)  # The columns whose role the user gave.
    unused: dict[int, str] = field(default_factory=dict)  # Columns that can have no role, and why.
    rivals: dict[str, list[int]] = field(default_factory=dict)  # Roles that several columns fit.
    settled: dict[str, str] = field(default_factory=dict)  # What the cells made evident, by the option that says it.

    @property
    def signature(self) -> str:
        """The same for any file with this header, whatever its case, spacing, empty columns and dates."""
        named = (each for each in self.headings if not re.fullmatch(r"column \d+", each) and not is_date(each))
        return "|".join(map(letters, named))

    def column(self, role: str) -> int | None:
        return next(iter(self.columns(role)), None)

    def columns(self, role: str) -> list[int]:
        return [at for at, own in self.roles.items() if own == role]

    def has(self, *roles: str) -> bool:
        """Any of them."""
        return any(role in roles for role in self.roles.values())

    def free(self) -> list[int]:
        return [at for at in range(len(self.headings)) if at not in self.roles and at not in self.unused]

    def drop(self, *roles: str) -> None:
        self.roles = {at: role for at, role in self.roles.items() if role not in roles}
        self.rivals = {role: columns for role, columns in self.rivals.items() if role not in roles}
