"""Reads any kind whose file is a row a record, by the columns that `kinds` lists for it."""

import re
from collections.abc import Callable
from typing import Any

from .. import kinds, words
from ..errors import BadInput
from ..kinds import Row
from . import dates
from .source import NotThisKind, Reading, Source
from .table import Table, is_number, load

_FRESHWATER = ("fw age", "freshwater age", "fresh water age", "age fw", "fwa", "fw")
_SALTWATER = ("sw age", "saltwater age", "salt water age", "ocean age", "marine age", "age sw", "swa", "sw")
_NO_DATA = {"nd", "n.d.", "n/d", "no data", "nodata", "nc", "?"}
_OF_A_STUDY = ("seen", "applied", "tag_seen", "tag_applied", "fate")
_FISHERY = re.compile(r"\b(harvest|catch|commercial|subsistence|sport|personal use)\b")
# A file of these kinds must have one of these columns too, or any table with a date would pass.
_TELLTALES = {
    "captures": ("sex", "length", "age", "seen", "applied", "tag_seen", "tag_applied", "fate"),
    "surveys": ("live",),
    "harvest": ("harvest",),
    "broods": ("recruits",),
    "runs": ("escapement",),
    "ages": ("age",),
}


def read(source: Source, kind: str, fields: dict[str, kinds.Field] | None = None) -> Reading:
    """`fields` describes a table that is not one of a project's kinds."""
    fields = fields or kinds.KINDS[kind]
    needed = [name for name, field in fields.items() if field.required]

    def recognise(table: Table) -> bool:
        found = _columns(table, fields)
        telling = kind not in _TELLTALES or any(name in found for name in _TELLTALES[kind])
        return all(name in found for name in needed) and (
            telling or ("age" in fields and _two_part_age(table) is not None)
        )

    try:
        table = load(source, recognise, f"the columns of {kind}: {', '.join(fields)}")
    except NotThisKind:
        if kind == "harvest" and (reading := _harvest_by_species(source)):
            return reading
        if kind != "surveys":
            raise
        return _surveys_by_year(source)
    found = _columns(table, fields)
    ages = age_columns(table) if kind == "runs" else {}
    figures = [at for name, at in found.items() if fields[name].parse in kinds.NUMERIC]
    key = needed[0]
    table.trim(found[key], dates.looks_like_one if key == "date" else _key_test(fields[key]), figures or found.values())
    used = {*found.values(), *ages.values()}
    if kind == "captures" and "place" not in found and (place := _place_column(table, found)) is not None:
        found["place"] = place
        used.add(place)
    columns: dict[str, list[Any]] = {}
    for name, at in found.items():
        if name != "date":
            columns[name] = (table.required if fields[name].required else table.values)(at, fields[name].parse)
    if "date" in found:
        when = dates.read(table)
        columns["date"] = dates.resolve(table, when)
        if None in columns["date"] and fields["date"].required:
            table.fail(table.rows[columns["date"].index(None)][0], when.column, "should be this row's date")
        if any(when.seconds):
            columns["time"] = when.seconds
        used |= set(when.used)
    if "species" in found and "stage" in fields and "stage" not in found:
        columns["stage"] = [each and each[1] for each in table.values(found["species"], words.species_and_stage)]
    if "age" in fields and (parts := _two_part_age(table)) and "age" not in found:
        columns["age"] = [
            f"{a or 'x'}.{b or 'x'}" for a, b in zip(*(table.values(at, _years) for at in parts), strict=True)
        ]
        used |= set(parts)
    columns |= {age: table.values(at, kinds.amount) for age, at in ages.items()}
    if kind == "captures":
        _not_known(table, found, columns)
    if kind == "runs":
        used |= _whole_runs(table, found, ages, columns)
    defaults = {
        name: None if field.blank_is_unknown and name in found else field.default for name, field in fields.items()
    }
    rows = [
        (line, defaults | {name: values[n] for name, values in columns.items() if values[n] is not None})
        for n, (line, _) in enumerate(table.rows)
    ]
    if "frequency" in found and any(row["frequency"] for _, row in rows):
        for line, row in rows:  # Such a fish would never be heard, and be taken for dead.
            if not row["frequency"] and row["code"] is not None and not kinds.is_pit_code(row["code"]):
                table.fail(line, found["frequency"], "should be this radio tag's frequency")
    rows = _releases(table, rows) if kind == "tags" else rows
    _refuse_repeats(table, kind, rows)
    return Reading(rows, table.told(f"{len(rows):,} rows of {kind}", used))


def age_columns(table: Table) -> dict[str, int]:
    """Columns headed by an age: "1.3", "Age 1,3", R's "X1.3", or with none such "Age 4" or "42"."""
    ages: dict[str, int] = {}
    for form in (r"(?:age ?|x)?(\d) (\d)0*", r"(?:age ?|x)?(\d)(\d)?"):
        matches = ((re.fullmatch(form, name), at) for at, name in enumerate(table.names))
        ages = ages or {f"{match[1]}.{match[2] or 0}": at for match, at in matches if match}
    for at in (at for at in range(len(table.header)) if ages and at not in ages.values()):
        if not re.search("[a-z]{2}", table.names[at]) and at and any(is_number(cells[at]) for _, cells in table.rows):
            raise BadInput(
                f'{table.where}: column {at + 1} holds figures, but "{table.header[at]}" is not an age like 1.3.'
            )
    return ages


def _columns(table: Table, fields: dict[str, kinds.Field]) -> dict[str, int]:
    found = {
        name: dates.column(table) if name == "date" else table.find(name, *f.synonyms) for name, f in fields.items()
    }
    return {name: at for name, at in found.items() if at is not None}


def _place_column(table: Table, found: dict[str, int]) -> int | None:
    """Where there are marks or fates, a site or a stream is a place in one study. Otherwise a site is to be picked."""
    site = table.find("location", "site")
    telling = any(cells[found[name]] for name in _OF_A_STUDY if name in found for _, cells in table.rows)
    if site is not None and (table.hints.site or not telling):
        table.keep(site, "site", table.hints.site)
        site = None
    return table.find("stream", "creek", "reach") if site is None and telling else site


def _whole_runs(table: Table, found: dict[str, int], ages: dict[str, int], columns: dict[str, list[Any]]) -> set[int]:
    """A year with "ND" for one age has no ages. With no column of harvest, those of each fishery are added up."""
    for n, (_, cells) in enumerate(table.rows):
        if any(cells[at].casefold() in _NO_DATA for at in ages.values()):
            for age in ages:
                columns[age][n] = None
    if "harvest" in found:
        return set()
    parts = [
        at
        for at, name in enumerate(table.names)
        if _FISHERY.search(name) and not re.search("rate|%|percent|prop", name)
    ]
    parts = [at for at in parts if "total" in table.names[at].split()][:1] or parts
    if parts:
        catches = zip(*(table.values(at, kinds.amount) for at in parts), strict=True)
        columns["harvest"], found["harvest"] = [None if None in each else sum(each) for each in catches], parts[0]
        table.notes.append(f"the harvest is {' + '.join(table.header[at] for at in parts)}")
    return set(parts)


def _not_known(table: Table, found: dict[str, int], columns: dict[str, list[Any]]) -> None:
    """A blank is no mark and one fish, but "ND" is neither."""
    for n, (line, cells) in enumerate(table.rows):
        if "number" in found and cells[found["number"]].casefold() in _NO_DATA:
            table.fail(line, found["number"], "is not a number of fish. Mend it, or take the row out")
        if "seen" in found and cells[found["seen"]].casefold() in _NO_DATA:
            columns["seen"][n] = words.UNCHECKED


def _key_test(field: kinds.Field) -> Callable[[str], bool]:
    return (
        is_number if field.parse in kinds.NUMERIC else lambda cell: 0 < len(cell) < 20 and bool(re.search(r"\d", cell))
    )


def _two_part_age(table: Table) -> tuple[int, int] | None:
    fresh, salt = table.find(*_FRESHWATER), table.find(*_SALTWATER)
    return None if fresh is None or salt is None else (fresh, salt)


def _years(cell: str) -> str:
    if re.fullmatch(r"\d([.,]0+)?|[A-Za-z]+", cell):
        return cell[0] if cell[0].isdigit() else "x"
    raise ValueError("is not a number of years")


def _releases(table: Table, rows: list[Row]) -> list[Row]:
    """A tag listed again is on another fish, unless the table is plainly of tracking, where every tag recurs."""
    if len(rows) <= 2 * len({(row["frequency"], row["code"], row["date"][:4]) for _, row in rows}):
        return rows
    table.notes.append("it lists each tag many times, so only a tag's earliest row is taken as a release")
    latest_first = sorted(rows, key=lambda row: row[1]["date"], reverse=True)
    return sorted({(row["frequency"], row["code"]): (line, row) for line, row in latest_first}.values())


def _refuse_repeats(table: Table, kind: str, rows: list[Row]) -> None:
    lines: dict[tuple[Any, ...], int] = {}
    for line, fields in rows if kind in kinds.KEYS else ():
        values = [fields[name] for name in kinds.KEYS[kind]]
        if lines.setdefault(key := tuple(words.letters(str(value)) for value in values), line) != line:
            same = " and ".join(
                f"{name} {value}" for name, value in zip(kinds.KEYS[kind], values, strict=True) if value
            )
            raise BadInput(f"{table.where}, line {line}: {same} is also on line {lines[key]}. Remove or mend one.")


def _harvest_by_species(source: Source) -> Reading | None:
    """A column a species. Only its name or a column of sets tells such a file from daily counts."""
    fields = {name: field for name, field in kinds.KINDS["harvest"].items() if name != "harvest"}

    def catches(table: Table) -> dict[str, int]:
        names = {words.species_and_stage(_FISHERY.sub("", name))[0]: at for at, name in enumerate(table.names)}
        named = re.search(
            "harvest|catch|creel|interview|subsist|fisher", f"{source.path.name} {' '.join(table.names)}", re.I
        )
        dated = dates.column(table) is not None and (named or table.find("sets") is not None)
        return {name: at for name, at in names.items() if dated and words.is_known_species(name)}

    try:
        table = load(source, catches, "")
    except NotThisKind:
        return None
    shared = read(source, "harvest by species", fields)
    lines = {line for line, _ in shared.rows}
    table.rows = [row for row in table.rows if row[0] in lines]
    figures = {species: table.values(at, kinds.amount) for species, at in catches(table).items()}
    rows = []
    for species, at in catches(table).items():
        for n, (line, row) in enumerate(shared.rows):
            none_caught = not table.rows[n][1][at] and any(each[n] is not None for each in figures.values())
            rows.append((line, row | {"species": species, "harvest": 0.0 if none_caught else figures[species][n]}))
    used = [*_columns(table, fields).values(), *catches(table).values()]
    return Reading(rows, table.told(f"the harvest of {words.some(list(catches(table)))}, a column each", used))


def _surveys_by_year(source: Source) -> Reading:
    """A row a year and a column a scheduled date."""

    def scheduled(table: Table) -> list[int]:
        return [at for at, name in enumerate(table.header) if dates.is_day_and_month(name)]

    expected = 'date and live columns, or a year column and one for each survey date, like "23 Aug"'
    table = load(source, lambda t: t.find("year") is not None and len(scheduled(t)) > 1, expected)
    key = table.find("year")
    assert key is not None
    table.trim(key, is_number, scheduled(table))
    years, rows = table.required(key, kinds.year), []
    blank = {name: field.default for name, field in kinds.KINDS["surveys"].items()}
    for at in scheduled(table):
        try:
            _, month, day = dates.day_parts(table.header[at], source.hints.date_order or "mdy")
            days = [kinds.day(f"{year}-{month:02}-{day:02}") for year in years]
        except ValueError:
            raise BadInput(
                f'{table.where}: the heading "{table.header[at]}" is not a date. Write it like "23 Aug".'
            ) from None
        for (line, _), date, live in zip(table.rows, days, table.values(at, kinds.whole), strict=True):
            rows.append((line, blank | {"date": date, "live": live}))
    _refuse_repeats(table, "surveys", rows)
    return Reading(
        rows,
        table.told(f"live counts on {len(scheduled(table))} dates of {len(years)} years", [key, *scheduled(table)]),
    )
