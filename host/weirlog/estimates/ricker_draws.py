"""The Ricker curves that a brood table leaves plausible: a Bayesian regression with AR(1) errors.

The prior is flat in the coefficients, in ln sigma, and in phi from -0.9 to 0.9. Phi is in doubt
whichever model gave the estimate, since a short table can hide runs of good and bad years.
"""

from typing import NamedTuple

import numpy as np

from .inference import Array

PHIS = np.linspace(-0.9, 0.9, 37)
_RIDGE = 1e-10  # So that a column with no spread gives a vast variance, and not an error.
_MOST_VARIANCE = 100  # Far beyond any stock's; it keeps the mean curve's exponent finite.


class Curves(NamedTuple):
    """A row a draw."""

    coefficients: Array
    phi: Array
    variance: Array  # Of ln(R / S) about the curve, which is sigma² / (1 - phi²).

    @property
    def alpha(self) -> Array:
        """The mean curve's."""
        return self.coefficients[:, 0] + self.variance / 2

    @property
    def b(self) -> Array:
        return self.coefficients[:, 1]


class Posterior:
    """Of y = x · coefficients + e. Any axes before the years' hold separate brood tables."""

    def __init__(self, years: Array, x: Array, y: Array, phis: Array = PHIS) -> None:
        links = correlations(years, phis)
        columns = np.concatenate([x, y[..., None]], -1)[..., None, :, :]
        shocks = (columns - links[..., None] * np.roll(columns, 1, -2)) / np.sqrt(1 - links**2)[..., None]
        sums = shocks.swapaxes(-1, -2) @ shocks
        information, crossed = sums[..., :-1, :-1] + _RIDGE * np.eye(x.shape[-1]), sums[..., :-1, -1]
        self._phis, self._freedom = phis, len(years) - x.shape[-1]
        # Each of these has an entry for each phi.
        self._unscaled = np.linalg.inv(information)
        self._best = (self._unscaled @ crossed[..., None])[..., 0]
        self._squares = np.maximum(sums[..., -1, -1] - (self._best * crossed).sum(-1), 1e-12)
        misfit = (
            self._freedom * np.log(self._squares) + np.linalg.slogdet(information)[1] + np.log1p(-(links**2)).sum(1)
        )
        weights = np.exp((misfit.min(-1, keepdims=True) - misfit) / 2)
        self._weights = weights / weights.sum(-1, keepdims=True)

    def draw(self, draws: int, random: np.random.Generator) -> Curves:
        """From one brood table: phi, then the variance given phi, then the coefficients given both."""
        at = random.choice(len(self._phis), draws, p=self._weights)
        variance = np.minimum(self._squares[at] / random.chisquare(self._freedom, draws), _MOST_VARIANCE)
        noise = np.linalg.cholesky(self._unscaled)[at] @ random.standard_normal((draws, self._best.shape[-1], 1))
        return Curves(self._best[at] + np.sqrt(variance)[:, None] * noise[..., 0], self._phis[at], variance)

    def error_of_b(self, true_b: Array) -> Array:
        """How far each brood table's mean b lies above the truth, in its own standard deviations."""
        best = self._best[..., 1]
        mean = (self._weights * best).sum(-1)
        given_phi = self._unscaled[..., 1, 1] * self._squares / (self._freedom - 2)
        return (mean - true_b) / np.sqrt((self._weights * (given_phi + (best - mean[..., None]) ** 2)).sum(-1))


def correlations(years: Array, phis: Array) -> Array:
    """For each phi, that of each brood's error with the one listed before it. The first has none."""
    return np.c_[np.zeros(len(phis)), phis[:, None] ** np.diff(years)]
