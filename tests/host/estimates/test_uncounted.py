"""The fish that nobody counted: in gaps, in the tails, and still to come. The references share no code with weirlog."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.benchmarks.designs.counts import any_river, season
from tests.support.command import estimate, weirlog
from weirlog import api

DAYS = np.arange(60)
BELL = np.exp(-0.5 * ((DAYS - 30) / 8) ** 2)


@pytest.fixture
def random():
    return np.random.default_rng(13)


def line_across(days, fish, wanted):
    before, after = days < wanted[0], days > wanted[-1]
    if not before.any() or not after.any():
        return np.full(len(wanted), fish[before][-2:].mean() if before.any() else fish[after][:2].mean())
    return np.interp(wanted, [days[before][-1], days[after][0]], [fish[before][-2:].mean(), fish[after][:2].mean()])


def gaussian_process(days, fish, wanted):
    """Fitted afresh, where weirlog updates one fit."""
    roots, guesses, variances, likelihoods = np.sqrt(fish), [], [], []
    for run, weight, pulse in itertools.product((12, 24), (0.03, 0.12), (1, 3)):
        apart = np.abs(np.r_[days, wanted][:, None] - days)
        kernel = np.exp(-0.5 * (apart / run) ** 2) + weight * np.exp(-((apart / pulse) ** 1.3))
        known, across = kernel[: len(days)], kernel[len(days) :]
        scale, weights = roots @ np.linalg.solve(known, roots) / len(days), np.linalg.solve(known, across.T)
        guesses.append(roots @ weights)
        variances.append(scale * (1 + weight - np.diag(across @ weights)))
        likelihoods.append(-0.5 * (len(days) * np.log(scale) + np.linalg.slogdet(known)[1]))
    trust = np.exp((np.array(likelihoods) - max(likelihoods)) / 2)
    median = np.maximum(np.average(guesses, 0, trust), 0) ** 2
    return np.minimum(median + 2 * np.average(variances, 0, trust), 1.4 * median)


def gap_limits(days, fish, gap, fill):
    """Of the fish in one gap, from the rule's errors on each run of as many counted days. Nothing is random."""
    floor = 0.1 * fish.mean() + 0.5
    guess, guessed, true = fill(days, fish, gap).mean() + floor, [], []
    for start in range(len(days) - len(gap) + 1):
        hidden = np.arange(start, start + len(gap))
        guessed.append(fill(np.delete(days, hidden), np.delete(fish, hidden), days[hidden]).mean() + floor)
        true.append(fish[hidden].mean() + floor)
    errors, weights = np.log(true) - np.log(guessed), stats.norm.pdf(np.log(guessed), np.log(guess))
    independent = max(weights.sum() ** 2 / (weights**2).sum() / np.sqrt(len(gap)), 4)
    spread = np.sqrt(np.cov(errors, aweights=weights, ddof=0) * (independent + 1) / (independent - 1))
    for_a_peak = 1 + 1.4 * min(guess / max(guessed), 1) * max(np.log(max(true) / guess), 0)
    reach = stats.t.ppf(0.975, independent - 1) * np.array([-0.85 * spread, min(spread, 0.6) * for_a_peak])
    return len(gap) * np.maximum(guess * np.exp(np.average(errors, weights=weights) + reach) - floor, 0)


def still_to_come(so_far, earlier, wider=1.0):
    """The lower limit, median and upper limit, from the whole seasons of the years just before, a row each."""
    today, known, usual = len(so_far), len(earlier), stats.gmean(earlier.sum(1))
    floor, counted = 0.01 * usual, np.vstack([earlier[:, :today], so_far])
    pace = np.average(counted, axis=1, weights=2.0 ** np.arange(today))
    x = np.log([counted.sum(1) + floor, pace + 0.003 * usual]).T
    x -= x[:known].mean(0)
    y = np.log(earlier[:, today:].sum(1) + floor)
    share = np.mean(counted[:known].sum(1) / earlier.sum(1))
    slope = 0.6 * share * (1 - floor / np.exp(y.mean()))
    prior = y.mean() + slope * x[:, 1]
    errors, fits = y - prior[:known], []
    for stray, drift, step in itertools.product((0.03, 0.3, 10), (0.3, 1.5), (1, 2)):
        kernel = np.eye(known + 1) + 100 + stray * x @ x.T
        for one, other in itertools.product(range(known + 1), repeat=2):
            if (one - other) % step == 0:
                kernel[one, other] += drift * 0.8 ** abs(one - other)
        joint, among = np.linalg.inv(kernel)[known], kernel[:known, :known]
        scale = errors @ np.linalg.solve(among, errors) / (known - 1)
        likelihood = (scale ** (known - 1) * np.linalg.det(among)) ** -0.5
        fits.append((-joint[:known] @ errors / joint[known], scale / joint[known], likelihood**0.5))
    shift, variance = np.average(np.array(fits)[:, :2], 0, np.array(fits)[:, 2])
    spread = stats.gmean([variance**0.5, 0.75], weights=[known - 1, 1])
    centre = (1 - share / 4) * (prior[known] + shift) + share / 4 * np.log(so_far.sum() / share - so_far.sum() + floor)
    logarithms = stats.t.ppf([0.025, 0.5, 0.975], min(known, 12), centre, wider * spread)
    return np.maximum(np.exp(logarithms) - floor, 0)


def bell(year, size=1000, start="07-01"):
    return pd.DataFrame({"date": pd.date_range(f"{year}-{start}", periods=60), "count": (size * BELL).round()})


def bells(start="07-01"):
    """Seasons that differ only in size, up to 2026."""
    return [bell(2020 + n, size, start) for n, size in enumerate((900, 1500, 600, 1100, 2000, 700, 1300))]


def as_file(write, *seasons):
    return write(pd.concat(seasons).astype({"count": int}).rename(columns={"count": "sockeye"}).to_csv(index=False))


@pytest.mark.parametrize(("fill", "rule"), [("linear", line_across), ("smooth", gaussian_process)])
def test_a_gap_and_its_limits(fill, rule, random):
    for length, size in ((1, 500), (2, 200_000), (4, 3000), (7, 40_000)):
        counts = season(random, size)[25:65].reset_index(drop=True)
        gap = random.integers(5, 28) + np.arange(length)
        seen = counts.drop(index=gap)
        days, fish, result = seen.index.to_numpy(), seen["count"].to_numpy(), api.passage(seen, fill=fill)
        low, high = fish.sum() + gap_limits(days, fish, gap, rule)
        assert result.filled == approx(rule(days, fish, gap).sum())
        assert result.ci == approx((low, high), abs=0.08 * (high - low))  # It draws 4,000.


def test_filled_days_do_not_run_low_on_the_whole(random):
    filled = hidden = 0
    for _ in range(30):
        counts, gaps = season(random, 30_000), np.arange(random.integers(10, 16), 80, 6)
        filled += api.passage(counts.drop(index=gaps)).filled
        hidden += counts["count"][gaps].sum()
    assert filled == approx(hidden, rel=0.07)


def test_the_interval_holds_a_gap_that_had_no_fish():
    counts = pd.DataFrame({"date": pd.date_range("2027-07-01", periods=40), "count": [0, 7, 0, 0, 31] * 8})
    for day in (5, 12, 17, 23):
        assert api.passage(counts.drop(index=day)).ci[0] == 8 * 38


def test_a_projection_and_its_limits(random):
    for years, today in ((6, 35), (9, 45), (15, 55)):
        now, earlier = any_river(random, years)
        counted = now["count"].to_numpy()[:today]
        low, total, high = counted.sum() + still_to_come(counted, np.array([each["count"] for each in earlier]))
        result = api.projection(now[:today], pd.concat(earlier), goal=(high, 2 * high))
        assert (result.estimate, *result.ci, result.chance_of_goal) == approx((total, low, high, 0.025))


def test_half_of_today_is_not_taken_for_a_slow_day():
    so_far, earlier = bell(2027)[:31].assign(coverage=1.0), pd.concat(bells())
    whole = api.projection(so_far, earlier)
    so_far.loc[30, ["count", "coverage"]] = 500, 0.5
    assert api.projection(so_far, earlier).estimate == approx(whole.estimate - 500, rel=0.02)


def test_each_tail_and_its_limits(random):
    now, earlier = any_river(random, 8)
    fish, past = now["count"].to_numpy(), np.array([each["count"] for each in earlier])
    for seen, end, (low, tail, high) in (
        (now[:55], "after", still_to_come(fish[:55], past, wider=1.1)),
        (now[35:], "before", still_to_come(fish[35:][::-1], past[:, ::-1], wider=1.1)),
    ):
        result, counted = api.passage(seen, earlier=pd.concat(earlier)), seen["count"].sum()
        assert (getattr(result, end), result.estimate) == approx((tail, counted + tail))
        assert result.ci == approx((counted + low, counted + high), abs=0.01 * (high - low))


@pytest.mark.parametrize("start", ["07-01", "12-05"])
def test_the_tails_of_a_run_with_the_usual_timing_are_its_hidden_fish(start):
    now = bell(2027, 1700, start)
    result = api.passage(now[22:37].drop(index=28), earlier=pd.concat(bells(start)))
    assert (result.before, result.after) == approx((now["count"][:22].sum(), now["count"][37:].sum()), rel=0.05)
    assert result.ci[0] < now["count"].sum() < result.ci[1]


def test_a_season_counted_from_end_to_end_gains_nothing():
    now = bell(2027, 9000)
    result = api.passage(now, earlier=pd.concat(bells()))
    assert (result.estimate, *result.ci) == approx([now["count"].sum()] * 3)
    assert result.warnings == ()


def test_seasons_that_were_cut_short_are_no_guide_to_the_tails():
    now, cut = bell(2027), [bell(year)[:39] for year in (2017, 2018, 2019)]
    result = api.passage(now[:37], earlier=pd.concat([*cut, *bells(), now]))
    assert result.after == approx(now["count"][37:].sum(), rel=0.02)


def test_tails_that_no_season_has_counted_are_said_to_be_missing():
    result = api.passage(bell(2027)[:37], earlier=pd.concat(each[:37] for each in bells()))
    assert result.after == approx(0, abs=1e-6)
    assert "the total may be low" in result.warnings[0]


def test_the_tails_are_offered_and_reach_the_escapement(write):
    now = bell(2027)
    path = as_file(write, *bells(), now[:37])
    without = estimate("passage", path, "--year", 2027)
    assert (without["estimate"], without["after"]) == (now["count"][:37].sum(), None)
    assert "--tails" in without["warnings"][0]
    for method in ("passage", "escapement"):
        result = estimate(method, path, "--year", 2027, "--tails")
        assert (result["estimate"], result["warnings"]) == (approx(now["count"].sum(), rel=0.005), [])
    assert "--tails" in estimate("escapement", "--weir-count", 9000, "--tails")["warnings"][0]


def test_the_tails_are_refused_without_enough_earlier_seasons(write):
    weirlog("estimate", "passage", as_file(write, *bells()[:3]), "--tails").refused("4 whole earlier seasons", "are 2")
    with pytest.raises(api.NotEstimable, match="there are 0"):
        api.passage(bell(2027), earlier=pd.DataFrame())


def test_zeros_typed_after_the_weir_came_out_are_questioned_by_the_tails():
    def bell(year):
        fish = np.round(300 * np.exp(-0.5 * ((np.arange(90) - 45) / 12) ** 2))
        return pd.DataFrame({"date": pd.date_range(f"{year}-06-15", periods=90), "count": fish})

    earlier, now = pd.concat(map(bell, range(2015, 2023))), bell(2023)
    assert api.passage(now, earlier=earlier).warnings == ()
    now.loc[55:, "count"] = 0
    assert "ended with a week or more of zeros" in api.passage(now, earlier=earlier).warnings[0]


def test_a_last_days_pulse_beyond_any_other_seasons_does_not_carry_the_projection_away():
    random, days = np.random.default_rng(1), np.arange(90)

    def season(year):
        """Late runs are those with the most fish still to come, so the pace says a great deal."""
        fish = 300 * np.exp(-0.5 * ((days - random.normal(45, 6)) / 10) ** 2)
        return pd.DataFrame({"date": pd.date_range(f"{year}-06-15", periods=90), "count": fish.round()})

    earlier, so_far = pd.concat(map(season, range(2000, 2020))), season(2020)[:50]
    usual = api.projection(so_far, earlier).estimate
    so_far.loc[49, "count"] += usual
    assert api.projection(so_far, earlier).estimate == approx(2 * usual, rel=0.25)  # The pulse, and the usual run.
