"""Expected values are recomputed from the reports' tables, or printed by SPAS and FSA."""

import csv

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.support import textbook
from tests.support.command import estimate, weirlog
from weirlog import api

POOLED = ("--pool-releases", "1-2,3,4,5-6", "--pool-recoveries", "1,2,3,4,5-6")


@pytest.mark.parametrize(
    ("name", "expected", "se", "mixing", "proportions"),
    [
        ("hugh-smith-2008", 4644.88, 573.23, 0.666, 0.227),
        ("mcdonald-2005", 85456, 9007, 1e-17, 0.00012),
        ("mcdonald-2006", 43902, 4116, 0.0114, 0.664),
    ],
)
def test_petersen_on_the_published_strata(name, expected, se, mixing, proportions, study):
    result = estimate("petersen", study(f"{name}-strata"))
    assert (result["estimate"], result["se"]) == approx((expected, se), abs=0.5)
    assert result["tests"] == approx({"complete_mixing": mixing, "equal_proportions": proportions}, 0.04, 1e-17)
    assert ("The pooling tests failed" in " ".join(result["warnings"])) == (name == "mcdonald-2005")


def test_mcdonald_2005_mixes_once_its_ventral_strata_are_pooled(study):
    result = estimate("petersen", study("mcdonald-2005-strata"), "--pool-releases", "1-2,3")
    assert result["tests"]["complete_mixing"] == approx(0.154, abs=0.001)
    assert "either test has p > 0.05, and that holds" in result["pooling"]


def test_handling_mortality_lowers_mcdonald_and_widens_its_error(study):
    early, late = (estimate("petersen", study(f"mcdonald-{y}-strata"), "--mortality", "20/70") for y in (2005, 2006))
    assert (early["estimate"], late["estimate"]) == approx((61067, 31370), abs=1)
    assert late["se"] == approx(3700, abs=50)


def test_hugh_smiths_seventeen_years(study):
    path = study("hugh-smith-petersen-1992-2008")
    for row in csv.DictReader(path.read_text().splitlines()):
        expected = 3795.0 if row["year"] == "2001" else int(row["printed_estimate"])  # 2001 is misprinted.
        assert estimate("petersen", path, "--year", row["year"])["estimate"] == approx(expected, abs=1)


def test_the_agencys_interval_and_fsas():
    totals = ("petersen", "--marked", 358, "--examined", 659, "--recaptured", 50, "--interval")
    assert estimate(*totals, "normal")["ci"] == approx([4644.88 - 1.96 * 573.23, 4644.88 + 1.96 * 573.23], abs=0.1)
    assert estimate(*totals, "hypergeometric")["ci"] == approx([3703, 6194], abs=1)


def test_the_default_interval_leaves_two_and_a_half_percent_of_mid_p_in_each_tail():
    tails = [stats.hypergeom(int(n), 358, 659) for n in api.petersen(358, 659, 50).ci]
    assert [tail.cdf(49) + tail.pmf(50) / 2 for tail in tails] == approx([0.025, 0.975], abs=0.0005)


@pytest.mark.parametrize(
    ("numbers", "said"), [((10, 100, 11), "more recaptures"), ((10, 100, 0), "No recaptures"), ((0, 9, 0), "marked")]
)
def test_petersen_refuses(numbers, said):
    flags = [part for pair in zip(("--marked", "--examined", "--recaptured"), numbers, strict=True) for part in pair]
    weirlog("estimate", "petersen", *flags).refused(said)


def test_a_release_stratum_listed_twice_is_refused(write):
    path = write("release,marked,a,b\ndorsal,50,3,4\ndorsal,50,3,4\nunmarked,,90,80\n")
    weirlog("estimate", "petersen", path).refused("line 3", "second release stratum")


def test_tag_loss_is_measured_by_second_marks_in_the_records(write):
    rows = [f"2027-07-01,weir trap,,1,,dorsal,,{tag}" for tag in range(1, 101)]
    rows += [f"2027-07-01,weir trap,,1,,,,{tag}" for tag in range(101, 201)]
    rows += [f"2027-09-01,carcass,Creek,1,dorsal,,{tag}," for tag in range(1, 16)]
    rows += [f"2027-09-01,carcass,Creek,1,,,{tag}," for tag in range(101, 116)]
    rows += ["2027-09-01,carcass,Creek,5,dorsal,,,", "2027-09-01,carcass,Creek,365,,,,"]
    result = estimate("petersen", write("date,gear,place,number,seen,applied,tag seen,tag applied\n" + "\n".join(rows)))
    assert (result["tag_loss"], result["marks_at_large"]) == ([5, 20], 175)
    assert result["estimate"] == approx(176 * 401 / 36 - 1)


@pytest.mark.parametrize(
    ("year", "pooling", "chapman", "darroch", "se", "chi_square"),
    [
        (1991, POOLED, 68228, 67882, 3593, 1.637),
        (1992, (), 71956, 71127, 2246, 0),
        (1992, POOLED, 71956, 74671, 2284, 19.59),
    ],
)
def test_darroch_matches_spas_on_the_conne_river(year, pooling, chapman, darroch, se, chi_square, field):
    result = estimate("darroch", field / f"conne-{year}-spas.csv", *pooling)
    assert (result["petersen"], result["estimate"]) == approx((chapman, darroch), 0.001)
    assert result["se"] == approx(se, 0.02)
    assert result["goodness_of_fit"]["chi_square"] == approx(chi_square, abs=0.02)


def test_conne_1991_unpooled_is_called_singular(field):
    weirlog("estimate", "darroch", field / "conne-1991-spas.csv").refused("singular", "--pool-releases")


def test_darroch_recovers_the_strata_of_an_exact_table(write):
    """1,000 fish marked at 10% and 3,000 at 20%; 30% and 10%, then 10% and 40%, of each are examined."""
    result = estimate("darroch", write("30,10,60\n60,240,300\n510,1050,0\n"))
    assert [(row["estimate"], row["probability"]) for row in result["strata"]] == [
        approx((1000, 0.1)),
        approx((3000, 0.2)),
    ]


def pooling_offered(message):
    return message.partition("works is ")[2].partition(", which")[0].split()


def test_a_singular_darroch_fit_is_named_and_the_pooling_offered_works(write):
    ran = weirlog("estimate", "darroch", path := write("20,20,60\n40,40,120\n500,900,0\n"))
    ran.refused("singular")
    pooled = estimate("darroch", path, *pooling_offered(ran.err))
    assert pooled["estimate"] == estimate("darroch", path, "--auto-pool")["estimate"]


def test_darroch_holds_a_chance_of_capture_at_one_and_warns(write):
    """The first stratum then has its 100 fish, and the second's 50 recaptures stand for all 950 unmarked."""
    result = estimate("darroch", path := write("30,10,60\n20,30,50\n50,900,0\n"))
    assert [row["estimate"] for row in result["strata"]] == approx([100, 100 * (50 + 950) / 50])
    assert (result["at_the_limit"], "held at 1" in result["warnings"][0]) == (["1"], True)
    assert estimate("darroch", path, *pooling_offered(result["warnings"][0]))["at_the_limit"] == []


@pytest.mark.parametrize("seed", range(4))
def test_darroch_at_a_limit_is_the_maximum_that_a_general_optimiser_finds(seed):
    random = np.random.default_rng(seed)
    back, never = random.integers(5, 40, (3, 4)), random.integers(100, 400, 3)
    unmarked = np.array([12, -3, 9]) @ back + random.integers(0, 30, 4)
    table = pd.DataFrame([*back, unmarked]).assign(release=[1, 2, 3, "unmarked"], marked=[*(back.sum(1) + never), 0])
    result = api.darroch(table)
    assert result.at_the_limit
    assert result.estimate == approx(textbook.darroch_within_limits(back, never, unmarked), rel=0.002)


def test_selectivity_finds_a_recovery_that_favours_large_fish(write):
    random = np.random.default_rng(1)
    marked, unmarked = random.normal(550, 40, (2, 400)).round()
    rows = [f"2027-07-01,weir trap,,{length},,dorsal" for length in marked]
    rows += [f"2027-09-01,carcass,Creek,{length},dorsal," for length in marked if length > 560]
    rows += [f"2027-09-01,carcass,Creek,{length},," for length in unmarked if length > 560]
    tests = estimate("selectivity", write("date,gear,place,length,seen,applied\n" + "\n".join(rows)))["tests"]
    assert [test["p"] < 0.05 for test in tests if test["by"] == "length"] == [True, False]


def test_each_plan_gives_the_cv_asked_for_when_simulated():
    random = np.random.default_rng(1)
    for design in estimate("plan", "--population", 10000, "--cv", 0.1)["designs"]:
        back = random.hypergeometric(design["mark"], 10000 - design["mark"], design["examine"], 20000)
        assert pd.Series(1 / (back + 1)).agg(lambda x: x.std() / x.mean()) == approx(0.1, abs=0.004)


def test_the_escapement_follows_hugh_smiths_rule(study):
    def decide(count, *more):
        return estimate("escapement", study("hugh-smith-2008-strata"), "--weir-count", count, *more)

    stands = decide(3588, "--mortalities", 8, "--egg-takes", 80, "--goal", "8000-18000")
    assert (stands["estimate"], stands["basis"], stands["standing"]) == (3500, "weir count", "below")
    assert "CV of 12.3% meets" in " ".join(stands["reasons"])
    assert (decide(3000)["estimate"], decide(3000)["basis"]) == (approx(4644.88, abs=0.01), "mark-recapture")
    assert "not verified" in decide(7000)["warnings"][0]
