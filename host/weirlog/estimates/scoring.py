"""Fits a model of Poisson counts by Fisher's scoring, with a penalty that holds what the counts leave loose."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .inference import Array

Model = Callable[[Array], Array]  # From rows of parameters to rows of figures.

_NUDGE = 1e-6
_LONGEST_STEP = 2.0
_MOST_ROUNDS = 100
_CLOSE_ENOUGH = 1e-4  # Of the log-likelihood still to be gained.
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Fit:
    parameters: Array
    covariance: Array
    log_likelihood: float
    freedom: float  # The parameters that the counts, and not the penalty, settled.

    def of(self, figures: Model) -> tuple[Array, Array]:
        """Figures that follow from the parameters, and their variances by the delta method."""
        values, slopes = _with_slopes(figures, self.parameters)
        return values, np.maximum((self.covariance @ slopes * slopes).sum(0), 0)


def maximise(expected: Model, counts: Array, centre: Array, spread: Array) -> Fit:
    """Each parameter starts at its `centre`, and is penalised as a normal variate of that `spread` would be."""

    def log_likelihood(means: Array) -> float:
        return float(counts @ np.log(np.maximum(means, _TINY)) - means.sum())

    def height(parameters: Array) -> float:
        return log_likelihood(expected(parameters[None])[0]) - (((parameters - centre) / spread) ** 2).sum() / 2

    parameters, reached = centre, height(centre)
    for _ in range(_MOST_ROUNDS):
        means, slopes = _with_slopes(expected, parameters)
        weighted = slopes / np.maximum(means, _TINY)
        information = weighted @ slopes.T
        covariance = np.linalg.inv(information + np.diag(spread**-2)).astype(float)
        uphill = weighted @ (counts - means) - (parameters - centre) / spread**2
        step = covariance @ uphill
        if step @ uphill < _CLOSE_ENOUGH:
            break
        step *= min(1, _LONGEST_STEP / np.abs(step).max())
        while not (there := height(parameters + step)) > reached and np.abs(step).max() > _NUDGE:
            step /= 2
        if not there > reached:
            break
        parameters, reached = parameters + step, there
    return Fit(parameters, covariance, log_likelihood(means), float((covariance * information).sum()))


def _with_slopes(model: Model, parameters: Array) -> tuple[Array, Array]:
    values = model(np.vstack([parameters, parameters + _NUDGE * np.eye(len(parameters))]))
    return values[0], (values[1:] - values[0]) / _NUDGE
