"""Recognises a receiver's download. Orion's and Biomark's logs are streamed, so they can be any size."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache, partial
from pathlib import Path

from ..errors import BadInput
from . import dates, files, tracking
from .hits import Download, Hit, antenna_number, tag_number
from .source import Source

_ORION = re.compile(
    r"^\s*Date\s+Time\s+Site\s+Ant\s+Freq\s|^\d{4}-\d\d-\d\d +[\d:.]+( +\S+){4,5} +-\d+\s*$", re.M | re.I
)
_BIOMARK = re.compile(r"^\*?(TAG|MSG|ALM|SRP): ", re.M)
_PROGRESS_EVERY = 20_000
_MOST_KEPT = 30_000


def read(source: Source, download: Download) -> Iterator[Hit]:
    path = source.path
    start = b"" if files.is_workbook(path) else files.start_of(path)
    encoding = files.encoding_of(path, start)
    head = start.decode(encoding, "replace").replace("\r", "\n")
    if _BIOMARK.search(head):
        yield from _biomark(path, _lines(path, encoding, download), download)
    elif _ORION.search(head):
        yield from _orion(path, _lines(path, encoding, download), download)
    else:
        yield from tracking.read(source, download)
    if not download.hours:
        raise BadInput(f"{path} holds no detections.")


def _lines(path: Path, encoding: str, download: Download) -> Iterator[tuple[int, str]]:
    size = path.stat().st_size
    with path.open("rb") as raw:
        text, first = io.TextIOWrapper(raw, encoding, errors="replace"), 1
        while batch := text.readlines(50 * _PROGRESS_EVERY):
            yield from enumerate(batch, first)
            first += len(batch)
            download.progress(raw.tell(), size)


def _refuse(path: Path, line: int, text: str, error: Exception) -> BadInput:
    cause = f"its time {error}" if "Excel" in str(error) else "it is cut short or garbled. Mend or remove it"
    return BadInput(f'{path}, line {line}: "{text.strip()[:80]}" is not a detection: {cause}.')


def _orion(path: Path, lines: Iterator[tuple[int, str]], download: Download) -> Iterator[Hit]:
    """The hot loop of a season's import, so each distinct piece of text is parsed once."""
    download.form = "Sigma Eight Orion"
    heard = lru_cache(_MOST_KEPT)(partial(_orion_hit, download))
    within_hour = lru_cache(_MOST_KEPT)(lambda text: round(dates.time_of_day("0:" + text) * 1000))
    copies: dict[object, int] = {}
    day = hour = moment = ""
    start = time = count = 0
    for line, text in lines:
        try:
            own_day, own_moment, rest = text.split(None, 2)
            kilohertz, code, site, antenna, power = hit = heard(rest)
            if own_moment == moment and own_day == day:
                copy = copies[hit] = copies.get(hit, -1) + 1
            else:
                own_hour, _, minutes = own_moment.partition(":")
                milliseconds = within_hour(minutes)
                if own_hour != hour or own_day != day:
                    ended, start = start, download.hour(own_day, int(own_hour), line)
                    download.hours.update({ended: count} if count else {})
                    day, hour, count = own_day, own_hour, 0
                moment, time, copy, copies = own_moment, start + milliseconds, 0, {hit: 0}
        except (ValueError, OverflowError) as error:
            if text.lstrip()[:1].isdigit() and "STATUS" not in text:
                raise _refuse(path, line, text, error) from None
            download.skipped += bool(text.strip())
            continue
        count += 1
        yield kilohertz, code, site, antenna, time, power, copy, 0, 1, 0, 0, line
    download.hours.update({start: count} if count else {})


def _orion_hit(download: Download, text: str) -> tuple[int, int, str, int, int]:
    """What follows a line's date and time."""
    site, antenna, frequency, *kind, code, power = text.split()
    if len(kind) > 1 or kind == ["STATUS"] or abs(int(power)) > 32767:
        raise ValueError
    tag, site = (download.kilohertz(float(frequency), True), tag_number(code)), download.site or site
    download.tags.add(tag)
    download.sites.add(site)
    return *tag, site, antenna_number(antenna), int(power)


def _biomark(path: Path, lines: Iterator[tuple[int, str]], download: Download) -> Iterator[Hit]:
    download.form = "Biomark controller log"
    copies: Counter[str] = Counter()
    for line, text in lines:
        cells = text.split()
        if not cells or cells[0].lstrip("*") != "TAG:":
            download.skipped += bool(cells)
            continue
        try:
            reader, *antenna, day, moment, code = cells[1:]
            year, month, date = dates.day_parts(day, "mdy")
            hour, seconds = divmod(dates.time_of_day(moment), 3600)
            start = download.hour(f"{year}-{month:02}-{date:02}", int(hour), line)
            number = tag_number(code)
        except ValueError as error:
            raise _refuse(path, line, text, error) from None
        site, key = download.site or f"biomark {reader}", " ".join(cells[1:])
        download.hours[start] += 1
        download.tags.add((0, number))
        download.sites.add(site)
        download.timer_tags += code.startswith("3E7.")
        copies[key] += 1
        time, copy = start + round(seconds * 1000), copies[key] - 1
        yield 0, number, site, antenna_number("".join(antenna)), time, 0, copy, 0, 1, 0, 0, line
