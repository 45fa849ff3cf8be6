"""The real `deploy`, done to a rig: the station restarts with the settings that were copied to it."""

import contextlib
import functools
import hashlib
import json
from types import SimpleNamespace
from unittest import mock

from weirlog.link import deploy
from weirlog.project.folder import Project

from .rig import new_project


def other_creek(path, more="", study="0000cafe"):
    toml = new_project(path, more) / "study.toml"
    toml.write_text(toml.read_text("utf-8").replace("0000beef", study).replace("Test Creek", path.name), "utf-8")
    return path


def deploy_to(rig, project, station=None, other_study=False):
    with as_the_board(rig), Project(project) as opened:
        return deploy.deploy(opened, opened.study.station(station), "COM5", lambda *_: None, other_study=other_study)


def as_the_board(rig):
    """Within this, any deploy is to the rig."""
    copied = {}
    board = SimpleNamespace(
        eval=lambda code: "rp2" if "platform" in code else (1, 25),
        exec=lambda code: None,
        fs_mkdir=lambda path: None,
        fs_writefile=lambda path, content, chunk_size: copied.update({path: content}),
        fs_hashfile=lambda path, kind: hashlib.new(kind, copied[path]).digest(),
    )

    @contextlib.contextmanager
    def prompt(port, wait, before_leaving):
        before_leaving(rig.cable.client())
        yield board
        rig._settings = json.loads(copied["/weirlog.new/settings.json"])
        rig.reboot()

    def seconds():
        return rig.board.time()

    stand_ins = {
        "_prompt": prompt,
        "firmware_files": dict,
        "open_port": lambda port: contextlib.nullcontext(rig.cable),
        "Client": lambda *_: rig.cable.client(),
        "sync": functools.partial(deploy.sync, clock=seconds),
        "time": SimpleNamespace(time=seconds, monotonic=seconds, sleep=lambda pause: rig.wait(int(1000 * pause))),
    }
    return mock.patch.multiple(deploy, **stand_ins)
