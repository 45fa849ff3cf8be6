"""Stream surveys, and fish tracked on the spawning grounds."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy import stats

from weirlog import api
from weirlog.estimates.residence import residence
from weirlog.estimates.tracks import Tracks

DAY = 86400
ZONES = [SimpleNamespace(name="lake", kind="lake"), SimpleNamespace(name="creek", kind="spawning")]


def entries(random, fish, shape):
    """Days, around day 60."""
    if shape == "skewed":
        return 50 + random.gamma(3, 5, fish)
    if shape == "two peaks":
        return random.normal(52, 5, fish) + 20 * (random.random(fish) < 0.4)
    return random.normal(60, 9, fish)


def lives(random, fish, mean, spread):
    if spread == "fixed":
        return np.full(fish, float(mean))
    if spread == "normal":
        return np.maximum(random.normal(mean, mean / 4, fish), 0.2)
    return random.gamma(6, mean / 6, fish)


def visiting_days(random, first, last, apart, uneven):
    gaps = np.round(apart * random.uniform(0.5, 1.5, 100)) if uneven else np.full(100, apart)
    days = first - random.uniform(0, apart) + np.r_[0, gaps.cumsum()]
    return days[days < last]


def walked(
    random, error, apart=7, life=12, shape="bell", fish=5000, uneven=False, cut=False, observers=1, doubted=False
):
    """A `cut` season misses both ends of the run. If `doubted`, stream life and efficiency are estimates too."""
    entered = entries(random, fish, shape)
    died = entered + lives(random, fish, life, "gamma")
    first, last = np.quantile(entered, 0.15 if cut else 0.002), np.quantile(died, 0.85 if cut else 0.998)
    days = visiting_days(random, first, last + apart, apart, uneven)
    there = np.searchsorted(np.sort(entered), days) - np.searchsorted(np.sort(died), days)
    given, seen = {"stream_life": life, "tails": cut}, 1
    if doubted:
        seen, guess = 0.7, random.lognormal(0, 0.1, 2) * [life, 0.7]
        given |= {"stream_life": guess[0], "stream_life_se": guess[0] / 10}
        given |= {"observer_efficiency": min(guess[1], 1), "observer_efficiency_se": guess[1] / 10}
    live = np.round(seen * there * random.gamma(error**-2, error**2, (observers, len(days))))
    dates = pd.Timestamp("2027-07-01") + pd.to_timedelta(np.round(days - days[0]), "D")
    ours = api.surveys(pd.DataFrame({"date": np.tile(dates, observers), "live": live.ravel()}), 2027, **given)
    trapezoid = np.trapezoid(live.mean(0), days) / given["stream_life"] / given.get("observer_efficiency", 1)
    return fish, ours, (trapezoid, None)


def tracked(
    random, fish, life=12, spread="gamma", apart=7, missed=0.0, shape="bell", uneven=False, season=(20, 150), lake=False
):
    """A sheet of fixes, which lists those in the `lake` or only those in the creek."""
    entered = entries(random, fish, shape)
    died = entered + lives(random, fish, life, spread)
    days = visiting_days(random, *season, apart, uneven)
    heard = (random.random((fish, len(days))) >= missed) & (lake | (days > entered[:, None]))
    who, visit = np.nonzero(heard)
    fixes = pd.DataFrame({"fish": who, "day": visit, "first": days[visit] * DAY, "mobile": True})
    fixes["zone"] = np.where(days[visit] > entered[who], "creek", "lake")
    fixes["mortality"] = (days[visit] > died[who]).astype(int)
    return life, residence(as_tracks(fixes, fish)), from_first_fix(fixes)


def at_a_station(random, fish, life=12):
    """A fixed station hears each fish enter, and hears it die unless its tag fails first."""
    entered, lived = entries(random, fish, "bell"), lives(random, fish, life, "gamma")
    failed = random.exponential(8 * life, fish)
    arrivals = pd.DataFrame({"fish": range(fish), "first": entered * DAY, "mortality": 0})
    ends = arrivals.assign(first=(entered + np.minimum(lived, failed)) * DAY)
    hits = pd.concat([arrivals, ends, ends[lived < failed].assign(mortality=1)], ignore_index=True)
    hits = hits.assign(zone="creek", day=0, mobile=False)
    return life, residence(as_tracks(hits, fish)), from_first_fix(hits)


def as_tracks(fixes, fish):
    visits = fixes.assign(last=fixes["first"], alive_until=fixes["first"].where(fixes["mortality"] == 0))
    return Tracks(pd.DataFrame({"fish": range(fish), "released": 0.0}), visits, visits, ZONES, [])


def from_first_fix(fixes):
    """The Kaplan-Meier mean from the first fix in the creek to midway between the last live one and the next."""
    creek = fixes[fixes["zone"] == "creek"]
    found = creek.groupby("fish")["first"].min()
    alive = creek["first"].where(creek["mortality"] == 0).groupby(creek["fish"]).max().fillna(found)
    dead = creek["first"].where(creek["mortality"] == 1).groupby(creek["fish"]).min()
    days = ((alive + dead.fillna(alive)) / 2 - found) / DAY
    curve = stats.ecdf(stats.CensoredData.right_censored(days, dead.isna())).sf
    return np.diff(np.r_[0, curve.quantiles]) @ np.r_[1, curve.probabilities[:-1]], None


DESIGNS = {
    "Area under the curve, weekly, 20% count error": partial(walked, error=0.2),
    "Area under the curve, every 3 days, 5% error, skewed": partial(walked, error=0.05, apart=3, shape="skewed"),
    "Area under the curve, every 5 days, 40% error, 25-day life": partial(walked, error=0.4, apart=5, life=25),
    "Area under the curve, fortnightly and uneven, 20% error": partial(walked, error=0.2, apart=14, uneven=True),
    "Area under the curve, two peaks, 500 fish, 6-day life": partial(
        walked, error=0.3, life=6, shape="two peaks", fish=500
    ),
    "Area under the curve, two observers": partial(walked, error=0.25, observers=2),
    "Area under the curve, with tails": partial(walked, error=0.2, apart=5, cut=True),
    "Area under the curve, stream life and efficiency estimated": partial(walked, error=0.2, doubted=True),
    "Stream life, 60 fish tracked weekly": partial(tracked, fish=60),
    "Stream life, 15 fish, 20% missed": partial(tracked, fish=15, spread="normal", missed=0.2, lake=True),
    "Stream life, 200 fish, 6 days each": partial(tracked, fish=200, life=6, spread="fixed", shape="skewed"),
    "Stream life, fortnightly and uneven, two peaks": partial(
        tracked, fish=50, life=18, apart=14, missed=0.1, shape="two peaks", uneven=True
    ),
    "Stream life, tracking starts late and ends early": partial(tracked, fish=60, missed=0.1, season=(56, 80)),
    "Stream life, 20 fish at a fixed station": partial(at_a_station, fish=20),
}
