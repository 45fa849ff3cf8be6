"""Synthetic inputs that were once misread or refused. Each right value was worked out apart from weirlog."""

from pathlib import Path

import pytest

from tests.support.command import estimate, weirlog
from tests.support.detections import exported, imported, times

CASES = Path(__file__).parent / "cases"


@pytest.fixture(autouse=True)
def among_the_cases(monkeypatch):
    monkeypatch.chdir(CASES)


@pytest.fixture
def fates(project):
    def of(tags, detections, site, *flags, rules=""):
        with (project / "study.toml").open("a") as study:
            study.write((CASES / "study-telemetry.toml").read_text() + rules)
        assert weirlog("import", project, "tags", tags).status == 0
        assert imported(project, detections, "--site", site).status == 0
        return estimate("fates", project, *flags)

    return of


@pytest.mark.parametrize(
    ("name", "columns", "right"),
    [
        ("lotek-srx800-fixed.txt", "frequency code", ["150412 14"] * 2 + ["150532 14"] * 2),
        (
            "lotek-srx800-flight.txt",
            "frequency code latitude",
            ["150412 14 ", "150412 15 55.1", "150412 116 55.1010", "150532 21 55.11"],
        ),
        ("lotek-srx1200-battery.txt", "code signal", ["14 130", "14 135"]),
        ("lotek-srx1200-no-serial.txt", "frequency code", ["150412 14"]),
        ("lotek-999-is-noise.csv", "frequency code", ["150412 14"]),
        ("ptagis-history.csv", "site antenna", ["AAA A2", "AAA 02", "BBB B2"]),
        ("wide-tracking-sheet.csv", "code mortality", ["14 0", "15 0", "14 0", "14 1", "15 0"]),
        ("blank-fixed-width-cells.txt", "code signal", ["20031 1320", "31400 1185"]),
        ("pit-decimal-number-cell.xlsx", "code", [f"3DD.{1234567891:010X}"]),
        ("antenna-names.csv", "antenna", ["02", "A2", "B2", "0A", "10", "A1+A2+A3+A4"]),
        ("oregon-rfid.txt", "code antenna", [f"384.{230000000101:010X} A{n}" for n in (1, 2)] + ["100000001 A1"]),
        ("ats-beeper.csv", "frequency code signal mortality", ["150412 0 130 0", "150412 0 126 0"]),
        ("ats-older-header.csv", "code signal sensor value", ["14 120 mortality decodes 3"]),
        ("ats-one-mort-pulse.csv", "mortality", ["0"] * 4),
    ],
)
def test_its_detections(name, columns, right, project):
    assert imported(project, name).json["warnings"] == []
    assert [" ".join(row) for row in exported(project, *columns.split())] == right


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("wrong-date-column.csv", ["2025-08-20 12:00:00", "2025-08-27 12:00:00"]),
        ("time-column-ignored.csv", ["2025-08-20 06:05:00", "2025-08-20 21:35:00"]),
        ("utc-in-time-cell.csv", ["2025-08-19 19:10:00", "2025-08-19 19:11:00"]),
        ("utc-in-heading.csv", ["2025-08-19 19:10:00"]),
        ("midnight-without-time.csv", ["2025-08-20 23:59:50", "2025-08-21 00:00:00", "2025-08-21 00:00:10"]),
    ],
)
def test_its_times(name, right, project):
    assert imported(project, name).json["warnings"] == []
    assert times(project) == right


@pytest.mark.parametrize(
    ("name", "new", "said"),
    [
        ("ats-band-guessed.csv", 2, ["band is assumed to be 150", "9412 is 159.412", "study.toml"]),
        ("orion-spring-forward.txt", 4, ["line 3", "does not keep daylight time"]),
        ("clock-1963.csv", 4, ["line 4", 'receiver@1963-10-29..1964-01-15" --shift']),
        ("clock-wrong-at-start.csv", 3, ["jumps 16 years", 'receiver@2003-04-25..2003-04-26" --shift']),
    ],
)
def test_it_is_imported_with_one_warning(name, new, said, project):
    result = imported(project, name).json
    (warning,) = result["warnings"]
    assert (result["new"], [words for words in said if words not in warning]) == (new, [])


def test_a_receiver_on_standard_time_keeps_its_hits_an_hour_apart(project):
    imported(project, "orion-spring-forward.txt")
    assert [when[11:16] + when[-6:] for (when,) in exported(project, "date")] == [
        "01:30-09:00",
        "03:30-08:00",
        "03:31-08:00",
        "04:30-08:00",
    ]


def test_noise_is_counted_and_a_code_over_100_is_pointed_out(project):
    told = imported(project, "lotek-srx800-flight.txt").err
    assert "1 of noise, with the code 999 (line 17)" in told
    assert "If code 116 is tag 16" in told


def test_a_ptagis_mark_is_a_release(project):
    assert imported(project, "ptagis-history.csv").json["releases"] == 1
    assert exported(project, "date", "code", kind="tags") == [("2021-04-18", "3DD.0000000A02")]


def test_status_words_are_asked_about(project):
    imported(project, "status-words.csv").refused('"TM"', "line 4", "TM=dead")
    imported(project, "status-words.csv", "--means", "TM=dead")
    assert exported(project, "mortality") == [("0",), ("0",), ("1",)]


def test_a_rounded_pit_code_is_refused(project):
    imported(project, "pit-rounded-by-excel.csv").refused("line 2", "Excel has rounded")


def test_a_list_of_tags_takes_decimal_pit_codes(project):
    weirlog("import", project, "tags", "pit-decimal-tags.csv")
    assert exported(project, "code", kind="tags") == [("3DD.0000000A01",)]


@pytest.mark.parametrize(("flags", "lost"), [(["--year", 2024], (1, 2)), (["--year", 2025], (0, 1)), ([], (1, 3))])
def test_a_tag_used_again_is_the_later_fishs(flags, lost, fates):
    result = fates("reuse-tags.csv", "reuse-detections.csv", "creek", *flags)
    assert (result["lost"], result["tracked"]) == lost


@pytest.mark.parametrize(
    ("tags", "detections"),
    [
        ("tags.csv", "frequency-drift.csv"),
        ("frequency-short-tags.csv", "frequency-short-hits.csv"),
        ("tags.csv", "weak-signal-default.csv"),
    ],
)
def test_every_fish_entered_the_creek(tags, detections, fates):
    assert fates(tags, detections, "creek")["estimate"] == 0


def test_a_threshold_that_silences_a_fish_names_it(fates):
    result = fates("tags.csv", "weak-signal-default.csv", "creek", rules="least_signal = 100\n")
    assert result["fish"][0]["evidence"] == "Every hit was set aside: weak signals 2."
    assert any("150.412 14 (weak signals), 150.412 15 (weak signals)" in each for each in result["warnings"])


@pytest.mark.parametrize("detections", ["ats-one-mort-pulse.csv", "lotek-fixed-station-with-gps.txt"])
def test_a_fish_that_only_passed_the_lakes_receiver_is_of_unknown_fate(detections, fates):
    first = fates("tags.csv", detections, "lake")["fish"][0]
    assert (first["fate"], first["evidence"][-7:]) == ("unknown", " alive.")


def test_a_loggers_9999_is_a_missing_count():
    result = estimate("run-timing", "sentinel-counts.csv")
    assert (result["total"], result["days_missed"]) == (18000, 1)


def test_a_loggers_9999_is_a_missing_reading(project, write):
    assert "2 with no value" in weirlog("import", project, "readings", "sentinel-readings.csv").err
    odd = write("date,quantity,value\n2025-07-02,water temperature,-127\n2025-07-02,air temperature,-12\n")
    assert "cannot be right" in weirlog("import", project, "readings", odd).err
    assert exported(project, "value", kind="readings") == [("2",), ("-12",)]


def test_events_named_for_dates():
    result = estimate("jolly-seber", "histories-numbered-dates.csv", "--replicates", 50)
    assert (result["streams"][0]["fish"], len(result["events"])) == (7, 4)


def test_captures_need_no_length(project):
    weirlog("import", project, "captures", "captures-with-number.csv")
    assert exported(project, "species", "number", "gear", kind="captures") == [("sockeye", "8", "fyke net")]


def test_a_survival_above_one_is_called_impossible():
    warnings = estimate("jolly-seber", "survival-above-one.csv", "--replicates", 50)["warnings"]
    assert "Survival after event 2 is estimated above 1, which is impossible" in " ".join(warnings)
    assert "The popan estimate" in warnings[0]
