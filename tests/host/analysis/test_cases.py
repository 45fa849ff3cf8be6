"""Synthetic studies whose records were once taken to mean the wrong thing. Each right value was worked out by hand."""

from pathlib import Path

import pytest
from pytest import approx

from tests.support.command import estimate, weirlog

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def holding(tmp_path):
    """A new project, from "KIND FILE" for each import."""

    def holding(*imports):
        weirlog("init", project := tmp_path / f"p{len(list(tmp_path.iterdir()))}")
        for kind, name in map(str.split, imports):
            assert weirlog("import", project, kind, CASES / f"{name}.csv").status == 0
        return project

    return holding


@pytest.mark.parametrize(
    ("imports", "command", "right"),
    [
        ("captures two-crews-weir, captures two-crews-a, captures two-crews-b", "petersen", 1965),
        ("captures punch-as-weir-mark", "petersen", 1965),
        ("captures one-tag-at-recovery-area", "petersen", 1965),
        ("captures overwintering-marks", "petersen --year 2022", 1979),
        ("captures smolt-hatchery-clips", "smolts", 38839),
        ("counts carcasses-called-dead-counts, captures carcasses-called-dead", "escapement", 2000),
        ("harvest harvest-two-species", "harvest --species sockeye", 500),
    ],
)
def test_a_study_is_right_without_a_word(imports, command, right, holding):
    method, *flags = command.split()
    result = estimate(method, holding(*imports.split(", ")), *flags)
    assert (round(result["estimate"]), result["warnings"]) == (right, [])


@pytest.mark.parametrize(
    ("imports", "command", "right"),
    [
        ("captures darroch-ignores-tag-loss", "darroch", 4000),
        ("captures tag-letter-case", "petersen", 966),
        ("captures tagged-twice-unmarked-twice", "petersen", 1000),
        ("captures js-weir-counted-as-stream", "jolly-seber", 745),
        ("captures control-js", "jolly-seber", 745),
        ("counts kelts", "escapement", 500),
        ("counts row-a-fish-zero-days", "passage --species chinook", 90),
        ("surveys auc-reaches-on-different-days", "surveys --stream-life 10", 2100),
    ],
)
def test_a_study_is_right(imports, command, right, holding):
    method, *flags = command.split()
    assert round(estimate(method, holding(imports), *flags)["estimate"]) == right


def test_the_upper_limit_with_many_recaptures():
    assert estimate("petersen", CASES / "petersen-upper-limit.csv")["ci"] == [6533, 7856]


def test_winter_runs_are_whole_and_apart(holding):
    project = holding("counts two-winters-counts")
    weirlog("estimate", "run-timing", project).refused("--year: 2020, 2021")
    assert [estimate("run-timing", project, "--year", year)["total"] for year in (2020, 2021)] == [500, 1000]
    assert estimate("run-timing", holding("counts long-season-cross-new-year"), "--year", 2022)["total"] == 1800


def test_a_smolt_is_credited_to_its_own_release(holding):
    result = estimate("smolts", holding("captures smolt-recaptured-next-week"))
    assert [week["recaptured"] / week["marked"] for week in result["weeks"]] == approx([0.1] * 5)
    assert result["estimate"] == approx(63_200, rel=0.02)


def test_a_week_that_was_not_trapped_is_estimated():
    result = estimate("smolts", CASES / "smolt-week-not-trapped.csv")
    assert result["no_catch"] == ["21"]
    assert result["ci"][0] < 121_812 < result["ci"][1] < 1.3 * 121_812


def test_stream_life_allows_for_the_week_between_visits(holding):
    project = holding()
    with (project / "study.toml").open("a", encoding="utf-8") as study:
        study.write((CASES / "stream-life-zones.toml").read_text("utf-8"))
    weirlog("import", project, "tags", CASES / "stream-life-tags.csv")
    weirlog("import", project, "detections", CASES / "stream-life-detections.csv", "--site", "foot")
    assert estimate("residence", project)["estimate"] == approx(12, rel=0.05)


def test_a_stream_that_was_surveyed_once_is_added_and_named(holding):
    result = estimate("surveys", holding("surveys auc-stream-surveyed-once"), "--stream-life", 10)
    assert (result["estimate"], result["warnings"][0][:24]) == (1950, "B was surveyed only once")


def test_a_harvest_that_is_not_known_is_not_zero(holding):
    result = estimate("brood-table", holding("runs blank-harvest"))
    assert {row["recruits"] for row in result["broods"] if row["year"] in (2003, 2004, 2005)} == {4000}
    assert "harvest of 2008 is not known" in result["warnings"][0]


@pytest.mark.parametrize("name", ["gilbert-rich-ages", "total-ages"])
def test_brood_years_in_each_notation(name):
    ages = estimate("age-composition", CASES / f"{name}.csv")["ages"]
    assert [age["brood_year"] for age in ages.values()] == [2020, 2019]


def test_egg_takes_apply_beside_an_extra_file(holding):
    counts, captures = CASES / "egg-take-counts.csv", CASES / "egg-take-captures.csv"
    sources = [
        (holding("captures egg-take-captures"), counts),
        (holding("counts egg-take-counts"), captures),
        (counts, captures),
    ]
    assert [estimate("escapement", *each)["estimate"] for each in sources] == [1700] * 3
