"""Closed populations, sampled twice or more."""

from functools import partial

import numpy as np
import pandas as pd

from weirlog import api


def two_events(random, fish, marked, examined, dying=0.0, tracked=70, shedding=0.0, checked=60):
    alive = random.binomial(marked, 1 - dying)
    tagged = random.binomial(alive, 1 - shedding)
    truth = fish - (marked - alive)
    back = random.hypergeometric(tagged, truth - tagged, examined)
    dead = random.hypergeometric(marked - alive, alive, tracked) if dying else 0
    lost = random.binomial(checked, shedding)
    losses = {"mortality": (dead, tracked) if dying else None, "tag_loss": (lost, checked) if shedding else None}
    ours = api.petersen(marked, examined, back, **losses)
    theirs = api.petersen(marked * (1 - dead / tracked) * (1 - lost / checked), examined, back, interval="normal")
    return truth, ours, (theirs.estimate, theirs.ci)


def stratified(random, fish, marking, recovery, method):
    """Three waves of fish, which mostly spawn in the order that they came."""
    moves = np.array([[0.7, 0.25, 0.05], [0.15, 0.7, 0.15], [0.05, 0.25, 0.7]]) * recovery
    waves = (fish * np.array([0.25, 0.45, 0.3])).astype(int)
    marked = random.binomial(waves, marking)
    back, others = (random.multinomial(n, np.c_[moves, 1 - moves.sum(1)])[:, :3] for n in (marked, waves - marked))
    table = pd.DataFrame([*back, others.sum(0)]).assign(release=[1, 2, 3, "unmarked"], marked=[*marked, np.nan])
    theirs = api.pooled_petersen(table, interval="normal")
    ours = api.darroch(table, auto_pool=True) if method == "darroch" else api.pooled_petersen(table)
    return waves.sum(), ours, (theirs.estimate, theirs.ci)


_EVEN, _UNEVEN = ((0.1, 0.1, 0.1), (0.15, 0.15, 0.15)), ((0.16, 0.08, 0.05), (0.25, 0.12, 0.08))
DESIGNS = {
    "Petersen, 3 recaptures expected": partial(two_events, fish=2000, marked=60, examined=100),
    "Petersen, 6 expected": partial(two_events, fish=2000, marked=100, examined=120),
    "Petersen, 15 expected": partial(two_events, fish=2000, marked=150, examined=200),
    "Petersen, Hugh Smith's size": partial(two_events, fish=4645, marked=358, examined=659),
    "Petersen, 280 expected": partial(two_events, fish=7150, marked=1000, examined=2000),
    "Petersen, 500,000 fish": partial(two_events, fish=500_000, marked=10_000, examined=20_000),
    "Petersen, 29% die": partial(two_events, fish=31_700, marked=1123, examined=3905, dying=0.29),
    "Petersen, 15% of tags lost": partial(two_events, fish=20_000, marked=1000, examined=2000, shedding=0.15),
    "Petersen, deaths and lost tags": partial(
        two_events, fish=20_000, marked=1000, examined=2000, dying=0.2, tracked=40, shedding=0.1
    ),
    "Petersen, uneven capture": partial(stratified, fish=20_000, marking=_UNEVEN[0], recovery=_UNEVEN[1], method=""),
    **{
        f"Darroch, {fish:,} fish, {name} capture": partial(
            stratified, fish=fish, marking=marking, recovery=recovery, method="darroch"
        )
        for fish in (4000, 40_000)
        for name, (marking, recovery) in (("even", _EVEN), ("uneven", _UNEVEN))
    },
}
