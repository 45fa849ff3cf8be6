"""Synthetic studies of populations whose size is known.

A design takes a random generator and returns the truth, our result, and the published method's
(estimate, interval), which is None where it gives no answer.
"""

import contextlib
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


def stream(random, fish, capture, entering, survival=0.5):
    """Fish enter evenly between weekly events, and die at a steady rate. The first wave is there at event 1."""
    wave = np.repeat(np.arange(len(entering)), random.multinomial(fish, entering))
    entered = np.where(wave == 0, 0, wave - random.random(fish))
    died = entered + random.exponential(-1 / np.log(survival), fish)
    events = np.arange(len(entering))
    caught = (entered[:, None] <= events) & (events < died[:, None]) & (random.random((fish, len(events))) < capture)
    codes, counts = np.unique(caught @ 2 ** events[::-1], return_counts=True)
    histories = pd.DataFrame({"history": [f"{code:0{len(events)}b}" for code in codes], "count": counts})
    ours = api.jolly_seber(histories, replicates=500, seed=int(random.integers(1 << 30)))
    return fish, ours, (ours.estimate, ours.percentile_ci)


def trap(random, fish, released):
    passing = (fish * np.array([0.05, 0.15, 0.35, 0.3, 0.1, 0.05])).astype(int)
    efficiency = np.array([0.14, 0.12, 0.08, 0.07, 0.1, 0.12])
    weeks = {"unmarked": random.binomial(passing, efficiency), "recaptured": random.binomial(released, efficiency)}
    ours = api.smolts(pd.DataFrame(weeks).assign(week=range(6), marked=released))
    return passing.sum(), ours, (ours.estimate, (ours.estimate - 1.96 * ours.se, ours.estimate + 1.96 * ours.se))


def season(random, fish, year=2027):
    """A bell-shaped run, early or late by a few days, with pulses that last a day or two."""
    days, pulses = np.arange(90), random.normal(0, 0.6, 90)
    for day in days[1:]:
        pulses[day] = 0.55 * pulses[day - 1] + 0.835 * pulses[day]
    shape = np.exp(pulses - 0.5 * ((days - random.normal(45, 4)) / 13) ** 2)
    return pd.DataFrame(
        {"date": pd.date_range(f"{year}-06-15", periods=90), "count": random.poisson(fish * shape / shape.sum())}
    )


def outages(random, fish, gaps):
    counts, missed = season(random, fish), set()
    for length in gaps:
        missed |= set(range(start := random.integers(15, 75 - length), start + length))
    seen = counts.drop(index=list(missed))
    return counts["count"].sum(), api.passage(seen), (api.passage(seen, fill="linear").estimate, None)


def in_season(random, years, through):
    *earlier, now = (season(random, random.lognormal(10, 0.5), 2000 + n) for n in range(years + 1))
    ours = api.projection(now[:through], pd.concat(earlier, ignore_index=True))
    return now["count"].sum(), ours, (ours.ratio_estimate, None)


_WHOLE_RUN, _LATE_START = (0.03, 0.3, 0.37, 0.23, 0.06, 0.01), (0.35, 0.3, 0.2, 0.1, 0.04, 0.01)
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
    **{
        f"Jolly-Seber, {fish:,} fish, {capture:.0%} caught, {name}": partial(
            stream, fish=fish, capture=capture, entering=entering
        )
        for fish, capture in ((7400, 0.08), (7400, 0.2), (700, 0.2))
        for name, entering in (("whole run", _WHOLE_RUN), ("late start", _LATE_START))
    },
    "Smolts, 100 released a week": partial(trap, fish=50_000, released=100),
    "Smolts, 500 released a week": partial(trap, fish=500_000, released=500),
    "Passage, one day missed": partial(outages, fish=30_000, gaps=[1]),
    "Passage, gaps of 1, 2 and 3 days": partial(outages, fish=30_000, gaps=[1, 2, 3]),
    "Passage, a week missed": partial(outages, fish=30_000, gaps=[7]),
    "Passage, 500 fish, 3 days missed": partial(outages, fish=500, gaps=[3]),
    "Projection at mid-run, 12 earlier years": partial(in_season, years=12, through=45),
}


def trials(name, runs, seed=1):
    """A row a run. A study that cannot be estimated has no interval, and counts as warned."""
    random, rows = np.random.default_rng(seed), []
    for _ in range(runs):
        row = {"warned": True}
        with contextlib.suppress(api.NotEstimable):
            truth, ours, theirs = DESIGNS[name](random)
            row["warned"] = bool(ours.warnings)
            for whose, (estimate, ci) in (("ours", (ours.estimate, ours.ci)), ("published", theirs)):
                row[f"{whose} bias"] = None if estimate is None else estimate / truth - 1
                row[f"{whose} covers"] = ci and ci[0] <= truth <= ci[1]
                row[f"{whose} width"] = ci and (ci[1] - ci[0]) / truth
        rows.append(row)
    return pd.DataFrame(rows).astype(float)
