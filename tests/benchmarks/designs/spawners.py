"""Spawners that come and die while a stream is sampled."""

import contextlib
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from weirlog import api

_HALF_LIVE_A_WEEK = 1 / np.log(2)


def histories(random, fish, capture, entering, life=_HALF_LIVE_A_WEEK, life_cv=1.0, wobble=0.0, loss=0.0, gaps=None):
    """Fish enter evenly between events, and the first wave at event 1. With a CV of 1 they die at a steady rate."""
    events = len(entering)
    gaps = np.ones(events - 1) if gaps is None else np.array(gaps)
    times, wave = np.r_[0, gaps.cumsum()], np.repeat(np.arange(events), random.multinomial(fish, entering))
    entered = times[wave] - random.random(fish) * np.r_[0, gaps][wave]
    died = entered + random.gamma(life_cv**-2, life * life_cv**2, fish)
    chances = expit(logit(capture) + random.normal(0, wobble, events))
    caught = (entered[:, None] <= times) & (times < died[:, None]) & (random.random((fish, events)) < chances)
    kept = caught & (random.random((fish, events)) < loss)
    caught &= kept.cumsum(1) == kept
    codes, counts = np.unique(caught @ 2 ** np.arange(events)[::-1] * np.where(kept.any(1), -1, 1), return_counts=True)
    table = pd.DataFrame({"history": [f"{abs(code):0{events}b}" for code in codes], "count": counts * np.sign(codes)})
    return table[table["count"] != 0]


def by_jolly_seber(random, fish, **study):
    ours = api.jolly_seber(histories(random, fish, **study), replicates=500, seed=int(random.integers(1 << 30)))
    return fish, ours, (ours.estimate, ours.percentile_ci)


def by_popan(random, fish, streams=1, **study):
    table = pd.concat([histories(random, fish, **study).assign(stream=str(n)) for n in range(streams)])
    published = None, None
    with contextlib.suppress(api.NotEstimable):
        theirs = api.jolly_seber(table, replicates=500)
        published = theirs.estimate, theirs.percentile_ci
    return streams * fish, api.popan(table, intervals=study.get("gaps")), published


WHOLE_RUN, LATE_START = (0.03, 0.3, 0.37, 0.23, 0.06, 0.01), (0.35, 0.3, 0.2, 0.1, 0.04, 0.01)
_EIGHT_WEEKS, _TWO_PEAKS = (
    (0.02, 0.08, 0.2, 0.28, 0.22, 0.12, 0.06, 0.02),
    (0.03, 0.1, 0.17, 0.1, 0.05, 0.12, 0.2, 0.14, 0.07, 0.02),
)
_SIX_EVENTS = {
    f"{fish:,} fish, {capture:.0%} caught, {name}": {"fish": fish, "capture": capture, "entering": entering}
    for fish, capture in ((7400, 0.08), (7400, 0.2), (700, 0.2))
    for name, entering in (("whole run", WHOLE_RUN), ("late start", LATE_START))
}
_OTHERS = {
    "3,000 fish, capture varies": {"fish": 3000, "capture": 0.2, "entering": _EIGHT_WEEKS, "life": 1.7, "wobble": 0.5},
    "1,500 fish, uneven intervals, 10% kept": {
        "fish": 1500,
        "capture": 0.35,
        "entering": (0.1, 0.3, 0.35, 0.2, 0.05),
        "life": 17,
        "loss": 0.1,
        "gaps": (7, 3, 11, 7),
    },
    "8,000 fish, two peaks, three weeks' life": {"fish": 8000, "capture": 0.1, "entering": _TWO_PEAKS, "life": 3},
}
DESIGNS = {
    **{f"Jolly-Seber, {name}": partial(by_jolly_seber, **study) for name, study in _SIX_EVENTS.items()},
    **{
        f"POPAN, {deaths}, {name}": partial(by_popan, life_cv=life_cv, **study)
        for deaths, life_cv in (("steady deaths", 1), ("deaths by age", 0.3))
        for name, study in (_SIX_EVENTS | _OTHERS).items()
    },
    "POPAN, steady deaths, three streams of 2,500": partial(
        by_popan, fish=2500, streams=3, capture=0.2, entering=WHOLE_RUN
    ),
}
