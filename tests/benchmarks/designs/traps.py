"""Smolts past a trap."""

from functools import partial

import numpy as np
import pandas as pd

from weirlog import api


def trap(random, fish, released):
    passing = (fish * np.array([0.05, 0.15, 0.35, 0.3, 0.1, 0.05])).astype(int)
    efficiency = np.array([0.14, 0.12, 0.08, 0.07, 0.1, 0.12])
    weeks = {"unmarked": random.binomial(passing, efficiency), "recaptured": random.binomial(released, efficiency)}
    ours = api.smolts(pd.DataFrame(weeks).assign(week=range(6), marked=released))
    return passing.sum(), ours, (ours.estimate, (ours.estimate - 1.96 * ours.se, ours.estimate + 1.96 * ours.se))


DESIGNS = {
    "Smolts, 100 released a week": partial(trap, fish=50_000, released=100),
    "Smolts, 500 released a week": partial(trap, fish=500_000, released=500),
}
