"""The weirlog command, as a user runs it."""

import contextlib
import functools
import io
import json
import subprocess
import sys
from dataclasses import dataclass
from unittest import mock

import typer

from weirlog.cli.app import application, main

WEIRLOG = [sys.executable, "-m", "weirlog"]


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=lambda name: 1 / 0)

    def refused(self, *words, status=2):
        assert (self.status, self.out) == (status, ""), self.err
        assert "Traceback" not in self.err
        assert all(word in self.err for word in words), self.err


@functools.cache
def _built(*words):
    return typer.main.get_command(application(*words))


def _application(*words):
    """Each command's parser is built once, since that can take longer than running it."""
    return _built(*words[: 2 if words[:1] == ("estimate",) else 1])


def weirlog(*arguments):
    """In this process, which is quicker."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch("sys.argv", ["weirlog", *map(str, arguments)]),
        mock.patch("weirlog.cli.app.application", _application),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            return Ran(stop.code or 0, out.getvalue(), err.getvalue())


def estimate(*arguments):
    return weirlog("estimate", *arguments, "--json").json


def process(*arguments, **options):
    done = subprocess.run([*WEIRLOG, *map(str, arguments)], capture_output=True, text=True, **options)
    return Ran(done.returncode, done.stdout, done.stderr)


@contextlib.contextmanager
def simulating(*arguments, **options):
    """Yields the simulator's port and its process, and ends with a power cut."""
    with subprocess.Popen(
        [*WEIRLOG, "simulate", *map(str, arguments)], stdout=subprocess.PIPE, text=True, **options
    ) as child:
        try:
            line = child.stdout.readline()
            assert line.startswith("port: ")
            yield line.split()[1], child
        finally:
            child.kill()
