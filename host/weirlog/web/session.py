"""What lasts between requests, and what every page needs."""

import contextlib
import tempfile
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from flask import current_app, g, request, url_for

from .. import methods
from ..analysis.held import Held
from ..errors import BadInput, Failure
from ..link.sync import sync_ports
from ..project.daily import Daily, daily
from ..project.folder import DATABASE_FILE, STUDY_FILE, Project
from ..project.view import View
from ..report.page import environment
from ..season import Season
from . import address, asking

templates = environment(asking.worded, Path(__file__).parent / "templates")


@dataclass
class Sync:
    port: str = ""
    running: bool = False
    done: int = 0
    total: int = 0
    said: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Session:
    def __init__(self, folder: Path) -> None:
        with Project(folder):
            self.folder = folder
        self._scratch = tempfile.TemporaryDirectory()
        self.scratch = Path(self._scratch.name)
        self.sync = Sync()
        self._starting, self._summing = threading.Lock(), threading.Lock()
        self._days: tuple[object, Daily] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    def stamp(self) -> object:
        """Changes whenever the project does."""
        return [
            (each.st_mtime_ns, each.st_size)
            for each in ((self.folder / name).stat() for name in (DATABASE_FILE, STUDY_FILE))
        ]

    def days(self, view: View, stamp: object) -> Daily:
        """Daily totals are the one slow sum in a large project, so they are kept until it changes."""
        with self._summing:
            if not self._days or self._days[0] != stamp:
                self._days = stamp, daily(view)
            return self._days[1]

    def start_sync(self, port: str, set_clock: bool, other_study: bool) -> None:
        with self._starting:
            if not self.sync.running:
                self.sync = Sync(port, running=True)
                threading.Thread(target=self._sync, args=(self.sync, set_clock, other_study), daemon=True).start()

    def _sync(self, job: Sync, set_clock: bool, other_study: bool) -> None:
        def progress(done: int, total: int) -> None:
            job.done, job.total = done, total

        job.warnings = ["The sync stopped early. Nothing was lost; try again."]
        try:
            with Project(self.folder) as project:
                results = sync_ports(project, job.port or None, progress, set_clock=set_clock, other_study=other_study)
            job.said, job.warnings = (
                [each.sentence() for each in results],
                [line for each in results for line in each.warnings],
            )
        except (BadInput, Failure) as error:
            job.warnings = [error.message]
        finally:
            job.running = False


def session() -> Session:
    return current_app.extensions["weirlog"]


def view() -> View:
    if "view" not in g:
        g.stamp, g.opened = session().stamp(), contextlib.ExitStack()
        g.view = View(g.opened.enter_context(Project(session().folder)))
    return g.view


def season() -> Season:
    if "season" not in g:
        project = Held(view(), session().days(view(), g.stamp))
        g.season = Season(project, address.picks(), address.settings())
    return g.season


def page(template: str, **values: Any) -> str:
    site = g.view.study.site if "view" in g else session().folder.name
    options_set = []
    if "season" in g:
        address.remember()
        options_set = [(methods.label(key), text) for key, text in g.season.settings.items()]
    return templates.get_template(template).render(
        site=site,
        link=address.link,
        here=address.here,
        url_for=url_for,
        request=request,
        options_set=options_set,
        **values,
    )
