"""Reads capture histories: a column of them, a column an event, or MARK's .inp."""

import re

from .. import kinds
from ..errors import BadInput
from ..kinds import Row
from ..questions import Ask, Question
from . import files
from .source import Reading, Source, pick
from .table import Table, is_number, load

_HISTORY = ("history", "capture history", "ch", "encounter history", "histories", "hist")
_COUNT = ("count", "freq", "frequency", "n", "number", "fish", "number of fish")
_EVENT = re.compile(r"(event|occasion|period|sample|y|t|e|x)? ?\d+")


def read(source: Source) -> Reading:
    """Rows of `history`, `count` (negative for fish not released) and `stream`."""
    if source.path.suffix.lower() == ".inp":
        return _mark(source)

    def events(table: Table) -> list[int]:
        return [
            at for at, name in enumerate(table.names) if _EVENT.fullmatch(name) and not re.fullmatch("[01]{3,}|0", name)
        ]

    def recognise(table: Table) -> bool:
        return table.find(*_HISTORY) is not None or (
            len(events(table)) > 2 and len(set(table.names)) == len(table.names)
        )

    table = load(source, recognise, 'a "history" column, or a column of 0 and 1 for each event')
    at, count, stream = table.find(*_HISTORY), table.find(*_COUNT), table.find("stream", "creek", "group", "site")
    columns = events(table) if at is None else [at]
    table.trim(columns[0], is_number, [*columns, *([] if count is None else [count])])
    codes = [
        "".join(parts)
        for parts in zip(*(table.required(n, _digits if n == at else _digit) for n in columns), strict=True)
    ]
    width = max(map(len, codes))
    if short := [n for n, code in enumerate(codes) if len(code) < width]:
        if padded := [n for n, code in enumerate(codes) if code[0] == "0" and code != "0"]:  # So none were eaten.
            odd = (
                short[0] if 2 * len(short) <= len(codes) or padded[0] not in short else codes.index(max(codes, key=len))
            )
            table.fail(table.rows[odd][0], columns[0], "is not as long as the other histories")
        table.notes.append(f"leading zeros were put back on {len(short):,}")
    counts = [1] * len(codes) if count is None else table.required(count, kinds.integer)
    rows = [
        (line, {"history": code.zfill(width), "count": fish, "stream": "" if stream is None else cells[stream]})
        for (line, cells), code, fish in zip(table.rows, codes, counts, strict=True)
    ]
    return Reading(
        rows, table.told(f"histories of {sum(map(abs, counts)):,} fish over {width} events", [*columns, count, stream])
    )


def _digits(cell: str) -> str:
    if re.search(r"\d[eE]\+?\d", cell):
        raise ValueError("was rounded by Excel. Format the column as text and enter it again")
    if not re.fullmatch(r"[01]+([.,]00?)?", cell):
        raise ValueError("is not a history of 0s and 1s")
    return re.split("[.,]", cell)[0]


def _digit(cell: str) -> str:
    if len(_digits(cell)) > 1:
        raise ValueError("is neither 0 nor 1")
    return _digits(cell)


def _mark(source: Source) -> Reading:
    path = source.path
    text = re.sub(r"/\*.*?\*/", lambda comment: " " + "\n" * comment[0].count("\n"), files.text_of(path)[0], flags=re.S)
    records: list[tuple[int, str, list[float]]] = []
    line = 1
    for statement in text.split(";"):
        start = line + statement[: len(statement) - len(statement.lstrip())].count("\n")
        line += statement.count("\n")
        if not (tokens := statement.split()):
            continue
        sound = (
            re.fullmatch("[01]+", tokens[0])
            and len(tokens) > 1
            and all(re.fullmatch(r"[-+]?\d*\.?\d+", t) for t in tokens[1:])
        )
        if (
            not sound
            or "." in tokens[1]
            or (records and (len(tokens[0]), len(tokens) - 1) != (len(records[0][1]), len(records[0][2])))
        ):
            raise BadInput(
                f'{path}, line {start}: "{" ".join(tokens)[:60]}" is not like "0110 12;" or the first history. '
                "Check its length and its semicolon."
            )
        records.append((start, tokens[0], [float(token) for token in tokens[1:]]))
    if not records:
        raise BadInput(f"{path} holds no capture histories.")
    groups = _groups([figures for _, _, figures in records])
    names = [str(n + 1) for n in range(groups)]
    chosen = list(range(groups))
    if source.hints.column:
        chosen = [names.index(pick(str(path), "column", source.hints.column, names))]
    rows: list[Row] = [
        (line, {"history": history, "count": int(figures[group]), "stream": ""})
        for line, history, figures in records
        for group in chosen
    ]
    note = f"{path}: MARK histories of {sum(abs(row['count']) for _, row in rows):,} fish"
    if groups < len(records[0][2]):
        note += "; covariates are left out"
    if len(chosen) > 1:
        ask = Ask("column", choices=tuple(names))
        return Reading(rows, [Question(f"{note}; its {groups} groups are pooled.", "Pick one with {}.", ask)])
    return Reading(rows, [f"{note}."])


def _groups(rows: list[list[float]]) -> int:
    """How many figures are groups' counts. The file does not say, and covariates may follow them."""
    width = len(rows[0])
    for groups in range(1, width):
        if len(rows) > 9 and all(sum(map(abs, row[:groups])) == 1 for row in rows):
            return groups  # A row a fish.
    return next((at for at in range(width) if not all(row[at].is_integer() for row in rows)), width)
