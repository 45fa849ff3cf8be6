"""Finds the table in a file, under its titles and above its notes, and reads its numbers."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

from .. import kinds
from ..errors import BadInput
from ..questions import Ask, Question
from ..words import plain, some
from . import files
from .source import NotThisKind, Source, pick

Line = tuple[int, list[str]]

MISSING = {"", "na", "n/a", "n.a.", "nan", "nd", "n.d.", "n/d", "no data", "nodata", "no count", "nc", "null", "#n/a"}
MISSING |= {"-", "--", "---", "–", "—", ".", "?", "missing", "not counted"}
_SUMMARY = re.compile(r"\b(sub ?)?totals?\b|^(sum|mean|average|avg|median|min|max|minimum|maximum)\b")
_NUMBER = re.compile(r"[-+−]?(\d[\d.,'’ \xa0\u202f]*|[.,]\d+)([eE][-+]?\d+)?%?")
_SUBHEADING = re.compile(r"daily|cum\w*|count|total|up|down|adults?|jacks?|live|dead")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(rf"^\d+[-/.]\d+[-/.]\d|^\d\d?/\d\d?$|^\d\d?[-/ ]{_MONTH}|^{_MONTH}[a-z.]*[-/ ]\d", re.I)
_HEADER_WITHIN = 60


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


class Table:
    def __init__(self, source: Source, sheet: files.Sheet, header: list[str], body: list[Line]) -> None:
        self.where = f'{source.path}, sheet "{sheet.name}"' if sheet.name else str(source.path)
        self.hints, self.year = source.hints, source.year
        self.header, self._sheet = header, sheet
        self.names = [plain(name) for name in header]
        self.rows = [(line, cells + [""] * (len(header) - len(cells))) for line, cells in body]
        self.skipped: list[int] = []
        self.notes: list[str] = []
        if sheet.encoding.startswith("cp"):
            self.notes.append(f"text in {sheet.encoding}")

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that there is. Units in brackets are ignored."""
        bare = [plain(re.sub(r"[(\[].*?[)\]]", "", name)) for name in self.header]
        for name, among in ((plain(name), among) for name in names for among in (self.names, bare)):
            if among.count(name) > 1:
                raise BadInput(f'{self.where}: two columns are named "{name}". Rename or remove one.')
            if name in among:
                return among.index(name)
        return None

    def fail(self, line: int, column: int, problem: str, cell: str | None = None) -> NoReturn:
        raise BadInput(self._about(line, column, problem, cell))

    def ask(self, line: int, column: int, problem: str, advice: str, ask: Ask) -> NoReturn:
        """Fail at a cell that an option would settle."""
        raise BadInput(Question(self._about(line, column, problem), advice, ask))

    def trim(self, key: int, is_key: Callable[[str], object], values: Iterable[int]) -> None:
        """Drop totals and prose. A row that holds figures without a sound key is kept, and will be refused."""
        values, kept = list(values), []
        for line, cells in self.rows:
            first = next(cell for cell in cells if cell)
            summary = _SUMMARY.search(plain(first)) or _SUMMARY.search(plain(cells[key]))
            figures = any(is_number(cells[column]) for column in values if column != key)
            if first[0] == "#" or [plain(cell) for cell in cells[: len(self.names)]] == self.names:
                self.skipped.append(line)
            elif (is_key(cells[key]) and not summary) or (figures and not summary):
                kept.append((line, cells))
            else:
                self.skipped.append(line)
        if len(kept) > 1 and not kept[-1][1][key] and self._adds_up(kept, values):
            self.skipped.append(kept.pop()[0])
        if not kept:
            raise BadInput(f"{self.where} has a header but no rows under it.")
        self.rows = kept
        named = max(n for n, name in enumerate(self.header) if name) + 1
        for line, cells in kept:
            if len(cells) > named and is_number(cells[named]):
                raise BadInput(
                    f'{self.where}, line {line}: "{cells[named]}" lies beyond the last named column. '
                    "Name that column, or take the comma out of a number like 1,234."
                )

    def values(self, column: int, parse: Callable[[str], Any]) -> list[Any]:
        """A column through one of `kinds`' parsers, with None for what is missing."""
        distinct = {cells[column] for _, cells in self.rows}
        decimal = self._decimal_mark(column, distinct, parse) if parse in kinds.NUMERIC else ""
        parsed: dict[str, Any] = {}
        for line, cells in self.rows:
            if (cell := cells[column]) not in parsed:
                try:
                    parsed[cell] = None if is_missing(cell) else parse(_standard(cell, decimal) if decimal else cell)
                except ValueError as error:
                    self.fail(line, column, str(error), cell)
        return [parsed[cells[column]] for _, cells in self.rows]

    def required(self, column: int, parse: Callable[[str], Any], advice: str = "must be filled in") -> list[Any]:
        values = self.values(column, parse)
        if None in values:
            self.fail(self.rows[values.index(None)][0], column, advice)
        return values

    def keep(self, column: int, option: str, wanted: str | None) -> None:
        """Keep the rows with one value in a column, which must be picked if there are several."""
        choices = list({cells[column].casefold(): cells[column] for _, cells in self.rows if cells[column]}.values())
        if choices:
            chosen = pick(f'{self.where}, column "{self.header[column]}",', option, wanted, choices).casefold()
            self.rows = [row for row in self.rows if row[1][column].casefold() in (chosen, "")]

    def told(self, what: str, used: Iterable[int | None] | None = None) -> list[str]:
        """A line or two on how the file was understood."""
        left = []
        if used is not None and (
            unused := [n for n in range(len(self.header)) if n not in set(used) and self.header[n]]
        ):
            left.append(f"columns {some([self.header[n] for n in unused], 8)}")
        if self.skipped:
            lines = "lines" if len(self.skipped) > 1 else "line"
            left.append(f"notes or totals on {lines} {some(list(map(str, self.skipped)), 4)}")
        told = [f"{self.where}: {'; '.join([what, *self.notes])}."]
        if left:
            told.append(f"Left out: {'; '.join(left)}.")
        return told

    def _about(self, line: int, column: int, problem: str, cell: str | None = None) -> str:
        cell = next(cells[column] for n, cells in self.rows if n == line) if cell is None else cell
        shown = f'"{cell[:60]}"' if cell else "a blank"
        return f'{self.where}, line {line}: {shown} in column "{self.header[column] or column + 1}" {problem}.'

    def _adds_up(self, rows: list[Line], columns: list[int]) -> bool:
        digits = [
            [
                int(re.sub(r"[^\d-]", "", c[n]) or 0) if is_number(c[n]) and "e" not in c[n].lower() else 0
                for _, c in rows
            ]
            for n in columns
        ]
        return any(column[-1] and sum(column[:-1]) == column[-1] for column in digits)

    def _decimal_mark(self, column: int, cells: set[str], parse: Callable[[str], Any]) -> str:
        """1,234 and 1.234 could be either, so the column's other cells decide."""
        if self.hints.decimal:
            return "." if self.hints.decimal == "point" else ","
        for mark, other in (".,", ",."):
            sure = rf"\{mark}(\d{{1,2}}|\d{{4,}})%?$|^-?(0?|\d{{4,}})\{mark}\d|\{other}\d{{3}}[.,]\d"
            if any(re.search(sure, cell) and is_number(cell) and cell.count(mark) < 2 for cell in cells):
                return mark
        european = self._sheet.delimiter == ";"
        if parse in (kinds.whole, kinds.integer, kinds.year):
            return "," if european and not any("," in cell for cell in cells) else "."
        for line, row in self.rows if parse is not kinds.kilohertz else ():
            if re.fullmatch(r"-?\d{1,3}[.,]\d{3}", cell := row[column]) and ("." in cell or european):
                ask = Ask("decimal", choices=("point", "comma"))
                self.ask(line, column, "could be thousands or a fraction", "Say which with {}.", ask)
        return "."


def _standard(cell: str, decimal: str) -> str:
    """A number with a plain minus, a point and no grouping. Anything else comes back as it was."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-")
    grouping = rf"[{',' if decimal == '.' else '.'}'’ \xa0\u202f]"
    if re.fullmatch(rf"[-+]?\d{{1,3}}({grouping}\d{{3}})+(\{decimal}\d*)?", text):
        text = re.sub(grouping, "", text)
    return text.replace(decimal, ".")


def load(source: Source, recognise: Callable[[Table], object], expected: str) -> Table:
    """The table under the first row that `recognise` takes for its header."""
    found = {}
    for sheet in candidates(source):
        for at in range(min(len(sheet.rows), _HEADER_WITHIN)):
            header, depth = _header(sheet.rows, at)
            if sum(map(bool, header)) and recognise(Table(source, sheet, header, [])):
                found[sheet.name] = Table(source, sheet, header, sheet.rows[at + depth :])
                break
    if not found:
        raise NotThisKind(f"{source.path}: found no header row with {expected}.")
    return found[pick(str(source.path), "sheet", None, list(found))]


def candidates(source: Source) -> list[files.Sheet]:
    sheets = files.sheets(source.path)
    if source.hints.sheet is None or not sheets[0].name:
        return sheets
    chosen = pick(str(source.path), "sheet", source.hints.sheet, [sheet.name for sheet in sheets])
    return [sheet for sheet in sheets if sheet.name == chosen]


def _header(rows: list[Line], at: int) -> tuple[list[str], int]:
    """A header and its depth. "Sockeye" over "Daily" and "Cum" makes two columns of two words."""
    upper, lower = rows[at][1], rows[at + 1][1] if at + 1 < len(rows) else []
    subheadings = [n for n, cell in enumerate(lower) if _SUBHEADING.fullmatch(plain(cell))]
    is_data = any(is_number(cell) or _DATE.search(cell) for cell in lower)  # Such as a carcass: "adult", "dead".
    if len(subheadings) < 2 or is_data or not any(upper[max(subheadings[0], 1) :] or upper[1:]):
        return upper, 1
    header, group = [], ""
    for n in range(max(len(upper), len(lower))):
        above, below = (row[n] if n < len(row) else "" for row in (upper, lower))
        group = above or (group if n in subheadings else "")
        header.append(f"{group} {below}".strip())
    return header, 2
