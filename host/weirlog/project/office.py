"""A folder of projects, one for each weir."""

import re
from collections.abc import Iterable
from pathlib import Path

from ..errors import BadInput
from .folder import DATABASE_FILE, STUDY_FILE, Project

_USUAL = "weirlog-projects"
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)  # No folder can have these names on Windows.


def is_project(folder: Path) -> bool:
    """A damaged one too, which has lost one of its two files."""
    return any((folder / name).exists() for name in (STUDY_FILE, DATABASE_FILE))


def is_office(folder: Path) -> bool:
    """It may have no projects yet."""
    return folder.is_dir() and not is_project(folder)


def projects(folder: Path) -> list[Path]:
    """Those that are directly in it, by name."""
    if not is_office(folder):
        return []
    found = [each for each in folder.iterdir() if not each.name.startswith(".") and _may_be_project(each)]
    return sorted(found, key=lambda each: each.name.casefold())


def is_inside(project: Path) -> bool:
    """Whether one of `projects` is really in their folder, and is no link to somewhere else."""
    folder = project.parent.resolve()
    return all((project / name).resolve().is_relative_to(folder) for name in (STUDY_FILE, DATABASE_FILE))


def opened(project: Path) -> Project:
    """One of `projects`, to be read."""
    if not is_inside(project):
        raise BadInput(f"{project} is a link that leads outside {project.parent}, so it is not opened. Move it there.")
    return Project(project, read_only=True)


def usual() -> Path:
    """The projects here, or else a folder at home. Not Documents, which OneDrive may copy in mid-write."""
    here = Path.cwd()
    if is_project(here) or projects(here):
        return here
    (folder := Path.home() / _USUAL).mkdir(exist_ok=True)
    return folder


def place_for(folder: Path, site: str, taken: Iterable[Path] = ()) -> Path:
    """A new project's folder, named for its site as nearly as any computer allows."""
    name = " ".join(re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*%#]', " ", site).split())[:60].strip(". ") or "weir"
    if _DEVICES.fullmatch(name):
        name = f"weir {name}"
    used = {each.name.casefold() for each in (*folder.iterdir(), *taken)}
    names = (name if n == 1 else f"{name} {n}" for n in range(1, len(used) + 2))
    return folder / next(each for each in names if each.casefold() not in used)


def _may_be_project(folder: Path) -> bool:
    try:
        return folder.is_dir() and is_project(folder)
    except OSError:  # Another user's folder, or the system's.
        return False
