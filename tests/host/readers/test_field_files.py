"""Other people's real files, as they were saved. The right answers were worked out apart from weirlog."""

import pytest
from pytest import approx

from tests.support.command import estimate, weirlog


@pytest.mark.parametrize(
    ("name", "picks", "total", "days"),
    [
        ("chilkoot-daily", "--year 2021", 98640, "07-17 07-24 07-31 08-23 08-29"),
        ("kogrukluk-by-year", "--year 2019", 10297, "07-06 07-11 07-18 07-24 08-01"),
        ("usfws-hourly", "--year 2015 --column photo", 2207, "08-12 08-15 08-23 09-03 09-11"),
        ("lower-granite-dart", "--column Chin", 173341, "05-02 05-07 05-24 09-09 09-22"),
    ],
)
def test_counts_from_the_bare_file_and_through_a_project(name, picks, total, days, field, project):
    path = field / f"{name}.csv"
    assert weirlog("import", project, "counts", path, *picks.split(), "--json").json["new"] > 50
    for result in (estimate("run-timing", path, *picks.split()), estimate("run-timing", project)):
        assert (result["total"], [day[5:] for day in result["percentiles"].values()]) == (total, days.split())


def test_george_river_keeps_the_agencys_estimates_apart(field):
    result = estimate("run-timing", field / "george-daily.csv", "--species", "chum", "--year", 2007)
    assert (result["total"], result["with_estimates"]["total"]) == (41256, 61531)
    assert (
        " ".join(day[5:] for day in result["with_estimates"]["percentiles"].values()) == "07-07 07-13 07-20 07-26 08-02"
    )


def test_pitka_age_sex_and_length(field):
    result = estimate("age-composition", field / "pitka-age-sex-length.csv")
    assert [result[key] for key in ("fish", "females", "no_freshwater_age")] == [1124, 495, 143]
    assert result["mean_length"] == approx(706.7, abs=0.05)


@pytest.mark.parametrize(
    ("name", "new", "said"),
    [
        ("slana-radio-tracking.csv", 1050, ["of 100 tags", "616 alive and 434 dead"]),
        ("biomark-controller.log", 329, ["315 are the reader's test tags", "71 detections are dated 2012"]),
        ("biomark-device-manager.txt", 73, ["of 57 tags"]),
    ],
)
def test_detections(name, new, said, field, project):
    first, again = (weirlog("import", project, "detections", field / name, "--json") for _ in range(2))
    assert (first.json["new"], again.json["new"]) == (new, 0)
    assert all(words in first.err for words in said)
