"""A slice of `make river`."""

import pytest

from tests.river import habits
from tests.river.study import study
from tests.river.trial import RIGHT, WRONG, trial
from tests.support.holding import records_read_once

SEEDS = [*range(14), 16, 35]


@pytest.mark.parametrize("seed", SEEDS)
@records_read_once()
def test_each_answer_is_the_true_tallies_and_a_tidy_season_draws_no_word(seed):
    outcomes = trial(seed)
    assert len(outcomes) >= 9
    assert [each for each in outcomes if each.verdict == WRONG or (each.tidy and each.verdict != RIGHT)] == []


def test_the_slice_has_every_habit_and_a_tidy_season():
    drawn = [study(seed).habits for seed in SEEDS]
    assert frozenset().union(*drawn) == {*habits.ANY, *(habit for group in habits.EITHER for habit in group)}
    assert frozenset() in drawn


def test_the_river_notices_a_rule_that_is_broken(monkeypatch):
    monkeypatch.setattr("weirlog.analysis.deaths.is_loss", lambda fish, carcass: ~fish["alive"])
    wrong = [each.method for each in trial(0, ["carcasses called dead"]) if each.verdict == WRONG]
    assert "escapement" in wrong
