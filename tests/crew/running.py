"""Runs seeded shifts, on this release or on release 1."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import hypothesis
from hypothesis.stateful import run_state_machine_as_test

from tests.support import quick

from . import troubles
from .shift import Shift

_MOST_STEPS = 40


def work(crew, shifts, seed=0, shrink=True):
    """Raises at the first shift that ends unlike its notebook. Otherwise, returns the shifts and steps worked."""
    settings = hypothesis.settings(
        max_examples=shifts,
        stateful_step_count=_MOST_STEPS,
        derandomize=False,
        database=None,
        deadline=None,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate] + [hypothesis.Phase.shrink] * shrink,
    )
    Shift.worked.clear()
    run_state_machine_as_test(hypothesis.seed(seed)(type(crew.__name__, (crew,), {})), settings=settings)
    return len(Shift.worked), sum(Shift.worked)


def on_release_1(shifts):
    """{trouble: what went wrong, or None}, for {trouble: most shifts}, with that release's firmware and host."""
    from tests.support import first_release

    with tempfile.TemporaryDirectory() as folder:
        first_release.unpack(folder)
        shutil.copytree(Path(__file__).parent, Path(folder, "tests/crew"))
        for name in ("nor.py", "deploying.py", "quick.py"):
            shutil.copy(first_release.ROOT / "tests/support" / name, Path(folder, "tests/support"))
        paths = os.pathsep.join(str(Path(folder, part)) for part in ("host", "firmware", "shared"))
        command = [sys.executable, "-m", "tests.crew.running", json.dumps(shifts)]
        ran = subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": paths}, capture_output=True)
    assert ran.returncode == 0, ran.stderr.decode()
    return json.loads(ran.stdout)


def _first_fault(name, shifts):
    try:
        work(getattr(troubles, name), shifts, shrink=False)
    except Exception as fault:
        return f"{type(fault).__name__}: {fault}"
    return None


if __name__ == "__main__":
    quick.tune()
    print(json.dumps({name: _first_fault(name, shifts) for name, shifts in json.loads(sys.argv[1]).items()}))
