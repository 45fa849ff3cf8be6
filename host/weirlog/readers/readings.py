"""Reads gauge and weather readings. A logger writes a number such as -9999 where its sensor gave nothing."""

from .. import kinds
from ..errors import BadInput
from ..words import plural, some
from . import finding, rows, splits
from .source import Reading, Source
from .table import Table

_FIELDS = kinds.KINDS["readings"]
# Metres, degrees Celsius and millimetres, beyond which no river has been. A level may be a height above the sea.
_POSSIBLE = {
    "water level": (-90, 5000),
    "water temperature": (-10, 50),
    "air temperature": (-70, 60),
    "rain": (0, 2000),
}


def read(source: Source) -> Reading:
    with finding.opened(
        source, lambda table: rows.lacking(table, _FIELDS, rows.roles_of(_FIELDS)), "readings"
    ) as table:
        rows.trim(table, _FIELDS)
        splits.pick_site(table, ask=False)
        table.keep([value is not None for value in table.of_role("value", kinds.number)], "with no value")
        _leave_out_impossible(table)
        if not table.rows:
            raise BadInput(f"{table.where} has no reading with a value that could be right.")
        found = rows.records(table, _FIELDS, rows.columns_of(table, _FIELDS))
        return table.reading(f"{plural(len(found), 'row')} of readings", found)


def _leave_out_impossible(table: Table) -> None:
    quantities, values = (table.of_role(name, _FIELDS[name].parse) for name in ("quantity", "value"))
    possible = [
        quantity not in _POSSIBLE or _POSSIBLE[quantity][0] <= value <= _POSSIBLE[quantity][1]
        for quantity, value in zip(quantities, values, strict=True)
    ]
    if lines := [str(line) for (line, _), could_be in zip(table.rows, possible, strict=True) if not could_be]:
        table.warnings.append(
            f"{table.where}: {plural(len(lines), 'reading')} cannot be right in metres, °C or millimetres, "
            f"and {'is' if len(lines) == 1 else 'are'} left out (line {some(lines)})."
        )
    table.keep(possible, "with an impossible value")
