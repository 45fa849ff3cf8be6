"""A receiver's hits on their way from a reader to a project."""

import re
import zlib
from dataclasses import dataclass, field
from typing import NamedTuple

OWN_OFFSETS = "its own"  # The clock of a file that says what its times are in.

_FIRST_NAMED = 1 << 32


class Like(NamedTuple):
    """All that is known of a hit but its time, signal and line. Many hits share it, and are stored together."""

    frequency: int
    code: int
    site: str
    antenna: int
    copy: int = 0  # Of hits that are alike in everything, which one it is.
    mortality: int = 0
    hits: int = 1  # The decodes that it stands for.
    latitude: float | None = None
    longitude: float | None = None


# For each likeness, three numbers a hit: its UTC milliseconds, its signal (0 if not given) and its line.
Batch = dict[Like, list[int]]


class Sensed(NamedTuple):
    """What a tag's sensor said at one hit."""

    frequency: int
    code: int
    site: str
    antenna: int
    time: int
    signal: int
    copy: int
    sensor: str
    value: str


@dataclass
class Particulars:
    """What a download says beside its hits. It is complete once they have all been read."""

    sites: set[str] = field(default_factory=set)
    antennas: set[tuple[str, int, str]] = field(default_factory=set)  # site, number, name
    sensed: list[Sensed] = field(default_factory=list)
    channels: dict[int, int] = field(default_factory=dict)  # kHz, by channel.
    clock: str = ""  # What the receiver's clock kept, if that was not the study's time.
    span: tuple[int, int] = 0, 0  # From its first hit to its last, in UTC milliseconds.
    accepted: bool = False  # Whether each row is a fix that a person has judged, and no raw decode.


def antenna_number(name: str) -> int:
    """The same on every laptop, so that two copies of a project can be merged. Excel's "2" is still "02"."""
    if re.fullmatch(r"[0-9]{1,9}(\.0+)?", name):
        return int(name.partition(".")[0])
    return _FIRST_NAMED + zlib.crc32(" ".join(name.casefold().split()).encode()) if name else 0


def antenna_digits(name: str) -> int:
    """ "A2" is 2, and Biomark's "0A" is 10. A station, and a project of format 1, know an antenna only by this."""
    if re.fullmatch(r"[0-9][A-F]", name):
        return int(name, 16)
    return int("".join(re.findall(r"[0-9]", name.partition(".")[0]))[:6] or 0)
