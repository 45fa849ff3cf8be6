"""The area under the curve: its tails, its divisors and its interval."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.support.command import estimate, weirlog
from weirlog import api

WHOLE_RUN = [0, 40, 310, 720, 1010, 650, 330, 50, 0]
CUT_SHORT = [200, 720, 1010, 650, 100]


def weekly(live, **columns):
    return pd.DataFrame({"date": pd.date_range("2027-08-02", periods=len(live), freq="7D"), "live": live, **columns})


def surveyed(counts, **given):
    return api.surveys(counts, 2027, stream_life=10, **given)


def asked(result):
    return [each.option for each in result.warnings if hasattr(each, "option")]


@pytest.mark.parametrize(
    ("year", "tails", "spawners"),
    [(2000, True, 21_926), (2010, True, 182_487), (2022, True, 74_700), (2022, False, 65_021)],
)
def test_okanagan_as_its_own_analysis_has_it(year, tails, spawners, field):
    result = api.estimate("surveys", field / "okanagan-live-counts.csv", year=year, stream_life=11, tails=tails)
    assert result.estimate == approx(spawners, abs=0.5)
    assert asked(result) == ([] if tails else ["tails"])


def test_tails_are_asked_for_and_add_half_of_each_end_count():
    without, added = surveyed(weekly(CUT_SHORT)), surveyed(weekly(CUT_SHORT), tails=True)
    assert (without.estimate, added.estimate, added.in_tails) == approx((1771, 1921, 150))
    assert (asked(without), added.warnings) == (["tails"], ())
    assert without.ci[1] == added.ci[1]


def test_long_tails_are_warned_of():
    assert "tails are 42%" in surveyed(weekly([1000, 1000, 1000]), tails=True).warnings[0]


def test_a_small_stream_cut_short_is_not_hidden_by_a_large_one():
    counts = pd.concat([weekly(WHOLE_RUN, stream="Alder"), weekly([9, 12, 3, 0], stream="Birch")])
    (warning,) = surveyed(counts).warnings
    assert "last survey of Birch," in warning


def test_a_schedule_that_cuts_the_run_short_asks_for_tails():
    assert asked(surveyed(weekly(WHOLE_RUN), schedule=["08-16", "08-23", "08-30", "09-06"])) == ["tails"]


def test_a_whole_run_has_no_warning_and_says_what_is_taken_as_known(write):
    ran = weirlog("estimate", "surveys", write(weekly(WHOLE_RUN).to_csv(index=False)), "--stream-life", 10)
    assert "2,177 spawners, by area under the curve (95% interval" in ran.out
    assert "stream life and observer efficiency" in ran.out
    assert "Warning" not in ran.err


def test_efficiency_divides_the_area_and_the_divisors_cvs_add_in_squares():
    plain = surveyed(weekly(WHOLE_RUN))
    result = surveyed(weekly(WHOLE_RUN), observer_efficiency=0.8, observer_efficiency_se=0.08, stream_life_se=2)
    assert result.estimate == approx(2177 / 0.8)
    assert result.cv**2 == approx(plain.cv**2 + 0.1**2 + 0.2**2)
    assert result.taken_as_known == ()


def test_faultless_counts_leave_the_log_normal_limits_of_the_stream_life():
    live = 1e6 * stats.norm.pdf(np.arange(31), 15, 3)
    limits = stats.lognorm(np.sqrt(np.log(1 + 0.15**2)), scale=700_000).interval(0.95)
    assert surveyed(weekly(live), stream_life_se=1.5).ci == approx(limits, rel=0.002)


def test_the_error_of_a_count_is_recovered_from_its_scatter():
    random, run = np.random.default_rng(1), 1e5 * stats.norm.pdf(np.arange(21), 10, 3.5)
    for cv in (0.05, 0.3):
        found = [surveyed(weekly(run * random.normal(1, cv, 21).clip(0))).count_cv for _ in range(4)]
        assert np.mean(found) == approx(cv, rel=0.25)


def test_observers_who_disagree_widen_the_interval():
    apart = np.resize([0.3, -0.3], len(WHOLE_RUN))
    two = pd.concat([weekly(WHOLE_RUN * (1 + apart)), weekly(WHOLE_RUN * (1 - apart))])
    assert surveyed(two).estimate == approx(2177)
    assert surveyed(two).se > 2 * surveyed(weekly(WHOLE_RUN)).se


def test_the_peak_count_holds_up_the_lower_limit():
    assert 0.75 * 1010 < surveyed(weekly(WHOLE_RUN), stream_life_se=20).ci[0] <= 1010


@pytest.mark.parametrize("live", [[0, 0, 0], [0, 5], [0, 100, 0], [7, 7, 7, 7, 7], [1, 0, 1, 0, 1, 0, 1]])
@pytest.mark.parametrize("tails", [False, True])
def test_thin_counts_have_limits_on_either_side(live, tails):
    result = surveyed(weekly(live), tails=tails)
    assert 0 <= result.ci[0] <= result.estimate <= result.ci[1] <= 10 * result.estimate


def test_an_expanded_sum_has_no_interval_and_no_use_for_the_areas_options(write):
    path = write(weekly(WHOLE_RUN).to_csv(index=False))
    options = {"tails": True, "observer_efficiency": 0.8, "observer_efficiency_se": 0.1, "stream_life_se": 1}
    result = api.estimate("surveys", path, schedule="08-23,08-30", expansion=2, **options)
    assert (result.estimate, result.ci) == (2 * (720 + 1010), None)
    assert set(asked(result)) == set(options)
    assert any("has no interval" in each for each in result.warnings)


def test_the_studys_errors_go_only_with_its_own_figures(project, write):
    with (project / "study.toml").open("a") as study:
        study.write("\n[surveys]\nstream_life = 10\nstream_life_se = 1\nobserver_efficiency = 0.5\n")
    weirlog("import", project, "surveys", write(weekly(WHOLE_RUN).to_csv(index=False)))
    own, other = estimate("surveys", project), estimate("surveys", project, "--stream-life", 20)
    assert (own["estimate"], own["taken_as_known"]) == (approx(4354), ["observer efficiency"])
    assert (other["estimate"], other["stream_life_se"]) == (approx(2177), None)


def test_an_efficiency_is_a_share(write):
    path = write(weekly(WHOLE_RUN).to_csv(index=False))
    weirlog("estimate", "surveys", path, "--observer-efficiency", 80).refused("--observer-efficiency")
    with pytest.raises(api.NotEstimable, match="share"):
        surveyed(weekly(WHOLE_RUN), observer_efficiency=0)
