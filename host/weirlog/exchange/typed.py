"""Checks the lines of a grid cell by cell, and saves them: all or none, and none twice."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from .. import words
from ..errors import BadInput
from ..kinds import Fields
from ..project import changes, drafts
from ..project.daily import Daily, daily
from ..project.drafts import Line
from ..project.folder import Project
from ..project.settings import HAVE_JACKS
from ..project.view import View
from ..readers.cells import is_missing
from . import doubts
from .doubts import Mark, Typed
from .grids import KIND_OF, OF_THE_DAY


@dataclass
class Checked:
    records: list[Typed] = field(default_factory=list)  # That are yet to be saved.
    marks: list[Mark] = field(default_factory=list)
    done: list[Line] = field(default_factory=list)  # The lines that were saved before, just as they are.


def check(view: View, days: Daily, grid: str, lines: Sequence[Line]) -> Checked:
    result, kind = Checked(), KIND_OF[grid]
    for line in lines:
        cells = {name: text.strip() for name, text in line.cells.items() if text.strip()}
        if wrong := list(_unreadable(view, grid, line.id, cells)):
            result.marks += wrong
            continue
        records = [
            Typed(_identity(line.id, column), line.id, column, _fields(view, kind, values), frozenset(cells))
            for column, values in _records(grid, cells)
        ]
        new = [record for record in records if record.id not in view.corrections.all]
        changed = [each for each in records if each not in new and not _is_saved_as(view, each)]
        for record in changed:
            told = "This line has been saved, with other values. Clear it here, and correct it under Records."
            result.marks.append(Mark(line.id, record.column, told, stops=True))
        if cells and cells.keys() <= set(OF_THE_DAY) and grid == "counts":
            result.marks.append(Mark(line.id, "date", "This line has no count, so nothing is saved for its day."))
        if records and not new and not changed:
            result.done.append(line)
        result.records += new
    result.marks += doubts.about(view, days, grid, result.records)
    return result


def save(project: Project, grid: str, lines: Sequence[Line], accepted: set[str], who: str | None, why: str) -> Checked:
    """`accepted` are the keys of the doubts that were seen. Nothing is saved if any other mark is given back."""
    with project.transaction():
        view = View(project)
        result = check(view, daily(view) if grid == "counts" else Daily(), grid, lines)
        if any(mark.stops or mark.key not in accepted for mark in result.marks):
            return result
        for record in result.records:
            view.corrections.write("add", KIND_OF[grid], record.fields, who, why, record.id)
    drafts.drop(project.folder, grid, lines)
    return Checked(result.records, [], list(lines))


def _identity(line: str, column: str) -> str:
    return "c" + hashlib.sha256(f"{line} {column}".encode()).hexdigest()[:14]


def _is_saved_as(view: View, record: Typed) -> bool:
    return view.corrections.all[record.id].fields == record.fields


def _records(grid: str, cells: dict[str, str]) -> Iterator[tuple[str, dict[str, str]]]:
    """The cell that stands for each, and its values."""
    if grid != "counts":
        if cells:
            yield "date", {name: _number(name, text) for name, text in cells.items()}
        return
    of_the_day = {name: text for name, text in cells.items() if name in OF_THE_DAY}
    for name, text in cells.items():
        if name not in OF_THE_DAY:
            yield name, of_the_day | _count(name, text)


def _count(series: str, text: str) -> dict[str, str]:
    return {"species": series} if is_missing(text) else {"species": series, "number": words.ungrouped(text)}


def _number(name: str, text: str) -> str:
    return words.ungrouped(text) if name in ("number", "live", "dead") else text


def _unreadable(view: View, grid: str, line: str, cells: dict[str, str]) -> Iterator[Mark]:
    kind = KIND_OF[grid]
    if "date" not in cells and any(_records(grid, cells)):
        yield Mark(line, "date", "This line needs its date.", stops=True)
    if grid == "surveys" and cells and not cells.keys() & {"live", "dead"}:
        yield Mark(line, "live", "A survey needs its live or its dead count. Type 0 if none were seen.", stops=True)
    for name, text in cells.items():
        values = {name: _number(name, text)}
        if grid == "counts" and name not in OF_THE_DAY:
            values = _count(name, text)
        try:
            changes.parsed(view, kind, values)
        except BadInput as error:
            told = str(error).removesuffix(changes.NOTHING_CHANGED)
            yield Mark(line, name, re.sub(r'(?<=") for \w+', "", told), stops=True)  # The cell says which field.


def _fields(view: View, kind: str, values: dict[str, str]) -> Fields:
    if kind == "counts":
        # Its day had no count, unless it says what it counts as. With no number, the day was not counted.
        fields = changes.new_record(view, kind, {"number": "0"} | values) | {"onto": 0}
        return fields if "number" in values else fields | {"number": None}
    fields = changes.new_record(view, kind, values)
    # A short fish is a jack, as it is at a station, unless its stage was typed.
    is_short = kind == "captures" and 0 < (fields["length"] or 0) < view.study.jack_under
    if is_short and fields["species"] in HAVE_JACKS and not words.species_and_stage(values.get("species", ""))[1]:
        fields["stage"] = "jack"
    return fields
