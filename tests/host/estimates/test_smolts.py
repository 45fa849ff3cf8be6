"""Carlson's sum by hand, BTSPAS's figures, and synthetic runs whose size is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support.command import estimate, weirlog
from weirlog import api

PASSING = 1000 * np.round(40 * np.exp(-0.5 * ((np.arange(11) - 5) / 2) ** 2))


def weeks(efficiency=0.1, released=400):
    """With no chance in it."""
    table = pd.DataFrame({"week": np.arange(11) + 15, "unmarked": PASSING * efficiency, "marked": released})
    return table.assign(recaptured=table["marked"] * efficiency).round().astype(int)


def test_carlsons_formula_from_a_table_and_from_captures(write):
    table = write("week,catch,released,recaptures\n19,1000,199,19\n20,3000,299,59\n")
    result = estimate("smolts", table)
    assert result["estimate"] == 1000 * 10 + 3000 * 5
    assert result["se"] ** 2 == approx(200 * 1020 * 180 * 1000 / 400 / 21 + 300 * 3060 * 240 * 3000 / 3600 / 61)
    rows = ["05-03,801,,", "05-03,199,,uc", "05-04,19,uc,", "05-10,2701,,", "05-10,299,,lc", "05-11,59,lc,"]
    captures = write("date,number,seen,applied,stage\n" + "".join(f"2027-{row},smolt\n" for row in rows))
    assert estimate("smolts", captures)["estimate"] == 25000


def test_a_complete_well_sampled_table_keeps_the_plain_sum_and_has_no_warning():
    result = api.smolts(weeks())
    assert (result.model, result.estimate, result.warnings) == ("stratified", approx(PASSING.sum() * 40.1 / 41), ())


def test_trinity_is_inside_btspas_interval(field):
    path = field / "trinity-smolts-2003.csv"
    usual = estimate("smolts", path)
    assert usual["suspect_trials"] == usual["dropped_trials"] == ["41"]
    for result in (usual, estimate("smolts", path, "--drop-trial", 41, "--drop-catch", 11)):
        assert 5_040_625 < result["estimate"] < 6_899_136
        assert result["ci"][0] < 5_784_225 < result["ci"][1]
    assert estimate("smolts", path, "--model", "stratified")["estimate"] == approx(8_127_636, abs=1)


def test_conne_with_its_travel_times_is_within_one_of_btspas_standard_errors(field):
    result = estimate("smolts", field / "conne-1987-lagged.csv")
    assert result["estimate"] == approx(75_720, abs=2982)
    assert result["se"] == approx(2982, rel=0.2)


@pytest.mark.parametrize(
    "names",
    [
        np.arange(11) + 15,
        [f"Week {n}" for n in range(15, 26)],
        [*range(47, 53), *range(1, 6)],
        pd.date_range("2027-04-04", periods=11, freq="7D"),
    ],
)
def test_weeks_with_no_row_are_estimated_and_named(names):
    table = weeks().assign(week=names)
    result = api.smolts(table.drop(index=[5, 6]))
    assert result.estimate == approx(PASSING.sum(), rel=0.03)
    assert result.no_catch == tuple(str(name).removesuffix(" 00:00:00") for name in table["week"][5:7])
    assert result.weeks["estimate"].sum() == approx(result.estimate)


def test_the_order_of_the_rows_and_blank_rows_at_the_ends_change_nothing():
    table = weeks().drop(index=4)
    padded = pd.concat([pd.DataFrame({"week": range(1, 15)}), table, pd.DataFrame({"week": [26, 27]})])
    assert api.smolts(table[::-1]).estimate == api.smolts(padded).estimate == api.smolts(table).estimate


def test_a_blank_catch_in_a_file_is_estimated_and_a_zero_is_questioned(write):
    table = weeks().astype(object)
    table.loc[5, ["unmarked", "marked", "recaptured"]] = ""
    assert estimate("smolts", write(table.to_csv(index=False)))["estimate"] == approx(PASSING.sum(), rel=0.03)
    path = write(table.replace("", 0).to_csv(index=False))
    assert "--drop-catch 20" in estimate("smolts", path)["warnings"][0]
    assert estimate("smolts", path, "--drop-catch", 20)["estimate"] == approx(PASSING.sum(), rel=0.03)
    weirlog("estimate", "smolts", path, "--drop-trial", 40).refused('"40"', "--drop-trial")


def test_weeks_with_no_trial_or_a_thin_one_are_named():
    result = api.smolts(weeks(released=[400, 0, 400, 400, 30, 400, 0, 400, 400, 400, 400]))
    assert (result.no_trial, result.thin_trials) == (("16", "21"), ("19",))
    assert result.estimate == approx(PASSING.sum(), rel=0.02)


def test_a_spoilt_trial_is_flagged_and_can_be_dropped_or_kept():
    table = weeks()
    table.loc[5, "recaptured"] = 10
    flagged = api.smolts(table)
    assert (flagged.suspect_trials, flagged.dropped_trials, flagged.warnings[0].option) == (("20",), (), "drop_trial")
    assert api.smolts(table, drop_trial=[20]).estimate == approx(PASSING.sum(), rel=0.02)
    table.loc[5, "recaptured"] = 2
    left_out = api.smolts(table)
    assert (left_out.estimate, left_out.warnings[0].option) == (approx(PASSING.sum(), rel=0.02), "keep_trial")
    assert api.smolts(table, keep_trial=[20]).estimate > 1.2 * PASSING.sum()


def test_a_flood_that_lowers_both_catch_and_recaptures_is_no_spoilt_trial():
    result = api.smolts(weeks(efficiency=np.where(np.arange(11) == 5, 0.015, 0.1)))
    assert (result.suspect_trials, result.estimate) == ((), approx(PASSING.sum(), rel=0.05))


EFFICIENCY = np.array([0.2, 0.2, 0.2, 0.2, 0.2, 0.05, 0.05, 0.2, 0.2, 0.2, 0.2])


def test_smolts_that_take_a_week_to_reach_the_trap_measure_that_weeks_efficiency(write):
    lines = ["date,place,stage,number,applied,seen"]
    for week, (passing, efficiency) in enumerate(zip(PASSING, EFFICIENCY, strict=True)):
        day = pd.Timestamp("2027-04-05") + pd.Timedelta(weeks=week)
        clip, earlier = np.roll(["upper caudal", "lower caudal"], week)
        lines.append(
            f"{day + pd.Timedelta(days=1):%Y-%m-%d},Trap,smolt,{passing * efficiency - 400 * (week < 10):.0f},,"
        )
        lines += [f"{day:%Y-%m-%d},Trap,smolt,400,{clip},"] if week < 10 else []
        lines += [f"{day:%Y-%m-%d},Trap,smolt,{400 * efficiency:.0f},,{earlier}"] if week else []
    result = estimate("smolts", write("\n".join(lines)))
    assert (result["late_share"], result["estimate"]) == (1, approx(PASSING.sum(), rel=0.04))


def test_days_missing_from_a_daily_catch_are_estimated(write):
    days = pd.date_range("2027-04-04", periods=77)
    passing = 10 * np.round(500 * np.exp(-0.5 * ((np.arange(77) - 38) / 14) ** 2))
    catch = pd.DataFrame({"date": days, "catch": (passing / 10).astype(int)}).drop(index=range(31, 41))
    trials = pd.DataFrame({"release date": days[:28:7].union(days[42::7]), "released": 500, "recaptured": 50})
    result = estimate("smolts", write(catch.to_csv(index=False), "c.csv"), write(trials.to_csv(index=False), "t.csv"))
    assert result["estimate"] == approx(passing.sum(), rel=0.03)
    assert result["no_catch"] == ["2027-05-05"]


SUNDAYS = pd.date_range("2027-04-04", periods=11, freq="7D")


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("Week ending", SUNDAYS.strftime("%m/%d/%Y")),
        ("Week", SUNDAYS.strftime("%b %d")),
        ("Period", [f"{day:%b %d} - {day + pd.Timedelta(days=6):%b %d}" for day in SUNDAYS]),
        ("Week", [f"{day:%m/%d}-{day + pd.Timedelta(days=6):%m/%d}" for day in SUNDAYS]),
        ("Week", ["wk 15", *range(16, 26)]),
    ],
)
def test_a_missing_week_is_seen_however_the_weeks_are_named(heading, names, write):
    table = weeks().assign(week=names).rename(columns={"week": heading}).drop(index=5)
    result = estimate("smolts", write(table.to_csv(index=False)))
    assert (len(result["no_catch"]), result["estimate"]) == (1, approx(PASSING.sum(), rel=0.03))


@pytest.mark.parametrize(("heading", "whole"), [("Days fished", 7), ("Hours fished", 168), ("sampfrac", 1)])
def test_weeks_that_were_fished_in_part_are_expanded(heading, whole, write):
    share = np.where(np.isin(np.arange(11), [4, 5]), 0.25, 1)
    table = weeks().assign(**{"unmarked": (PASSING * 0.1 * share).astype(int), heading: whole * share})
    result = estimate("smolts", write(table.to_csv(index=False)))
    assert (result["no_catch"], result["estimate"]) == (
        ["19 (in part)", "20 (in part)"],
        approx(PASSING.sum(), rel=0.04),
    )


def test_zeros_between_busy_days_are_questioned(write):
    rows = "".join(f"2027-05-0{day},{catch},,\n" for day, catch in enumerate((300, 0, 0, 250), 2))
    result = estimate("smolts", write("Date,Coho smolts,Released,Recaptured\n2027-05-01,200,199,19\n" + rows))
    assert (result["estimate"], "2027-05-03, 2027-05-04 is 0" in result["warnings"][0]) == (7500, True)
