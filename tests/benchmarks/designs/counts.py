"""Daily counts at a weir."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from weirlog import api


def season(random, fish, year=2027, width=13, lean=0.0):
    """A run early or late by a few days, with pulses that last a day or two. It is bell-shaped unless it leans."""
    days, pulses = np.arange(90), random.normal(0, 0.6, 90)
    for day in days[1:]:
        pulses[day] = 0.55 * pulses[day - 1] + 0.835 * pulses[day]
    from_peak = days - random.normal(45, 4)
    shape = np.exp(pulses - 0.5 * (from_peak / (width * (1 + lean * np.sign(from_peak)))) ** 2)
    return pd.DataFrame(
        {"date": pd.date_range(f"{year}-06-15", periods=90), "count": random.poisson(fish * shape / shape.sum())}
    )


def any_river(random, years):
    """A season and those before it, of a run that may be small or large, short or long, and lean either way."""
    fish, width, lean = np.exp(random.uniform(7, 13)), random.uniform(7, 13), random.uniform(-0.3, 0.3)
    sizes = fish * random.lognormal(0, 0.5, years + 1)
    *earlier, now = (season(random, size, 2000 + n, width, lean) for n, size in enumerate(sizes))
    return now, earlier


def usual_shares(earlier):
    return np.mean([each["count"].cumsum() / each["count"].sum() for each in earlier], axis=0)


def outages(random, fish, gaps):
    counts, missed = season(random, fish), set()
    for length in gaps:
        missed |= set(range(start := random.integers(15, 75 - length), start + length))
    seen = counts.drop(index=list(missed))
    return counts["count"].sum(), api.passage(seen), (api.passage(seen, fill="linear").estimate, None)


def peak_missed(random, length):
    counts = any_river(random, 0)[0]
    start = counts["count"].idxmax() - random.integers(length)
    seen = counts.drop(index=range(start, start + length))
    return counts["count"].sum(), api.passage(seen), (api.passage(seen, fill="linear").estimate, None)


def part_hours(random):
    """Ten minutes of each hour, from fish that come in schools and mostly by day."""
    daily = any_river(random, 0)[0]["count"].to_numpy()[20:70]
    by_hour = np.exp(np.cos(np.arange(24) * np.pi / 12 - np.pi))
    shares = by_hour[:, None] * random.gamma(2, size=(len(daily), 24, 6))
    fish = random.poisson(daily[:, None, None] * shares / shares.sum((1, 2), keepdims=True))
    hours = pd.date_range("2027-07-01", periods=24 * len(daily), freq="h")
    sheet = pd.DataFrame({"date": hours.date, "time": hours.time, "minutes": 10, "sockeye": fish[..., 0].ravel()})
    with tempfile.TemporaryDirectory() as folder:
        sheet.to_csv(path := Path(folder, "tower.csv"), index=False)
        return fish.sum(), api.estimate("passage", path), (None, None)


def cut_off(random, years, start=0.0, stop=1.0):
    """The weir is in only between the dates by which those shares of the run have usually passed."""
    now, earlier = any_river(random, years)
    usual = usual_shares(earlier)
    first, last = np.searchsorted(usual, start), np.searchsorted(usual, stop) if stop < 1 else len(usual) - 1
    seen, share = now[first : last + 1], usual[last] - (usual[first - 1] if first else 0)
    return now["count"].sum(), api.passage(seen, earlier=pd.concat(earlier)), (seen["count"].sum() / share, None)


def by_share(random, years, share):
    now, earlier = any_river(random, years)
    ours = api.projection(now[: np.searchsorted(usual_shares(earlier), share) + 1], pd.concat(earlier))
    return now["count"].sum(), ours, (ours.ratio_estimate, None)


def in_season(random, years, through):
    *earlier, now = (season(random, random.lognormal(10, 0.5), 2000 + n) for n in range(years + 1))
    ours = api.projection(now[:through], pd.concat(earlier, ignore_index=True))
    return now["count"].sum(), ours, (ours.ratio_estimate, None)


DESIGNS = {
    "Passage, one day missed": partial(outages, fish=30_000, gaps=[1]),
    "Passage, gaps of 1, 2 and 3 days": partial(outages, fish=30_000, gaps=[1, 2, 3]),
    "Passage, a week missed": partial(outages, fish=30_000, gaps=[7]),
    "Passage, 500 fish, 3 days missed": partial(outages, fish=500, gaps=[3]),
    "Passage, ten days missed here and there": partial(outages, fish=30_000, gaps=[1] * 10),
    "Passage, 3 days missed over the peak": partial(peak_missed, length=3),
    "Passage, ten minutes counted an hour": part_hours,
    "Tails, weir out at 80%, 12 earlier years": partial(cut_off, years=12, stop=0.8),
    "Tails, weir in at 20%, 6 earlier years": partial(cut_off, years=6, start=0.2),
    "Tails, weir in from 10 to 90%, 12 earlier years": partial(cut_off, years=12, start=0.1, stop=0.9),
    "Projection at 25%, 6 earlier years": partial(by_share, years=6, share=0.25),
    "Projection at mid-run, 12 earlier years": partial(in_season, years=12, through=45),
    "Projection at 75%, 25 earlier years": partial(by_share, years=25, share=0.75),
}
