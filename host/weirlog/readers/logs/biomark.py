"""A Biomark reader's own lines, from its memory or from a terminal."""

import re
from collections.abc import Iterable

from ..source import Source
from .cutting import GAP, Cutter, Form, Log, Text, is_date, is_pit_code, is_time, words

_OPENING = re.compile(rf"^\"?\*?(TAG|MSG|ALM|SRP):{GAP}[0-9A-F]", re.M)
_HEADINGS = ("Reader ID", "Antenna", "Date", "Time", "Code")


def _cut(source: Source, lines: Iterable[Text]) -> Log:
    cutter = Cutter(source)
    for line, text in lines:
        if "TAG:" not in text or (found := words(text))[0].lstrip("*") != "TAG:":
            if text.strip():
                cutter.leave_out(line)
        elif len(found) in (5, 6) and is_date(found[-3]) and is_time(found[-2]) and is_pit_code(found[-1]):
            reader, *antenna, day, time, code = found[1:]
            reader = reader.zfill(2)  # As it was before Excel.
            cutter.add(line, zip(_HEADINGS, (reader, "".join(antenna), day, time, code), strict=True))
        else:
            cutter.garbled(line)
    return cutter.log("Biomark controller log", "biomark")


FORM = Form(_OPENING.search, _cut)
