"""Re-dates a log's records from its boots and clock changes. The raw times are never altered.

Between two such events a station's time is plain uptime, so knowing the error at one moment gives
it for the whole stretch. docs/log-and-protocol.md lists the cases.
"""

import sqlite3
from dataclasses import dataclass, replace
from itertools import pairwise

from weirlog_wire import codes, records

END = 1 << 40
SAME_TIME = 3  # Seconds between a station and a laptop under which the clock is not set.
SMALL_ERROR = 600  # Seconds of error that are taken for drift, and that any laptop may put right.
_MISSET = 3600 + SMALL_ERROR  # Daylight saving forgotten, and a watch that is out.
_WORST_DRIFT = 100e-6  # A cold crystal, with room to spare.


@dataclass
class Stretch:
    first: int
    origin: int  # The station's time at `first`.
    booted: bool = False
    lost: int = 0  # Stretches whose clock has the same unknown error share a number.
    shift: float = 0
    slope: float = 0
    doubtful: bool = False
    next: int = END

    def utc(self, raw: int) -> int:
        return int(raw + self.shift + self.slope * (raw - self.origin))


def stretches(db: sqlite3.Connection, log: int, shifts: list[tuple[int, int, float]]) -> list[Stretch]:
    """The whole log, in order. `shifts` are corrections by hand: (first, last, seconds)."""
    query = "SELECT seq, kind, time, payload FROM records WHERE kind != 1 AND kind IN (?, ?) AND +log = ?"
    events = db.execute(query, (records.BOOT, records.CLOCK, log)).fetchall()
    query = "SELECT seq, 0, station_time, '' FROM syncs WHERE log = ? AND clock = 'good' AND abs(at - station_time) < ?"
    events += db.execute(query, (log, SAME_TIME))
    found, anchor, behind = [Stretch(0, 0)], 0, False
    for seq, kind, time, payload in sorted(events, key=lambda event: event[:3]):
        if kind == records.BOOT:
            boot = records.unpack(kind, payload)
            # A simulator replays old seasons on purpose.
            state = codes.GOOD if boot["board"] == codes.SIMULATOR and boot["clock"] == codes.BEHIND else boot["clock"]
            # A chip that went back keeps its error through later boots, which no longer notice it.
            lost = seq if state != codes.GOOD else found[-1].lost if behind else 0
            behind = state == codes.BEHIND or (behind and state == codes.GOOD)
            found.append(Stretch(seq, time, booted=True, lost=lost, doubtful=bool(lost)))
            continue
        if kind == records.CLOCK:
            change = records.unpack(kind, payload)
            if change["cause"] == codes.BY_CHIP and change["clock"] == codes.GOOD:
                continue  # Trimming the crystal to the chip: the raw times were right all along.
            _settle(found, anchor, change["previous"], time, change["clock"] != codes.GOOD)
        elif found[-1].lost:
            _settle(found, anchor, time, time, was_lost=True)
        anchor, behind = len(found), False
        found.append(Stretch(seq, time))
    for first, last, seconds in shifts:
        found = _shifted(found, first, last + 1, seconds)
    for stretch, following in pairwise(found):
        stretch.next = following.first
    return [stretch for stretch in found if stretch.first < stretch.next]


def _settle(found: list[Stretch], anchor: int, believed: int, true: int, was_lost: bool) -> None:
    """Spread the error that a clock change revealed over the stretches since the last sure time."""
    error, last = true - believed, found[-1]
    pending = found[anchor:]
    trusted = [stretch for stretch in pending if not stretch.lost]
    start = next((stretch.origin for stretch in pending if stretch.origin), believed)
    if last.lost or was_lost:
        for stretch in [s for s in pending if s.lost == last.lost] if last.lost else [last]:
            stretch.shift, stretch.doubtful = error, False
    elif abs(error) <= SMALL_ERROR + _WORST_DRIFT * (believed - start):
        slope = error / (believed - start) if believed > start else 0
        for stretch in trusted:
            if stretch.origin:
                stretch.slope, stretch.shift = slope, slope * (stretch.origin - start)
    else:
        boot = max((n for n, stretch in enumerate(found) if stretch.booted), default=0)
        for stretch in found[boot:]:
            stretch.shift += error
        earlier = [stretch for stretch in found[anchor:boot] if not stretch.lost]
        # Either the clock jumped while the power was off, or it was wrong before. Only the order
        # of events can tell, and only sometimes; but an hour or so is a slip in setting it.
        wrong_before = abs(error) <= _MISSET or (bool(earlier) and found[boot].origin + error < earlier[-1].origin)
        for stretch in earlier:
            stretch.shift, stretch.doubtful = (error, False) if wrong_before else (0, True)


def _shifted(found: list[Stretch], first: int, following: int, seconds: float) -> list[Stretch]:
    for cut in (first, following):
        at = max(n for n, stretch in enumerate(found) if stretch.first <= cut)
        found = [*found[: at + 1], replace(found[at], first=cut), *found[at + 1 :]]
    return [replace(s, shift=s.shift + seconds, doubtful=False) if first <= s.first < following else s for s in found]
