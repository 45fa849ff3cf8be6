"""Runs one of this folder's scripts under real MicroPython."""

import json
import subprocess
from pathlib import Path

from weirlog.sim.process import micropython

from .rig import station_settings


def run(script, *given):
    command, environment = micropython(str(Path(__file__).with_name(script)))
    done = subprocess.run(command, env=environment, input=json.dumps(given) + "\n", capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)


def heap(folder, events):
    told = station_settings('parts = ["display", "keypad", "clock", "battery", "beams", "receiver"]')
    return run("heap.py", str(folder / "flash"), told, events)
