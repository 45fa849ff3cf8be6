"""Re-dates a log's records from its boots and clock changes. The raw times are never altered.

Between two such events a station's time is plain uptime, so knowing the error at one moment gives
it for the whole stretch. A laptop vouches for a time, and nothing before that moves again. A time
typed on the keypad is a claim, which the next laptop may put right. docs/log-and-protocol.md lists the cases.
"""

import sqlite3
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from weirlog_wire import codes, records

from .ranges import END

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
    contested: int = 0  # Seconds by which another witness would move it.
    next: int = END

    def utc(self, raw: int) -> int:
        return int(raw + self.shift + self.slope * (raw - self.origin))

    def raw(self, utc: float) -> float:
        return (utc - self.shift + self.slope * self.origin) / (1 + self.slope)


@dataclass
class Event:
    seq: int
    kind: Literal["boot", "vouch", "claim"]
    before: int  # The station's time, just before and just after.
    after: int
    state: int = codes.GOOD  # Of the clock, as it started or until it was set.
    error: int | None = None  # Of a claim, if a later time shows it.
    suspect: bool = False  # A claim that a laptop later disagreed with, for a cause that is not known.

    @property
    def jump(self) -> int:
        return self.after - self.before


def stretches(db: sqlite3.Connection, log: int, shifts: list[tuple[int, int, float]]) -> list[Stretch]:
    """The whole log, in order. `shifts` are corrections by hand: (first, last, seconds)."""
    story = _Story()
    for event in _with_claims_checked(events(db, log)):
        if event.kind == "boot":
            story.boot(event)
        else:
            story.set(event)
    found = story.found
    for first, last, seconds in shifts:
        found = _shifted(found, first, last + 1, seconds)
    for stretch, following in pairwise(found):
        stretch.next = following.first
    return [stretch for stretch in found if stretch.first < stretch.next]


def events(db: sqlite3.Connection, log: int) -> list[Event]:
    query = "SELECT seq, station_time FROM syncs WHERE log = ? AND clock = 'good' AND abs(at - station_time) < ?"
    found = [Event(seq, "vouch", time, time) for seq, time in sorted(db.execute(query, (log, SAME_TIME)))]
    query = "SELECT seq, kind, time, payload FROM records WHERE kind != 1 AND kind IN (?, ?) AND +log = ?"
    for seq, kind, time, payload in db.execute(query, (records.BOOT, records.CLOCK, log)):
        fields = records.unpack(kind, payload)
        state = fields["clock"]
        if kind == records.BOOT:
            replayed = fields["board"] == codes.SIMULATOR and state == codes.BEHIND  # An old season, on purpose.
            found.append(Event(seq, "boot", time, time, codes.GOOD if replayed else state))
        elif fields["cause"] == codes.BY_LAPTOP:
            found.append(Event(seq, "vouch", fields["previous"], time, state))
        elif fields["cause"] != codes.BY_CHIP or state != codes.GOOD:  # A trim to the chip says nothing new.
            found.append(Event(seq, "claim", fields["previous"], time, state))
    return sorted(found, key=lambda event: event.seq)


def was_typed_wrong(so_far: list[Event], error: float) -> bool:
    """Whether a laptop that is `error` seconds ahead agrees with the clock as it ran before it was set by hand."""
    for event in reversed(so_far):
        if event.kind == "vouch" or event.state != codes.GOOD:
            break
        error += event.jump
        if event.kind == "claim" and abs(error) <= SMALL_ERROR:
            return True
    return False


def _with_claims_checked(found: list[Event]) -> list[Event]:
    """Work back from each laptop's time to the error of each claim before it."""
    error: int | None = None  # Of the clock at the point reached.
    vouched, boots = False, []
    for at in reversed(range(len(found))):
        event = found[at]
        if event.kind == "boot":
            boots.append(event)
            error = error if event.state == codes.GOOD else None
            continue
        if event.kind == "claim" and error is not None:
            # A clock can jump only while the power is off; and if it did, time must still have run forwards.
            unbroken = not boots or abs(error) <= _MISSET or boots[0].after + error < event.after
            if (vouched and unbroken) or was_typed_wrong(found[: at + 1], error):
                event.error = error
            else:
                event.suspect = vouched
        vouched = event.kind == "vouch" or event.error is not None
        error, boots = event.jump + (event.error or 0), []
    return found


class _Story:
    """Takes a log's events in order."""

    def __init__(self) -> None:
        self.found = [Stretch(0, 0)]
        self._anchor = 0  # The stretch that began when the clock was last set or checked.
        self._sure = False  # Whether a laptop is behind that.
        self._offset = 0  # The known error of the clock, since a wrong time was typed.
        self._contested = 0
        self._behind = False

    def boot(self, event: Event) -> None:
        # A chip that went back keeps its error through later boots, which no longer notice it.
        lost = event.seq if event.state != codes.GOOD else self.found[-1].lost if self._behind else 0
        self._behind = event.state == codes.BEHIND or (self._behind and event.state == codes.GOOD)
        if lost:
            self._offset = self._contested = 0
        self.found.append(
            Stretch(event.seq, event.after, True, lost, self._offset, doubtful=bool(lost), contested=self._contested)
        )

    def set(self, event: Event) -> None:
        last, pending = self.found[-1], self.found[self._anchor :]
        sure = event.kind == "vouch" or event.error is not None
        error = event.jump + (event.error or 0) - self._offset
        start = next((stretch.origin for stretch in pending if stretch.origin), event.before)
        self._contested = 0
        if last.lost or event.state != codes.GOOD:
            for stretch in [each for each in pending if each.lost == last.lost] if last.lost else [last]:
                stretch.shift, stretch.doubtful = error, event.suspect
        elif abs(error) > SMALL_ERROR + _WORST_DRIFT * (event.before - start):
            if sure:
                self._leap(error)
            else:
                self._contested = -error
        elif event.before > start:
            slope = error / (event.before - start)
            for stretch in (each for each in pending if each.origin and not each.lost):
                stretch.slope = slope
                stretch.shift += slope * (stretch.origin - start)
        self._anchor, self._sure, self._offset, self._behind = len(self.found), sure, event.error or 0, False
        self.found.append(Stretch(event.seq, event.after, shift=self._offset, contested=self._contested))

    def _leap(self, error: int) -> None:
        """The clock is far out: either it jumped while the power was off, or it was wrong before."""
        found, anchor = self.found, self._anchor
        boot = max((n for n, stretch in enumerate(found) if stretch.booted), default=0)
        for stretch in found[max(boot, anchor) :]:
            stretch.shift, stretch.contested = stretch.shift + error, 0
        earlier = [stretch for stretch in found[anchor:boot] if not stretch.lost]
        # Only the order of events can tell, and only sometimes; but an hour or so is a slip in setting it.
        out_of_order = bool(earlier) and found[boot].origin + error < earlier[-1].origin
        if boot < anchor or abs(error) <= _MISSET or out_of_order:
            for stretch in earlier:
                stretch.shift, stretch.contested = stretch.shift + error, 0
            if self._sure:  # Two laptops disagree, and what the first dated stays where it is.
                began = max((n for n in range(anchor) if found[n].booted), default=0)
                for stretch in found[began:anchor]:
                    stretch.contested += error
        else:
            for stretch in earlier:
                stretch.doubtful = not (self._sure and stretch is found[anchor])


def _shifted(found: list[Stretch], first: int, following: int, seconds: float) -> list[Stretch]:
    for cut in (first, following):
        at = max(n for n, stretch in enumerate(found) if stretch.first <= cut)
        found = [*found[: at + 1], replace(found[at], first=cut), *found[at + 1 :]]
    return [
        replace(each, shift=each.shift + seconds, doubtful=False, contested=0)
        if first <= each.first < following
        else each
        for each in found
    ]
