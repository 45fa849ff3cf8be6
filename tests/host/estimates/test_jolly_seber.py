"""Expected values are recomputed from the Klawock report's tables, or printed by FSA."""

import pytest
from pytest import approx

from tests.support.command import estimate, weirlog


@pytest.fixture
def klawock(study):
    return lambda *streams: [study(f"klawock-2008-{stream}-histories") for stream in streams]


@pytest.mark.parametrize(
    ("stream", "total", "interval", "cv"),
    [("threemile", 7407.2, (6000, 10250), 0.15), ("inlet", 7411.5, (5700, 12100), 0.22)],
)
def test_the_schwarz_total_and_the_reports_bootstrap(stream, total, interval, cv, klawock):
    result = estimate("jolly-seber", *klawock(stream), "--interval", "percentile", "--replicates", 5000)
    assert result["estimate"] == approx(total, abs=0.1)
    assert result["ci"] == approx(interval, 0.05)
    assert result["cv"] == approx(cv, abs=0.02)


def test_halfmiles_failed_replicates_and_few_recaptures_are_told(klawock):
    result = estimate("jolly-seber", *klawock("halfmile"))
    assert result["estimate"] == approx(687.3, abs=0.1)
    assert result["failed_replicates"] == approx(150, abs=45)
    assert all(
        said in " ".join(result["warnings"]) for said in ("Fewer than 10 recaptures", "replicates gave no total")
    )


def test_streams_are_summed_with_a_joint_interval_that_the_seed_repeats(klawock):
    first, again = (estimate("jolly-seber", *klawock("threemile", "inlet", "halfmile")) for _ in range(2))
    assert first["estimate"] == approx(7407.2 + 7411.5 + 687.3, abs=0.2)
    assert first["cv"] == approx(0.13, abs=0.02)
    assert first == again


def test_the_auke_lake_cutthroat_match_fsa(field):
    events = estimate("jolly-seber", field / "auke-cutthroat-histories.csv")["events"]
    printed = {
        "size": [None, 561.1, 394.2, 672.2, 301.0, 436.1, 553.7, 255.3, None],
        "size_se": [None, 117.9, 44.2, 138.8, 21.8, 30.3, 84.3, 65.4, None],
        "survival": [0.411, 0.349, 0.370, 0.218, 0.437, 0.451, 0.268, None, None],
        "recruits": [None, 198.6, 526.3, 154.1, 304.7, 357.2, 106.9, None, None],
    }
    for name, values in printed.items():
        assert [event[name] for event in events] == approx(values, abs=0.0006 if name == "survival" else 0.1)


def test_fish_lost_on_capture_are_caught_but_not_released(write):
    histories = write("history,count\n100,60\n110,20\n111,5\n101,10\n010,50\n011,20\n010,-30\n001,40\n")
    second = estimate("jolly-seber", histories)["events"][1]
    assert (second["caught"], second["released"]) == (125, 95)
    assert second["size"] == approx(126 * (25 + 96 * 10 / 26) / 26)


def test_an_event_whose_fish_were_never_seen_again_is_named(write):
    histories = write("history,count\n10000,50\n11000,20\n01000,60\n01010,15\n00100,40\n00010,50\n00011,20\n10010,5\n")
    assert "No fish released at event 3 was seen again" in weirlog("estimate", "jolly-seber", histories).err


def test_lost_tags_are_rebuilt_from_punches(write):
    def captures(lost):
        rows = [f"2027-09-01,,punch 1,,{tag}" for tag in range(1, 61)]
        rows += [f"2027-09-08,punch 1,punch 2,{'' if tag <= lost else tag}," for tag in range(1, 21)]
        rows += [f"2027-09-08,,punch 2,,{tag}" for tag in range(61, 111)]
        rows += [f"2027-09-15,punch {1 + (tag > 60)},punch 3,{tag}," for tag in range(51, 81)]
        return write("date,seen,applied,tag seen,tag applied\n" + "\n".join(rows))

    whole, rebuilt = (estimate("jolly-seber", captures(lost)) for lost in (0, 6))
    assert [event["recaptured"] for event in rebuilt["events"]] == [0, 20, 30]
    assert rebuilt["events"][1]["size"] == whole["events"][1]["size"]
    assert "6 recaptures had no tag" in " ".join(rebuilt["warnings"])


@pytest.mark.parametrize(
    ("histories", "said"),
    [("10,5\n11,3\n01,4", "at least 3 sampling events"), ("100,5\n010,3\n001,4", "no recaptures")],
)
def test_jolly_seber_refuses(histories, said, write):
    weirlog("estimate", "jolly-seber", write(f"history,count\n{histories}\n")).refused(said)
