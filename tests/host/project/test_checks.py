import pytest

from tests.support.command import estimate, weirlog
from tests.support.rig import SOCKEYE, Rig, at, counted, problems


def test_status_gives_each_stations_health(tmp_path):
    rig = Rig(tmp_path / "p", 'parts = ["clock", "battery"]')
    rig.board.chip.error = 12
    rig.reboot()
    rig.sync()
    (station,) = weirlog("status", rig.project, "--json").json["stations"]
    assert [station[key] for key in ("last_sync", "battery", "free_flash", "clock_error")] == [
        "2027-07-01 08:00",
        12.6,
        98,
        12,
    ]
    assert "12 seconds fast" in weirlog("status", rig.project).out


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("2027-07-01,560,,41\n2027-07-02,570,,41", "applied twice: 41"),
        ("2027-07-01,560,41,\n2027-07-02,570,,41", "recaptured before any release: 41"),
        ("2027-07-01,5600,,", "Impossible lengths: 5600 mm"),
    ],
)
def test_status_lists_odd_captures(rows, said, project, write):
    weirlog("import", project, "captures", write(f"date,length,tag seen,tag applied\n{rows}\n"))
    assert said in weirlog("status", project).out


def test_a_day_both_synced_and_imported_is_counted_once_and_listed(rig, write):
    rig.press(SOCKEYE, 5)
    rig.sync()
    weirlog("import", rig.project, "counts", write("date,sockeye\n2027-07-01,5\n"))
    assert counted(rig.project) == {("2027-07-01", "sockeye"): 5}
    assert "both synced and imported for 2027-07-01" in problems(rig.project)


def test_a_weir_out_of_action_leaves_part_counted_days_to_fill(rig):
    for day in range(1, 11):
        rig.until(at(f"2027-07-{day:02} 09:00"))
        rig.press(SOCKEYE, 50 if day == 5 else 100)
        for hour, keys in (("10:00", "C14#"), ("22:00", "C15#")) if day == 5 else ():
            rig.until(at(f"2027-07-05 {hour}"))
            rig.keys(keys)
    rig.sync()
    result = estimate("passage", rig.project)
    assert (result["counted"], result["days_missed"]) == (950, 0.5)
    assert result["estimate"] == pytest.approx(1000, abs=2)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('site = "Test Creek"', "site = Test Creek", "line 3"),
        ("America/Juneau", "Alaska", "line 4"),
        ('"coho", ', '"cohoe", ', "not under [species]"),
        ("coho = 430", "coho = 420", "shares the code"),
        ("buttons =", 'geer = "seine"\nbuttons =', "geer is not a setting"),
        ("format = 1", "format = 2", "study format 2"),
    ],
)
def test_a_broken_study_file_is_refused_with_its_cause(old, new, said, project):
    study = project / "study.toml"
    study.write_text(study.read_text().replace(old, new))
    weirlog("status", project).refused("study.toml", said)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_file_saved_by_notepad_is_read(encoding, project):
    study = project / "study.toml"
    study.write_text(study.read_text().replace("Test Creek", "Rivière"), encoding, newline="\r\n")
    assert weirlog("status", project, "--json").json["site"] == "Rivière"


def test_every_setting_that_init_offers_works_once_uncommented(tmp_path):
    weirlog("init", tmp_path)
    lines = (tmp_path / "study.toml").read_text().splitlines()
    offered = [line[2:] if line[:2] == "# " and not line[2].isupper() else line for line in lines]
    (tmp_path / "study.toml").write_text("\n".join(offered))
    assert "[telemetry]" in offered
    assert weirlog("status", tmp_path, "--json").json["problems"] == []
