"""What the display needs to remember: totals, marks applied and tag numbers used.

It is a function of the log. A checkpoint in each sector saves boot from reading more than that
sector. No estimate ever uses these figures.
"""

import struct

from weirlog_wire import codes, records

_OFF_SEASON = 90  # Days without an entry, after which the season's figures start again.
_MOST_RANGES = 12
_MOST_TOTALS = 18
_HEAD = "<iiiIHHBBB"


class Ledger:
    def __init__(self) -> None:
        self._day = 0
        self.totals: dict[tuple[int, int], list[int]] = {}  # (species, stage): [today, season]
        self.marked = self.radio_tagged = 0
        self.tag = self.card = self.code = self.scale = self.frequency = 0  # The last ones used.
        self._used: list[list[int]] = []  # Ranges of tag numbers.

    def total(self, species: int, stage: int, day: int) -> "tuple[int, int]":
        """Fish counted on `day` and in its season."""
        today, season = self.totals.get((species, stage), (0, 0))
        return today if day == self._day else 0, season if abs(day - self._day) < _OFF_SEASON else 0

    def tag_used(self, tag: int) -> bool:
        return any(low <= tag <= high for low, high in self._used)

    def enter(self, kind: int, day: int, payload: bytes, sign: int = 1) -> None:
        """Take in a record, or with a sign of -1 take it back."""
        if kind not in (records.COUNT, records.CAPTURE):
            return
        if sign > 0 and day != self._day:
            self._turn_to(day)
        entry = records.unpack(kind, payload)
        number = entry["number"] * sign
        if kind == records.COUNT:
            number *= entry["direction"] * codes.with_the_run(entry["stage"])
            total = self.totals.setdefault((entry["species"], entry["stage"]), [0, 0])
            total[0] += number if day == self._day else 0
            total[1] += number
            return
        if entry["applied"] or entry["tag_applied"]:
            self.marked += number
        if entry["frequency"]:
            self.radio_tagged += sign
            self.frequency, self.code = entry["frequency"], max(0, entry["code"] - (sign < 0))
        if entry["card"]:
            self.card, self.scale = entry["card"], max(0, entry["scale"] - (sign < 0))
        if entry["tag_applied"]:
            self.tag = entry["tag_applied"] - (sign < 0)
            (self._use if sign > 0 else self._free)(entry["tag_applied"])

    def checkpoint(self) -> bytes:
        totals = list(self.totals.items())[:_MOST_TOTALS]
        head = (self._day, self.marked, self.radio_tagged, self.tag, self.card, self.code, self.scale)
        parts = [struct.pack(_HEAD, *(head + (len(totals), len(self._used))))]
        parts.append(struct.pack("<I", self.frequency))
        parts += [struct.pack("<HBii", key[0], key[1], total[0], total[1]) for key, total in totals]
        parts += [struct.pack("<II", low, high) for low, high in self._used]
        return b"".join(parts)

    def restore(self, checkpoint: bytes) -> None:
        head = struct.unpack_from(_HEAD + "I", checkpoint)
        self._day, self.marked, self.radio_tagged, self.tag, self.card, self.code, self.scale = head[:7]
        totals, ranges, self.frequency = head[7:]
        at = struct.calcsize(_HEAD) + 4
        self.totals = {}
        for _ in range(totals):
            species, stage, today, season = struct.unpack_from("<HBii", checkpoint, at)
            self.totals[species, stage] = [today, season]
            at += 11
        self._used = [list(struct.unpack_from("<II", checkpoint, at + 8 * n)) for n in range(ranges)]

    def _turn_to(self, day: int) -> None:
        if abs(day - self._day) >= _OFF_SEASON:
            self.totals, self._used, self.marked, self.radio_tagged = {}, [], 0, 0
        for total in self.totals.values():
            total[0] = 0
        self._day = day

    def _use(self, tag: int) -> None:
        if not self.tag_used(tag):
            self._used.append([tag, tag])
            self._tidy()

    def _free(self, tag: int) -> None:
        pieces = [[low, min(high, tag - 1)] for low, high in self._used]
        pieces += [[max(low, tag + 1), high] for low, high in self._used]
        self._used = [piece for piece in pieces if piece[0] <= piece[1]]
        self._tidy()

    def _tidy(self) -> None:
        """Join ranges that touch, and the nearest if there are too many: that can only over-warn."""
        used = self._used
        used.sort()
        while len(used) > 1:
            gap, at = min((used[n + 1][0] - used[n][1], n) for n in range(len(used) - 1))
            if gap > 1 and len(used) <= _MOST_RANGES:
                return
            used[at][1] = used.pop(at + 1)[1]
