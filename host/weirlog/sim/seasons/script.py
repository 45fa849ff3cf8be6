"""What the demo's seasons share: the published tables, and a timetable of entries for a station."""

import csv
from collections.abc import Iterable
from pathlib import Path

from weirlog_wire import codes

from ...project.folder import Project
from ..process import Action

STUDIES = Path(__file__).parents[1] / "studies"
CLIP_KEYS = {"right ventral": "1", "left ventral": "2", "dorsal": "3", "unmarked": "4"}
_ACTION_KEYS = {"checked": "1", "opened": "2", "closed": "3", "out": "4", "back": "5"}


def published(name: str) -> list[dict[str, str]]:
    with (STUDIES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def capture(**answers: object) -> Action:
    """A capture. A number is typed and entered; text is the key of a choice."""
    keys = {
        label.replace("_", " "): f"{value}#" if isinstance(value, int) else value for label, value in answers.items()
    }
    return ["fill", "A", keys]


def effort(action: str, gear: str) -> Action:
    return ["fill", "C1", {"Action": _ACTION_KEYS[action], "Gear": str(codes.GEARS.index(gear) + 1)}]


def move(place: int, gear: str) -> Action:
    return ["fill", "C4", {"Place": str(place + 1), "Gear": str(codes.GEARS.index(gear) + 1)}]


def recoveries(row: dict[str, str]) -> list[Action]:
    """A day's carcasses, a batch for each clip."""
    return [capture(How_many=int(row[clip]), Clip_seen=key) for clip, key in CLIP_KEYS.items() if int(row[clip])]


def spread(total: int, weights: Iterable[float]) -> list[int]:
    """Whole numbers in these proportions that add up to the total."""
    weights = list(weights)
    edges = [round(total * sum(weights[:n]) / sum(weights)) for n in range(len(weights) + 1)]
    return [edges[n + 1] - edges[n] for n in range(len(weights))]


class Timetable:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._entries: list[tuple[int, list[Action]]] = []

    def add(self, day: object, hour: float, *actions: Action) -> None:
        self._entries.append((round(self._project.midnight(str(day)) + hour * 3600), list(actions)))

    def script(self) -> list[Action]:
        return [
            step for time, actions in sorted(self._entries, key=lambda e: e[0]) for step in (["until", time], *actions)
        ]
