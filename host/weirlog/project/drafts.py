"""Lines that have been typed into a grid and not yet saved. They wait beside the database, and count for nothing."""

import json
import threading
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from ..errors import Failure
from ..words import plural
from .folder import write_whole

FILE = "unsaved.json"
_changing = threading.Lock()


@dataclass(frozen=True)
class Line:
    id: str  # Given when it is first typed in, so that it can be saved only once.
    order: float
    edited: float  # When. Of two tabs' versions, the later stands.
    cells: dict[str, str]  # By the column's name.


def lines(folder: Path, grid: str) -> list[Line]:
    with _changing:
        return sorted(_read(folder).get(grid, {}).values(), key=lambda line: line.order)


def keep(folder: Path, grid: str, changed: Iterable[Line]) -> None:
    """A line that has no cells is dropped. The others of the draft stay, for they may be another tab's."""
    with _changing:
        drafts = _read(folder)
        merged = dict(drafts.get(grid, {}))
        for line in changed:
            if line.id not in merged or merged[line.id].edited <= line.edited:
                merged[line.id] = line
        merged = {name: line for name, line in merged.items() if any(line.cells.values())}
        if merged != drafts.get(grid, {}):
            _write(folder, drafts | {grid: merged})


def drop(folder: Path, grid: str, saved: Iterable[Line]) -> None:
    """But for any that has been changed since."""
    keep(folder, grid, [replace(line, cells={}) for line in saved])


def reminder(folder: Path) -> list[str]:
    """One line or none."""
    try:
        with _changing:
            waiting = sum(map(len, _read(folder).values()))
    except Failure as error:
        return [error.message]
    if not waiting:
        return []
    return [f"Not yet saved, and so in no total: {plural(waiting, 'line')} typed on the Enter page."]


def _read(folder: Path) -> dict[str, dict[str, Line]]:
    path = folder / FILE
    try:
        stored = json.loads(path.read_text("utf-8"))
        return {grid: {line["id"]: Line(**line) for line in found} for grid, found in stored.items()}
    except FileNotFoundError:
        return {}
    except (ValueError, TypeError, KeyError, AttributeError):
        raise Failure(f"{path}, which holds lines that were typed and not saved, is damaged. Move it away.") from None


def _write(folder: Path, drafts: dict[str, dict[str, Line]]) -> None:
    stored = {grid: list(map(asdict, found.values())) for grid, found in drafts.items() if found}
    if stored:
        write_whole(folder / FILE, json.dumps(stored).encode())
    else:
        (folder / FILE).unlink(missing_ok=True)
