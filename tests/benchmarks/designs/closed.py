"""Closed populations, sampled twice or more."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from weirlog import api
from weirlog.estimates import groups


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


def stratified(random, fish, marking, recovery, method, shedding=0.0, checked=80, auto_pool=True):
    """Three waves of fish, which mostly spawn in the order that they came."""
    moves = np.array([[0.7, 0.25, 0.05], [0.15, 0.7, 0.15], [0.05, 0.25, 0.7]]) * recovery
    waves = (fish * np.array([0.25, 0.45, 0.3])).astype(int)
    marked = random.binomial(waves, marking)
    tagged = random.binomial(marked, 1 - shedding) if shedding else marked
    back, others = (random.multinomial(n, np.c_[moves, 1 - moves.sum(1)])[:, :3] for n in (tagged, waves - tagged))
    table = pd.DataFrame([*back, others.sum(0)]).assign(release=[1, 2, 3, "unmarked"], marked=[*marked, np.nan])
    theirs = api.pooled_petersen(table, interval="normal")
    losses = {"tag_loss": (random.binomial(checked, shedding), checked)} if shedding else {}
    ours = api.darroch(table, auto_pool=auto_pool, **losses) if method == "darroch" else api.pooled_petersen(table)
    return waves.sum(), ours, (theirs.estimate, theirs.ci)


def two_tags(random, fish, single, double, examined, keeping):
    """A fish that has lost its tags looks unmarked."""
    tags = np.r_[np.full(single, 1), np.full(double, 2), np.zeros(fish - single - double, int)]
    given = random.choice(tags, examined, replace=False)
    left = random.binomial(given, keeping)
    found = {
        "1010": (given == 1) & (left == 1),
        "111X": (given == 2) & (left == 1),
        "1111": left == 2,
        "0010": left == 0,
    }
    found = {history: int(which.sum()) for history, which in found.items()}
    found |= {"1000": single - found["1010"], "1100": double - found["111X"] - found["1111"]}
    totals = single + double, examined, int((left > 0).sum())
    theirs = api.petersen(*totals, interval="normal")
    return fish, api.petersen(*totals, double_tags=found), (theirs.estimate, theirs.ci)


def by_group(random, fish, by, least, most):
    """Both events take males, or large fish, more often: the chance runs from `least` to `most`."""
    trait = random.random(fish)
    chance = least + (most - least) * (trait if by == "length" else trait > 0.5)
    marked, examined = random.random((2, fish)) < chance
    every = pd.DataFrame(
        {"sex": np.where(trait > 0.5, "male", "female"), "length": 400 + 300 * trait, "number": 1, "tag": ""}
    )
    kinds = {"marked": marked, "recaptured": marked & examined, "unmarked": ~marked & examined}
    handled = pd.concat([every[which].assign(kind=kind) for kind, which in kinds.items()], ignore_index=True)
    totals = marked.sum(), examined.sum(), (marked & examined).sum()
    theirs = api.petersen(*totals, interval="normal")
    ours = groups.petersen_by_group(groups.of_fish(handled, totals, by, None, []), by)
    return fish, ours, (theirs.estimate, theirs.ci)


def census(random, fish, samples, each, regression=False):
    rows, marks = [], 0
    for caught in random.poisson(each, samples):
        rows.append((caught, back := random.hypergeometric(marks, fish - marks, caught)))
        marks += caught - back
    ours = api.schnabel(pd.DataFrame(rows, columns=["caught", "recaptured"]))
    if regression:
        ours = replace(ours, estimate=ours.schumacher_eschmeyer, ci=ours.schumacher_eschmeyer_ci)
    return fish, ours, (ours.unadjusted, None)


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
    "Petersen, two tags, Metolius's size": partial(
        two_tags, fish=100_000, single=2800, double=500, examined=11_000, keeping=0.73
    ),
    "Petersen, two tags on all, 10% lost": partial(
        two_tags, fish=5000, single=0, double=400, examined=600, keeping=0.9
    ),
    "Petersen by sex, one caught thrice as often": partial(by_group, fish=8000, by="sex", least=0.07, most=0.21),
    "Petersen by length, the large caught thrice as often": partial(
        by_group, fish=8000, by="length", least=0.07, most=0.21
    ),
    **{
        f"Darroch, {fish:,} fish, {name} capture": partial(
            stratified, fish=fish, marking=marking, recovery=recovery, method="darroch"
        )
        for fish in (4000, 40_000)
        for name, (marking, recovery) in (("even", _EVEN), ("uneven", _UNEVEN))
    },
    "Darroch, 40,000 fish, uneven capture, 20% of tags lost": partial(
        stratified, fish=40_000, marking=_UNEVEN[0], recovery=_UNEVEN[1], method="darroch", shedding=0.2
    ),
    "Darroch, 1,500 fish, not pooled, often at a limit": partial(
        stratified, fish=1500, marking=(0.5, 0.1, 0.1), recovery=_EVEN[1], method="darroch", auto_pool=False
    ),
    "Schnabel, 450 fish, 14 samples of 12": partial(census, fish=450, samples=14, each=12),
    "Schnabel, 5,000 fish, 5 samples of 70": partial(census, fish=5000, samples=5, each=70),
    "Schnabel, 600 fish, 6 samples of 120": partial(census, fish=600, samples=6, each=120),
    "Schumacher-Eschmeyer, 450 fish, 14 samples of 12": partial(census, fish=450, samples=14, each=12, regression=True),
    "Schumacher-Eschmeyer, 600 fish, 6 samples of 120": partial(census, fish=600, samples=6, each=120, regression=True),
}
