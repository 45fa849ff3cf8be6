"""The bias of a Ricker fit whose spawners are the survivors of its own earlier recruits (Walters 1985).

A lucky brood makes a large escapement, which ordinary luck then follows. That looks like density
dependence, so b comes out too high and S_MSY too low. The bias is measured by replaying the stock's
history with other luck, under the same harvests.
"""

from typing import NamedTuple

import numpy as np

from .inference import Array, Z
from .ricker_draws import PHIS, Curves, Posterior, correlations

# The share of a brood that returns at each age: all at one, or spread about it.
_MATURITIES = (
    *({age: 1.0} for age in range(1, 7)),
    *({age - 1: 0.25, age: 0.5, age + 1: 0.25} for age in range(3, 7)),
)
_LEAST_RUNS = 5
_LEAST_T = 2
_REPLAYS = 200
_FURTHEST = 10  # A replayed escapement stays within this factor of those seen.


class _Feedback(NamedTuple):
    returning: Array  # A row a year: the share of each brood that returns in it. All 0 if any is not in the table.
    power: float  # Escapement goes as the run to this power: 1 at a fixed harvest rate, 0 at a fixed escapement.


def allowing_for_bias(curves: Curves, years: Array, x: Array, y: Array, random: np.random.Generator) -> Curves:
    """The draws, stretched along b so that their 95% limits hold both the corrected ones and their own.

    The bias is itself only roughly known, so neither is given up. Column 1 of `x` is minus the spawners.
    """
    spawners = -x[:, 1]
    if not (feedback := _feedback(years, spawners, spawners * np.exp(y))):
        return curves
    truths = Posterior(years, x, y).draw(_REPLAYS, random)
    truths.coefficients[:, 1] = np.maximum(truths.b, 0)
    replays = Posterior(years, *_replay(truths, feedback, years, x, y, random), PHIS[::3])
    bias = replays.error_of_b(truths.b).mean()
    moves = abs(bias) * (curves.b - curves.b.mean()) / (2 * Z) - bias * curves.b.std() / 2
    with_b = np.cov(curves.coefficients.T)[1]
    return curves._replace(coefficients=curves.coefficients + np.outer(moves, with_b / with_b[1]))


def _feedback(years: Array, spawners: Array, recruits: Array) -> _Feedback | None:
    """From the ages at return whose runs the escapements follow most surely; none if they follow none."""
    ages = np.subtract.outer(years, years)
    best, best_t = None, float(_LEAST_T)
    for maturity in _MATURITIES:
        returning = np.sum([share * (ages == age) for age, share in maturity.items()], axis=0)
        whole = returning.sum(1) == 1
        if whole.sum() < _LEAST_RUNS:
            continue
        (of_runs, shared), (_, of_spawners) = np.cov(np.log(returning[whole] @ recruits), np.log(spawners[whole]))
        t = shared * np.sqrt((whole.sum() - 2) / max(of_runs * of_spawners - shared**2, 1e-12))
        if t > best_t:
            best, best_t = _Feedback(returning * whole[:, None], min(shared / of_runs, 1)), t
    return best


def _replay(
    truths: Curves, feedback: _Feedback, years: Array, x: Array, y: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """The x and y of a brood table for each true curve."""
    spawners = -x[:, 1]
    runs = feedback.returning @ (spawners * np.exp(y))
    least, most = spawners.min() / _FURTHEST, spawners.max() * _FURTHEST
    links = correlations(years, truths.phi)
    shocks = random.standard_normal(links.shape) * np.sqrt(truths.variance[:, None] * (1 - links**2))
    xs, ys, recruits = np.tile(x, (len(links), 1, 1)), np.zeros(links.shape), np.zeros(links.shape)
    errors = np.zeros(len(links))
    for at, run in enumerate(runs):
        if run:
            replayed_run = recruits @ feedback.returning[at]
            xs[:, at, 1] = -np.clip(spawners[at] * (replayed_run / run) ** feedback.power, least, most)
        errors = links[:, at] * errors + shocks[:, at]
        ys[:, at] = (xs[:, at] * truths.coefficients).sum(1) + errors
        recruits[:, at] = -xs[:, at, 1] * np.exp(np.minimum(ys[:, at], 100))
    return xs, ys
