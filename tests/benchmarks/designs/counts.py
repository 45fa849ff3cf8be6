"""Daily counts at a weir."""

from functools import partial

import numpy as np
import pandas as pd

from weirlog import api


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


DESIGNS = {
    "Passage, one day missed": partial(outages, fish=30_000, gaps=[1]),
    "Passage, gaps of 1, 2 and 3 days": partial(outages, fish=30_000, gaps=[1, 2, 3]),
    "Passage, a week missed": partial(outages, fish=30_000, gaps=[7]),
    "Passage, 500 fish, 3 days missed": partial(outages, fish=500, gaps=[3]),
    "Projection at mid-run, 12 earlier years": partial(in_season, years=12, through=45),
}
