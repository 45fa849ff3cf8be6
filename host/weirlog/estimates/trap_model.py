"""A run and a trap's efficiency that both change smoothly, after Bonner and Schwarz (2011).

The logarithm of the smolts passing and the logit of the efficiency are two Gaussian processes, and
the catch and the recaptures are counts that follow from them. Near the likeliest curves the counts
are treated as normal (Laplace's method), so that each setting of the smoothness is one linear solve.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .inference import Array
from .trap import Trap

# The settings, which are log-normal beforehand: each one's median, and the spread of its logarithm.
_SETTINGS = np.array(
    [
        (1.2, 0.7),  # How far the run swings from a bell.
        (0.37, 0.6),  # The share of the season that such a swing lasts.
        (0.165, 1.0),  # How far one stratum's smolts stray from the run.
        (0.2, 1.0),  # How far the efficiency drifts through the season.
        (0.24, 0.8),  # How far one stratum's efficiency strays from that.
    ]
)
_USUAL, _SPREAD = np.log(_SETTINGS[:, 0]), _SETTINGS[:, 1]
_DRIFT_LASTS = 0.3  # Of the season.
_AT_THE_PEAK = 1.5  # How far the efficiency may differ then. High water brings both smolts and a poor catch.
_ROUNDS, _TRIED, _KEPT, _DRAWS = 3, 160, 24, 7200
_LONG = 50  # Strata. More take longer, and settle the settings better, so fewer of those are tried.


@dataclass(frozen=True, eq=False)
class Curves:
    """Draws of what the counts allow: a row each, and a column for each stratum."""

    smolts: Array
    efficiency: Array


@dataclass(frozen=True, eq=False)
class _Linear:
    """Each count as a normal observation of a weighted sum of the curves, which are taken from their centre."""

    rows: Array
    values: Array
    variances: Array

    def covariance(self, of_curves: Array) -> Array:
        return self.rows @ of_curves @ self.rows.T + np.diag(self.variances)


class _Model:
    """The curves are one vector: the run in each stratum, and then the efficiency in each."""

    def __init__(self, trap: Trap) -> None:
        self._size, self._fished = len(trap.strata), ~np.isnan(trap.catch)
        self._catch, self._marked, self._back = trap.catch[self._fished], trap.marked, trap.back
        self._shares, self._days = trap.where_recaptured(), trap.days
        self._times = (trap.days.cumsum() - trap.days / 2) / trap.days.sum()
        self._first_of_week = np.array([trap.strata.index(week) for week in trap.strata])
        self._busy = np.zeros(self._size)
        pooled = (self._back.sum() + 0.5) / (self._marked.sum() + 1)
        rates = np.log((self._catch + 0.5) / pooled / trap.days[self._fished])
        efficiency = np.full(self._size, special.logit(pooled))
        self._centre = np.r_[rates.mean() + np.log(trap.days), efficiency]
        self._curves = np.r_[np.interp(self._times, self._times[self._fished], rates) + np.log(trap.days), efficiency]

    def tie_efficiency_to_the_run(self) -> None:
        """Otherwise the peak's efficiency is drawn towards that of weeks with few smolts."""
        self.settle(self.covariances(_USUAL[None])[0])
        rates = np.exp(self._curves[: self._size]) / self._days
        self._busy = _AT_THE_PEAK * rates / rates.max()

    def covariances(self, settings: Array) -> Array:
        swing, lasting, pulses, drift, noise = np.exp(settings).T[:, :, None, None]
        size, apart, middle = self._size, np.abs(self._times - self._times[:, None]), 2 * self._times - 1
        bell = 25 + 4 * np.outer(middle, middle) + 9 * np.outer(middle**2, middle**2)
        far = np.sqrt(5) * apart / lasting
        both = np.zeros((len(settings), 2 * size, 2 * size))
        both[:, :size, :size] = bell + swing**2 * (1 + far + far**2 / 3) * np.exp(-far) + pulses**2 * np.eye(size)
        own = 4 + np.outer(self._busy, self._busy) + drift**2 * np.exp(-apart / _DRIFT_LASTS) + noise**2 * np.eye(size)
        both[:, size:, size:] = own[:, self._first_of_week[:, None], self._first_of_week]  # A week has one efficiency.
        return both

    def settle(self, covariance: Array) -> _Linear:
        """Move to the likeliest curves, and give the counts as they look from there."""
        for _ in range(50):
            linear = self._linear()
            weights = np.linalg.solve(linear.covariance(covariance), linear.values)
            step = np.clip(self._centre + covariance @ (weights @ linear.rows) - self._curves, -1, 1)
            self._curves = self._curves + step
            if np.abs(step).max() < 1e-3:
                break
        return linear

    def draws(self, covariance: Array, how_many: int, random: np.random.Generator) -> Array:
        linear = self.settle(covariance)
        across = linear.rows @ covariance
        sizes, ways = np.linalg.eigh(covariance - across.T @ np.linalg.solve(linear.covariance(covariance), across))
        return self._curves + _mirrored(random, how_many, len(sizes)) @ (ways * np.sqrt(sizes.clip(0))).T

    def _linear(self) -> _Linear:
        """A trial's efficiency is the harmonic mean over its recaptures' strata, whatever its travel times were."""
        smolts, efficiency = np.exp(self._curves[: self._size]), special.expit(self._curves[self._size :])
        missed, passed_for_each = 1 - efficiency, self._shares / efficiency
        chance = 1 / passed_for_each.sum(1)
        of_catch = np.c_[np.eye(self._size), np.diag(missed)][self._fished]
        of_trials = np.c_[np.zeros_like(self._shares), passed_for_each * missed * chance[:, None]]
        rows = np.r_[of_catch, of_trials]
        means = np.r_[(smolts * efficiency)[self._fished], self._marked * chance]
        values = rows @ (self._curves - self._centre) + np.r_[self._catch, self._back] / means - 1
        return _Linear(rows, values, np.r_[missed[self._fished], 1 - chance] / means + 1e-8)


def smooth(trap: Trap, random: np.random.Generator) -> Curves:
    model = _Model(trap)
    model.tie_efficiency_to_the_run()
    settings = _likely_settings(model, float(np.clip((_LONG / len(trap.strata)) ** 2, 0.25, 1)), random)
    each = _DRAWS // len(settings)
    draws = np.concatenate([model.draws(covariance, each, random) for covariance in model.covariances(settings)])
    smolts, efficiency = np.hsplit(draws, 2)
    return Curves(np.fmax(np.exp(smolts), trap.catch), special.expit(efficiency))


def _likely_settings(model: _Model, effort: float, random: np.random.Generator) -> Array:
    """By importance sampling, in which each round looks where the last found the weight."""
    centre, root = _USUAL, np.diag(_SPREAD)
    for _ in range(_ROUNDS):
        linear = model.settle(model.covariances(centre[None])[0])
        normal = _mirrored(random, round(effort * _TRIED), len(centre))
        settings = centre + normal @ root.T
        observed = linear.covariance(model.covariances(settings))
        misfit = np.linalg.solve(observed, linear.values) @ linear.values + np.linalg.slogdet(observed)[1]
        weights = special.softmax(((normal**2).sum(1) - (((settings - _USUAL) / _SPREAD) ** 2).sum(1) - misfit) / 2)
        centre = weights @ settings
        room = np.diag(_SPREAD**2) * (0.02 + weights @ weights)  # More where few settings had the weight.
        root = np.linalg.cholesky(1.3 * np.cov(settings.T, aweights=weights, ddof=0) + room)
    order, kept = settings.sum(1).argsort(), round(effort * _KEPT)
    return settings[order][np.searchsorted(weights[order].cumsum(), (np.arange(kept) + 0.5) / kept)]


def _mirrored(random: np.random.Generator, rows: int, columns: int) -> Array:
    """Normal draws whose mean is exactly zero."""
    half = random.standard_normal((rows // 2, columns))
    return np.r_[half, -half]
