"""A slice of `make coverage`. With 400 runs, 95% comes out between 92 and 98."""

import pytest

from tests.benchmarks.designs import trials


@pytest.mark.parametrize(
    "design",
    [
        "Petersen, 15 expected",
        "Petersen, 29% die",
        "Darroch, 40,000 fish, uneven capture",
        "Jolly-Seber, 7,400 fish, 20% caught, late start",
        "Smolts, 500 released a week",
    ],
)
def test_the_default_interval_covers(design):
    assert 0.92 <= trials(design, 400)["ours covers"].mean() <= 0.98


@pytest.mark.parametrize("design", ["Petersen, 3 recaptures expected", "Petersen, uneven capture"])
def test_a_design_that_cannot_keep_its_word_is_warned_of(design):
    assert trials(design, 100)["warned"].mean() > 0.95


def test_petersens_interval_is_no_wider_than_the_agencys_when_recaptures_are_many():
    table = trials("Petersen, 280 expected", 100)
    assert (table["ours width"] / table["published width"]).between(0.98, 1.05).all()


@pytest.mark.parametrize(
    "design", ["POPAN, steady deaths, 7,400 fish, 20% caught, late start", "Smolts, two weeks running not fished"]
)
def test_the_true_run_is_found_where_the_published_method_falls_short(design):
    means = trials(design, 40).mean()
    assert abs(means["ours bias"]) < 0.04 < -means["published bias"]
    assert means["ours covers"] > 0.85
