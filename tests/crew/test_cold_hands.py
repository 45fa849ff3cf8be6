"""A seeded slice of `make crew`."""

import pytest

from . import running, troubles

FAULTS_OF_RELEASE_1 = [
    "BadReadsInASync",
    "BadReadsAtBoot",
    "TheWrongMonth",
    "CancellingTwice",
    "UndoingTwice",
    "AStrayUndo",
    "UndoAfterAReboot",
    "SavingTwice",
    "AbandonedForms",
    "ChangesOfPlace",
    "HeldDigits",
    "Moves",
]


def test_shifts_with_every_trouble_end_equal_to_the_notebook():
    shifts, steps = running.work(troubles.Everything, 30)
    assert shifts >= 30 and steps > 500


@pytest.mark.slow
def test_release_1_takes_the_same_keys_on_an_ordinary_shift_and_is_caught_by_each_trouble():
    faults = running.on_release_1({"Shift": 5} | dict.fromkeys(FAULTS_OF_RELEASE_1, 300))
    assert faults.pop("Shift") is None
    assert [name for name, fault in faults.items() if not str(fault).startswith("AssertionError")] == []
