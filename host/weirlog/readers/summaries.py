"""Reads tables that an office has already summed: mark-recapture strata and ages by week."""

import re

from .. import kinds
from ..errors import BadInput
from ..words import plain
from .rows import age_columns
from .source import NotThisKind, Reading, Source
from .table import Table, candidates, is_number, load

_MARKED = ("marked", "marks", "released", "number marked", "marks released", "tagged")
_STRATUM = ("stratum", "week", "stat week", "statistical week", "year", "period")
_PASSAGE = ("passage", "escapement", "count", "weir count")
_ZERO = "must be a count; write 0 if there were none"


def strata(source: Source) -> Reading:
    """Rows of `release`, `marked` and a count for each recovery stratum; the last is "unmarked"."""

    def of_captures(table: Table) -> bool:
        """Then a fate of "released" below it is not a heading."""
        return table.find("fate", "applied", "seen") is not None

    try:
        table = load(source, lambda t: of_captures(t) or (t.find(*_MARKED) and t.find("recaptured") is None), "")
    except NotThisKind:
        return _spas_matrix(source)
    if of_captures(table):
        raise NotThisKind(f"{source.path} is a list of captures, and not a table of strata.")
    marked = table.find(*_MARKED) or 0
    key = next((at for at in range(marked) if any(cells[at] for _, cells in table.rows)), 0)
    recoveries = [
        at
        for at in range(marked + 1, len(table.header))
        if table.header[at] and not re.search("total|note|comment", table.names[at])
    ]
    table.trim(key, lambda cell: False, recoveries)
    last = [n for n, (_, cells) in enumerate(table.rows) if re.search("unmarked|untagged|no mark", plain(cells[key]))]
    if len(last) != 1 or len({table.header[at] for at in recoveries}) != len(recoveries):
        raise BadInput(f'{table.where} needs one row named "unmarked", and a different name on each recovery column.')
    named = set()
    for line, cells in table.rows:
        if cells[key] in named:
            table.fail(line, key, "names a second release stratum. Give each its own name, or add them up")
        named.add(cells[key])
    table.rows.append(table.rows.pop(last[0]))
    table.rows[-1][1][marked] = "0"
    columns = {"release": [*(cells[key] for _, cells in table.rows[:-1]), "unmarked"]}
    columns |= {
        "marked" if at == marked else table.header[at]: table.required(at, kinds.whole, _ZERO)
        for at in (marked, *recoveries)
    }
    rows = [(line, {name: values[n] for name, values in columns.items()}) for n, (line, _) in enumerate(table.rows)]
    return Reading(
        rows, table.told(f"{len(rows) - 1} release and {len(recoveries)} recovery strata", [key, marked, *recoveries])
    )


def _spas_matrix(source: Source) -> Reading:
    """No header; the last column is marks never seen again and the last row is unmarked fish."""
    sheet = candidates(source)[0]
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
    table = Table(source, sheet, [str(at + 1) for at in range(last + 1)], body)
    table.skipped = sorted({line for line, _ in sheet.rows} - {line for line, _ in body})
    if inside := [line for line in table.skipped if body[0][0] < line < body[-1][0]]:
        raise BadInput(f"{table.where}, line {inside[0]}: this row of the matrix is not all numbers.")
    if table.rows[-1][1][last] not in ("", "0"):
        table.fail(body[-1][0], last, "should be 0: in SPAS's matrix the last row is the unmarked fish")
    table.rows[-1][1][last] = "0"
    matrix = list(zip(*(table.required(at, kinds.whole, _ZERO) for at in range(first, last + 1)), strict=True))
    rows = [
        (line, {"release": str(n + 1), "marked": sum(row), **{str(j + 1): count for j, count in enumerate(row[:-1])}})
        for n, ((line, _), row) in enumerate(zip(body, matrix, strict=True))
    ]
    rows[-1][1]["release"] = "unmarked"
    return Reading(rows, table.told(f"SPAS's matrix of {len(rows) - 1} release and {last - first} recovery strata"))


def ages_by_stratum(source: Source) -> Reading:
    def recognise(table: Table) -> bool:
        return len(age_columns(table)) > 1 and (table.find(*_STRATUM) is not None or table.find(*_PASSAGE) is not None)

    table = load(source, recognise, 'a stratum column and one for each age, like "1.2" and "1.3"')
    ages, passage, key = age_columns(table), table.find(*_PASSAGE), table.find(*_STRATUM) or 0
    table.trim(key, lambda cell: False, ages.values())
    columns = {age: [count or 0 for count in table.values(at, kinds.whole)] for age, at in ages.items()}
    if passage is not None:
        columns["passage"] = table.required(passage, kinds.amount)
    rows = [
        (line, {"stratum": cells[key], **{k: v[n] for k, v in columns.items()}})
        for n, (line, cells) in enumerate(table.rows)
    ]
    return Reading(
        rows, table.told(f"samples of {len(ages)} ages in {len(rows)} strata", [key, passage, *ages.values()])
    )
