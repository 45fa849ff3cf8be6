"""A receiver's own hours as UTC. Its clock may keep the study's time, another zone's, or standard time all year."""

import datetime

from ... import clocks, kinds
from .heard import Heard

STARTED_AGAIN_MS = 600_000  # By which a time is behind the one before, if its hour is being repeated.

_STANDARD_FROM = "standard time from "


class Clock:
    def __init__(self, kept: str, study: datetime.tzinfo, is_a_receivers: bool) -> None:
        """`kept` is a zone, or what an earlier clock's `kept` was, or empty for the study's time."""
        self.kept = kept
        self._may_learn = is_a_receivers and (not kept or bool(self._standard_from))
        self.skipped_hour_at = 0  # The first line that is timed in the hour that daylight time skips.
        self._offsets: set[datetime.timedelta] = set()
        self._zone = clocks.zone(kept) if kept and not self._standard_from else study
        self._starts: dict[tuple[str, int], int] = {}
        self._repeated: set[int] = set()

    @property
    def was_changed(self) -> bool:
        """Whether it is taken to have been put forward or back for daylight time."""
        return len(self._offsets) > 1 and not self._standard_from

    def hour(self, day: str, hour: int, line: int) -> int:
        """When an hour began, in UTC milliseconds. Raises ValueError if there is no such hour."""
        if (start := self._starts.get((day, hour))) is None:
            start = self._start(day, hour, line)
            self._starts[day, hour] = start
        return start

    def times(self, heard: list[Heard], in_order: bool) -> list[int]:
        """Of a table's rows, in UTC milliseconds."""
        for row in sorted((row for row in heard if row.offset is None), key=lambda row: row.day):
            self.hour(row.day, int(row.seconds // 3600), row.line)  # So that it learns of standard time first.
        times, latest, start = list[int](), None, 0
        for row in heard:
            hour, seconds = divmod(row.seconds, 3600)
            milliseconds = round(seconds * 1000)
            if row.offset is not None:
                midnight = datetime.datetime.fromisoformat(f"{row.day}T00:00Z").timestamp()
                start = round(midnight - row.offset) * 1000 + int(hour) * clocks.HOUR_MS
            elif (row.day, hour, None) != latest:
                start = self.hour(row.day, int(hour), row.line)
            elif in_order and start + milliseconds < times[-1] - STARTED_AGAIN_MS:
                start = self.second_time(start)
            latest = row.day, hour, row.offset
            times.append(start + milliseconds)
        return times

    def second_time(self, start: int) -> int:
        """For times that start again within an hour: the next hour, if this is the one that autumn repeats."""
        return start + clocks.HOUR_MS if start in self._repeated else start

    @property
    def _standard_from(self) -> str:
        return self.kept.removeprefix(_STANDARD_FROM) if self.kept.startswith(_STANDARD_FROM) else ""

    def _start(self, day: str, hour: int, line: int) -> int:
        if not 0 <= hour <= 24:
            raise ValueError
        moment = datetime.datetime.fromisoformat(kinds.day(day)) + datetime.timedelta(hours=hour)
        before, after = (self._zone.utcoffset(moment.replace(fold=fold)) or datetime.timedelta() for fold in (0, 1))
        is_standard = "" < self._standard_from <= day
        if before < after and not is_standard and self._may_learn:
            self.kept, self.skipped_hour_at, is_standard = _STANDARD_FROM + day, line, True
            self._starts.clear()
        offset = before - (self._zone.dst(moment) or datetime.timedelta()) if is_standard else before
        start = round((moment.replace(tzinfo=datetime.UTC) - offset).timestamp() * 1000)
        if before > after and not is_standard:
            self._repeated.add(start)
        self._offsets.add(offset)
        return start
