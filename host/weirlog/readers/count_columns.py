"""Decides which columns of a table hold counts, and of what."""

import re
from dataclasses import dataclass, replace
from itertools import accumulate

from .. import words
from ..errors import BadInput
from .source import pick
from .table import Table, is_missing, is_number

_CUMULATIVE = re.compile(
    r"\b(cum|cumul\w*|cumm\w*|cumsum|accum\w*|running|to date|ytd|season total|percent|pct|prop\w*)\b|%"
)
_NOT_FISH = re.compile(
    r"\b(\w*temp\w*|water|flow|discharge|cfs|level|gauge|gage|height|depth|rain\w*|precip\w*|weather|turbid\w*|visib\w*"
    r"|secchi|day|doy|julian|week|wk|month|year|yr|hours?|time|minutes?|effort|id|index|row|unnamed|length|weight|age|sex"
    r"|tag\w*|lat\w*|lon\w*|notes?|comments?|remarks?|observer|crew|initials|mean|average|avg|morts?|mortalit\w*"
    r"|coverage|expansion|variance|code|card|scale|frequency)\b"
)
_ESTIMATED = re.compile(r"\b(estimated?|estimates|est|interpolated|imputed)\b")
_DOWN, _UP = (
    re.compile(r"\b(down(stream)?|fall ?backs?)\b"),
    re.compile(r"\b(up(stream)?|net|counted|observed|escapement|weir|n)\b"),
)
_CLOCK = re.compile(r"([01]?\d|2[0-4])(:?[0-5]\d(:00)?)?")


@dataclass(frozen=True)
class CountColumn:
    at: int
    species: str = ""
    stage: str | None = None
    year: int | None = None
    hour: int | None = None
    estimated: bool = False
    downstream: bool = False


def find(table: Table, taken: set[int], has_species_column: bool) -> list[CountColumn]:
    free = [n for n, name in enumerate(table.header) if name and n not in taken]
    hours = [
        n for n in free if _CLOCK.fullmatch(table.header[n]) and not re.fullmatch(r"(19|20)(?!00)\d\d", table.header[n])
    ]
    if len(hours) >= 8:
        table.notes.append("a column an hour")
        return [CountColumn(n, hour=hour) for hour, n in enumerate(hours)]
    if wanted := table.hints.column:
        names = [table.header[n] for n in free]
        return [_describe(table, free[names.index(pick(table.where, "column", wanted, names))])]
    numeric = [n for n in free if not _NOT_FISH.search(_without_year(table.names[n])) and _holds_numbers(table, n)]
    daily = [n for n in numeric if not _CUMULATIVE.search(table.names[n]) and not _sums_another(table, n, numeric)]
    if numeric and not daily:
        raise BadInput(
            f'{table.where}: column "{table.header[numeric[0]]}" is cumulative. Add a column of daily counts.'
        )
    columns = [_describe(table, n) for n in daily]
    if any(column.year for column in columns):
        return [column for column in columns if column.year]
    named = {column.species for column in columns if words.is_known_species(column.species)}
    if len(named) == 1:  # "sockeye" and "fallbacks"
        columns = [
            replace(each, species=min(named)) if each.downstream and not each.species else each for each in columns
        ]
    unnamed = [column for column in columns if not column.species and not column.stage]
    if unnamed and (has_species_column or not any(words.is_known_species(column.species) for column in columns)):
        columns = unnamed  # "count" is the count, and any other figures are about something else.
    elif not all(column.estimated for column in unnamed) or len(columns) - len(unnamed) > 1:
        columns = [column for column in columns if column not in unnamed]  # A total of the species beside it.
    parts = [column for column in columns if not {"total", "net"} & set(table.names[column.at].split())]
    columns = [
        column
        for column in columns
        if column in parts or column.species not in {part.species for part in parts if not part.estimated}
    ]
    meanings = [(c.species, c.stage or "adult", c.estimated, c.downstream) for c in columns]
    if len(set(meanings)) < len(meanings) or (has_species_column and len({column.species for column in columns}) > 1):
        pick(table.where, "column", None, [table.header[column.at] for column in columns])
    return columns


def _without_year(name: str) -> str:
    """A winter's heading, "2016-17", is of its first year."""
    if (year := re.search(r"(?:19|20)\d\d(?= \d\d\b)", name)) and name[year.end() :].startswith(
        f" {(int(year[0]) + 1) % 100:02}"
    ):
        name = name[: year.end()] + name[year.end() + 3 :]
    return re.sub(r"\b(x|y|yr ?|year )?(19|20)\d\d\b", "", name)


def _describe(table: Table, at: int) -> CountColumn:
    name = table.names[at]
    year = re.search(r"(?<!\d)(19|20)\d\d\b", name)
    rest = re.sub(r"\b\d\b", "", _without_year(name))
    for pattern in (_ESTIMATED, _DOWN, _UP):
        rest = pattern.sub("", rest)
    species, stage = words.species_and_stage(rest)
    return CountColumn(
        at, species, stage, year and int(year[0]), None, bool(_ESTIMATED.search(name)), bool(_DOWN.search(name))
    )


def _holds_numbers(table: Table, at: int) -> bool:
    """A column named for fish is one whatever it holds, so that a typing slip in it is refused."""
    described = _describe(table, at)
    if described.year or words.is_known_species(described.species) or not (described.species or described.estimated):
        return True
    cells = [cells[at] for _, cells in table.rows if not is_missing(cells[at])]
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def _sums_another(table: Table, at: int, columns: list[int]) -> bool:
    def figures(column: int) -> list[int]:
        return [
            int(digits) if (digits := cells[column].replace(",", "")).isdecimal() else 0
            for _, cells in table.rows[:400]
        ]

    own = figures(at)
    if own != sorted(own) or len(set(own)) < 3 or _describe(table, at).year:
        return False
    return any(list(accumulate(figures(other))) == own for other in columns if other != at)
