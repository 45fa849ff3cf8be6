"""Two ways to guess the fish on days that nobody counted. Each can also guess days that were."""

import itertools
from dataclasses import dataclass

import numpy as np

from .gaussian_process import trust_in
from .inference import Array

# Days over which the run rises and falls; weight and days of the pulses on top of it.
_KERNELS = tuple(itertools.product((12, 24), (0.03, 0.12), (1, 3)))
_PULSE_SHAPE = 1.3  # Between a jagged pulse (1) and a smooth one (2).


@dataclass(frozen=True)
class Lift:
    """From the median day to the mean. The variance is the season's average, but busy days vary more than quiet."""

    variances: float  # How many are added.
    most: float  # As a share of the median.

    def mean(self, root: Array, variance: Array) -> Array:
        median = np.maximum(root, 0) ** 2
        return median + np.clip(self.variances * variance, 0, self.most * median)


LIFT = Lift(variances=2, most=0.4)  # From `python -m tests.benchmarks.refit`.


class Linear:
    """The agency's rule: a line between the means of two counted days on each side."""

    def __init__(self, days: np.ndarray, fish: Array) -> None:
        self._days, self._fish = days, fish

    def predict(self, wanted: np.ndarray) -> Array:
        return self._line(wanted, np.searchsorted(self._days, wanted), np.searchsorted(self._days, wanted))

    def hidden(self, windows: np.ndarray) -> Array:
        """Each row of `windows` indexes a run of counted days, guessed as if they were missed."""
        return self._line(self._days[windows], windows[:, :1], windows[:, -1:] + 1)

    def _line(self, wanted: np.ndarray, start: np.ndarray, stop: np.ndarray) -> Array:
        size = len(self._days)
        left = np.where(start > 0, start - 1, stop)  # At an end of the season the one side serves for both.
        right = np.where(stop < size, stop, left)
        before = (self._fish[left] + self._fish[np.where(start > 1, start - 2, left)]) / 2
        after = (self._fish[right] + self._fish[np.where(stop < size - 1, stop + 1, right)]) / 2
        before, after = np.where(start > 0, before, after), np.where(stop < size, after, before)
        along = (wanted - self._days[left]) / np.maximum(self._days[right] - self._days[left], 1)
        return np.maximum(before + (after - before) * along, 0)


class Smooth:
    """A Gaussian process on the square roots of the counts: a slow run with short pulses on it.

    Eight kernels are averaged. The square of its guess is the median day, which would leave a sum of days short,
    so its variance is added to give the mean.
    """

    def __init__(self, days: np.ndarray, fish: Array, lift: Lift = LIFT) -> None:
        self._days, self._roots, self._lift = days, np.sqrt(np.maximum(fish, 0)), lift
        covariance = _covariance(days, days)
        self._precision = np.linalg.inv(covariance)
        self._weights = self._precision @ self._roots
        self._misfit = self._weights @ self._roots
        self._log_determinant = np.linalg.slogdet(covariance)[1]

    def predict(self, wanted: np.ndarray) -> Array:
        between, size = _covariance(wanted, self._days), len(self._days)
        roots = np.einsum("kwd,kd->kw", between, self._weights)
        unexplained = _covariance(wanted[:1], wanted[:1])[:, 0] - (between @ self._precision * between).sum(2)
        trust = trust_in(size, self._misfit, self._log_determinant)
        return self._lift.mean(trust @ roots, trust * self._misfit / size @ unexplained)

    def hidden(self, windows: np.ndarray) -> Array:
        block, weights = self._precision[:, windows[:, :, None], windows[:, None, :]], self._weights[:, windows]
        unexplained, size = np.linalg.inv(block), len(self._days) - windows.shape[1]
        errors = np.einsum("kwij,kwj->kwi", unexplained, weights)
        misfit = self._misfit[:, None] - (errors * weights).sum(2)
        trust = trust_in(size, misfit, self._log_determinant[:, None] + np.linalg.slogdet(block)[1])
        roots = self._roots[windows] - np.einsum("kw,kwi->wi", trust, errors)
        return self._lift.mean(roots, np.einsum("kw,kwii->wi", trust * misfit / size, unexplained))


def _covariance(days: np.ndarray, others: np.ndarray) -> Array:
    apart = np.abs(days[:, None] - others)
    lag = np.arange(apart.max() + 1)
    by_lag = [
        np.exp(-0.5 * (lag / run) ** 2) + weight * np.exp(-((lag / pulse) ** _PULSE_SHAPE))
        for run, weight, pulse in _KERNELS
    ]
    return np.array(by_lag)[:, apart]
