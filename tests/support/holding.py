"""Many estimates from one reading of a project's records, as a report makes them."""

import contextlib
from unittest import mock

from weirlog.analysis.held import Held
from weirlog.project.folder import DATABASE_FILE, STUDY_FILE, Project
from weirlog.project.view import View


@contextlib.contextmanager
def records_read_once():
    """Within this context, estimates share a project's tables until a byte of it changes."""
    kept = {}

    def held(view):
        folder = view.project.folder
        key = folder, *((folder / name).read_bytes() for name in (DATABASE_FILE, STUDY_FILE))
        if key not in kept:
            kept[key] = Held(View(opened.enter_context(Project(folder))))
        return kept[key]

    with contextlib.ExitStack() as opened, mock.patch("weirlog.analysis.sources.Held", held):
        yield
