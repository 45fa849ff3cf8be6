"""A row of any form, once it is understood and before its time is put in UTC."""

from typing import NamedTuple

from ...tags import Tag
from .positions import Position


class Heard(NamedTuple):
    line: int
    tag: Tag
    day: str
    seconds: float  # Since midnight.
    offset: int | None = None  # Seconds east of UTC, if the row says.
    site: str = ""
    antenna: str = ""
    signal: int = 0
    dead: bool = False
    hits: int = 1
    position: Position = (None, None)
    sensed: tuple[str, str] | None = None  # A sensor, and its value.


NOON = 12 * 3600  # When a fix is put that gives only its day.
