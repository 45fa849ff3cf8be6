"""A filling chip. These stand for pimoroni/enviro#109, where logging stopped unnoticed."""

import pytest

from tests.support.command import weirlog
from tests.support.rig import SOCKEYE, Rig, counted, new_project, problems
from weirlog.sim.virtual.crew import Refused

TODAY = ("2027-07-01", "sockeye")


def fill_up(rig):
    for presses in range(10_000):
        try:
            rig.press(SOCKEYE)
        except Refused as refusal:
            rig.board.last_beep = 0
            return presses, refusal.args[0]
    pytest.fail("the station never refused")


def test_the_display_and_sync_warn_well_ahead(tmp_path):
    rig = Rig(tmp_path / "p", sectors=8)
    rig.press(SOCKEYE, 1200)
    assert "SYNC SOON" not in rig.shown()
    rig.press(SOCKEYE, 300)
    assert "SYNC SOON" in rig.shown()
    assert "of its flash free" in rig.sync().warnings[0]
    assert "SYNC SOON" not in rig.shown()


def test_a_full_station_refuses_loudly_and_counts_again_after_a_sync(tmp_path):
    rig = Rig(tmp_path / "p", sectors=4)
    stored, said = fill_up(rig)
    assert (said, stored > 950) == ("NOT SAVED: FULL", True)
    rig.reboot()
    assert fill_up(rig) == (0, "NOT SAVED: FULL")
    rig.sync()
    rig.press(SOCKEYE, 5)
    rig.sync()
    assert counted(rig.project) == {TODAY: stored + 5}


def test_a_second_laptop_gets_everything_still_on_the_chip(rig, project):
    rig.press(SOCKEYE, 2000)
    rig.sync()
    rig.press(SOCKEYE, 1000)
    assert rig.sync(project).warnings == ()
    assert counted(project) == {TODAY: 3000}


def test_a_second_laptop_is_told_of_what_was_reused_and_a_merge_fills_the_gap(tmp_path, project):
    rig = Rig(tmp_path / "p", sectors=4)
    for _ in range(3):
        rig.press(SOCKEYE, 500)
        rig.sync()
    assert "gap in its sequence" in rig.sync(project).warnings[0]
    assert 700 < counted(project)[TODAY] < 1500
    weirlog("merge", project, rig.project)
    assert (counted(project), problems(project)) == ({TODAY: 1500}, "")


def test_receiver_chatter_leaves_half_the_chip_for_counts(tmp_path):
    rig = Rig(tmp_path / "p", 'parts = ["display", "receiver"]', sectors=8)
    for n in range(3000):
        rig.hear(f"27,182,8,0,1,{400 + n % 90},120,{n % 70},1,0,0,0,")
    assert "TAGS NOT SAVED" in rig.shown()
    assert fill_up(rig)[0] > 0.45 * 8 * 256


def test_a_dead_board_is_imported_from_a_dump_of_its_flash(rig, project, write):
    rig.press(SOCKEYE, 300)
    rig.sync(project)
    rig.press(SOCKEYE, 400)
    dump = write(bytes(8192) + rig.flash.memory, "dump.bin")
    assert weirlog("import", project, "flash", dump, "--json").json["new"] == 400
    assert weirlog("import", project, "flash", dump, "--json").json["new"] == 0
    assert rig.sync(project).new == 0
    assert counted(project) == {TODAY: 700}


@pytest.mark.parametrize(("size", "said"), [(5000, "cut short"), (0, "no weirlog log")])
def test_a_bad_dump_is_refused(size, said, rig, write, tmp_path):
    rig.press(SOCKEYE, 300)
    dump = write(bytes(rig.flash.memory[:size]), "dump.bin")
    weirlog("import", new_project(tmp_path / "other"), "flash", dump).refused(said)
