"""The limits of S_MSY, of ages and of harvest, against slow and plain versions of each."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from tests.benchmarks.designs import assessment, trials
from weirlog import api


@pytest.fixture
def random():
    return np.random.default_rng(13)


def plausible_curves(broods, random, draws=40_000):
    """S_MSY and U_MSY, by generalised least squares on the errors' whole correlation matrix for each phi."""
    x, y = np.c_[np.ones(len(broods)), -broods["spawners"]], np.log(broods["recruits"] / broods["spawners"]).to_numpy()
    apart, freedom = np.abs(np.subtract.outer(*[broods["year"].to_numpy()] * 2)), len(y) - 2
    fits, weights = [], []
    for phi in np.linspace(-0.9, 0.9, 37):
        inverse = np.linalg.inv(phi**apart)
        unscaled = np.linalg.inv(x.T @ inverse @ x)
        best = unscaled @ x.T @ inverse @ y
        squares = (y - x @ best) @ inverse @ (y - x @ best)
        fits.append((best, unscaled, squares))
        weights.append(np.sqrt(np.linalg.det(inverse) * np.linalg.det(unscaled) / squares**freedom))
    alphas, bs = [], []
    for (best, unscaled, squares), n in zip(fits, random.multinomial(draws, weights / sum(weights)), strict=True):
        variance = squares / 2 / random.gamma(freedom / 2, size=n)
        a, b = best[:, None] + np.sqrt(variance) * random.multivariate_normal([0, 0], unscaled, n).T
        alphas, bs = np.r_[alphas, a + variance / 2], np.r_[bs, b]
    grid = np.linspace(0, 0.9999, 10_000)
    rates = np.interp(alphas, grid - np.log(1 - grid), grid)
    return rates / bs, rates


def stock(random, years=25, **design):
    return assessment.brood_years(random, years, alpha=1.6, sigma=0.3, **design)[0]


@pytest.mark.parametrize(
    ("model", "phi", "lost"), [("ricker", 0, []), ("ricker", 0.5, [3, 9, 10]), ("ricker-ar1", 0.6, [])]
)
def test_stock_recruit(model, phi, lost, random):
    broods = stock(random, phi=phi, spawners=(0.1, 1.4)).drop(index=lost)
    result = api.stock_recruit(broods, model=model, replicates=20_000)
    optima, rates = plausible_curves(broods, random)
    assert result.ci == approx(np.percentile(optima, [2.5, 97.5]), 0.02)
    assert result.u_msy_ci == approx(np.percentile(rates, [2.5, 97.5]), 0.02)


def test_the_range_gives_90_percent_of_the_most_yield_and_the_interval_bounds_its_chance(random):
    result = api.stock_recruit(stock(random, spawners=(0.1, 1.4)))
    spawners = np.linspace(0, result.beta, 100_001)
    yields = spawners * (np.exp(result.alpha * (1 - spawners / result.beta)) - 1)
    assert result.range == approx(spawners[yields >= 0.9 * yields.max()][[0, -1]], 0.001)
    far = ~result.profile["spawners"].between(0.6 * result.ci[0], 1.5 * result.ci[1])
    assert result.profile["chance_of_90_percent"][far].max() < 0.025


def test_spawners_that_come_from_earlier_recruits_raise_the_top_alone(random):
    broods = stock(random, years=40, ages={1: 1}, harvest=(0.35, 0.7))
    low, high = np.percentile(plausible_curves(broods, random)[0], [2.5, 97.5])
    result = api.stock_recruit(broods, replicates=20_000)
    assert result.ci[0] == approx(low, 0.02)
    assert 1.02 * high < result.ci[1] < 1.5 * high


@pytest.mark.parametrize("replicates", [20, 1000])
def test_s_msy_lies_in_a_finite_interval_when_many_replicates_have_none(replicates):
    recruits = [4100, 4000, 7100, 13000, 8700, 24800]
    broods = pd.DataFrame({"year": range(2000, 2006), "spawners": range(1000, 7000, 1000), "recruits": recruits})
    result = api.stock_recruit(broods, replicates=replicates)
    assert 0 <= result.ci[0] < result.s_msy <= result.ci[1] < np.inf
    assert "its top is not known" in " ".join(result.warnings)


def test_broods_on_the_curve_itself_leave_no_doubt():
    spawners = np.array([200, 900, 400, 1200, 600, 300, 1000, 700])
    broods = pd.DataFrame({"year": range(2000, 2016, 2), "spawners": spawners})
    result = api.stock_recruit(broods.assign(recruits=spawners * np.exp(1.5 - spawners / 1000)))
    assert result.ci == approx([result.s_msy] * 2, 0.001)


def score_limits(share, size):
    def spare(limit):
        return (share - limit) ** 2 - stats.norm.ppf(0.975) ** 2 * limit * (1 - limit) / size

    return optimize.brentq(spare, 0, share) if share else 0, optimize.brentq(spare, share + 1e-9, 1)


def test_ages(random):
    for _ in range(10):
        weeks = random.integers(2, 9)
        passage, found = random.integers(100, 5000, weeks), random.poisson([30, 8, 0.3, 0], (weeks, 4))
        table = pd.DataFrame(found, columns=["1.2", "1.3", "1.4", "2.4"]).assign(stratum=range(weeks), passage=passage)
        sizes = found.sum(1)
        kish = passage.sum() ** 2 / sum(fish * (fish - n) / n for fish, n in zip(passage, sizes, strict=True))
        for age in api.age_composition(table).ages.itertuples():
            rarer = min(age.sampled, sizes.sum() - age.sampled)
            korn = age.proportion * (1 - age.proportion) / age.se**2 if rarer else kish
            limits = score_limits(age.proportion, stats.hmean([korn, kish], weights=[rarer, 15]))
            assert (age.low, age.high) == approx(limits)
            assert (age.number_low, age.number_high) == approx(np.multiply(limits, passage.sum()))


def test_one_random_sample_has_nearly_wilsons_limits_by_sex_too():
    fish = pd.DataFrame({"sex": ["male"] * 197 + ["female"] * 3, "age": ["1.2"] * 197 + ["1.3"] * 3})
    result = api.age_sex_length(fish.assign(date="2027-07-01", length=500))
    wilson = stats.binomtest(3, 200).proportion_ci(method="wilson")
    assert list(result.ages.loc["1.3", ["low", "high"]]) == approx(wilson, 0.002)
    assert list(result.by_sex.loc[0, ["low", "high"]]) == approx(wilson, 0.002)


def test_a_run_whose_every_fish_was_aged_leaves_no_doubt():
    ages = api.age_composition(pd.DataFrame({"stratum": [1], "passage": [10], "1.2": [7], "1.3": [3]})).ages
    assert list(ages["low"]) == list(ages["high"]) == approx([0.7, 0.3])


def fourth_root_limits(reported, unreported, parts):
    """Each part is a variance and its degrees of freedom."""
    variance = sum(part for part, _ in parts)
    freedom = variance**2 / sum(part**2 / its for part, its in parts)
    ends = stats.t.interval(0.95, freedom, unreported**0.25, np.sqrt(variance) * unreported**-0.75 / 4)
    return reported + np.maximum(ends, 0) ** 4


def interviews(weeks):
    """A week is a list of open days; a day is a list of its sets' catches, with None for a missed interview."""
    days = [(7 * w + d, day) for w, week in enumerate(weeks) for d, day in enumerate(week)]
    rows = [(np.datetime64("2027-07-04") + at, catch) for at, day in days for catch in day]
    return pd.DataFrame(rows, columns=["date", "harvest"])


def test_harvest(random):
    for _ in range(10):
        weeks, parts, total, reported = [], [], 0, 0
        for opened in random.integers(3, 8, random.integers(1, 6)):
            seen = [random.negative_binomial(2, 0.1, random.integers(2, 9)) for _ in range(random.integers(2, opened))]
            days = [[*catches, *[None] * random.integers(4)] for catches in seen]
            totals, scale = [len(d) * c.mean() for d, c in zip(days, seen, strict=True)], opened / len(seen)
            parts.append((opened**2 * (1 - 1 / scale) * stats.sem(totals) ** 2, len(seen) - 1))
            for day, catches in zip(days, seen, strict=True):
                variance = scale * len(day) ** 2 * (1 - len(catches) / len(day)) * stats.sem(catches) ** 2
                parts.append((variance, len(catches) - 1))
            weeks.append(days + [[None]] * (opened - len(seen)))
            total, reported = total + scale * sum(totals), reported + sum(itertools.chain(*seen))
        result = api.harvest(interviews(weeks))
        assert result.se**2 == approx(sum(part for part, _ in parts))
        assert result.ci == approx(fourth_root_limits(reported, total - reported, parts))


@pytest.mark.parametrize(
    ("weeks", "reported", "unreported", "borrowed", "said"),
    [
        # Days of 10, 20 and 30 have a squared CV of 1/4, which gives a day of 40 a variance of 400.
        ([[[10], [20], [30]], [[40], [None]]], 100, 40, (2 * 400, 2), "from the other weeks"),
        ([[[10, 20, 30], [40, None]]], 100, 40, (2 * 400, 2), "from the other days"),
        # Days of 10 and 30 have a squared CV of 1/2.
        ([[[10], [None]], [[30], [None]]], 40, 40, (2 * (100 + 900) / 2, 1), "from the other weeks"),
        ([[[40], [None]]], 40, 40, (2 * 1600, 10), "guesses"),
    ],
)
def test_a_variance_that_the_se_lacks_is_borrowed_for_the_interval(weeks, reported, unreported, borrowed, said):
    result = api.harvest(interviews(weeks))
    assert result.se == 0
    assert result.ci == approx(fourth_root_limits(reported, unreported, [borrowed]))
    assert said in result.warnings[0]


def test_harvest_with_no_spread_to_measure():
    assert api.harvest(interviews([[[5, 7], [9]]])).ci == (21, 21)
    assert api.harvest(interviews([[[0], [0], [None], [None]]])).ci == (0, 3)
    half = 1.96 * np.sqrt(100 + 100)  # The Poisson variance of the days missed, and of the estimate of their mean.
    assert api.harvest(interviews([[[50], [50], [None], [None]]])).ci == approx((200 - half, 200 + half), 0.001)


@pytest.mark.parametrize(
    "design",
    ["S_MSY, 30 years fished, three ages, φ 0.5", "Age share of 1%, 300 aged", "Harvest, 6 weeks, 1 of 3 days"],
)
def test_the_interval_covers_where_the_published_one_does_not(design):
    covers = trials(design, 40).mean()
    assert covers["published covers"] < covers["ours covers"] >= 0.88
