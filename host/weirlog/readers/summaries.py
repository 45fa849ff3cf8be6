"""Reads tables that an office has already summed: mark-recapture strata and ages by week."""

import re

from .. import kinds
from ..errors import BadInput
from ..words import plain, some
from . import ages, finding, roles, trimming
from .cells import is_number, is_year
from .headings import Header
from .layout import Role
from .source import NotThisKind, Reading, Source, pick
from .table import Table

_MARKED = Role(("marked", "marks", "released", "number marked", "marks released", "tagged"), fits=is_number)
_OF_AGES = {
    "stratum": Role(("stratum", "week", "stat week", "statistical week", "year", "period")),
    "passage": Role(("passage", "escapement", "count", "weir count")),
    "age": Role(),
}
_ZERO = "must be a count; write 0 if there were none"


def strata(source: Source) -> Reading:
    """Rows of `release`, `marked` and a count for each recovery stratum; the last is "unmarked"."""

    def recognise(table: Table) -> list[str]:
        roles.propose(table, {"marked": _MARKED})
        of_others = table.find("fate", "applied", "seen", "recaptured", "tag", "tag number", "sex", "length")
        if re.search(r"\b(fate|applied)\b", table.titles.lower()):
            return ["marked"]  # Then this is no header, but a capture whose fate is "released".
        return [] if table.layout.column("marked") and of_others is None else ["marked"]

    try:
        with finding.opened(source, recognise, "a table of strata") as table:
            return _strata(table)
    except NotThisKind:
        return _spas_matrix(source)


def _strata(table: Table) -> Reading:
    layout, marked = table.layout, table.layout.columns("marked")[0]
    key = next((at for at in range(marked) if any(table.cells(at))), 0)
    recoveries = [
        at
        for at in layout.free()
        if at > marked and table.parts[at] and not re.search("total|note|comment|remark", table.names[at])
    ]
    if not recoveries:
        raise BadInput(f'{table.where} needs its recovery columns to the right of "{table.header[marked]}".')
    layout.roles |= {key: "release"} | dict.fromkeys(recoveries, "recovery")
    _keep_figures(table, recoveries)
    names = table.cells(key)
    last = [n for n, name in enumerate(names) if re.search("unmarked|untagged|no mark", plain(name))]
    if len(last) != 1 or len({table.parts[at] for at in recoveries}) != len(recoveries):
        raise BadInput(f'{table.where} needs one row named "unmarked", and a different name on each recovery column.')
    for n, name in enumerate(names):
        if name in names[:n]:
            table.fail(table.rows[n][0], key, "names a second release stratum. Give each its own name, or add them up")
    table.replace(marked, ["0" if n == last[0] else cell for n, cell in enumerate(table.cells(marked))])
    columns = {"release": ["unmarked" if n == last[0] else name for n, name in enumerate(names)]}
    columns |= {
        "marked" if at == marked else table.parts[at][-1]: table.required(at, kinds.whole, _ZERO)
        for at in (marked, *recoveries)
    }
    rows = [(line, {name: values[n] for name, values in columns.items()}) for n, (line, _) in enumerate(table.rows)]
    rows.append(rows.pop(last[0]))
    return table.reading(f"{len(rows) - 1} release and {len(recoveries)} recovery strata", rows)


def _keep_figures(table: Table, columns: list[int]) -> None:
    """A stratum may have any name, so a row is one if it has figures and is no total."""
    kept = [
        any(is_number(cells[at]) for at in columns) and not trimming.is_remark(table, cells) for _, cells in table.rows
    ]
    table.keep(kept, trimming.NOTES)
    if not table.rows:
        raise BadInput(f"{table.where} has no figures under {some([table.header[at] for at in columns])}.")
    line, cells = table.rows[-1]
    if not cells[0] and trimming.adds_up(table.rows[:-1], cells, columns):
        table.keep([own != line for own, _ in table.rows], trimming.NOTES)


def _spas_matrix(source: Source) -> Reading:
    """No header; the last column is marks never seen again and the last row is unmarked fish."""
    sheet = finding.sheets(source)[0]
    body = [
        (line, cells) for line, cells in sheet.rows if 2 * sum(map(is_number, cells)) > max(sum(map(bool, cells)), 2)
    ]
    above = [cells for line, cells in sheet.rows if body and line < body[0][0] and sum(map(bool, cells)) > 2]
    if len(body) < 2 or (above and not all(re.fullmatch(r"[VX]?\d*", cell) for cell in above[-1])):
        raise NotThisKind(
            f"{source.path} is neither a table with release and marked columns and an unmarked row, nor SPAS's matrix."
        )
    filled = [at for _, cells in body for at, cell in enumerate(cells) if is_number(cell)]
    first, last = min(filled), max(filled)
    table = Table(source, sheet, Header([(str(at + 1),) for at in range(last + 1)], 0, 0), body)
    table.layout.roles = dict.fromkeys(range(first, last), "recovery") | {last: "not seen again"}
    if skipped := sorted({line for line, _ in sheet.rows} - {line for line, _ in body}):
        table.left_out[trimming.NOTES] = skipped
    if inside := [line for line in skipped if body[0][0] < line < body[-1][0]]:
        raise BadInput(f"{table.where}, line {inside[0]}: this row of the matrix is not all numbers.")
    if table.rows[-1][1][last] not in ("", "0"):
        table.fail(body[-1][0], last, "should be 0: in SPAS's matrix the last row is the unmarked fish")
    table.replace(last, [*table.cells(last)[:-1], "0"])
    matrix = list(zip(*(table.required(at, kinds.whole, _ZERO) for at in range(first, last + 1)), strict=True))
    rows = [
        (line, {"release": str(n + 1), "marked": sum(row), **{str(j + 1): count for j, count in enumerate(row[:-1])}})
        for n, ((line, _), row) in enumerate(zip(body, matrix, strict=True))
    ]
    rows[-1][1]["release"] = "unmarked"
    return table.reading(f"SPAS's matrix of {len(rows) - 1} release and {last - first} recovery strata", rows)


def ages_by_stratum(source: Source) -> Reading:
    def recognise(table: Table) -> list[str]:
        roles.propose(table, _OF_AGES)
        if len(ages.columns(table)) < 2 or table.find("age") is not None:
            return ["age"]
        return [] if table.layout.has("stratum", "passage") else ["stratum"]

    with finding.opened(source, recognise, "a column for each age") as table:
        by_age, key = ages.columns(table), table.layout.column("stratum") or 0
        table.layout.roles = {key: "stratum"} | table.layout.roles
        _keep_figures(table, list(by_age.values()))
        if source.year and all(map(is_year, years := table.cells(key))):
            wanted = pick(table.where, "year", str(source.year), list(dict.fromkeys(years)))
            table.keep([year == wanted for year in years], "of other years")
        ages.refuse_strays(table, by_age)
        table.layout.roles |= dict.fromkeys(by_age.values(), "age")
        columns = {age: [count or 0 for count in table.values(at, kinds.whole)] for age, at in by_age.items()}
        if (passage := table.layout.column("passage")) is not None:
            columns["passage"] = table.required(passage, kinds.amount)
        rows = [
            (line, {"stratum": cells[key], **{name: values[n] for name, values in columns.items()}})
            for n, (line, cells) in enumerate(table.rows)
        ]
        return table.reading(f"samples of {len(by_age)} ages in {len(rows)} strata", rows)
