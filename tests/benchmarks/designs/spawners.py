"""Spawners that come and die while a stream is sampled."""

from functools import partial

import numpy as np
import pandas as pd

from weirlog import api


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


_WHOLE_RUN, _LATE_START = (0.03, 0.3, 0.37, 0.23, 0.06, 0.01), (0.35, 0.3, 0.2, 0.1, 0.04, 0.01)
DESIGNS = {
    **{
        f"Jolly-Seber, {fish:,} fish, {capture:.0%} caught, {name}": partial(
            stream, fish=fish, capture=capture, entering=entering
        )
        for fish, capture in ((7400, 0.08), (7400, 0.2), (700, 0.2))
        for name, entering in (("whole run", _WHOLE_RUN), ("late start", _LATE_START))
    },
}
