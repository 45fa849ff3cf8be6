"""Other people's real files, as they were saved. The right answers were worked out apart from weirlog."""

import pytest
from pytest import approx

from tests.support.command import estimate, weirlog
from tests.support.detections import exported, imported, set_rules, times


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
    ("name", "detections", "tags", "said"),
    [
        ("slana-radio-tracking.csv", 1050, 100, ["616 alive and 434 dead"]),
        ("slana-flights-across.csv", 516 + 434, 99, ["516 alive and 434 dead", "13 flights", "not located: 350"]),
        ("biomark-controller.log", 329, 10, ["315 are the reader's test tags", "71 detections are dated 2012"]),
        ("biomark-device-manager.txt", 73, 57, []),
        ("lotek-srx600-flight.txt", 932 - 616, 93, ["616 of noise"]),
        ("lotek-srx600-through-excel.txt", 553 - 44, 49, ["44 of noise"]),
        ("lotek-srx800-flight.txt", 109 - 5, 69, ["5 of noise"]),
        ("lotek-srx800-sensors.txt", 3011 - 523, 240, ["523 of noise"]),
        ("ats-r4500c.csv", 52, 3, ["band is assumed"]),
        ("ats-r4500s.csv", 51, 2, []),
        ("oregon-rfid.txt", 809, 72, ["fell back", "to 2014-01-01"]),
        (
            "ptagis-tag-history.csv",
            10596,
            492,
            ["725 of the kind mark; 109 of the kind recapture; 4 of the kind recovery"],
        ),
    ],
)
def test_detections(name, detections, tags, said, field, project):
    first, again = (imported(project, field / name) for _ in range(2))
    assert (first.json["new"], again.json["new"]) == (detections, 0)
    assert len(set(exported(project, "frequency", "code"))) == tags
    assert [words for words in said if words not in first.err] == []
    assert bool(first.json["warnings"]) == name.startswith(("biomark", "oregon", "ats-r4500c"))


def test_an_ats_download_in_its_own_band(field, project):
    set_rules(project, "band = 164")
    imported(project, field / "ats-r4500c.csv")
    assert set(exported(project, "frequency", "mortality")) == {("164305", "0"), ("164613", "0")}
    assert (times(project)[0], times(project)[-1]) == ("2023-12-22 20:23:00", "2024-01-02 03:13:00")
    assert estimate("fates", project)["set_aside"]["weak signals"] == 0


def test_a_ptagis_history_keeps_its_sites_and_its_marks(field, project):
    assert "1 of the kind passive recapture" in imported(project, field / "ptagis-tag-history.csv").err
    assert len(set(exported(project, "site"))) == 26
    assert estimate("fates", project)["tracked"] == 725


@pytest.mark.parametrize(("name", "fixes"), [("slana-radio-tracking.csv", 1050), ("slana-flights-across.csv", 950)])
def test_every_fix_that_biologists_accepted_is_kept(name, fixes, field, project):
    weirlog("import", project, "tags", field / name)
    imported(project, field / name)
    result = estimate("fates", project)
    assert (result["tracked"], sum(row["kept"] for row in result["hits"])) == (100, fixes)
