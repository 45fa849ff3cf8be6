"""Smolts past a trap."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from weirlog import api
from weirlog.analysis.outages import stretches


def _both(truth, table):
    ours = api.smolts(table)
    plain = ours if ours.model == "stratified" else api.smolts(table, model="stratified")
    return (
        truth,
        ours,
        (plain.estimate, (plain.estimate - 1.96 * plain.se, plain.estimate + 1.96 * plain.se)),
    )


def six_weeks(random, fish, released):
    """The trap does worst at the peak."""
    passing = (fish * np.array([0.05, 0.15, 0.35, 0.3, 0.1, 0.05])).astype(int)
    efficiency = np.array([0.14, 0.12, 0.08, 0.07, 0.1, 0.12])
    weeks = {"unmarked": random.binomial(passing, efficiency), "recaptured": random.binomial(released, efficiency)}
    return _both(passing.sum(), pd.DataFrame(weeks).assign(week=range(6), marked=released))


def _run(random, fish, weeks, shape, pulses):
    time, middle = (np.arange(weeks) + 0.5) / weeks, random.uniform(0.4, 0.6)

    def bell(middle, width):
        return np.exp(-0.5 * ((time - middle) / width) ** 2)

    shapes = {
        "bell": bell(middle, 0.17),
        "skewed": time**2.5 * np.exp(-time / 0.11),
        "two peaks": bell(0.3, 0.1) + 0.7 * bell(0.7, 0.11),
    }
    shares = shapes[shape] * random.lognormal(0, pulses, weeks)
    return random.multinomial(fish, shares / shares.sum())


def _efficiency(random, passing, usual, varying, flood=0.0):
    drift = np.sin(np.linspace(0, 6, len(passing)) + random.uniform(0, 2 * np.pi))
    wobble = varying * (0.7 * drift + 0.85 * random.standard_normal(len(passing)))
    return expit(logit(usual) + wobble - flood * (passing / passing.max() - 0.3))


def season(
    random,
    fish,
    weeks,
    released,
    shape="bell",
    usual=0.1,
    varying=0.3,
    pulses=0.25,
    flood=0,
    out="",
    untried=0,
    spoilt=1,
):
    """The trap may be `out` for two weeks running, or for any two. One trial's fish may mostly die."""
    passing = _run(random, fish, weeks, shape, pulses)
    efficiency = _efficiency(random, passing, usual, varying, flood)
    catch = random.binomial(passing, efficiency)
    marked = np.minimum(catch, released) * (random.random(weeks) >= untried)
    alive = np.where(np.arange(weeks) == random.integers(weeks // 3, 2 * weeks // 3), spoilt, 1)
    table = pd.DataFrame({"week": np.arange(weeks) + 15, "unmarked": catch, "marked": marked})
    table["recaptured"] = random.binomial(marked, efficiency * alive)
    start = (
        np.clip(passing.argmax() - random.integers(2), 1, weeks - 3) if out == "peak" else random.integers(1, weeks - 2)
    )
    missed = {"": [], "any": random.choice(np.arange(1, weeks - 1), 2, replace=False)}.get(out, [start, start + 1])
    return _both(passing.sum(), table.drop(index=missed))


def daily(random, fish, weeks, released, gaps=(), weekends_off=False):
    """A trial each Sunday, and a catch each day but those of the gaps."""
    days = pd.date_range("2027-04-04", periods=7 * weeks)
    pulses = np.convolve(random.normal(0, 0.3, len(days) + 2), np.ones(3), "valid")
    passing = _run(random, fish, len(days), "bell", 0) * np.exp(pulses)
    passing = random.multinomial(fish, passing / passing.sum())
    efficiency = _efficiency(random, passing[::7], 0.1, 0.3)
    catch = pd.Series(random.binomial(passing, efficiency.repeat(7)), days, float)
    for length in gaps:
        catch.iloc[(start := random.integers(7, len(days) - 7 - length)) : start + length] = np.nan
    if weekends_off:
        catch[(days.day_of_week > 3) & (days.day_of_week < 6) & (days < days[-3])] = np.nan
    table = stretches(catch, pd.Series(np.arange(len(days)) // 7, days))
    opening = ~table["week"].duplicated()
    table["marked"] = released * opening
    return _both(fish, table.assign(recaptured=random.binomial(table["marked"], efficiency[table["week"]])))


def slow_smolts(random, fish, strata, marking, delays):
    """Marked at one trap and caught at another, after so many strata with the chances in `delays`."""
    leaving = np.r_[_run(random, fish, strata, "bell", 0.25)]
    marked = random.binomial(leaving, marking)
    moves = np.array([np.r_[np.zeros(n), delays, np.zeros(strata - 1 - n)] for n in range(strata)])
    moves *= _efficiency(random, leaving @ moves, 0.15, 0.4)
    back, others = (random.multinomial(n, np.c_[moves, 1 - moves.sum(1)])[:, :-1] for n in (marked, leaving - marked))
    table = pd.DataFrame([*back, others.sum(0)]).assign(release=[*range(strata), "unmarked"], marked=[*marked, np.nan])
    return _both(fish, table)


DESIGNS = {
    "Smolts, 100 released a week": partial(six_weeks, fish=50_000, released=100),
    "Smolts, 500 released a week": partial(six_weeks, fish=500_000, released=500),
    "Smolts, 40 released a week": partial(season, fish=50_000, weeks=12, released=40),
    "Smolts, 80 released, worst at the peak": partial(
        season, fish=50_000, weeks=12, released=80, varying=0.2, flood=0.8
    ),
    "Smolts, no trial in four weeks of ten": partial(season, fish=80_000, weeks=14, released=200, untried=0.4),
    "Smolts, two weeks running not fished": partial(season, fish=100_000, weeks=12, released=300, out="running"),
    "Smolts, the peak's two weeks not fished": partial(
        season, fish=100_000, weeks=12, released=200, pulses=0, out="peak"
    ),
    "Smolts, a skewed run, two weeks not fished": partial(
        season, fish=500_000, weeks=16, released=400, shape="skewed", usual=0.06, varying=0.4, out="running"
    ),
    "Smolts, two peaks, two weeks not fished": partial(
        season, fish=200_000, weeks=20, released=150, shape="two peaks", out="any"
    ),
    "Smolts, 2,000 fish, two weeks not fished": partial(
        season, fish=2000, weeks=10, released=50, usual=0.25, out="any"
    ),
    "Smolts, rough run and efficiency, two weeks not fished": partial(
        season, fish=80_000, weeks=14, released=100, varying=0.6, pulses=0.6, out="any", untried=0.2
    ),
    "Smolts, gaps of 1, 2 and 5 days": partial(daily, fish=100_000, weeks=10, released=300, gaps=(1, 2, 5)),
    "Smolts, two days off each week": partial(daily, fish=100_000, weeks=10, released=300, weekends_off=True),
    "Smolts, one trial's fish nearly all die": partial(season, fish=100_000, weeks=14, released=400, spoilt=0.05),
    "Smolts, up to three weeks between traps": partial(
        slow_smolts, fish=60_000, strata=12, marking=0.04, delays=[0.15, 0.5, 0.25, 0.1]
    ),
}
