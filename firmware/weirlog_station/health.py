"""Keeps track of the parts that are not working, so that counting goes on without them.

A fault is logged when it begins and when it ends. A failing part is left alone for ten seconds.
"""

from weirlog_wire import codes, records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .journal import Journal

_RETRY_SECONDS = 10


class Health:
    def __init__(self, journal: "Journal", parts: "list[str]") -> None:
        self._journal = journal
        self.parts = parts
        self.faults: dict[str, int] = {}
        self.changes = 0  # Counts up whenever `faults` changes.
        self.detections_dropped = 0  # Since they were last logged.
        self._retry_at: dict[str, int] = {}

    def report(self, part: str, problem: int) -> None:
        """Note a part's state, which lasts until it is reported WORKING."""
        if self.faults.get(part, codes.WORKING) != problem:
            if problem == codes.WORKING:
                del self.faults[part]
            else:
                self.faults[part] = problem
            self.log(part, problem)
            self.changes += 1

    def log(self, part: str, problem: int, number: int = 0) -> None:
        self._journal.note(records.FAULT, codes.PARTS.index(part), problem, number)

    def use(self, part: str, call: "Callable[..., Any]", *arguments: object) -> "Any":
        """What a part's driver returns, or None if the part is not fitted or not working."""
        uptime = self._journal.clock.uptime
        if part not in self.parts or uptime < self._retry_at.get(part, 0):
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
