"""How far stream counts stray from the fish that were there, judged by their scatter about a smooth run.

The cube root of a curve is taken for a bell, plus smooth departures from it (a Gaussian process), plus an error in
proportion to the count. Every size of departure and of error is weighed by how well it explains the counts, so a few
surveys, which cannot tell a second peak from a bad count, leave the error anywhere that is `_LIKELY`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from .inference import Array

_USUAL, _USUAL_FREEDOM = 0.2, 4  # The CV where the counts can say nothing, and what it is worth.
_LIKELY = 0.05, 0.55  # Before any count is seen, a CV outside these is the less likely the further out,
_FALLING = 0.5, 0.25  # by these standard deviations of its log.
_CVS = np.geomspace(0.01, 1, 41)
_ROOT = 1 / 3
_DEPARTURES = (0.01, 0.04, 0.12)  # From the bell, as shares of the peak's root,
_LENGTHS = (0.5, 0.8, 1.3)  # and how long they last, in standard deviations of the run.
_RAGGED = 0.01  # No smooth run follows the last few fish.
_OWN_SHARES = np.array([1, 1, 1, 0.5])  # Of the variance, what observers who walk together may not have in common.


@dataclass(frozen=True, eq=False)
class Curve:
    days: Array
    live: Array
    disagreement: Array  # The variance of the observers' mean; NaN where there was only one.

    @property
    def from_middle(self) -> Array:
        """Each survey's days after the run's mean date."""
        return self.days - self._mean(self.days)

    @property
    def width(self) -> float:
        """The standard deviation of the run, in days."""
        return float(np.sqrt(self._mean(self.from_middle**2)))

    def _mean(self, values: Array) -> float:
        fish_days = self.live * np.gradient(self.days) if len(self.days) > 1 else self.live
        return float(fish_days @ values / fish_days.sum()) if fish_days.any() else 0


@dataclass(frozen=True)
class CountError:
    cv: float
    freedom: float


def count_error(curves: Sequence[Curve]) -> CountError:
    """One CV for all the curves, with the degrees of freedom that it is worth."""
    evidence = sum((_by_scatter(curve) for curve in curves if np.count_nonzero(curve.live) > 3), _by_observers(curves))
    if not evidence.any():
        return CountError(_USUAL, _USUAL_FREEDOM)
    outside = np.log(_CVS / np.clip(_CVS, *_LIKELY)) / np.where(_CVS < _USUAL, *_FALLING)
    weight = special.softmax(evidence - outside**2 / 2)
    log_cv = weight @ np.log(_CVS)
    spread = weight @ (np.log(_CVS) - log_cv) ** 2
    # The log of a standard deviation on f degrees of freedom has a variance near 1/2(f - 1), and a bias near 1/2f.
    freedom = max(1 + 1 / (2 * max(spread, 1e-4)), 2)
    return CountError(float(np.exp(log_cv - 1 / (2 * freedom))), float(freedom))


def _by_scatter(curve: Curve) -> Array:
    """The log likelihood of each CV."""
    peak = curve.live.max()
    root = (curve.live / peak) ** _ROOT
    when = curve.from_middle / curve.width
    bell = np.exp(-_ROOT * when**2 / 2)
    bells = bell[:, None] * when[:, None] ** np.arange(3) * [1, 0.3, 0.2]  # Taller, later or wider.
    whole_fish = _ROOT * peak**-_ROOT * (curve.live + 1) ** (_ROOT - 1) / 2
    ragged = np.diag((_RAGGED * (1 - root)) ** 2 + whole_fish**2)
    error = _ROOT * np.maximum(np.convolve(np.pad(root, 1, "edge"), [0.25, 0.5, 0.25], "valid"), 0.05)
    likelihoods = []
    for length in _LENGTHS:
        alike = np.exp(-0.5 * ((when[:, None] - when) / length) ** 2)
        for departure in _DEPARTURES:
            run = bells @ bells.T + departure**2 * alike + ragged
            sizes, shapes = np.linalg.eigh(run / np.outer(error, error))
            variances = np.maximum(sizes, 0) + _CVS[:, None] ** 2
            likelihoods.append(-0.5 * (np.log(variances) + (root / error @ shapes) ** 2 / variances).sum(1))
    return special.logsumexp(likelihoods, axis=0)


def _by_observers(curves: Sequence[Curve]) -> Array:
    """The log likelihood of each CV. Observers who agree may still be wrong together, as in muddy water."""
    ratios = []
    for curve in curves:
        compared = ~np.isnan(curve.disagreement) & (curve.live > 0.1 * curve.live.max())
        ratios += list(curve.disagreement[compared] / curve.live[compared] ** 2)
    if not any(ratios):  # The same count every time was agreed on, or copied.
        return np.zeros(len(_CVS))
    variances = _OWN_SHARES[:, None] * _CVS**2
    return special.logsumexp(-0.5 * (len(ratios) * np.log(variances) + sum(ratios) / variances), axis=0)
