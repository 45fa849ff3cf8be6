"""Reads a tag receiver's lines (ATS R4500C, Orion, Biomark) and folds repeats of a tag.

Hits wait in memory for up to a minute, and a power cut loses those. The receiver's own clock is
ignored. A line longer than 160 bytes is garbage.
"""

FOLD_SECONDS = 60
_MOST_TAGS = 32
_LONGEST_LINE = 160
_CHATTER = ("MSG:", "ALM:", "SRP:", "NRP:", "INF:", "Yr,", "Date ")

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def parse(line: str, band: int) -> "tuple[int, int, int, int, int, int] | None":
    """(kHz, code, antenna, signal, mortality, hits), or None for a status line.

    Raises ValueError or IndexError for garbage. `band` is added to an ATS frequency that leaves
    out its first two digits. A PIT tag has frequency 0.
    """
    words = line.split()
    if "STATUS" in words or any(line.startswith(start) for start in _CHATTER):
        return None
    if words[0] in ("TAG:", "*TAG:"):
        country, number = words[-1].split(".")
        if len(country) != 3 or len(number) != 10:
            raise ValueError
        return 0, int(country + number, 16), int(words[2], 16) if len(words) > 5 else 0, 0, 0, 1
    if "," in line:
        _, day, hour, minute, antenna, frequency, signal, code, hits, dead = map(int, line.split(",")[:10])
        if day > 366 or hour > 23 or minute > 59:
            raise ValueError
        return frequency + (band if frequency < 10_000 else 0), code, antenna, signal, int(dead > 0), hits
    if len(words) not in (7, 8) or words[1].count(":") != 2:
        raise ValueError
    megahertz, fraction = words[4].split(".")
    return int(megahertz + (fraction + "000")[:3]), int(words[-2]), int(words[3]), int(words[-1]), 0, 1


class Receiver:
    def __init__(self, band: int, store: "Callable[..., None]") -> None:
        """`store` is called with the fields of each detection record."""
        self._band = band
        self._store = store
        self._partial = b""
        # (kHz, code, antenna): [first heard, strongest signal, mortality, hits]
        self._folds: dict[tuple[int, int, int], list[int]] = {}
        self.garbled = 0

    def feed(self, data: bytes, uptime: int) -> None:
        lines = (self._partial + data).replace(b"\r", b"\n").split(b"\n")
        self._partial = lines.pop()[: _LONGEST_LINE + 1]
        for line in lines:
            if line.strip():
                try:
                    self._hear(line, uptime)
                except (ValueError, IndexError):
                    self.garbled += 1

    def flush(self, uptime: int, older_than: int = FOLD_SECONDS) -> None:
        for key in [key for key, fold in self._folds.items() if uptime - fold[0] >= older_than]:
            first, signal, mortality, hits = self._folds.pop(key)
            self._store(key[0], key[1], signal, key[2], mortality, min(hits, 65535), min(uptime - first, 65535))

    def _hear(self, line: bytes, uptime: int) -> None:
        if len(line) > _LONGEST_LINE:
            raise ValueError
        hit = parse(line.decode().strip(), self._band)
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
        fold[1:] = [max(fold[1], signal), fold[2] | mortality, fold[3] + max(hits, 1)]
