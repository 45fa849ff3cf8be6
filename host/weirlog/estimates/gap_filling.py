"""Two ways to guess the fish on days that nobody counted. Each can also guess days that were."""

import itertools

import numpy as np

from .inference import Array

_POWER = 0.4  # Between a square root and a logarithm: big days stop swamping their neighbours.
# Days over which the run rises and falls; weight, days and noise of the pulses on top of it.
_KERNELS = tuple(itertools.product((10, 20), (0.02, 0.08), (1.5, 5), (0, 0.4)))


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
    """A Gaussian process on a power of the counts: a slow run with short pulses on it.

    Sixteen kernels are averaged by the square root of their likelihoods. It gives the median day,
    not the mean, so the sum of many filled days runs a little low; the interval allows for that.
    """

    def __init__(self, days: np.ndarray, fish: Array) -> None:
        self._days, self._values = days, np.maximum(fish, 0) ** _POWER
        covariance = self._covariance(days)
        self._precision = np.linalg.inv(covariance)
        self._weights = self._precision @ self._values
        self._misfit = self._weights @ self._values
        self._log_determinant = np.linalg.slogdet(covariance)[1]

    def predict(self, wanted: np.ndarray) -> Array:
        guesses = np.einsum("kwd,kd->kw", self._covariance(wanted), self._weights)
        trust = _trust(len(self._days), self._misfit, self._log_determinant)
        return np.maximum(trust @ guesses, 0) ** (1 / _POWER)

    def hidden(self, windows: np.ndarray) -> Array:
        block, weights = self._precision[:, windows[:, :, None], windows[:, None, :]], self._weights[:, windows]
        errors = np.linalg.solve(block, weights[..., None])[..., 0]
        misfit = self._misfit[:, None] - (errors * weights).sum(2)
        determinant = self._log_determinant[:, None] + np.linalg.slogdet(block)[1]
        trust = _trust(len(self._days) - windows.shape[1], misfit, determinant)
        return np.maximum(self._values[windows] - (trust[..., None] * errors).sum(0), 0) ** (1 / _POWER)

    def _covariance(self, days: np.ndarray) -> Array:
        apart = np.abs(days[:, None] - self._days)
        lag = np.arange(apart.max() + 1)
        by_lag = [
            np.exp(-0.5 * (lag / run) ** 2) + weight * (np.exp(-lag / pulse) + (noise + 1e-5) * (lag == 0))
            for run, weight, pulse, noise in _KERNELS
        ]
        return np.array(by_lag)[:, apart]


def _trust(size: int, misfit: Array, log_determinant: Array) -> Array:
    likelihood = -0.5 * (size * np.log(np.maximum(misfit, 1e-12)) + log_determinant)
    weights = np.exp((likelihood - likelihood.max(0)) / 2)
    return weights / weights.sum(0)
