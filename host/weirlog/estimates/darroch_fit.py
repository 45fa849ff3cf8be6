"""The maximum of Darroch's likelihood, for one pooling of the strata."""

from dataclasses import dataclass

import numpy as np

from .inference import Array
from .strata import Strata

_MOST_ROUNDS = 30_000
_NONE_MISSED = 1e-5  # Odds below which a stratum's chance of capture is 1.


class NoFit(Exception):
    """The argument says what is wrong with this pooling."""


@dataclass(frozen=True, eq=False)
class Fit:
    by_release: bool
    caught: Array
    odds: Array  # Fish missed for each one caught.
    covariance: Array  # Of the strata's populations.
    chi_square: float
    freedom: int
    at_the_limit: np.ndarray  # Whether each stratum's chance of capture is held at 1.

    @property
    def sizes(self) -> Array:
        return self.caught * (1 + self.odds)


def fitted(data: Strata) -> Fit:
    """The model is symmetric in its two events, so more rows than columns are fitted transposed."""
    never = data.marked - data.recaptured.sum(1)
    by_release = len(data.releases) <= len(data.recoveries)
    both, first, second = (
        (data.recaptured, never, data.unmarked) if by_release else (data.recaptured.T, data.unmarked, never)
    )
    used = both.sum(0) + second > 0
    both, second = both[:, used], second[used]
    if np.linalg.matrix_rank(both) < len(both):
        raise NoFit("singular: a stratum has no recaptures, or two have the same pattern of them")
    odds, expected = _within_limits(both, second)
    predicted = odds @ expected
    filled = expected > 1e-9
    chi_square = ((both - expected)[filled] ** 2 / expected[filled]).sum()
    chi_square += ((second - predicted) ** 2 / np.maximum(predicted, 1e-9)).sum()
    # The counts are taken as Poisson, and the populations' own Poisson variance is then removed.
    noise = np.maximum(predicted + odds**2 @ expected, 1e-9)
    free = (odds > 0) | ~second.any()  # As in SPAS, a chance that is held at 1 has no variance.
    spread = np.zeros((len(both), len(both)))
    spread[np.ix_(free, free)] = np.linalg.inv(expected[free] / noise @ expected[free].T)
    caught = first + both.sum(1)
    covariance = np.outer(first, first) * spread + np.diag(first * (1 + odds) * odds)
    return Fit(by_release, caught, odds, covariance, float(chi_square), both.shape[1] - int(free.sum()), ~free)


def _within_limits(both: Array, second: Array) -> tuple[Array, Array]:
    """A stratum that would need a chance of capture above 1 is held there, and the others account for the unmarked."""
    odds, expected, free = np.zeros(len(both)), both.copy(), np.full(len(both), second.any())
    while free.any():
        odds[free], expected[free] = _maximise(both[free], second)
        lowest = np.flatnonzero(free)[odds[free].argmin()]
        if odds[lowest] >= _NONE_MISSED:
            break
        odds[lowest], expected[lowest], free[lowest] = 0, both[lowest], False
    return odds, expected


def _maximise(both: Array, second: Array) -> tuple[Array, Array]:
    """By EM: share each column's unmarked fish among the rows, and re-estimate from the shares."""
    if both.shape[0] == both.shape[1] and ((exact := np.linalg.solve(both.T, second)) > 0).all():
        return exact.astype(float), both
    recaptured = both.sum(1)

    def improve(guess: Array) -> Array:
        """The first column is the odds, and the others are the expected recaptures."""
        weights = guess[:, 1:] * guess[:, :1]
        shares = weights * (second / np.maximum(weights.sum(0), 1e-300))
        odds = (shares.sum(1) / recaptured)[:, None]
        return np.hstack([odds, (both + shares) / (1 + odds)])

    guess = improve(np.c_[np.full(len(both), max(second.sum(), 1e-9) / both.sum()), both + 0.01])
    for _ in range(_MOST_ROUNDS):
        twice = improve(once := improve(guess))
        odds = twice[:, 0]
        if (np.abs(odds - once[:, 0]) <= 1e-9 * odds).all() or odds.min() < _NONE_MISSED:
            return odds, twice[:, 1:]
        # EM crawls along a ridge, so leap ahead (Varadhan and Roland's SQUAREM), at most halving anything.
        step, bend = once - guess, twice - 2 * once + guess
        stride = np.linalg.norm(step) / max(np.linalg.norm(bend), 1e-6 * np.linalg.norm(step))
        while stride > 1 and ((leap := guess + 2 * stride * step + stride**2 * bend)[:, 0] < odds / 2).any():
            stride /= 2
        guess = improve(np.maximum(leap, twice / 2)) if stride > 1 else twice
    raise NoFit("too flat to find a maximum")
