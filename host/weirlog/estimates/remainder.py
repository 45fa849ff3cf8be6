"""The fish that pass after a season's last counted day, from other seasons. Run backwards, those before its first."""

import itertools
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

from ..calendars import Calendar
from .gaussian_process import trust_in
from .inference import Array
from .seasons import SEASON_DAYS, best_known, calendar_of, season_day, still_passing, whole_seasons

_FLOOR = 0.01  # Of the usual run. It is added before a logarithm is taken, so that a handful of fish weighs little.
_PACE_FLOOR = 0.003  # Likewise, for fish a day.
_FADING = 0.5  # A day's weight in the pace, against the next day's.
_MEMORY = 0.8  # A year's likeness to the next.
_BY_RATIO = 0.25  # The ratio method's weight near the end of a run.
_CUT_SHORT = 0.05  # Of the usual run, still to come when a count ended.
_MOST_FREEDOM = 12  # However many seasons there are, an odd one is commoner than the normal curve allows.
_ENOUGH = 6  # Seasons, below which even those cut short are kept.
# Against a season's own noise: how far this river's slopes stray from the pooled ones, and how far its runs drift.
# Last is the step between related years, since pink salmon's odd and even years are separate runs.
_KERNELS = tuple(itertools.product((0.03, 0.3, 10), (0.3, 1.5), (1, 2)))


@dataclass(frozen=True)
class Pooled:
    """What is taken from other rivers."""

    pace: float  # The slope on the last days' fish, near the end of a run.
    spread: float  # Of the errors in the logarithm.
    seasons: float  # How many of a river's own seasons that spread is worth.


POOLED = Pooled(pace=0.6, spread=0.75, seasons=1)  # From `python -m tests.benchmarks.refit`.


@dataclass(frozen=True, eq=False)
class Season:
    """One year's count, on the days of `season_day`."""

    year: int
    first: int
    last: int
    fish: Array
    coverage: Array  # The share of each day that its fish stand for.

    @classmethod
    def of(cls, days: pd.DataFrame, calendar: Calendar) -> Self:
        """From `every_day`."""
        at = season_day(days["date"], calendar).to_numpy()
        fish, coverage = np.bincount(at, best_known(days), SEASON_DAYS).astype(float), np.ones(SEASON_DAYS)
        coverage[at] = days["coverage"].where(days["count"].notna() & days["estimated"].isna(), 1)
        year = calendar.season(f"{days['date'].min():%Y-%m-%d}")
        return cls(year, int(at[0]), int(at[-1]), fish, coverage)

    def backwards(self) -> Self:
        end = len(self.fish) - 1
        return type(self)(self.year, end - self.last, end - self.first, self.fish[::-1], self.coverage[::-1])

    def ended_early(self) -> bool:
        return still_passing(self.fish[self.first : self.last + 1], self.fish.sum())


@dataclass(frozen=True)
class Remainder:
    """log(fish + floor) has Student's distribution."""

    centre: float
    spread: float
    freedom: float
    floor: float

    @property
    def fish(self) -> float:
        """The median."""
        return float(self.quantile(0.5))

    @property
    def se(self) -> float:
        return (self.fish + self.floor) * self.spread

    def quantile(self, chance: ArrayLike) -> Array:
        return self.floor * np.expm1(np.maximum(self.centre + self.spread * stdtrit(self.freedom, chance), 0))

    def chance_of(self, fish: float) -> float:
        """That there are at least so many."""
        if fish <= 0:
            return 1.0
        return float(stdtr(self.freedom, (self.centre - np.log1p(fish / self.floor)) / max(self.spread, 1e-9)))


def lined_up(
    days: pd.DataFrame, earlier: pd.DataFrame, calendar: Calendar | None
) -> tuple[Season, list[Season], list[str]]:
    """This season from its `every_day`, the other whole ones, and a warning of any that were left out."""
    if earlier.empty:
        earlier = days[:0]
    earlier = earlier.assign(date=pd.to_datetime(earlier["date"]))
    calendar = calendar or calendar_of(pd.concat([earlier, days]))
    season = Season.of(days, calendar)
    past, warnings = whole_seasons(earlier, calendar)
    return season, [Season.of(rows, calendar) for year, rows in past.items() if year != season.year], warnings


def remainder(season: Season, others: list[Season], pooled: Pooled = POOLED) -> Remainder:
    """A regression across seasons of the fish after these dates on the fish within them and their last days' pace.

    All three are logarithms. The slopes start from those of other rivers, and move toward this river's own as far
    as its seasons bear them out. Near years count for more than distant ones, since runs drift in size and timing.
    It assumes that this season is like the others, and knows of no fish later than any of them was counted.
    """
    seasons = [*_guides(season, others), season]
    fish = np.array([each.fish for each in seasons])
    usual_run = float(np.exp(np.log(fish[:-1].sum(1)).mean()))
    floor = _FLOOR * usual_run
    dates = slice(season.first, season.last + 1)
    within, after = np.maximum(fish[:, dates].sum(1), 0), np.maximum(fish[:-1, dates.stop :].sum(1), 0)
    fading = _FADING ** np.arange(season.last - season.first, -1, -1)
    coverage = np.array([each.coverage[dates] for each in seasons])
    pace = np.maximum(fish[:, dates] @ fading, 0) / np.maximum(coverage @ fading, 0.1)

    features = np.log(np.column_stack([within + floor, pace + _PACE_FLOOR * usual_run]))
    # A pace beyond any other season's would carry the regression far from what they show.
    larger = max(features[-1, 0] - features[:-1, 0].max(), 0)
    features[-1, 1] = min(features[-1, 1], features[:-1, 1].max() + larger)
    features -= features[:-1].mean(0)
    known = np.log1p(after / floor)
    # The pace says more as the run goes on, and there is nothing to say once the other seasons were over.
    passed = np.mean(within[:-1] / np.maximum(within[:-1] + after, 1))
    above_floor = -np.expm1(-known.mean())
    expected = known.mean() + pooled.pace * passed * above_floor * features[:, 1]
    years = np.array([each.year for each in seasons])
    shift, own_spread = _from_own_seasons(known - expected[:-1], features, years)
    # A season far smaller than the others can lead the regression astray, but not the ratio.
    by_ratio = np.log1p(within[-1] * (1 - passed) / max(passed, 1e-9) / floor)
    centre = np.average([expected[-1] + shift, by_ratio], weights=[1 - _BY_RATIO * passed, _BY_RATIO * passed])

    freedom = len(known) - 1 + pooled.seasons
    borrowed = pooled.seasons / freedom
    spread = own_spread ** (1 - borrowed) * pooled.spread**borrowed
    return Remainder(float(centre), float(spread), min(freedom, _MOST_FREEDOM), floor)


def _guides(season: Season, others: list[Season]) -> list[Season]:
    """Without those whose own count ended too soon to show what came after this one's, if they can be spared."""
    usual = np.median([each.fish.cumsum() / each.fish.sum() for each in others], axis=0)

    def cut_short(other: Season) -> bool:
        return other.ended_early() and (other.last <= season.last or 1 - usual[other.last] > _CUT_SHORT)

    kept = [other for other in others if not cut_short(other)]
    return kept if len(kept) >= _ENOUGH else others


def _from_own_seasons(errors: Array, features: Array, years: np.ndarray) -> tuple[float, float]:
    """The last season's likely error and its spread, from the others' errors, by a Gaussian process."""
    apart = np.abs(years[:, None] - years)
    any_mean, noise = 100, np.eye(len(years))
    covariance = np.array(
        [
            any_mean + stray * features @ features.T + drift * _MEMORY**apart * (apart % step == 0) + noise
            for stray, drift, step in _KERNELS
        ]
    )
    among, between, alone = covariance[:, :-1, :-1], covariance[:, :-1, -1], covariance[:, -1, -1]
    precision = np.linalg.inv(among)
    weights = np.einsum("kij,kj->ki", precision, between)
    misfit, freedom = precision @ errors @ errors, len(errors) - 1
    trust = trust_in(freedom, misfit, np.linalg.slogdet(among)[1])
    variance = (alone - (weights * between).sum(1)) * misfit / freedom
    return float(trust @ weights @ errors), float(np.sqrt(trust @ variance))
