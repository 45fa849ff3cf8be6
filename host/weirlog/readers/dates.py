"""Reads a table's dates and times. Day and month order is settled once, from all of them."""

import calendar
import datetime
import re
from dataclasses import dataclass

from .. import kinds
from ..questions import Ask
from .table import Table, is_missing

_MONTHS = "january february march april may june july august september october november december"
_DATE_NAMES = ("date", "datetime", "date time", "timestamp", "dates", "datum", "fecha")
_DAY_OF_YEAR = ("day of year", "doy", "julian day", "julian date", "julian", "jday", "yday")
_TIME = re.compile(
    r"(?:^|[ T,]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap])?\.?m?\.? ?(z|utc|[-+]\d\d:?\d\d)?$", re.I
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.I)
_EXCEL_ZERO = datetime.datetime(1899, 12, 30)

Parts = tuple[int | None, int, int]  # year, month, day


@dataclass(frozen=True)
class Dates:
    """A row's month and day are in `days`; its year may have to come from elsewhere."""

    column: int
    used: list[int]
    days: list[Parts | None]  # A month of 0 makes the day a day of the year.
    seconds: list[float | None]  # Since midnight.
    offsets: list[int | None]  # Seconds east of UTC, where the file says.


def column(table: Table) -> int | None:
    if (found := table.find(*_DATE_NAMES, *_DAY_OF_YEAR)) is not None:
        return found
    named = [
        n for n, name in enumerate(table.names) if "date" in name.split() and "to date" not in name and len(name) < 25
    ]
    return named[0] if named else table.find("day")


def looks_like_one(cell: str) -> bool:
    return len(cell) < 40 and bool(re.match(r"\d", cell) or _named_month(_WEEKDAY.sub("", cell.split(":")[0])))


def is_day_and_month(cell: str) -> bool:
    return bool(_named_month(cell) or re.fullmatch(r"\d\d?[-/]\d\d?|\d{4}-\d\d-\d\d", cell))


def read(table: Table) -> Dates:
    at = column(table)
    assert at is not None
    month, clock = (
        table.find("month", "mon", "mo"),
        table.find("time", "hour", "hr", "time of day", "start time", "scan time"),
    )
    if table.names[at] != "day":
        month = None
    cells = [cells[at] if month is None else f"{cells[month]} {cells[at]}" for _, cells in table.rows]
    split = {cell: _split_time(cell) for cell in set(cells)}
    first_lines = {split[cell][0]: line for (line, _), cell in zip(table.rows[::-1], cells[::-1], strict=True)}
    order = "mdy" if month is not None else _order(table, at, first_lines)
    parts = {}
    for text, line in sorted(first_lines.items(), key=lambda item: item[1]):
        try:
            parts[text] = None if is_missing(text) else day_parts(text, order)
        except ValueError:
            table.fail(line, at, "is not a date")
    seconds = [split[cell][1] for cell in cells]
    if clock is not None:
        given = table.values(clock, time_of_day)
        seconds = [own if other is None else other for own, other in zip(seconds, given, strict=True)]
    used = [n for n in (at, month, clock, table.find("year", "yr")) if n is not None]
    return Dates(at, used, [parts[split[cell][0]] for cell in cells], seconds, [split[cell][2] for cell in cells])


def resolve(table: Table, dates: Dates, year: int | None = None, needed: list[bool] | None = None) -> list[str | None]:
    """ISO dates. `year` overrides the file's. A row that is not `needed` may be 29 February of any year."""
    at = table.find("year", "yr")
    years = [None] * len(table.rows) if at is None or year else table.values(at, _year)
    found: list[str | None] = []
    month_before = turned = 0
    for n, ((line, _), parts, own_year) in enumerate(zip(table.rows, dates.days, years, strict=True)):
        if parts is None:
            found.append(None)
            continue
        turned += month_before >= 11 and 0 < parts[1] <= 2  # A winter run, in a file with one year for all.
        month_before = parts[1]
        chosen = year + turned if year else parts[0] or own_year or (table.year and table.year + turned)
        if not chosen:
            table.ask(line, dates.column, "has no year", "Give it with {}, or in a year column.", Ask("year"))
        if needed and not needed[n] and parts[1:] == (2, 29) and not calendar.isleap(chosen):
            found.append(None)
            continue
        try:
            date = (
                datetime.date(chosen, *parts[1:])
                if parts[1]
                else datetime.date(chosen, 1, 1) + datetime.timedelta(parts[2] - 1)
            )
            found.append(kinds.day(date.isoformat() if date.year == chosen else ""))
        except ValueError:
            table.fail(line, dates.column, f"is not a day of {chosen}")
    return found


def time_of_day(cell: str) -> float:
    if re.fullmatch(r"\d{1,2}:\d\d[.,]\d+", cell):
        raise ValueError(
            "has lost its hour: Excel cut it down to minutes and seconds. Use the file as it was downloaded"
        )
    if re.fullmatch(r"0?[.,]\d+", cell):
        return round(float(cell.replace(",", ".")) * 86400)
    if re.fullmatch(r"\d{1,4}", cell):
        cell = f"{cell}:00" if len(cell) < 3 else f"{cell[:-2]}:{cell[-2:]}"
    seconds = _split_time(re.sub(r"(:\d\d) ?[-–] ?\d\d?:\d\d$", r"\1", cell))[1]  # "06:00-07:00" is its start.
    if seconds is None:
        raise ValueError("is not a time")
    return seconds


def full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year <= datetime.date.today().year % 100 + 10 else 1900)


def day_parts(text: str, order: str) -> Parts:
    if named := _named_month(text):
        return named
    numbers = [int(part) for part in re.split(r"[-/. ]+", text.rstrip("."))]
    if len(numbers) == 1 and len(text) == 8:
        return int(text[:4]), int(text[4:6]), int(text[6:])
    if len(numbers) == 1 and 1 <= numbers[0] <= 366:
        return None, 0, numbers[0]
    if len(numbers) == 1 and 10_000 <= numbers[0] <= 80_000:
        date = _EXCEL_ZERO + datetime.timedelta(numbers[0])
        return date.year, date.month, date.day
    if len(numbers) == 3 and (numbers[0] > 999 or order == "ymd"):
        year, month, day = full_year(numbers[0]), numbers[1], numbers[2]
    else:
        first, second, *rest = numbers
        (year,) = map(full_year, rest) if rest else (0,)
        month, day = (second, first) if order == "dmy" else (first, second)
    if not (1 <= month <= 12 and 1 <= day <= 31 and year < 10_000):
        raise ValueError
    return year or None, month, day


def _year(cell: str) -> int:
    return kinds.year(str(full_year(kinds.whole(cell))))


def _split_time(cell: str) -> tuple[str, float | None, int | None]:
    cell = _WEEKDAY.sub("", cell.replace("\xa0", " ").replace("\u202f", " "))
    if serial := re.fullmatch(r"(\d{5})[.,](\d+)", cell):
        return serial[1], min(round(float("." + serial[2]) * 86400), 86399) or None, None
    match = _TIME.search(cell)
    if not match or int(match[1]) > 24 or int(match[2]) > 59:
        return cell, None, None
    hour = int(match[1]) % 12 + 12 * (match[4].lower() == "p") if match[4] else int(match[1])
    zone = match[5] and (match[5].replace(":", "") if match[5][0] in "+-" else "+0000")
    offset = int(zone[0] + "1") * (int(zone[1:3]) * 3600 + int(zone[3:]) * 60) if zone else None
    return cell[: match.start()], hour * 3600 + int(match[2]) * 60 + float((match[3] or "0").replace(",", ".")), offset


def _named_month(text: str) -> Parts | None:
    tokens = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower()))
    names, numbers = [t for t in tokens if t.isalpha()], [int(t) for t in tokens if t.isdigit()]
    months = [
        n
        for n, month in enumerate(_MONTHS.split(), 1)
        if len(names) == 1 and len(names[0]) > 2 and month.startswith(names[0])
    ]
    if not months or not 1 <= len(numbers) <= 2:
        return None
    day, *year = numbers[::-1] if numbers[0] > 31 else numbers
    return (full_year(year[0]) if year else None, months[0], day) if 1 <= day <= 31 else None


def _order(table: Table, at: int, lines: dict[str, int]) -> str:
    matches = [
        (re.fullmatch(r"(\d\d?)[-/. ]+(\d\d?)(?:[-/. ]+(\d{2,4}))?\.?", text), line) for text, line in lines.items()
    ]
    unsure = sorted((line, int(m[1]), int(m[2]), m[3] or "") for m, line in matches if m)
    if table.hints.date_order or not unsure:
        return table.hints.date_order or "mdy"
    day_first = [line for line, first, _, _ in unsure if first > 12]
    month_first = [line for line, _, second, _ in unsure if second > 12]
    short_years = {year for _, _, _, year in unsure if len(year) == 2}
    if len(short_years) > 2 and not month_first and len({first for _, first, _, _ in unsure}) == 1:
        ask = Ask("date_order", choices=("ymd", "dmy", "mdy"))
        table.ask(unsure[0][0], at, "may begin with its year", "Say with {}.", ask)
    if day_first and month_first:
        odd, usual = sorted((day_first, month_first), key=len)
        table.fail(odd[0], at, f"has its day and month the other way round from line {usual[0]}. Mend it")
    if not day_first and not month_first and (differing := [line for line, a, b, _ in unsure if a != b]):
        ask = Ask("date_order", choices=("mdy", "dmy"))
        table.ask(differing[0], at, "could be month first or day first", "Say which with {}.", ask)
    table.notes.append("day before month" if day_first else "month before day")
    return "dmy" if day_first else "mdy"
