import datetime
import os
from pathlib import Path
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest
from hypothesis import settings

from tests.support import quick
from tests.support.command import process
from tests.support.rig import Rig, new_project
from weirlog.sim.seasons.script import STUDIES

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")
quick.tune()


@pytest.fixture
def project(tmp_path):
    return new_project(tmp_path / "project")


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path / "rig")


@pytest.fixture
def write(tmp_path):
    def write(content, name="file.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


@pytest.fixture
def days_ago():
    """At the test projects' weir."""
    today = datetime.datetime.now(ZoneInfo("America/Juneau")).date()
    return lambda days: today - datetime.timedelta(days)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """What `weirlog demo` printed, and its folder. Tests that use it are kept in one worker, so it runs once."""
    folder = tmp_path_factory.mktemp("demo")
    ran = process("demo", folder)
    assert ran.status == 0, ran.err
    return SimpleNamespace(folder=folder, out=ran.out)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "demo" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("demo"))


@pytest.fixture(scope="session")
def study():
    return lambda name: STUDIES / f"{name}.csv"


@pytest.fixture(scope="session")
def field():
    folder = os.environ.get("WEIRLOG_FIELD_FILES")
    if not folder:
        pytest.skip("WEIRLOG_FIELD_FILES does not name the folder of other people's files")
    return Path(folder).resolve()
