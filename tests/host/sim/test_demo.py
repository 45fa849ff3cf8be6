"""End to end: published seasons through the firmware, a serial port and a project, to the published figures."""

import os
import subprocess

import pytest

from tests.support.command import WEIRLOG, estimate, process, simulating, weirlog
from tests.support.rig import counted
from weirlog.project.folder import Project
from weirlog.sim import station
from weirlog.sim.process import has_micropython
from weirlog.sim.seasons import klawock

FIGURES = ["21,165 sockeye", "by 19 August", "7,407 for Threemile", "4,645, SE 573", "43,902", "31,370, SE 3,7"]


def test_the_demo_prints_the_published_figures(demo):
    assert [figure for figure in FIGURES if figure not in demo.out] == []
    assert ("in MicroPython" in demo.out) == has_micropython()
    assert "synthetic" in demo.out


def test_its_figures_come_from_the_synced_records(demo):
    assert [row["fish"] for row in estimate("fates", demo.folder / "mcdonald")["fates"]] == [50, 0, 6, 14]
    assert estimate("petersen", demo.folder / "mcdonald", "--mortality", "none")["estimate"] == pytest.approx(
        43902, abs=1
    )
    imported = weirlog("records", demo.folder / "klawock", "imports", "--json").json["records"]
    assert {row["kind"] for row in imported} == {"harvest", "otoliths"}


@pytest.mark.slow
def test_the_demo_by_the_way_that_windows_takes(tmp_path):
    like_windows = os.environ | {"WEIRLOG_NO_MICROPYTHON": "1", "PYTHONIOENCODING": "cp1252", "PYTHONTZPATH": ""}
    ran = process("demo", tmp_path / "Rivière #1", env=like_windows, encoding="cp1252")
    assert [said for said in (*FIGURES, "in CPython", "socket://127.0.0.1") if said not in ran.out] == [], ran.err


def test_the_demo_leaves_a_folder_that_is_not_its_own_alone(tmp_path):
    weirlog("init", tmp_path / "klawock")
    weirlog("demo", tmp_path).refused("not made by the demo")


def test_a_simulator_keeps_its_flash_through_a_kill_and_its_season_keeps_its_dates(tmp_path, study):
    weirlog("init", tmp_path)
    with simulating(tmp_path, "--counts", study("klawock-2008-weir-counts")):
        weirlog("simulate", tmp_path).refused("already being simulated")
    with simulating(tmp_path) as (port, _):
        added = [weirlog("sync", tmp_path, "--port", port, "--json").json["new"] for _ in range(2)]
    assert (added[0] > 21165, added[1]) == (True, 0)
    timing = estimate("run-timing", tmp_path, "--species", "sockeye", "--stage", "all")
    assert (timing["total"], timing["percentiles"]["50"]) == (21165, "2008-08-19")


def test_a_crew_can_train_on_the_simulator(project):
    with simulating(project, "--train", stdin=subprocess.PIPE, stderr=subprocess.PIPE) as (port, child):
        child.stdin.write("qqqwuxb1125\n")
        child.stdin.flush()
        shown = next(line for line in child.stderr if " 28 " in line)
        subprocess.run([*WEIRLOG, "sync", project, "--port", port], check=True, capture_output=True)
    assert shown.strip() == "|sockeye    28     28|"
    assert sum(counted(project).values()) == 28


@pytest.mark.skipif(not has_micropython(), reason="there is no MicroPython for this machine")
def test_a_season_of_reboots_leaves_room_in_the_simulators_heap(project, monkeypatch):
    """With none to spare, whether it ran out depended on the length of the folder's name."""
    monkeypatch.setattr("weirlog.sim.process.HEAP", "150k")
    head = 'format = 1\nid = "0000beef"\ntime_zone = "America/Juneau"\n'
    (project / "study.toml").write_text(head + klawock.STUDY, "utf-8")
    with Project(project) as opened:
        script = klawock.scripts(opened)["streams"]
        with station.start(opened, opened.study.station("streams"), script) as firmware:
            assert firmware.perform([["press", 0]]).lines[2] == "+1 sockeye"
