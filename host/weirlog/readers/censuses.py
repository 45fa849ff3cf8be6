"""Reads the samples of a closed population: each one's catch and recaptures, and what it added to the marks."""

import re
from itertools import accumulate, pairwise

from .. import kinds
from ..errors import BadInput
from ..kinds import Field
from ..questions import Ask, Question
from . import figures, finding, roles, rows, splits, trimming
from .cells import is_number
from .layout import Role
from .source import Reading, Source
from .table import Table

_FIELDS = {
    "caught": Field(kinds.whole, ("catch", "captured", "total caught", "number caught", "ct", "n", "c"), required=True),
    "recaptured": Field(kinds.whole, ("recaps", "recaptures", "recap", "rt"), default=0),
    "sample": Field(str, ("t", "i", "event", "occasion", "period", "date", "day", "pass", "week", "time")),
    "year": Field(kinds.year),
    "at_large": Field(kinds.whole, ("marks at large", "marked at large", "mt")),
    "newly_marked": Field(kinds.whole, ("new marks", "marks added", "marks applied")),
    "returned": Field(kinds.whole, ("retmarks", "marks returned", "returned marks")),
    "removed": Field(kinds.whole, ("deaths", "dead", "mortalities", "morts", "killed")),
}
_ROLES = rows.roles_of(
    _FIELDS,
    caught=Role(
        words="caught|catch|captured|examined", but=r"recap\w*|cum\w*|unmarked|marked", fits=is_number, one=True
    ),
    recaptured=Role(words=r"recap\w*", but=r"cum\w*|rate|date|tag", fits=is_number, one=True),
    at_large=Role(words=r"large|cum\w* mark\w*|previously marked|available", fits=is_number),
    newly_marked=Role(words=r"new|newly", fits=is_number),
    returned=Role(words="returned", fits=is_number),
)
_MARKS = ("at_large", "newly_marked", "returned")
_OF_MARKS = Role(words=r"mark\w*|tagged|clipped|released", but=r"unmarked|recap\w*", fits=is_number)
# The letters of the literature: Seber's and Ricker's.
_NOTATIONS = (
    {"n": "caught", "m": "recaptured", "M": "at_large", "R": "returned"},
    {"C": "caught", "R": "recaptured", "M": "at_large"},
)


def read(source: Source) -> Reading:
    with finding.opened(source, _recognise, "samples with their catch and recaptures") as table:
        numbers = [at for at, role in table.layout.roles.items() if role in ("caught", "recaptured", *_MARKS)]
        kept = [
            any(is_number(cells[at]) for at in numbers) and not trimming.is_remark(table, cells)
            for _, cells in table.rows
        ]
        table.keep(kept, trimming.NOTES)
        splits.pick_site(table, ask=True)
        _settle_marks(table)
        fields = {name: field for name, field in _FIELDS.items() if table.layout.has(name)}
        found = rows.records(table, fields, rows.columns_of(table, fields))
        if not table.layout.has(*_MARKS):
            table.notes.append("every fish caught is taken as returned with a mark")
        return table.reading(f"{len(found):,} samples", found)


def _recognise(table: Table) -> list[str]:
    letters = next((each for each in _NOTATIONS if set(list(each)[:2]) <= set(table.header)), {})
    for letter, role in letters.items():
        if letter in table.header and not table.hints.use:
            table.layout.roles[table.header.index(letter)] = role
    lacking = rows.lacking(table, _FIELDS, _ROLES, "recaptured")
    of_fish = any(re.search(r"\b(tag|seen|applied|length|sex)\b", name) for name in table.names if "recap" not in name)
    return ["caught"] if of_fish and not table.layout.said else lacking


def _settle_marks(table: Table) -> None:
    """A column called "marked" or the like may hold any of three things, and its figures usually show which."""
    layout = table.layout
    if layout.has(*_MARKS) or not (found := roles.by_words(table, _OF_MARKS)):
        return
    marks, caught, back = (
        [figure or 0 for figure in figures.of(table, at)]
        for at in (found[0], layout.columns("caught")[0], layout.columns("recaptured")[0])
    )
    unmarked = [n - m for n, m in zip(caught, back, strict=True)]
    rising = all(earlier <= later for earlier, later in pairwise(marks))
    if (
        rising
        and not marks[0]
        and all(each <= most for each, most in zip(marks, accumulate([0, *unmarked]), strict=False))
    ):
        layout.roles[found[0]] = "at_large"
    elif all(each <= most for each, most in zip(marks, unmarked, strict=True)):
        layout.roles[found[0]] = "newly_marked"
    elif all(each <= most for each, most in zip(marks, caught, strict=True)):
        layout.roles[found[0]] = "returned"
    else:
        heading = table.header[found[0]]
        reason = (
            f'{table.where}: "{heading}" may be the marks at large before each sample, those added, or all returned.'
        )
        raise BadInput(
            Question(reason, "Say which with {}.", Ask("use", choices=tuple(f"{role}={heading}" for role in _MARKS)))
        )
