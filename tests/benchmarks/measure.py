"""Timing whole processes, and a line of the benchmark's table."""

import subprocess
import sys
import time
from dataclasses import dataclass

from tests.support.command import WEIRLOG

# A child's peak memory starts from its parent's, so a small process does the starting.
_WATCH = """import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
sys.exit(bool(status))"""


class Skipped(Exception):
    """A peer is not installed. The argument names it."""


@dataclass
class Figure:
    what: str
    ours: float
    baseline: float
    against: str
    unit: str
    most: float | None = None  # The target, as the largest ratio of ours to the baseline.

    def __str__(self):
        ratio = self.ours / self.baseline
        verdict = "none" if self.most is None else f"{_ratio(self.most)}, {'met' if ratio <= self.most else 'MISSED'}"
        amounts = [f"{n:,.0f} {self.unit}" if n >= 100 else f"{n:.3g} {self.unit}" for n in (self.ours, self.baseline)]
        return f"| {self.what} | {amounts[0]} | {amounts[1]} ({self.against}) | {_ratio(ratio)} | {verdict} |"


def _ratio(ratio):
    return f"1/{1 / ratio:,.{0 if ratio < 0.1 else 1}f}" if ratio < 0.5 else f"{ratio:.2f}"


def cost(*command, tries=3):
    """The least (seconds, megabytes) of a whole process."""
    runs = []
    for _ in range(tries):
        done = subprocess.run([sys.executable, "-S", "-c", _WATCH, *map(str, command)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        runs.append(tuple(map(float, done.stdout.split())))
    return min(runs)


def weirlog(*arguments, tries=3):
    return cost(*WEIRLOG, *arguments, tries=tries)


def beside_imports(modules, *arguments, tries=5):
    """The least seconds of a command and of importing, taken in turn so that a busy spell slows both."""
    pairs = [
        (weirlog(*arguments, tries=1), cost(sys.executable, "-c", f"import {modules}", tries=1)) for _ in range(tries)
    ]
    return tuple(min(seconds for seconds, _ in runs) for runs in zip(*pairs, strict=True))


def seconds(call, tries=1):
    def once():
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    return min(once() for _ in range(tries))
