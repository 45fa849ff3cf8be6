import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.benchmarks import hold_out
from tests.support.command import estimate, weirlog
from weirlog import api
from weirlog.estimates.remainder import Season, lined_up
from weirlog.estimates.seasons import calendar_of, season, statistical_week


def days(write, counts):
    return write("date,sockeye\n" + "".join(f"2027-07-{day:02},{fish}\n" for day, fish in enumerate(counts, 1)))


@pytest.mark.parametrize(
    ("stage", "total", "percentiles"),
    [
        ("adult", 18010, "08-07 08-13 08-19 08-31 09-19"),
        ("jack", 3155, "08-10 08-13 08-18 08-24 09-11"),
        ("all", 21165, "08-08 08-13 08-19 08-27 09-18"),
    ],
)
def test_run_timing_at_the_klawock_weir(stage, total, percentiles, study):
    result = estimate("run-timing", study("klawock-2008-weir-counts"), "--species", "sockeye", "--stage", stage)
    assert result["total"] == total
    assert list(result["percentiles"].values()) == [f"2008-{day}" for day in percentiles.split()]


def test_mean_spread_peak_and_earlier_years(write):
    result = estimate(
        "run-timing", write("date,2026,2027\n13-Jul,9,1\n14-Jul,1,0\n15-Jul,0,6\n16-Jul,0,3\n"), "--year", 2027
    )
    assert (result["mean_day"], result["peak_day"], result["peak_count"]) == ("2027-07-15", "2027-07-15", 6)
    assert result["spread_days"] == approx(np.std([0] + [2] * 6 + [3] * 3))
    assert result["days_later_than_usual"] == 2


def test_statistical_weeks_run_sunday_to_saturday_from_new_year():
    """dfw-wa/CreelEstimates#10: wrong statistical weeks."""
    for year in range(2000, 2029):
        dates = pd.Series(pd.date_range(f"{year}-01-01", f"{year}-12-31"))
        sundays_since = (dates.dt.day_name() == "Sunday") & (dates.dt.day_of_year > 1)
        assert list(statistical_week(dates)) == list(1 + sundays_since.cumsum())


def test_the_linear_rule_joins_the_means_of_two_days_on_each_side(write):
    result = estimate("passage", days(write, [90, 10, 30, "", "", 70, 90, 200]), "--fill", "linear")
    assert [day["filled"] for day in result["days"]] == approx([0, 0, 0, 40, 60, 0, 0, 0])
    assert (result["counted"], result["estimate"]) == (490, approx(590))
    assert result["ci"][0] < 590 < result["ci"][1]


def test_no_estimate_is_given_when_over_forty_percent_was_missed(write):
    result = estimate("passage", days(write, [50] * 5 + [""] * 8 + [50] * 5))
    assert (result["counted"], result["estimate"], result["ci"]) == (500, None, None)
    assert "40%" in result["warnings"][0]


def test_part_hour_counts_are_expanded(write):
    rows = "".join(f"2027-07-0{day},{hour}:00,10,{hour % 3}\n" for day in (1, 2) for hour in range(24))
    result = estimate("passage", write("date,time,minutes,sockeye\n" + rows))
    assert (result["counted"], result["estimate"]) == (48, 288)
    assert result["se"] > 0


def test_the_default_fill_is_unbiased_and_beats_the_linear_rule_on_days_hidden_from_chilkoot(field):
    errors = hold_out.fill_errors(api.read(field / "chilkoot-daily.csv", "counts"))
    assert (errors["bias"].abs() < 0.07).all()
    assert (errors["ours"] < errors["linear"]).all()


def test_the_projection_beats_the_ratio_on_seasons_held_out(field, monkeypatch):
    counts = api.read(field / "chilkoot-daily.csv", "counts")
    calendar, known = calendar_of(counts), {}

    def line_up_each_once(days, earlier, given):
        """Lining up all the other seasons afresh for each one held out would be nine tenths of the work."""
        years = sorted(set(season(earlier["date"], calendar)))
        if known.keys() >= set(years):
            return Season.of(days, calendar), [known[year] for year in years], []
        now, others, warnings = lined_up(days, earlier, given)
        known.update({other.year: other for other in others})
        return now, others, warnings

    monkeypatch.setattr("weirlog.estimates.projection.lined_up", line_up_each_once)
    errors = hold_out.projection_errors(counts, shares=[0.25])
    assert errors["ours"].mean() < 0.9 * errors["ratio"].mean()


def test_a_projection_of_a_run_like_all_before_it_is_their_total(write):
    years = ",".join(map(str, range(2019, 2028)))
    path = write(f"date,{years}\n" + "".join(f"{d}-Jul,{'100,' * 8}{100 if d <= 10 else ''}\n" for d in range(1, 21)))
    likely, hopeless = (estimate("projection", path, "--goal", goal) for goal in ("1500-3000", "2500-3000"))
    assert (likely["so_far"], likely["estimate"]) == (1000, approx(2000))
    assert (likely["chance_of_goal"], hopeless["chance_of_goal"]) == approx((1, 0), abs=0.001)
    weirlog("estimate", "projection", path, "--year", 2021).refused("6 whole earlier seasons")


def test_a_year_whose_weir_came_out_early_is_no_guide_to_others(write):
    years = ",".join(map(str, range(2019, 2028)))
    rows = [f"{day}-Jul,{100 if day <= 5 else ''},{'100,' * 7}{100 if day <= 10 else ''}\n" for day in range(1, 21)]
    path = write(f"date,{years}\n" + "".join(rows))
    projection, goals = (estimate(method, path, "--goal", "1500-3000") for method in ("projection", "goals"))
    assert (projection["estimate"], goals["tally"]["below"]) == (approx(2000), 0)
    assert all("in 2019: left out" in " ".join(result["warnings"]) for result in (projection, goals))
