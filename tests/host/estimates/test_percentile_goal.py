"""The percentiles are worked by hand: the p-th of n ranked years lies p(n - 1) places after the smallest."""

import pandas as pd
import pytest
from pytest import approx

from tests.support.command import estimate, weirlog

# Eleven years, so that the 5th, 15th, 25th, 65th and 75th percentiles each lie midway between two.
VARIED = [700, 100, 1000, 300, 500, 2000, 200, 900, 400, 800, 600]
STEADY = [fish + 1000 for fish in VARIED]


def yearly(fish, header="year,escapement"):
    return header + "\n" + "".join(f"{2001 + n},{each}\n" for n, each in enumerate(fish))


def daily(fish, header="date,sockeye", days=30):
    """Each year's fish pass in the middle ten days of a thirty-day count, of which the last year has `days`."""
    rows = [
        f"{2001 + n}-07-{day:02},{each // 10 if 10 < day <= 20 else 0}\n"
        for n, each in enumerate(fish)
        for day in range(1, 1 + (days if n == len(fish) - 1 else 30))
    ]
    return header + "\n" + "".join(rows)


@pytest.mark.parametrize(
    ("fish", "flags", "tier", "goal", "advised"),
    [
        (VARIED, "--measurement-error high", 1, [300, 700], True),
        (VARIED, "--measurement-error low --harvest-rate 0.39", 2, [250, 750], True),
        ([*VARIED[:2], 800, *VARIED[3:5], 800, 200, 800, *VARIED[8:]], "--measurement-error high", 3, [150, 750], True),
        (STEADY, "", 3, [1150, 1750], True),
        (STEADY, "--measurement-error high", 3, [1150, 1750], False),
        (VARIED, "--harvest-rate 0.4", None, [350, 850], False),
    ],
)
def test_each_tier(fish, flags, tier, goal, advised, write):
    result = estimate("percentile-goal", write(yearly(fish)), *flags.split())
    assert (result["tier"], result["goal"], result["advised"]) == (tier, approx(goal), advised)
    assert result["contrast"] == approx(max(fish) / min(fish))
    assert ["not advised" in warning for warning in result["warnings"]] == ([] if advised else [True])


def test_the_measurement_error_is_stated_where_it_moves_the_range(write):
    result = estimate("percentile-goal", write(yearly(VARIED)))
    assert result["goal"] == approx([250, 750])
    assert ["--measurement-error high" in warning for warning in result["warnings"]] == [True]


def test_daily_counts_are_of_low_error_and_a_season_under_way_is_left_out(write):
    result = estimate("percentile-goal", write(daily(VARIED)))
    assert (result["goal"], result["measurement_error"], result["warnings"]) == (approx([250, 750]), "low", [])
    result = estimate("percentile-goal", write(daily([*VARIED, 5000], days=14)))
    assert result["goal"] == approx([250, 750])
    assert "2012: left out" in " ".join(result["warnings"])


def test_the_runs_harvests_give_the_harvest_rate(write):
    result = estimate("percentile-goal", write(yearly([f"{n},{3 * n}" for n in VARIED], "year,escapement,harvest")))
    assert (result["harvest_rate"], result["goal"]) == (approx(0.75), approx([350, 850]))


def test_missing_years_and_a_year_of_no_fish_are_named(write):
    result = estimate("percentile-goal", write("year,escapement\n2001,0\n2002,\n2003,4\n2005,8\n2006,12\n2007,16\n"))
    assert (result["goal"], result["contrast"], result["missing"]) == (approx([2.4, 10.4]), None, [2002, 2004])
    assert all(said in " ".join(result["warnings"]) for said in ("2002, 2004", "2001 is zero", "only 5 years"))


def test_too_few_years_are_refused(write):
    weirlog("estimate", "percentile-goal", write(yearly(VARIED[:4]))).refused("Too few years", "there are 4")


def test_a_column_of_another_name_is_asked_about(write):
    path = write(yearly(VARIED, "year,index"))
    weirlog("estimate", "percentile-goal", path).refused("--use escapement=COLUMN")
    assert estimate("percentile-goal", path, "--use", "escapement=index")["goal"] == approx([250, 750])


def test_a_project_joins_its_runs_and_counts_and_keeps_other_species_apart(project, write):
    weirlog("import", project, "runs", write(yearly(VARIED[:6])))
    counts = pd.read_csv(write(daily([10] * 6 + VARIED[6:])))
    counts["coho"] = pd.read_csv(write(daily(STEADY)))["sockeye"]
    weirlog("import", project, "counts", write(counts.to_csv(index=False)))
    assert estimate("percentile-goal", project, "--species", "sockeye")["goal"] == approx([250, 750])
    assert estimate("percentile-goal", project, "--species", "coho")["goal"] == approx([1150, 1750])


def test_a_report_has_it_only_until_there_is_a_stock_recruit_fit(project, write, study):
    def reported():
        assert weirlog("report", project, "--output", project / "r.html", "--force").status == 0
        return "Goal by percentiles" in (project / "r.html").read_text("utf-8")

    weirlog("import", project, "runs", write(yearly(VARIED)))
    weirlog("estimate", "goals", project).refused("no goal", "percentile-goal")
    assert reported()
    weirlog("import", project, "broods", study("mcdonald-brood-table"))
    assert not reported()
