"""Where each fix was made, in degrees north and east."""

import re

from ... import kinds
from ...words import plural, some
from ..layout import Role
from ..table import Table

Position = tuple[float, float] | tuple[None, None]

_NO_FIX = 0.1  # Degrees. A GPS that has none gives 0, 0 or nearly.
_NOT_OF_THE_FIX = r"tag(ged|ging)?|releas\w*|mark\w*|captur\w*"
_PARTS = r"min\w*|sec\w*"
_WORDS = {"latitude": "latitude|lat", "longitude": "longitude|lon|long"}

ROLES = {
    "latitude": Role(("latitude", "lat"), _WORDS["latitude"], f"{_NOT_OF_THE_FIX}|{_PARTS}", one=True),
    "longitude": Role(
        ("longitude", "long", "lon", "lng"), _WORDS["longitude"], f"{_NOT_OF_THE_FIX}|{_PARTS}", one=True
    ),
    **{
        f"{name}_{part}s": Role(words=rf"({words}) {part[:3]}\w*", but=_NOT_OF_THE_FIX)
        for name, words in _WORDS.items()
        for part in ("minute", "second")
    },
}


def read(table: Table, hours_east: float) -> list[Position]:
    """`hours_east` is the study's offset from UTC, which says roughly where on earth it is."""
    found: list[Position] = []
    norths, easts = _of_rows(table, "latitude", "s|south"), _of_rows(table, "longitude", "w|west")
    unsigned = []
    for (line, _), north, east in zip(table.rows, norths, easts, strict=True):
        if north and abs(north) > 90:
            table.fail(line, table.layout.columns("latitude")[0], "is not a latitude")
        if not north or not east or max(abs(north), abs(east)) <= _NO_FIX:
            found.append((None, None))
            continue
        found.append((north, east))
        if north > 0 and hours_east < -3 and abs(east + 15 * hours_east) < 45:
            unsigned.append(str(line))
    if unsigned:
        table.warnings.append(
            f"{table.where} has {plural(len(unsigned), 'longitude')} east of Greenwich (line {some(unsigned)}), though "
            'the study is in America. If a minus is missing, mend it or put "(W)" in the heading, and import it again.'
        )
    return found


def _of_rows(table: Table, role: str, negative: str) -> list[float | None]:
    """A heading such as "Long (W)" gives the sign."""
    at = table.layout.column(role)
    sign = -1 if at is not None and re.search(rf"\b({negative})\b", table.names[at]) else 1
    parts = (table.of_role(f"{role}_{part}", _part) for part in ("minutes", "seconds"))
    found: list[float | None] = []
    for degrees, minutes, seconds in zip(table.of_role(role, _degrees), *parts, strict=True):
        if degrees is not None:
            less = (minutes or 0) / 60 + (seconds or 0) / 3600 if degrees.is_integer() else 0
            degrees = (abs(degrees) + less) * (-1 if degrees < 0 else sign)
        found.append(degrees)
    return found


def _degrees(cell: str) -> float:
    """In decimals, or with minutes and perhaps seconds after them."""
    text = cell.replace(",", ".").replace("−", "-").upper()
    whole, *less = re.split(r"[°º'\"′″ ]+", text.strip("NSEW°º'\"′″ "))
    degrees = abs(kinds.number(whole)) + sum(_part(part) / 60**n for n, part in enumerate(less, 1))
    if degrees > 180 or len(less) > 2:
        raise ValueError("is not in degrees")
    return -degrees if text.startswith("-") or set(text) & set("SW") else degrees


def _part(cell: str) -> float:
    if (value := kinds.amount(cell.replace(",", "."))) >= 60:
        raise ValueError("is not in degrees, minutes and seconds")
    return value
