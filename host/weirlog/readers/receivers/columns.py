"""Recognises a table of detections: the role of each column, and whose form it is in."""

import re
from dataclasses import dataclass, replace

from .. import dates, identities, roles, statuses
from ..cells import is_date, is_number
from ..layout import Role
from ..logs.cutting import Log
from ..table import Table

_OF_ANOTHER_EVENT = (
    r"tag(ged|ging)?|releas\w*|rel|mark\w*|download\w*|export\w*|deploy\w*|captur\w*|surgery|implant\w*|activat\w*"
    r"|original|expir\w*|" + dates.CLERICAL
)
_OF_A_DETECTION = r"detect\w*|obs\w*|heard|located|fix|survey|flight|track\w*|scan"
_DATE, _TIME = dates.ROLES["date"], dates.ROLES["time"]
_SITES = ("site", "station", "receiver", "rx serial number", "reader id", "event site code value", "site code value")

ROLES = {
    **dates.ROLES,
    "date": replace(_DATE, names=(*_DATE.names, "event date time value", "obs time value"), but=_OF_ANOTHER_EVENT),
    "time": replace(_TIME, but=f"{_TIME.but}|travel|period|zone|{_OF_ANOTHER_EVENT}", one=True),
    "minute": Role(("minute", "mn"), fits=str.isdecimal),
    "second": Role(("second", "sec"), fits=is_number),
    "time_zone": Role(("time zone", "tz", "utc offset")),
    **identities.ROLES,
    "site": Role((*_SITES, "site code", "site name", "event site name", "station name", "receiver id")),
    "antenna": Role(("antenna", "ant", "antenna id", "antenna name")),
    "signal": Role(("signal", "sig", "power", "pwr", "rssi", "signal strength")),
    **statuses.ROLES,
    "hits": Role(("hits", "numdet", "numpls")),
    "latitude": Role(("latitude", "lat"), "latitude|lat", _OF_ANOTHER_EVENT, one=True),
    "longitude": Role(("longitude", "long", "lon", "lng"), "longitude|lon|long", _OF_ANOTHER_EVENT, one=True),
    "sensor": Role(("sensor", "sensor type")),
    "value": Role(("sensor value",)),
    "pulse_rate": Role(("bpm", "pulse rate")),
}


@dataclass(frozen=True)
class Form:
    name: str
    maker: str = ""  # The start of its sites' names.
    is_log: bool = False  # Whether a receiver wrote its rows as the hits came.
    month_first: bool = False  # Whether its maker writes dates so. Another's ISO dates are at the mercy of Excel.


PTAGIS = Form("PTAGIS", month_first=True)
# A heading that only one form has, for a download that has been saved again as a plain table.
_TELLTALES = {
    "event date time value": PTAGIS,
    "obs time value": PTAGIS,
    "scan date": Form("Biomark Device Manager", "biomark", True, True),
    "rx serial number": Form("Lotek SRX", "lotek", True, True),
    "codeset": Form("Lotek SRX", "lotek", True, True),
    "numdet": Form("ATS", "ats", True, True),
    "numpls": Form("ATS", "ats", True, True),
}


def form_of(table: Table) -> Form:
    if isinstance(log := table.sheet, Log):
        return Form(log.form, log.maker, True, log.maker in ("lotek", "biomark", "ats"))
    if table.layout.has("flight"):
        return Form("a tracking sheet with a column a flight")
    return next((form for heading, form in _TELLTALES.items() if table.find(heading) is not None), Form("a table"))


def recognise(table: Table) -> list[str]:
    layout = table.layout
    roles.propose(table, dict.fromkeys(ROLES, Role()))  # What is said, which comes before what a maker means.
    for heading, role in table.sheet.roles.items() if isinstance(table.sheet, Log) else ():
        if heading in table.header and table.header.index(heading) in layout.free() and not layout.has(role):
            layout.roles[table.header.index(heading)] = role
    if flights := [at for at in layout.free() if day_heading(table, at)]:
        return _of_flights(table, flights)
    roles.propose(table, ROLES)
    if layout.has("sensor") and not layout.has("value") and (value := table.find("value", "data")) in layout.free():
        layout.roles[value or 0] = "value"
    if not layout.has("time"):
        layout.drop("minute", "second")
    lacking = [] if dates.settle(table) is not None else ["date"]
    if not lacking:
        _weigh_other_dates(table)
    return lacking if identities.settle(table) else [*lacking, "code"]


def day_heading(table: Table, at: int) -> str:
    """The date in a heading like "8/20/2025" or "Flight 2, 8/20/2025"; empty if there is none."""
    for part in table.parts[at]:
        for text in (part, *re.findall(r"\d+[-/.]\w+[-/.]\d+", part)):
            if is_date(text):
                return text
    return ""


def _of_flights(table: Table, flights: list[int]) -> list[str]:
    """Its other columns, such as a date and a position, tell of the day that each fish was tagged."""
    table.layout.roles |= dict.fromkeys(flights, "flight")
    roles.propose(table, identities.ROLES)
    return [] if identities.settle(table) else ["code"]


def _weigh_other_dates(table: Table) -> None:
    """Another column of the same days may have their times too. One of other days is a rival, to be asked about."""
    layout = table.layout
    at = layout.columns("date")[0]
    if at in layout.said:
        return
    rivals = []
    for other in layout.free():
        if table.share(other, _is_whole_date) < 0.6 or re.search(rf"\b({_OF_ANOTHER_EVENT})\b", table.names[other]):
            continue
        if _is_same_moment(table, at, other):
            if not _has_times(table, at) and _has_times(table, other) and not _has_sound_time(table):
                layout.drop("date", "time")
                layout.roles[at := other] = "date"
        elif table.find("date") != at or re.search(rf"\b({_OF_A_DETECTION})\b", table.names[other]):
            rivals.append(other)
    if rivals:
        layout.rivals["date"] = [at, *rivals]
    if (time := layout.column("time")) is not None and table.share(time, is_date) > 0.6 and time not in layout.said:
        layout.drop("date", "time")  # It holds the whole moment.
        layout.roles[time] = "date"
        if not _is_same_moment(table, at, time):
            layout.rivals["date"] = [at, time]


def _is_whole_date(cell: str) -> bool:
    """ "10-14" is more likely a channel and a code."""
    return len(cell) > 5 and is_date(cell)


def _is_same_moment(table: Table, at: int, other: int) -> bool:
    """Or the same day, where one has no time. It is judged by some rows from all parts of the table."""
    step = len(table.rows) // 200 + 1
    pairs = [
        pair
        for pair in zip(table.cells(at)[::step], table.cells(other)[::step], strict=True)
        if all(map(is_date, pair))
    ]
    return bool(pairs) and 10 * sum(dates.could_be_one(*pair) for pair in pairs) >= 9 * len(pairs)


def _has_times(table: Table, at: int) -> bool:
    return table.share(at, lambda cell: ":" in cell) > 0.5


def _has_sound_time(table: Table) -> bool:
    """Excel cuts a time with a fraction down to its minutes and seconds."""
    at = table.layout.column("time")
    return at is not None and not table.share(at, re.compile(r"\d\d?:\d\d[.,]\d+").fullmatch)
