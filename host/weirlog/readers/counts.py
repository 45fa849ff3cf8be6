"""Reads counts in any of their usual layouts into a row for each day, species and stage."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from .. import kinds, words
from ..errors import BadInput
from ..questions import Ask
from . import count_columns, dates
from .source import NotThisKind, Reading, Source
from .table import Table, is_number, load

_SPECIES = ("species", *kinds.KINDS["captures"]["species"].synonyms)
_ESTIMATED = re.compile(r"est|interp|imput|^e$|^y(es)?$|^true$|^x$|^\*$")
_COUNTED = re.compile(r"count|obs|actual|live|video|visual|^c$|^no?$|^false$")


class _Figure(NamedTuple):
    line: int
    column: int
    slot: object  # What tells it from the day's other figures: its time, direction, kind.
    time: float | None
    fish: float | None
    estimated: bool
    minutes: float | None
    extras: dict[str, float]
    empty: bool
    direction: str


def read(source: Source) -> Reading:
    table = load(
        source, lambda t: dates.column(t) is not None and sum(map(bool, t.header)) > 1, "a date column and counts"
    )
    if table.find("week start", "week end", "week ending") is not None:
        raise BadInput(f"{table.where} holds weekly totals. Use the daily counts.")
    key = dates.column(table)
    assert key is not None
    table.trim(key, dates.looks_like_one, range(len(table.header)))
    roles = _roles(table)
    if roles["site"] is not None:
        table.keep(roles["site"], "site", source.hints.site)
    when = dates.read(table)
    taken = {n for n in (*roles.values(), *when.used) if n is not None}
    columns = count_columns.find(table, taken, roles["species"] is not None)
    if not columns and roles["species"] is None and table.find("sex", "length", "time") is None:
        raise NotThisKind(f'{table.where}: found no column of counts. Name it "count", or for its species.')

    days: dict[tuple[str, str, str], list[_Figure]] = defaultdict(list)
    for day, figure in _figures(table, when, roles, columns):
        days[day].append(figure)
    usual = _usual_rows(table, days) if columns else 0
    rows = [(figures[0].line, _day(table, day, figures, usual, bool(columns))) for day, figures in sorted(days.items())]
    rows = [row for row in rows if row[1]["number"] is not None or row[1]["estimated"] is not None]
    known = {(row["date"], row["species"], row["stage"]) for _, row in rows}
    blanks = [
        kinds.Blank(*day, all(figure.empty for figure in figures))
        for day, figures in sorted(days.items())
        if day not in known
    ]
    if not rows:
        raise BadInput(f"{table.where} holds no counts: every one is blank.")
    series = list(dict.fromkeys(words.series_name(row["species"], row["stage"]) for _, row in rows))
    layout = "a row a fish" if not columns else "a column a year" if columns[0].year else "counts"
    what = f"{layout} of {words.some(series)}, {rows[0][1]['date']} to {rows[-1][1]['date']}"
    if len(rows) < len(days):
        table.notes.append(f"{len(days) - len(rows):,} blank days are missing, not zero")
    if estimated := sum(row["estimated"] is not None for _, row in rows):
        table.notes.append(f"{estimated:,} estimated figures are kept apart")
    return Reading(rows, table.told(what, {*taken, *(column.at for column in columns)}), blanks, not columns)


def _roles(table: Table) -> dict[str, int | None]:
    roles = {
        "species": table.find(*_SPECIES),
        "stage": table.find("stage", "life stage"),
        "direction": table.find("direction", "dir"),
        "type": table.find("type", "count type", "data type", "status", "flag", "estimate type"),
        "site": table.find("location", "site", "project", "station", "river", "stream"),
        "minutes": table.find("minutes", "minutes counted", "count minutes", "mins", "duration"),
        "hours": table.find("hours counted", "hours operated", "hours fished"),
        **{name: table.find(name) for name in ("coverage", "expansion", "variance", "returned")},
    }
    flag = table.find("estimated", "interpolated", "is estimate")
    if flag is not None and {cells[flag] for _, cells in table.rows} - {""}:
        cells = {cells[flag] for _, cells in table.rows}
        if cells == {"0", "1"} or not any(map(is_number, cells)):
            roles["type"] = flag  # Yes or no, not a number of fish.
    return roles


def _is_estimate(text: str) -> bool:
    if text != "1" and not _ESTIMATED.search(text.lower()) and text != "0" and not _COUNTED.search(text.lower()):
        raise ValueError('is neither "counted" nor "estimated"')
    return text == "1" or bool(_ESTIMATED.search(text.lower()))


def _direction(text: str) -> str:
    if text.lower()[0] not in "udn":
        raise ValueError('is neither "up" nor "down"')
    return text.lower()[0]


def _figures(
    table: Table, when: dates.Dates, roles: dict[str, int | None], columns: list[count_columns.CountColumn]
) -> Iterator[tuple[tuple[str, str, str], _Figure]]:
    def role(name: str, parse: Any) -> list[Any]:
        at = roles[name]
        return [None] * len(table.rows) if at is None else table.values(at, parse)

    named, stages = role("species", words.species_and_stage), role("stage", kinds.KINDS["counts"]["stage"].parse)
    estimates, directions, minutes = (
        role("type", _is_estimate),
        role("direction", _direction),
        role("minutes", kinds.amount),
    )
    extras = {"coverage": role("coverage", kinds.share), "hours": role("hours", kinds.amount)}
    extras |= {"expansion": role("expansion", kinds.number), "variance": role("variance", kinds.amount)}
    extras |= {"returned": role("returned", kinds.whole)}
    extras = {name: values for name, values in extras.items() if roles[name] is not None}
    only = {column.species for column in columns if not column.estimated}
    by_year: dict[int | None, list[str | None]] = {}
    for column in columns or [count_columns.CountColumn(when.column)]:
        values = table.values(column.at, kinds.number) if columns else [1] * len(table.rows)
        if column.year not in by_year:
            by_year[column.year] = dates.resolve(table, when, column.year, [bool(value) for value in values])
        for n, ((line, cells), date, fish) in enumerate(zip(table.rows, by_year[column.year], values, strict=True)):
            if date is None:
                if fish and when.days[n] is None:
                    table.fail(line, when.column, "should be this row's date")
                continue
            if roles["species"] is not None and named[n] is None and fish:
                table.fail(line, roles["species"], "should be this row's species")
            species, stage = named[n] or (column.species or (min(only) if len(only) == 1 else ""), None)
            stage = stages[n] or stage or column.stage or "adult"
            direction = directions[n] or ("d" if column.downstream else "n")
            if fish and direction == ("u" if stage == "smolt" else "d"):
                fish = -abs(fish)
            estimated = bool(column.estimated or estimates[n] or (fish and fish % 1))  # No one counts half a fish.
            time = when.seconds[n] if column.hour is None else column.hour * 3600
            if (counted := minutes[n] or table.hints.minutes) and counted > 60:
                table.fail(line, roles["minutes"] or 0, "is more than the 60 minutes of an hour")
            given = {name: each[n] for name, each in extras.items() if each[n] is not None}
            fish = None if minutes[n] == 0 else fish
            slot, empty = (time, direction, estimated), not cells[column.at]
            yield (
                (date, species, stage),
                _Figure(line, column.at, slot, time, fish, estimated, counted, given, empty, direction),
            )


def _usual_rows(table: Table, days: dict[tuple[str, str, str], list[_Figure]]) -> int:
    """The periods in a full day if counts are kept by the clock, else 0."""
    per_day = Counter(len({figure.time for figure in figures}) for figures in days.values())
    times = {figure.time for figures in days.values() for figure in figures}
    usual = max(per_day, key=lambda periods: per_day[periods] * periods, default=0)
    if None in times or usual < 2 or len(times) > 3 * usual or (usual < 8 and len(times) > usual):
        return 0
    table.notes.append(f"{usual} periods make a full day")
    return usual


def _day(table: Table, day: tuple[str, str, str], figures: list[_Figure], usual: int, once: bool) -> kinds.Fields:
    present = [figure for figure in figures if figure.fish is not None]
    earlier: dict[object, _Figure] = {}
    for figure in present if once and not table.hints.sum_repeats else ():
        other = earlier.setdefault(figure.slot, figure)
        if other is not figure and (figure.fish or other.fish):
            problem = f"is a second count for {day[0]}, after line {other.line}"
            table.ask(figure.line, figure.column, problem, "Remove one, or add them with {}.", Ask("sum_repeats", True))
    counted = sorted((figure for figure in present if not figure.estimated), key=lambda figure: figure.time or 0)
    estimates = [figure.fish or 0 for figure in present if figure.estimated]
    fish = sum(figure.fish or 0 for figure in counted)
    row: kinds.Fields = {
        "date": day[0],
        "species": day[1],
        "stage": day[2],
        "number": round(fish) if counted else None,
        "direction": "net",
    }
    row |= {
        "estimated": float(sum(estimates)) if estimates else None,
        "coverage": 1.0,
        "expansion": 0.0,
        "variance": 0.0,
    }
    if (returned := -sum(min(figure.fish or 0, 0) for figure in counted)) > max(-fish, 0):
        row["returned"] = round(returned)  # The net number would hide them.
    against = "u" if day[2] == "smolt" else "d"
    with_the_run = [figure for figure in figures if figure.direction != against and not figure.estimated]
    if counted and with_the_run and all(figure.fish is None and not figure.empty for figure in with_the_run):
        return row | {"number": row["number"] or None, "coverage": 0.0}  # "ND" going up, whatever came down.
    if usual and counted:
        row["coverage"] = round(min(len({figure.time for figure in counted}) / usual, 1), 4)
    if any(figure.minutes for figure in counted):
        by_hour: dict[float | None, float] = defaultdict(float)
        for figure in counted:
            by_hour[figure.time] += (figure.fish or 0) * 60 / (figure.minutes or 60)
        hourly = list(by_hour.values())
        unseen = 1 - sum(figure.minutes or 60 for figure in counted) / 60 / len(counted)
        steps = sum((b - a) ** 2 for a, b in pairwise(hourly)) / 2 / max(len(hourly) - 1, 1)
        row |= {"expansion": sum(hourly) - fish, "variance": unseen * len(hourly) * steps}  # By successive differences.
    for figure in counted[:1]:
        row |= {name: value for name, value in figure.extras.items() if name != "hours"}
        if "hours" in figure.extras:
            row["coverage"] = min(figure.extras["hours"] / 24, 1)
    return row
