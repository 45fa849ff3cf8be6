"""Detections in aligned columns, such as Biomark Device Manager's. A blank cell must not shift those after it."""

import re
from collections.abc import Iterable

from ..source import Source
from .cutting import DATE, Cutter, Form, Log, Text

_HEADER = re.compile(
    r"^(?=.*\bDate\b)(?=.*\b(Tag|Code)\b)(?=.*\b(Power|Signal|RSSI|Antenna|Reader ID)\b)"
    r"(?!.*[\t;])(?=(.*?\S {2,}\S){3})[ \w].*$",
    re.I | re.M,
)
_CELL = re.compile(r"\S+( \S+)*")


def _knows(opening: str) -> bool:
    lines = [line for line in opening.split("\n", 100)[:100] if len(line) < 500]
    return any(_HEADER.match(line) and line.count(",") < 3 for line in lines)


def _cut(source: Source, lines: Iterable[Text]) -> Log:
    cutter, spans = Cutter(source), dict[str, tuple[int, int]]()
    for line, text in lines:
        if spans and re.search(DATE, text):
            cutter.add(line, zip(spans, _cells(text, list(spans.values())), strict=True))
        elif text.strip():
            if spans and text.lstrip()[0].isdigit():
                raise cutter.refusal(line, text)
            cutter.leave_out(line, "of titles and notes")
            if len(text) < 500 and _HEADER.match(text):
                spans = {heading[0]: heading.span() for heading in _CELL.finditer(text)}
    if "Scan Date" in cutter.headings:
        return cutter.log("Biomark Device Manager", "biomark")
    return cutter.log("a table in aligned columns", "")


def _cells(text: str, headings: list[tuple[int, int]]) -> list[str]:
    """Cells may be set left or right, so where some are blank, each word goes to the heading that it lies nearest."""
    if len(whole := [cell[0] for cell in _CELL.finditer(text)]) == len(headings):
        return whole
    found = [""] * len(headings)
    for word in re.finditer(r"\S+", text):
        overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in headings]
        at = overlaps.index(max(overlaps))
        found[at] = f"{found[at]} {word[0]}".strip()
    return found


FORM = Form(_knows, _cut)
