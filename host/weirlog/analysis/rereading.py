"""Downloads that hold the same hits but were read with different clocks, so that those hits count twice."""

import datetime
from collections.abc import Iterator
from itertools import combinations

from .. import clocks
from ..hits import OWN_OFFSETS
from ..project.downloads import Download
from ..questions import Ask, Question
from ..readers.receivers.clock import Clock

_FURTHEST_APART = 14 * clocks.HOUR_MS


def doubts(downloads: list[Download], zone: datetime.tzinfo) -> Iterator[str]:
    """Judged afresh each time, since a merge may have brought them together."""
    by_a_clock = [each for each in downloads if each.digest and each.clock != OWN_OFFSETS]
    for earlier, later in combinations(by_a_clock, 2):
        if earlier.clock == later.clock or not (sites := set(earlier.sites) & set(later.sites)):
            continue
        first, last = max(earlier.first, later.first), min(earlier.last, later.last)
        if first <= last + _FURTHEST_APART and _noons(earlier, zone, first, last) != _noons(later, zone, first, last):
            reason = (
                f"{earlier.file} and {later.file} overlap at {min(sites)}, but one is read in {_kept(earlier)} and the "
                f"other in {_kept(later)}, so hits that both hold count twice."
            )
            ask = Ask("time_zone", "ZONE", command="import PROJECT detections FILE")
            yield Question(reason, "Read the one that is wrong again, with {}.", ask)


def _noons(download: Download, zone: datetime.tzinfo, *times: int) -> list[int]:
    clock = Clock(download.clock, zone, is_a_receivers=False)
    return [clock.hour(clocks.local(time / 1000, zone).date().isoformat(), 12, 0) for time in times]


def _kept(download: Download) -> str:
    return download.clock or "the study's time"
