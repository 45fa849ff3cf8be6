"""Every interval's two limits, against independent code over a seeded grid of synthetic studies.

Coverage cannot show a limit that is too far out, since a wide interval covers well.
"""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.support import textbook
from tests.support.command import estimate
from weirlog import api
from weirlog.estimates.fates import fates
from weirlog.estimates.tracks import Tracks


@pytest.fixture
def random():
    return np.random.default_rng(13)


def between(random, least, most):
    """Each power of ten is as likely as the next."""
    return round(np.exp(random.uniform(np.log(least), np.log(most))))


def test_the_upper_limit_with_280_recaptures(write):
    assert estimate("petersen", write("marked,examined,recaptured\n1000,2000,280\n"))["ci"] == [6533, 7856]


@pytest.mark.parametrize("interval", ["mid-p", "hypergeometric"])
def test_petersen_with_a_handful_of_fish_is_exact(interval):
    for marked, examined in ((2, 3), (3, 3), (5, 4), (4, 9), (12, 7)):
        for recaptured in range(1, min(marked, examined) + 1):
            expected = textbook.exact_petersen_limits(marked, examined, recaptured, interval == "mid-p")
            assert api.petersen(marked, examined, recaptured, interval=interval).ci == expected


@pytest.mark.parametrize("interval", ["mid-p", "hypergeometric"])
def test_petersen_up_to_50_000_marked_and_examined(interval, random):
    grid = [(50_000, 50_000, recaptured) for recaptured in (3, 219, 220, 5000, 49_999)]
    for _ in range(60):
        marked, examined = between(random, 10, 50_000), between(random, 10, 50_000)
        grid.append((marked, examined, between(random, 1, min(marked, examined))))
    for totals in grid:
        expected = textbook.petersen_limits(*totals, interval == "mid-p")
        assert api.petersen(*totals, interval=interval).ci == approx(expected, 0.002), totals


def test_petersen_with_deaths_and_lost_tags(random):
    for _ in range(30):
        marked, examined = between(random, 100, 20_000), between(random, 100, 20_000)
        totals = marked, examined, between(random, 3, min(marked, examined) / 3)
        died, shed = ((int(random.integers(of // 3)), of) for of in random.integers(10, 200, 2).tolist())
        expected = textbook.petersen_limits_with_losses(*totals, [died, shed])
        assert api.petersen(*totals, mortality=died, tag_loss=shed).ci == approx(expected, 0.0005), totals


def test_the_agencys_petersen_interval_and_the_escapement_made_from_it(random):
    for _ in range(20):
        n1, n2 = between(random, 100, 20_000), between(random, 100, 20_000)
        m = between(random, 10, min(n1, n2) / 2)
        chapman = (n1 + 1) * (n2 + 1) / (m + 1) - 1
        half = textbook.Z * np.sqrt((n1 + 1) * (n2 + 1) * (n1 - m) * (n2 - m) / (m + 1) ** 2 / (m + 2))
        assert api.petersen(n1, n2, m, interval="normal").ci == approx((chapman - half, chapman + half))
        official = api.escapement(1, api.petersen(n1, n2, m), mortalities=7, egg_takes=20)
        assert official.mark_recapture_ci == approx((chapman - half, chapman + half))
        assert official.ci == approx(np.subtract(textbook.petersen_limits(n1, n2, m), 27), 0.0005)


def strata_table(recaptured, never_seen, unmarked):
    releases = [*range(len(recaptured)), "unmarked"]
    return pd.DataFrame([*recaptured, unmarked]).assign(release=releases, marked=[*recaptured.sum(1) + never_seen, 0])


@pytest.mark.parametrize("shape", [(1, 3), (2, 2), (2, 4), (3, 3), (3, 5), (4, 2)])
def test_darroch(shape, random):
    for _ in range(4):
        apart = np.abs(np.subtract.outer(np.linspace(0, 1, shape[0]), np.linspace(0, 1, shape[1])))
        expected = between(random, 100, 3000) * np.exp(-2.5 * apart)
        recaptured = random.poisson(expected) + 1
        never_seen = random.poisson(expected @ random.uniform(4, 9, shape[1]))
        unmarked = random.poisson(random.uniform(4, 9, shape[0]) @ expected)
        fish, se = textbook.darroch(recaptured, never_seen, unmarked)
        table, seen = (
            strata_table(recaptured, never_seen, unmarked),
            recaptured.sum() + never_seen.sum() + unmarked.sum(),
        )
        assert api.darroch(table).ci == approx(textbook.log_normal(fish, se, seen), 0.001)
        left_se = np.hypot(0.8 * se, fish * np.sqrt(0.2 * 0.8 / 50))
        assert api.darroch(table, mortality=(10, 50)).ci == approx(textbook.log_normal(0.8 * fish, left_se), 0.001)


def test_smolts(random):
    for _ in range(30):
        back = random.integers(10, 300, random.integers(1, 12))
        weeks = [(between(random, 5, 50_000), m * between(random, 2, 50), m) for m in back.tolist()]
        table = pd.DataFrame(weeks, columns=["unmarked", "marked", "recaptured"]).reset_index(names="week")
        assert api.smolts(table).ci == approx(textbook.smolt_limits(weeks))


@pytest.mark.parametrize(
    ("fish", "capture", "events", "late"), [(1500, 0.4, 4, 0), (2500, 0.3, 6, 1), (1000, 0.6, 5, 1)]
)
def test_jolly_seber(fish, capture, events, late, random):
    entered = random.uniform(-1, events - 2 + late, (fish, 1))  # Late fish enter in the last interval.
    alive = (entered <= np.arange(events)) & (np.arange(events) < entered + random.exponential(2.5, (fish, 1)))
    caught = alive & (random.random(alive.shape) < capture)
    caught = caught[caught.any(1)]
    histories = pd.DataFrame({"history": ["".join(map(str, row)) for row in caught.astype(int)], "count": 1})
    percentile, default = textbook.jolly_seber_limits(caught, random, 1500)
    result = api.jolly_seber(histories, replicates=20_000)
    within = 0.06 * (percentile[1] - percentile[0])  # What 1,500 replicates can resolve.
    assert (*result.percentile_ci, *result.ci) == approx((*percentile, *default), abs=within)


def test_hatchery_share(random):
    for _ in range(40):
        read = between(random, 1, 20_000)
        marked = random.choice([0, read, random.integers(read + 1), random.integers(read + 1)])
        result = api.hatchery(pd.DataFrame({"read": [read], "marked": [marked]}))
        assert result.ci == approx(textbook.wilson(marked, read), abs=1e-9)


def spawners(days, died, never_heard=0):
    """Tracks of fish that entered a creek at time 0, and were last heard alive after so many days."""
    seconds = 86400.0 * days
    alive = pd.DataFrame(
        {"fish": range(len(days)), "first": 0.0, "last": seconds, "alive_until": seconds, "mortality": 0}
    )
    dead = alive[died].assign(first=seconds[died], alive_until=np.nan, mortality=1)
    visits = pd.concat([alive, dead], ignore_index=True).assign(zone="creek", site="creek", day="", mobile=False)
    fish = pd.DataFrame({"fish": range(len(days) + never_heard), "released": 0.0})
    hits = visits.assign(tag=visits["fish"], hits=1, verdict="kept")
    return Tracks(fish, visits, hits, [SimpleNamespace(name="creek", kind="spawning")], [])


def test_fates(random):
    for _ in range(8):
        fish, lost = between(random, 6, 60), int(random.integers(20))
        days, died = random.gamma(6, 2, fish).round(), np.r_[[True] * 3, random.random(fish - 3) < 0.7]
        tracks = spawners(days, died, lost)
        assert fates(tracks).ci == approx(textbook.wilson(lost, fish + lost), abs=1e-9)


def test_peak_survey(random):
    for _ in range(20):
        years = random.integers(5, 25)
        peaks, rain = random.uniform(2000, 40_000, years), random.uniform(3, 25, years)
        fish = 4 * peaks + 2000 * rain + random.normal(0, 8000, years)
        table = pd.DataFrame({"year": range(2000, 2000 + years), "peak_count": peaks, "precipitation": rain})
        expected = textbook.prediction_limits(peaks[:-1], rain[:-1], fish[:-1], peaks[-1], rain[-1])
        assert api.peak_survey(table.assign(escapement=[*fish[:-1], np.nan])).ci == approx(expected, rel=1e-4, abs=1)


def test_an_escapement_is_never_below_zero():
    assert api.escapement(None, api.petersen(11, 48, 2), egg_takes=150).ci[0] == 0


def test_a_passage_from_part_hour_counts_is_never_below_the_fish_seen():
    counts = pd.DataFrame({"date": ["2027-07-01"], "count": [2], "expansion": [10], "variance": [60]})
    assert api.passage(counts).ci[0] == 2


def test_a_darroch_estimate_with_deaths_is_never_below_the_fish_examined():
    table = strata_table(np.array([[18]]), np.array([22]), np.array([82]))
    assert api.darroch(table, mortality=(1, 2)).ci[0] == 100


@pytest.mark.parametrize("interval", ["log", "percentile"])
def test_a_jolly_seber_total_below_the_fish_handled_is_named_and_its_limits_stay_in_order(interval):
    histories = pd.DataFrame({"history": ["110", "111", "011", "010", "001"], "count": [40, 60, 50, 20, 300]})
    result = api.jolly_seber(histories, interval=interval)
    assert result.estimate < 470 == result.ci[0] <= result.ci[1]
    assert "470 different fish were handled" in " ".join(result.warnings)
