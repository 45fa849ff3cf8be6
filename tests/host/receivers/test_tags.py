"""How tags are written in lists and sheets, and how a tag that is heard is matched to one."""

import pytest

from tests.support.command import estimate, weirlog
from tests.support.detections import exported, imported, set_rules

CREEK = 'zones = [{ name = "creek", kind = "spawning", sites = ["creek"] }]\n'


def listed(project, write, content, *flags):
    return weirlog("import", project, "tags", write(content, "tags.csv"), *flags, "--json")


def heard(project, write, *tags, heading="frequency,code"):
    rows = [f"2025-08-20 10:00:0{n},{tag}\n" for tag in tags for n in (0, 5)]
    assert imported(project, write(f"date,{heading}\n" + "".join(rows), "hits.csv"), "--site", "creek").status == 0
    return estimate("fates", project)


@pytest.mark.parametrize(
    ("band", "written", "kilohertz"),
    [
        (164, ["305", "150"], [164305, 164150]),
        (164, [".305", "4.305"], [160305, 164305]),
        (164, ["4305", "5", "3000"], [164305, 160005, 163000]),
        (150, ["149.32", "149", "412"], [149320, 149000, 150412]),
        (150, ["164"], [164000]),
        (48, ["48.02", "49", "150412000"], [48020, 49000, 150412]),
    ],
)
def test_a_short_frequency_takes_the_band_in_lists_captures_and_detections(band, written, kilohertz, project, write):
    set_rules(project, f"band = {band}")
    rows = "".join(f"2025-08-0{n},{each},14,M\n" for n, each in enumerate(written, 1))
    for kind in ("tags", "captures", "detections"):
        assert weirlog("import", project, kind, write("date,freq,code,sex\n" + rows), "--json").json["warnings"] == []
        assert [int(each) for (each,) in exported(project, "frequency", kind=kind)] == kilohertz


def test_a_band_that_is_assumed_for_a_list_is_stated(project, write):
    (warning,) = listed(project, write, "date,freq,code\n2025-08-01,412,14\n").json["warnings"]
    assert "assumed to be 150, so 412 is 150.412 MHz" in warning


@pytest.mark.parametrize(
    "written",
    [
        "3dd.003bf6bda0",
        "3DD003BF6BDA0",
        "989.001006026144",
        '"989,001006026144"',
        "989001006026144",
        "989_001006026144",
    ],
)
def test_one_pit_tag_however_it_is_written(written, project, write):
    listed(project, write, f"date,PIT\n2025-08-01,{written}\n")
    set_rules(project, CREEK)
    assert heard(project, write, "3DD.003BF6BDA0", heading="code")["fish"][0]["fate"] == "spawned in stream"


def test_a_decimal_code_that_lost_its_last_zeros_gets_them_back(project, write):
    listed(
        project, write, "date,PIT\n2025-08-01,989.001006026144\n2025-08-02,989.00100602614\n2025-08-03,989.001006026\n"
    )
    right = [f"3DD.{number:010X}" for number in (1006026144, 1006026140, 1006026000)]
    assert [code for (code,) in exported(project, "code", kind="tags")] == right


@pytest.mark.parametrize("written", ["9.89001E+14", "989001000000000", "989.001006"])
@pytest.mark.parametrize("kind", ["tags", "detections", "captures"])
def test_a_code_that_excel_rounded_is_refused_wherever_it_is(kind, written, project, write):
    ran = weirlog("import", project, kind, write(f"date,tag\n2025-08-01,{written}\n"))
    ran.refused("line 2", "Excel has rounded")


@pytest.mark.parametrize(
    ("tags", "hits", "rules"),
    [
        ("date,freq,code\n2025-08-01,164.305,14\n", ("frequency,code", "4305,14"), ""),
        ("date,freq\n2025-08-01,150.412\n", ("frequency", "150.412"), ""),
        ("date,fish\n2025-08-01,150.412 14\n", ("frequency,code", "150412,14"), ""),
        ("date,fish\n2025-08-01,10-14\n", ("channel,code", "10,14"), ""),
        ("date,channel,code\n2025-08-01,10,14\n", ("channel,frequency,code", "10,148.100,14"), ""),
        ("date,freq,code\n2025-08-01,148.1,14\n", ("channel,code", "10,14"), "channels = { 10 = 148.100 }"),
        ("date,freq,code\n2025-08-01,150.412,14\n", ("frequency,code", "150.417,14"), "drift = 5"),
        ("date,code\n2025-08-01,230000228860\n2025-08-01,\n", ("code", "900_230000228860"), ""),
        ("date,freq\n2025-08-01,148.1\n", ("channel,BPM", "7,37.4"), "channels = { 7 = 148.100 }"),
    ],
)
def test_a_listed_tag_is_matched(tags, hits, rules, project, write):
    set_rules(project, CREEK + rules)
    assert listed(project, write, tags).json["new"] == 1
    result = heard(project, write, hits[1], heading=hits[0])
    assert (result["tracked"], result["lost"], result["set_aside"]["unknown codes"]) == (1, 0, 0)


@pytest.mark.parametrize(
    ("tag", "said"),
    [
        ("150.413,14", "150.413 14 is like 150.412 14, 150.413 14 is like 150.414 14"),
        ("150.420,14", "150.420 14 is like 150.412 14"),
        ("149.412,14", "149.412 14 is like 150.412 14"),
        ("150.412,114", "150.412 114 for 150.412 14. If they are mortality signals"),
    ],
    ids=["between two", "too far off", "another MHz", "a hundred above"],
)
def test_a_tag_that_is_only_like_a_listed_one_is_named_in_every_estimate_that_it_moves(tag, said, project, write):
    set_rules(project, CREEK)
    listed(project, write, "date,freq,code\n2025-08-01,150.412,14\n2025-08-01,150.414,14\n2025-08-01,150.6,1\n")
    result = heard(project, write, tag, "150.6,1")
    assert (result["lost"], result["set_aside"]["unknown codes"]) == (2, 2)
    assert said in " ".join(result["warnings"])
    petersen = estimate("petersen", project, "--marked", 300, "--examined", 200, "--recaptured", 20)
    assert said in " ".join(petersen["warnings"])


def test_a_code_over_100_is_a_dead_fish_if_the_study_says_so_and_it_is_not_listed_itself(project, write):
    set_rules(project, CREEK + "mortality_offset = 100")
    listed(project, write, "date,freq,code\n2025-08-01,150.412,14\n2025-08-01,150.412,15\n2025-08-01,150.412,115\n")
    evidence = [fish["evidence"] for fish in heard(project, write, "150.412,114", "150.412,115")["fish"]]
    assert [each.rpartition(", ")[2] for each in evidence] == [
        "with the mortality signal.",
        "Never heard after release.",
        "alive.",
    ]


def test_with_no_list_a_drifting_tag_is_one_fish_and_noise_is_none(project, write):
    result = heard(project, write, "150.412,14", "150.413,14", "150.412,999")
    assert (result["tracked"], result["set_aside"]["unknown codes"]) == (1, 2)


def test_a_list_is_taken_from_the_rows_that_say_tagged(project, write):
    rows = ["2024-07-20,14,Tagged", "2024-08-20,14,A", "2024-09-20,14,M", "2025-07-20,14,Tagged", "2025-08-20,14,A"]
    listed(project, write, "date,code,status,freq\n" + "".join(f"{row},150.412\n" for row in rows))
    assert exported(project, "date", kind="tags") == [("2024-07-20",), ("2025-07-20",)]


def test_a_list_whose_statuses_are_fates_keeps_every_fish(project, write):
    rows = "2024-07-20,150.412,14,Released\n2024-07-20,150.412,15,Dead\n"
    assert listed(project, write, "date,freq,code,status\n" + rows).json["new"] == 2


def test_a_pit_tag_in_a_history_and_in_the_crews_list_is_one_fish(project, write):
    listed(project, write, "date,code\n2025-04-20,3DD.0000000A02\n")
    rows = "3DD.0000000A02,Mark,CCC,4/18/2025 10:00:00 AM\n3DD.0000000A02,Observation,AAA,7/16/2025 1:05:00 AM\n"
    imported(project, write("Tag Code,Event Type Name,Event Site Code Value,Event Date Time Value\n" + rows))
    assert [(fish["fish"], fish["visits"]) for fish in estimate("fates", project)["fish"]] == [("3DD.0000000A02", 1)]


@pytest.mark.parametrize(
    ("heading", "cells", "dead"),
    [
        ("mort", ["TRUE", "FALSE"], "10"),
        ("alive", ["Y", "N"], "01"),
        ("Active", ["1", "0"], "01"),
        ("status", ["Dead", "not located", "AL", "a"], "10"),
        ("Condition", ["alive", "dead"], "01"),
        ("Signal", ["Active", "Mortality"], "01"),
        ("Found,status", ["N,", "Y,M"], "1"),
        ("hits,NumMort", ["40,1", "40,39"], "01"),
        ("hits,mortality", ["40,1", "40,0"], "10"),
    ],
)
def test_what_a_status_means(heading, cells, dead, project, write):
    rows = "".join(f"2025-08-2{n},150.412,14,{cell}\n" for n, cell in enumerate(cells))
    imported(project, write(f"date,freq,code,{heading}\n{rows}"))
    assert "".join(each for (each,) in exported(project, "mortality")) == dead


@pytest.mark.parametrize("cell", ["X", "3", "AL"])
def test_a_status_that_could_mean_anything_is_asked_about(cell, project, write):
    imported(project, write(f"date,freq,code,status\n2025-08-20,150.412,14,{cell}\n")).refused(f"{cell}=alive")


def test_a_status_of_1_is_taken_for_dead_with_a_warning_that_says_how_to_differ(project, write):
    path = write("date,freq,code,status\n2025-08-20,150.412,1,1\n")
    assert "--means status:1=alive" in imported(project, path).err
    assert exported(project, "code", "mortality") == [("1", "1")]
    assert imported(project, path, "--means", "status:1=alive").json["warnings"] == []
    assert exported(project, "code", "mortality") == [("1", "0")]


def test_a_sheets_words_are_remembered_when_it_gains_a_flight(project, write):
    header, row = "Freq,Code,8/20/2025,8/27/2025", "150.412,14,A_LT,NS"
    imported(project, write(f"{header}\n{row}\n"), "--means", "A_LT=alive", "--means", "NS=not located")
    assert imported(project, write(f"{header},9/3/2025\n{row},A_LT\n")).json["new"] == 1


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Lat (N),Long (W)", "56.01,131.8"),
        ("Lat Deg,Lat Min,Long Deg,Long Min", "56,0.6,-131,48"),
        ("Release lat,Release long,GPS lat,GPS long", "55,-130,56.01,-131.8"),
    ],
)
def test_a_position_however_it_is_written(heading, cells, project, write):
    assert imported(project, write(f"date,tag,{heading}\n2025-08-20,150.412.14,{cells}\n")).json["warnings"] == []
    (row,) = exported(project, "code", "latitude", "longitude")
    assert tuple(map(float, row)) == pytest.approx((14, 56.01, -131.8))


def test_a_longitude_without_its_minus_is_warned_of(project, write):
    content = "date,freq,code,lat,lon\n2025-08-20,150.412,14,56,-131.8\n,150.412,15,56,131.8\n"
    assert "east of Greenwich (line 3)" in imported(project, write(content)).json["warnings"][0]
    assert exported(project, "date") == [("2025-08-20 12:00:00.000-08:00",)] * 2


def test_a_fish_with_only_a_pit_tag_is_listed_by_it(project, write):
    listed(project, write, "date,freq,code,PIT\n2025-08-01,150.412,14,3DD.003BF6BDA0\n2025-08-02,,,3DD.003BF6BDA1\n")
    assert exported(project, "code", kind="tags") == [("14",), ("3DD.003BF6BDA1",)]


@pytest.mark.parametrize(("species", "doubted"), [("sockeye", True), ("steelhead", False)])
def test_a_salmons_tag_that_is_heard_the_next_summer_may_be_in_another_fish(species, doubted, project, write):
    listed(project, write, f"date,freq,code,species\n2024-07-10,150.412,14,{species}\n")
    assert ("If a tag was used again" in " ".join(heard(project, write, "150.412,14")["warnings"])) == doubted


def test_a_sheet_with_one_flight_so_far(project, write):
    imported(project, write("Freq,Code,8/20/2025\n150.412,14,A\n150.412,15,M\n"))
    assert exported(project, "code", "mortality") == [("14", "0"), ("15", "1")]
