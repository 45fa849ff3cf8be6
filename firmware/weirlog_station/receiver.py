"""Reads a tag receiver's lines (ATS, Orion, Biomark) and folds repeats of a tag.

Hits wait in memory for up to a minute, and a power cut loses those. The receiver's own clock is
ignored. A line longer than 240 bytes is garbage. An ATS's columns are those of the last header that
it sent, which a restart forgets; until it sends one, they are judged by each row's shape.
"""

from weirlog_wire import ats

FOLD_SECONDS = 60
_MOST_TAGS = 32
_LONGEST_LINE = 240
_CHATTER = ("MSG:", "ALM:", "SRP:", "NRP:", "INF:", "Date ")
_TIME = ("year", "day", "hour", "minute", "antenna", "frequency")
_R4500C = _TIME + ("signal", "code", "hits", "mortality", "", "")
_R4500S = _TIME + ("signal", "hits", "", "")
_OLDER = _TIME + ("code", "signal", "hits", "", "", "mortality")
_WEAKEST = 40  # An ATS's signal is from 40 to 154.
_SLOWEST_PULSE = 10  # A minute.
_OLDER_CODES = 100  # They have two digits.

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    Hit = tuple[int, int, int, int, int, int]  # kHz, code, antenna, signal, mortality, hits


def parse(line: str, band: int, columns: "Sequence[str]" = ()) -> "Hit | None":
    """None for a status line. Raises ValueError, IndexError or KeyError for garbage.

    `band` is added to an ATS frequency that leaves out its first two digits, and `columns` are the
    roles of an ATS's cells, if they are known. A PIT tag has frequency 0, and a beeper code 0.
    """
    words = line.split()
    if "STATUS" in words or _is_header(line) or any(line.startswith(start) for start in _CHATTER):
        return None
    if words[0] in ("TAG:", "*TAG:"):
        return 0, _pit_code(words[-1]), int(words[2], 16) if len(words) > 5 else 0, 0, 0, 1
    if "," in line:
        cells = _cells(line)
        if len(columns) != len(cells):
            columns = _evident_columns(cells) or _R4500C
        return _of_ats(dict(zip(columns, cells)), band)
    if len(words) not in (7, 8) or words[1].count(":") != 2:
        raise ValueError
    megahertz, fraction = words[4].split(".")
    return int(megahertz + (fraction + "000")[:3]), int(words[-2]), int(words[3]), int(words[-1]), 0, 1


def _pit_code(text: str) -> int:
    maker, number = text.split(".")
    if len(maker) != 3 or len(number) not in (10, 12):
        raise ValueError
    return int(maker + number, 16) if len(number) == 10 else int(maker) << 40 | int(number)


def _is_header(line: str) -> bool:
    return ats.role(line.split(",")[0]) == "year"


def _headed_columns(line: str) -> "Sequence[str]":
    """Raises ValueError for a header that noise has spoilt, which would spoil every row after it."""
    columns = [ats.role(heading) for heading in line.rstrip(",").split(",")]
    needed = ["day", "hour", "minute", "frequency", "signal", "hits" if "NumPls" in line else "code"]
    if len(columns) >= len(_R4500C):
        needed += ["antenna", "hits", "mortality"]
    if not all(role in columns for role in needed):
        raise ValueError
    return columns


def _cells(line: str) -> "list[str]":
    """A row may end in a comma, and an R4500C may leave its last two cells empty."""
    cells = line.split(",")
    return cells[:-1] if len(cells) != len(_R4500C) and not cells[-1].strip() else cells


def _evident_columns(cells: "list[str]") -> "Sequence[str]":
    """Empty if the row would do for both an R4500C and an older logger. Raises ValueError if for no ATS."""
    if not len(_R4500S) <= len(cells) <= len(_R4500C):
        raise ValueError
    first, second = int(cells[6]), int(cells[7])
    if len(cells) == len(_R4500S) and int(cells[8]) >= _SLOWEST_PULSE and int(cells[9]) <= second:
        return _R4500S
    if len(cells) < len(_R4500C):
        if first < _WEAKEST:
            raise ValueError
        return _R4500C
    if first >= _OLDER_CODES or second < _WEAKEST or not cells[11].strip().isdigit():
        return _R4500C
    return _OLDER if first < _WEAKEST else ()


def _of_ats(row: "dict[str, str]", band: int) -> "Hit":
    if int(row["day"]) > 366 or int(row["hour"]) > 23 or int(row["minute"]) > 59:
        raise ValueError
    frequency, hits = int(row["frequency"]), int(row.get("hits", "1"))
    dead = ats.is_mortality(int(row.get("mortality", "0")), hits)
    frequency += band if frequency < 10_000 else 0
    return frequency, int(row.get("code", "0")), int(row.get("antenna", "0")), int(row["signal"]), int(dead), hits


class Receiver:
    def __init__(self, band: int, store: "Callable[..., None]") -> None:
        """`store` is called with the fields of each detection record."""
        self._band = band
        self._store = store
        self._partial = b""
        self._columns: Sequence[str] = ()  # An ATS's,
        self._were_sent = False  # and whether its header gave them.
        # (kHz, code, antenna): [first heard, strongest signal, hits with the mortality signal, hits]
        self._folds: dict[tuple[int, int, int], list[int]] = {}
        self.garbled = 0

    def feed(self, data: bytes, uptime: int) -> None:
        lines = (self._partial + data).replace(b"\r", b"\n").split(b"\n")
        self._partial = lines.pop()[: _LONGEST_LINE + 1]
        for line in lines:
            if line.strip():
                try:
                    self._hear(line, uptime)
                except (ValueError, IndexError, KeyError):
                    self.garbled += 1

    def flush(self, uptime: int, older_than: int = FOLD_SECONDS) -> None:
        for key in [key for key, fold in self._folds.items() if uptime - fold[0] >= older_than]:
            first, signal, dead, hits = self._folds.pop(key)
            mortality = int(ats.is_mortality(dead, hits))
            self._store(key[0], key[1], signal, key[2], mortality, min(hits, 65535), min(uptime - first, 65535))

    def _hear(self, line: bytes, uptime: int) -> None:
        if len(line) > _LONGEST_LINE:
            raise ValueError
        text = line.decode().strip()
        self._learn_columns(text)
        hit = parse(text, self._band, self._columns)
        if not hit:
            return
        frequency, code, antenna, signal, mortality, hits = hit
        if not (0 <= frequency < 1_000_000 and 0 <= code < 1 << 52 and 0 <= antenna < 256):
            raise ValueError
        if abs(signal) > 32767 or hits < 0:
            raise ValueError
        key = frequency, code, antenna
        if key not in self._folds and len(self._folds) >= _MOST_TAGS:
            self.flush(uptime, 0)
        fold = self._folds.setdefault(key, [uptime, signal, 0, 0])
        hits = max(hits, 1)
        fold[1:] = [max(fold[1], signal), fold[2] + mortality * hits, fold[3] + hits]

    def _learn_columns(self, line: str) -> None:
        if _is_header(line):
            self._columns, self._were_sent = _headed_columns(line), True
        elif "," in line and not self._were_sent and line[0].isdigit():
            self._columns = _evident_columns(_cells(line)) or self._columns
