"""Ricker's curve, R = S exp(alpha - b S): its least-squares fit, and the yield that it gives."""

from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import lambertw

from .inference import Array
from .result import Interval

NEAR_MSY = 0.9  # Of the most yield.

_Figures = TypeVar("_Figures", float, Array)


class Fit(NamedTuple):
    coefficients: Array  # a, then b for spawners as a share of their mean, then g.
    phi: float
    squares: float
    correction: float  # What turns the median curve's a into the mean curve's alpha.


class Regression:
    """ln(R / S) = a - b S + g F + e, where e may follow last year's by a factor phi."""

    def __init__(self, broods: pd.DataFrame, terms: tuple[str, ...]) -> None:
        spawners = broods["spawners"].to_numpy()
        self.years = broods["year"].to_numpy()
        self.y = np.log(broods["recruits"].to_numpy() / spawners)
        columns = {"spawners": -spawners / spawners.mean(), "fry": broods["fry_stocked"].to_numpy()}
        self.x = np.column_stack([np.ones(len(broods)), *(columns[term] for term in terms if term in columns)])
        self.parameters = 1 + len(terms)
        self._phis = np.linspace(-0.95, 0.95, 381) if "ar1" in terms else np.zeros(1)

    def fit(self) -> Fit:
        columns = self._whitened(self._phis)
        y, x = columns[..., :1], columns[..., 1:]
        coefficients = np.linalg.pinv(x) @ y
        sums = ((y - x @ coefficients) ** 2).sum((1, 2))
        best = sums.argmin()
        phi, squares = float(self._phis[best]), max(float(sums[best]), 1e-12)
        return Fit(coefficients[best, :, 0], phi, squares, squares / (len(self.y) - self.parameters) / 2 / (1 - phi**2))

    def likelihood(self, fit: Fit, rates: Array, optima: Array) -> Array:
        """Relative to the best, for each pair of U_MSY and S_MSY, which together fix the curve."""
        a, b = (rates - np.log(1 - rates) - fit.correction)[:, None], rates[:, None] / optima
        terms = np.stack(np.broadcast_arrays(1.0, -a, -b), -1)
        products = np.einsum("rsi,rsj->rsij", terms, terms).reshape(-1, 9)
        columns = self._whitened(self._phis[::5])
        fixed, free = columns[..., :3], columns[..., 3:]
        fixed = fixed - free @ np.linalg.pinv(free) @ fixed
        squares = ((fixed.swapaxes(1, 2) @ fixed).reshape(-1, 9) @ products.T).min(0).reshape(b.shape)
        return (np.maximum(squares, 1e-12) / fit.squares) ** (-len(self.y) / 2)

    def _whitened(self, phis: Array) -> Array:
        """For each phi, the columns of y and x, less phi times the year before's."""
        columns = np.c_[self.y, self.x]
        year_before = (np.subtract.outer(self.years, self.years) == 1) @ columns
        return columns - phis[:, None, None] * year_before


def u_msy(alpha: _Figures) -> _Figures:
    """The harvest rate at maximum yield, exactly; S_MSY is this over b."""
    return 1 - lambertw(np.exp(1 - alpha)).real


def sustained_yield(alpha: _Figures, b: _Figures, spawners: _Figures) -> _Figures:
    return spawners * np.expm1(alpha - b * spawners)


def near_msy(alpha: float, b: float) -> Interval:
    """The escapements that give 90% of the most yield."""
    s_msy = u_msy(alpha) / b

    def spare(spawners: float) -> float:
        return sustained_yield(alpha, b, spawners) - NEAR_MSY * sustained_yield(alpha, b, s_msy)

    return float(brentq(spare, 0, s_msy)), float(brentq(spare, s_msy, alpha / b))
