"""A project, the real firmware and a cable between them, in one process and in virtual time."""

import dataclasses
import datetime
import tempfile
from pathlib import Path
from zoneinfo import ZoneInfo

from weirlog.cli.show import in_flags
from weirlog.link.client import Client
from weirlog.link.sync import sync
from weirlog.project import checks, folder, settings, study
from weirlog.project.daily import daily
from weirlog.project.view import View
from weirlog.sim.virtual.board import VirtualBoard
from weirlog.sim.virtual.crew import Crew

from .nor import Nor

SOCKEYE, COHO, JACK = range(3)
HOUR, DAY = 3600, 86400
_STUDY = """format = 1
id = "0000beef"
site = "Test Creek"
time_zone = "America/Juneau"
[species]
sockeye = 420
coho = 430
[stations.weir]
buttons = ["sockeye", "coho", "sockeye jack"]
"""


def at(local):
    """The Unix time of a local time like "2027-07-01 08:00"."""
    return int(datetime.datetime.fromisoformat(local).replace(tzinfo=ZoneInfo("America/Juneau")).timestamp())


def new_project(path, more=""):
    """`more` goes on from inside [stations.weir]."""
    folder.create(path)
    (path / "study.toml").write_text(_STUDY + more, "utf-8")
    return path


def station_settings(more=""):
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch, "study.toml")).write_text(_STUDY + more, "utf-8")
        loaded = study.load(path)
    return settings.for_station(loaded, loaded.station("weir"), 2026)


def counted(project):
    """{(day, species): adults}"""
    with folder.Project(project) as opened:
        rows = daily(View(opened)).rows
    return {(day, species): row["count"] for (day, species, stage), row in rows.items() if stage == "adult"}


def problems(project):
    with folder.Project(project) as opened:
        view = View(opened)
        return "\n".join(map(in_flags, checks.problems(view, daily(view))))


def entries(project, kind):
    with folder.Project(project) as opened:
        return View(opened).entries(kind)


class Cable:
    """A serial port to a crew's station. `mangle` may change, or raise at, whatever crosses it."""

    def __init__(self):
        self.crew, self.mangle = None, lambda data: data
        self.seconds, self.carried = 0.0, 0
        self._arrived = bytearray()

    def from_station(self, data):
        self.carried += len(data)
        self._arrived += self.mangle(data)

    @property
    def in_waiting(self):
        return len(self._arrived)

    def read(self, size=1):
        data, self._arrived = bytes(self._arrived[:size]), self._arrived[size:]
        self.seconds += 0.02 if len(data) < size else size / 11520
        return data

    def write(self, data):
        self.carried += len(data)
        self.crew.board.pipe.incoming += self.mangle(data)
        while self.crew.station.step():
            pass

    def client(self):
        return Client(self, "the cable", now=lambda: self.seconds)


class Rig(Crew):
    def __init__(self, path, more="", sectors=16, start="2027-07-01 08:00", flashes=None):
        self.project = new_project(path, more)
        self.flash, self.cable = Nor(sectors), Cable()
        self.cable.crew = self
        super().__init__(
            VirtualBoard(flashes or [self.flash], at(start), self.cable.from_station), station_settings(more)
        )

    @property
    def lines(self):
        return self.board.lines

    def shown(self, seconds=15):
        """All that the display says in a while, since warnings take turns."""
        seen = []
        for _ in range(seconds):
            self.wait(1000)
            seen += self.lines
        return "\n".join(seen)

    def sync(self, project=None, laptop_error=0, **options):
        with folder.Project(project or self.project) as opened:
            synced = sync(opened, self.cable.client(), clock=lambda: self.board.time() + laptop_error, **options)
        return dataclasses.replace(
            synced, warnings=tuple(map(in_flags, synced.warnings))
        )  # As the terminal words them.

    def synced(self, kind, *names):
        self.sync()
        return [tuple(entry.fields.get(name) for name in names) for entry in entries(self.project, kind)]
