"""Each rule about marks, on a study of 200 marked and 400 examined with 40 recaptures: 201 × 401 / 41 − 1."""

import pytest
from pytest import approx

from tests.support import textbook
from tests.support.command import estimate, weirlog

HEADER = "date,place,gear,number,applied,seen,tag applied,tag seen,fate\n"
MARKED = "07-10,Weir,weir,200,adipose,,,,"
EXAMINED = "09-01,Creek,seine,40,,adipose,,,", "09-01,Creek,seine,360,,,,,"


def chapman(marked, examined, recaptured):
    return approx((marked + 1) * (examined + 1) / (recaptured + 1) - 1)


@pytest.fixture
def captures(write):
    return lambda *rows: write(HEADER + "".join(f"2027-{row}\n" for row in rows))


def tallies(result):
    return result["marked"], result["examined"], result["recaptured"]


def lines(result):
    return {line["rule"]: line["number"] for account in result["account"] for line in account["lines"]}


@pytest.mark.parametrize(
    ("more", "right", "line"),
    [
        (["07-12,Weir,weir,9,,adipose,,,"], (200, 400, 40), ("caught_again", 9)),
        (["07-12, WEIR ,weir trap,9,,adipose,,,"], (200, 400, 40), ("caught_again", 9)),
        (["07-12,Weir,weir,1,,adipose,7,,"], (200, 400, 40), ("caught_again", 1)),
        (["07-12,Weir,dip net,30,,,,,"], (200, 400, 40), ("elsewhere", 30)),
        (["09-02,Weir,weir,50,,,,,"], (200, 400, 40), ("not_marked", 50)),
        (["07-12,Weir,weir,5,,adipose,,,dead"], (195, 400, 40), ("marked_mortality", 5)),
        (["07-12,Weir,weir,5,,adipose,,,found dead"], (195, 400, 40), ("marked_mortality", 5)),
        (["08-01,Hatchery,weir,70,,,,,egg take"], (200, 400, 40), ("egg_take", 70)),
        (
            ["09-08,Creek,seine,12,,punch 2,,,", "09-08,Creek,seine,3,,adipose+punch 2,,,"],
            (200, 400, 40),
            ("examined_before", 15),
        ),
        (["09-08,Creek,seine,25,,ND,,,"], (200, 400, 40), ("not_checked", 25)),
        (["06-20,Creek,seine,25,,,,,"], (200, 400, 40), ("too_early", 25)),
        (["09-02,Creek,dip net,1,,,7,,", "09-08,Creek,seine,1,,,,7,"], (200, 401, 40), ("seen_before", 1)),
        (["07-11,Fish wheel,weir,100,adipose,,,,"], (300, 400, 40), ("marked", 300)),
        (["09-20,Weir,carcass,10,,,,,carcass"], (200, 410, 40), ("unmarked", 370)),
    ],
)
def test_a_rule_takes_its_fish_without_a_word(more, right, line, captures):
    result = estimate("petersen", captures(MARKED, *EXAMINED, *more))
    assert (tallies(result), lines(result)[line[0]], result["warnings"]) == (right, line[1], [])
    assert result["account"][0]["total"] == 600 + sum(int(row.split(",")[3]) for row in more)


def test_a_fish_with_the_punch_alone_has_lost_its_tag(captures):
    marked = [f"07-10,,weir,1,punch 1,,T{n},," for n in range(200)]
    kept = [f"09-01,Creek,seine,1,,punch 1,,t {n}," for n in range(30)]
    result = estimate("petersen", captures(*marked, *kept, "09-01,Creek,seine,10,,punch 1,,,", EXAMINED[1]))
    assert (result["estimate"], result["tag_loss"], result["warnings"]) == (chapman(200, 400, 40), [10, 40], [])


def test_a_tag_on_many_fish_is_a_batch_mark(captures):
    path = captures(
        "07-10,,weir,200,,,yellow,,", "09-01,Creek,seine,25,,,,Yellow,", "09-01,Creek,seine,15,,,,yellow,", EXAMINED[1]
    )
    assert tallies(estimate("petersen", path)) == (200, 400, 40)


def test_one_punch_at_both_events_is_asked_about(captures):
    path = captures(
        "07-10,,weir,200,adipose+punch 1,,,,",
        "09-01,Creek,seine,360,punch 1,,,,",
        "09-08,Creek,seine,40,,adipose+punch 1,,,",
    )
    weirlog("estimate", "petersen", path).refused("--punch: marked, examined")
    assert tallies(estimate("petersen", path, "--punch", "marked")) == (200, 400, 40)


def test_both_events_in_one_lake(captures):
    lake = "07-10,Lake,seine,200,adipose,,,,", "07-20,Lake,seine,40,,adipose,,,", "07-20,Lake,seine,360,,,,,"
    assert (result := estimate("petersen", captures(*lake)))["warnings"] == []
    assert tallies(result) == (200, 400, 40)


def test_marking_that_never_stops_is_asked_about(captures):
    days = [f"07-{day},Lake,seine,{row}" for day in (12, 14, 16) for row in ("100,adipose,,,,", "10,,adipose,,,")]
    path = captures("07-10,Lake,seine,100,adipose,,,,", *days)
    weirlog("estimate", "petersen", path).refused("--recovery-from")
    assert tallies(estimate("petersen", path, "--recovery-from", "07-16")) == (300, 110, 10)


def test_a_weirs_own_later_fish_do_not_overrule_its_count(captures):
    path = captures(MARKED, "08-10,Weir,weir,2,,adipose,,,", "08-10,Weir,weir,600,,,,,")
    result = estimate("escapement", path, "--weir-count", 2000)
    assert (result["estimate"], "--recovery-from 2027-08-10" in result["warnings"][0]) == (2000, True)


def test_a_place_with_no_marks_at_all_is_named_and_can_be_left_out(captures):
    path = captures(MARKED, *EXAMINED, "09-01,Other River,seine,300,,,,,")
    assert "None of the 300 fish caught at Other River" in " ".join(estimate("petersen", path)["warnings"])
    assert tallies(estimate("petersen", path, "--examined-at", "creek")) == (200, 400, 40)
    weirlog("estimate", "petersen", path, "--examined-at", "Crick").refused("Creek, Other River, Weir")


@pytest.mark.parametrize(
    ("row", "subtracted"),
    [
        ("07-12,Weir,weir,10,,,,,dead", 10),
        ("07-12,Weir,weir,10,,,,,found dead", 10),
        ("07-12,Weir,carcass,10,,,,,dead", 10),
        ("09-01,Creek,seine,10,,,,,egg take", 10),
        ("09-01,Creek,seine,3,,,,,dead", 3),
        ("09-20,Creek,carcass,10,,,,,dead", 0),
        ("09-20,Creek,,10,,,,,dead", 0),
        ("09-20,Creek,seine,10,,,,,carcass", 0),
    ],
)
def test_a_loss_is_subtracted_and_a_carcass_is_not(row, subtracted, captures):
    assert (
        estimate("escapement", captures(MARKED, *EXAMINED, row), "--weir-count", 2000)["estimate"] == 2000 - subtracted
    )


def test_with_repeats_the_variance_is_baileys_and_the_limits_are_binomial(captures):
    marked = [f"07-10,,weir,1,adipose,,{n},," for n in range(1, 31)]
    seen = [f"09-0{day},Creek,seine,1,,adipose,,{n}," for day in (1, 8) for n in range(1, 21)]
    result = estimate("petersen", captures(*marked, *seen, "09-01,Creek,seine,160,,,,,"))
    assert (result["estimate"], result["se"] ** 2) == (chapman(30, 200, 40), approx(30 * 31 * 201 * 160 / 41**2 / 42))
    wilson = [30 / share for share in reversed(textbook.wilson(40, 200))]
    assert result["ci"] == approx(wilson, rel=0.02)


def test_a_meaning_that_has_no_records_to_apply_to_is_named(study):
    result = estimate("petersen", study("mcdonald-2006-strata"), "--punch", "marked")
    assert result["warnings"][-1].endswith("Leave out --punch.")


def test_a_meaning_in_the_study_serves_every_estimate_and_an_option_overrules_it(captures, project):
    weirlog("import", project, "captures", captures(MARKED, *EXAMINED, "09-01,Pond,seine,50,,,,,"))
    with (project / "study.toml").open("a") as file:
        file.write('[meanings]\nexamined_at = "Creek"\n')
    assert estimate("escapement", project)["estimate"] == chapman(200, 400, 40)
    assert estimate("darroch", project)["estimate"] == approx(2000)
    assert estimate("petersen", project, "--examined-at", "creek,pond")["estimate"] == chapman(200, 450, 40)


@pytest.mark.parametrize(
    ("unmarked", "odd"), [("none", "lost"), ("N", "unreadable"), ("0", "y-007"), ("no tag", "yes")]
)
def test_a_word_in_a_tags_place_is_not_a_number(unmarked, odd, captures):
    marked = [f"07-10,,weir,1,,,Y{n},{unmarked},released" for n in range(1, 201)]
    seen = [
        f"09-01,Creek,seine,1,,,{unmarked},{tag},"
        for tag in [*(f"Y{n}" for n in range(10, 49)), odd, *[unmarked] * 360]
    ]
    assert tallies(estimate("petersen", captures(*marked, *seen))) == (200, 400, 40)


@pytest.mark.parametrize("reach", ["Above weir", "Trap Creek", "Weir to falls", "Falls to weir"])
def test_a_reach_that_is_named_after_the_weir_is_not_the_weir(reach, captures):
    path = captures(MARKED, f"09-01,{reach},,40,,adipose,,,dead", f"09-01,{reach},,360,,,,,dead")
    result = estimate("escapement", path, "--weir-count", 2000)
    assert (result["estimate"], result["warnings"]) == (2000, [])


@pytest.mark.parametrize("heading", ["stream", "Site", "location"])
def test_a_crews_own_words(heading, write):
    rows = (
        "07-10,Canyon,fish wheel,200,LOP,,live",
        "09-01,Creek,gill net,40,,left opercle punch,",
        "09-01,Creek,gill net,360,,N,",
    )
    path = write(f"date,{heading},gear,number,applied,seen,fate\n" + "".join(f"2027-{row}\n" for row in rows))
    assert tallies(estimate("petersen", path)) == (200, 400, 40)


def test_a_few_given_the_weirs_mark_on_the_grounds_are_named(captures):
    path = captures(
        MARKED, "08-28,Creek,,6,adipose,,,,", "09-01,Creek,,40,,adipose,,,carcass", "09-01,Creek,,354,,,,,carcass"
    )
    result = estimate("petersen", path)
    assert (tallies(result), result["warnings"][0][:18]) == ((200, 400, 40), "6 fish were given ")


def test_hatchery_smolts_beside_the_crews_own_adipose_clips_and_a_day_not_fished(write):
    rows = [f"05-{day:02},100,," for day in (3, 4, 6, 7, 8)] + ["05-03,200,upper caudal,", "05-04,20,,upper caudal"]
    rows += ["05-03,100,adipose,", "05-06,60,,adipose"]
    result = estimate(
        "smolts", path := write("date,number,applied,seen,stage\n" + "".join(f"2027-{row},smolt\n" for row in rows))
    )
    assert estimate("smolts", path, "--model", "stratified")["estimate"] == approx(800 * 201 / 21)
    assert result["ci"][0] < 900 * 10 < result["estimate"] < 1100 * 10  # With the 100 to 300 of the day not fished.
    assert estimate("smolts", path, "--trial-marks", "UC")["estimate"] == result["estimate"]
    assert ["19 (in part)" in line or "hatchery" in line for line in result["warnings"]] == [True, True]


def test_a_punch_that_nobody_recorded_giving_and_only_marked_fish_bear_is_named(captures):
    path = captures(MARKED, "09-01,Creek,seine,20,,adipose,,,", "09-01,Creek,seine,20,,adipose+punch 1,,,", EXAMINED[1])
    assert "--punch marked" in estimate("petersen", path)["warnings"][0]
    assert tallies(estimate("petersen", path, "--punch", "marked")) == (200, 400, 40)


def test_a_punch_that_was_never_found_is_named_and_can_be_made_a_mark(captures):
    result = estimate("petersen", path := captures(MARKED, "07-11,Weir,weir,30,punch 3,,,,", *EXAMINED))
    assert (tallies(result), "--punch marked" in result["warnings"][0]) == ((200, 400, 40), True)
    assert tallies(estimate("petersen", path, "--punch", "marked")) == (230, 400, 40)


def test_a_clip_that_hatchery_fish_bear_too_can_be_said_to_be_no_mark(captures):
    rows = "07-10,,weir,200,RV,,,,", "07-10,,weir,1,adipose,,,,", "09-01,Creek,seine,40,,RV,,,"
    path = captures(*rows, "09-01,Creek,seine,100,,adipose,,,", "09-01,Creek,seine,260,,,,,")
    weirlog("estimate", "petersen", path).refused("--marks")
    assert tallies(estimate("petersen", path, "--marks", "RV")) == (200, 400, 40)


def test_deaths_below_the_weir_are_not_subtracted_from_its_count(captures):
    rows = (
        "07-01,Canyon,fish wheel,200,adipose,,,,",
        "07-01,Canyon,fish wheel,30,,,,,dead",
        "07-20,Weir,weir,40,,adipose,,,",
    )
    path = captures(*rows, "07-20,Weir,weir,360,,,,,", "07-21,Weir,weir,5,,,,,dead")
    assert estimate("escapement", path, "--weir-count", 2000)["estimate"] == 1995


def test_events_of_two_days_are_asked_about_and_a_trap_with_no_recaptures_is_no_stream(captures):
    rows = [f"08-01,Outlet,weir trap,1,,,W{n},," for n in range(5)]
    for event, day in enumerate((1, 8, 15, 22)):
        rows += [f"09-{day + n % 2:02},Creek,seine,1,,,{100 * event + n + 1},," for n in range(40)]
        rows += [f"09-{day + n % 2:02},Creek,seine,1,,,,{100 * event - 99 + n}," for n in range(15 * bool(event))]
    assert "--event-days 2" in " ".join(estimate("jolly-seber", captures(*rows))["warnings"])
    result = estimate("jolly-seber", captures(*rows), "--event-days", 2)
    assert [(event["stream"], event["caught"]) for event in result["events"]] == [
        ("Creek", n) for n in (40, 55, 55, 55)
    ]
