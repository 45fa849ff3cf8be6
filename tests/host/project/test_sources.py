"""Nothing counts twice, and nothing real is taken for a repeat."""

import pytest

from tests.support.command import estimate, weirlog
from tests.support.rig import COHO, SOCKEYE, counted, entries, problems

DAY = "2027-07-01"
CARCASSES = "date,place,gear,seen\n" + "2027-09-01,Creek,carcass,adipose\n" * 4 + "2027-09-01,Creek,carcass,\n" * 30


def typed(project, number, *more):
    sets = [word for each in (f"date={DAY}", "species=sockeye", f"number={number}", *more) for word in ("--set", each)]
    return weirlog("correct", project, "--add", "counts", *sets, "--why", "by radio", "--json").json["id"]


def imported(project, kind, *more):
    return weirlog("import", project, kind, *more, "--json").json


def total(project):
    result = estimate("run-timing", project, "--species", "sockeye")
    return result["total"], bool(result["warnings"])


@pytest.mark.parametrize(("called", "right"), [(28, (28, False)), (27, (28, True)), (9, (37, True))])
def test_a_count_by_radio_that_is_then_synced(called, right, rig):
    typed(rig.project, called)
    rig.press(SOCKEYE, 28)
    rig.sync()
    assert total(rig.project) == right


def test_a_count_by_radio_that_is_then_imported_is_in_the_account(project, write):
    typed(project, 28)
    imported(project, "counts", write(f"date,sockeye\n{DAY},28\n"))
    (account,) = estimate("passage", project)["account"]
    assert [(line["rule"], line["number"]) for line in account["lines"]] == [("counted", 28), ("repeat", 28)]


def test_fish_typed_onto_a_day_are_added_and_the_user_can_say_which_they_are(project, write):
    imported(project, "counts", write(f"date,sockeye\n{DAY},28\n"))
    typed(project, 3)
    assert total(project) == (31, False)
    again = typed(project, 28)
    assert total(project) == (31, True)
    weirlog("correct", project, again, "--set", "counts_as=more fish", "--why", "the night shift")
    assert total(project) == (59, False)


def test_a_sample_that_is_typed_and_imported_is_named(project, write):
    imported(project, "captures", write("date,number,fate\n2027-07-01,30,egg take\n"))
    sets = [
        word for each in (f"date={DAY}", "species=sockeye", "number=30", "fate=egg take") for word in ("--set", each)
    ]
    weirlog("correct", project, "--add", "captures", *sets, "--why", "by radio")
    assert "both in a file and typed" in estimate("escapement", project, "--weir-count", 500)["warnings"][0]


@pytest.mark.parametrize("name", ["file.csv", "file fixed.csv", "file (2).csv"])
def test_a_mended_header_replaces_the_rows(name, project, write):
    imported(
        project,
        "captures",
        write(CARCASSES.replace("seen", "clip found").replace("gear", "gear,fate").replace("carcass", "carcass,dead")),
    )
    assert (
        imported(
            project, "captures", write(CARCASSES.replace("gear", "gear,fate").replace("carcass", "carcass,dead"), name)
        )["warnings"]
        == []
    )
    assert [entry.fields["seen"] for entry in entries(project, "captures")] == ["adipose"] * 4 + [""] * 30


def test_counts_under_a_mended_species_are_moved_and_not_doubled(project, write):
    for name in ("coho", "sockeye"):
        imported(project, "counts", write(f"date,{name}\n{DAY},28\n2027-07-02,9\n"))
    assert counted(project) == {(DAY, "sockeye"): 28, ("2027-07-02", "sockeye"): 9}


@pytest.mark.parametrize("name", ["crew 2.csv", "Smith.csv"])
def test_two_crews_identical_files_both_count_until_one_is_said_to_be_a_copy(name, project, write):
    imported(project, "captures", write(CARCASSES, "crew 1.csv"))
    second = write(CARCASSES, name)
    assert "--separate" in imported(project, "captures", second)["warnings"][0]
    assert len(entries(project, "captures")) == 68
    imported(project, "captures", second, "--replaces", "crew 1.csv")
    assert (len(entries(project, "captures")), problems(project)) == (34, "")
    imported(project, "captures", second, "--separate")
    assert (len(entries(project, "captures")), problems(project)) == (68, "")


def test_a_file_that_is_imported_and_named_too_counts_once(project, write):
    counts = write(f"date,sockeye\n{DAY},500\n", "counts.csv")
    eggs = write(f"date,species,number,fate\n{DAY},sockeye,30,egg take\n", "eggs.csv")
    imported(project, "counts", counts)
    imported(project, "captures", eggs)
    assert estimate("escapement", project, counts, eggs)["estimate"] == 470
    weirlog("estimate", "passage", project, write(f"date,sockeye\n{DAY},400\n")).refused(DAY, "different counts")


def swap_codes(project):
    path = project / "study.toml"
    path.write_text(path.read_text().replace("sockeye = 420\ncoho = 430", "sockeye = 430\ncoho = 420"))


@pytest.mark.parametrize("first_firmware", [False, True])
def test_swapping_codes_relabels_nothing_stored_or_still_to_come(first_firmware, rig):
    if first_firmware:
        del rig.station.settings["codes"]
    rig.press(SOCKEYE, 5)
    rig.press(COHO, 2)
    rig.sync()
    swap_codes(rig.project)
    rig.press(SOCKEYE)
    rig.sync()
    assert counted(rig.project) == {(DAY, "sockeye"): 6, (DAY, "coho"): 2}
    assert "other codes than study.toml" in problems(rig.project)


def test_a_station_that_is_given_the_new_codes_keeps_both_meanings(rig):
    rig.press(SOCKEYE, 5)
    rig.sync()
    swap_codes(rig.project)
    settings = rig.station.settings
    settings["buttons"][SOCKEYE][0], settings["buttons"][COHO][0] = 430, 420
    settings["codes"]["species"] = {"sockeye": 430, "coho": 420}
    rig.reboot()
    rig.press(SOCKEYE, 2)
    rig.press(COHO, 1)
    rig.sync()
    assert (counted(rig.project), problems(rig.project)) == ({(DAY, "sockeye"): 7, (DAY, "coho"): 1}, "")


def test_a_misspelt_name_is_mended_in_every_record(project, write):
    imported(project, "captures", write("date,place,seen\n2027-09-01,Cob  creek,adipose\n"))
    with (project / "study.toml").open("a") as file:
        file.write('[renamed]\n"Cob Creek" = "Cobb Creek"\n')
    assert entries(project, "captures")[0].fields["place"] == "Cobb Creek"


WEEK = "date,coho\n" + "".join(f"2027-07-0{day},{10 * day}\n" for day in range(1, 9))


@pytest.mark.parametrize(
    ("old", "new", "species", "right"),
    [("03,30", "03,ND", "coho", 330), ("coho", "pink", "pink", 360), ("07-08", "07-09", "coho", 360)],
)
def test_a_copy_that_was_mended_in_another_folder_replaces_the_first(
    old, new, species, right, project, write, tmp_path
):
    imported(project, "counts", write(WEEK))
    (tmp_path / "mail").mkdir()
    imported(project, "counts", write(WEEK.replace(old, new), "mail/file.csv"))
    assert ({name for _, name in counted(project)}, sum(counted(project).values())) == ({species}, right)


def test_two_shifts_counts_add_up(project, write):
    imported(project, "counts", write(WEEK, "day shift.csv"), write(WEEK.replace("0\n", "1\n"), "night shift.csv"))
    assert sum(counted(project).values()) == 360 + 368


def test_fish_that_were_typed_onto_a_sheet_that_is_then_mended_count_once(project, write):
    imported(project, "counts", write(f"date,sockeye\n{DAY},91\n"))
    typed(project, 12)
    imported(project, "counts", write(f"date,sockeye\n{DAY},103\n"))
    assert total(project) == (103, True)
