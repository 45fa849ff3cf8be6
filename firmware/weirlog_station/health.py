"""Keeps track of the parts that are not working, so that counting goes on without them.

A fault is logged when it begins and when it ends. A failing part is left alone for ten seconds.
"""

from weirlog_wire import codes, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .station import Station

_RETRY_SECONDS = 10


class Health:
    def __init__(self, station: "Station") -> None:
        self._station = station
        self.faults: dict[str, int] = {}
        self._retry_at: dict[str, int] = {}

    def report(self, part: str, problem: int) -> None:
        """Note a part's state, which lasts until it is reported WORKING."""
        if self.faults.get(part, codes.WORKING) != problem:
            if problem == codes.WORKING:
                del self.faults[part]
            else:
                self.faults[part] = problem
            self.log(part, problem)
            self._station.screen.refresh()

    def log(self, part: str, problem: int, number: int = 0) -> None:
        self._station.note(records.FAULT, codes.PARTS.index(part), problem, number)

    def use(self, part: str, call: "Callable[..., Any]", *arguments: object) -> "Any":
        """What a part's driver returns, or None if the part is not fitted or not working."""
        uptime = self._station.clock.uptime
        if part not in self._station.settings["parts"] or uptime < self._retry_at.get(part, 0):
            return None
        try:
            result = call(*arguments)
        except OSError:
            self._retry_at[part] = uptime + _RETRY_SECONDS
            self.report(part, codes.FAILING)
            return None
        if self.faults.get(part) == codes.FAILING:
            self.report(part, codes.WORKING)
        return result
