"""Ricker's stock and recruitment, and the escapements that give the most yield (Eggers and others 2009)."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import lambertw

from .inference import Array, chi_square_p
from .result import SEED, Estimate, Interval, NotEstimable

# model: (the terms it adds to the linear one, the simpler model that it is tested against)
MODELS = {
    "linear": ((), None),
    "ricker": (("spawners",), "linear"),
    "ricker-fry": (("spawners", "fry"), "ricker"),
    "ricker-ar1": (("spawners", "ar1"), "ricker"),
}
AUTO = "auto"
_LEAST_YEARS = 6
_LEAST_CONTRAST = 4

_Figures = TypeVar("_Figures", float, Array)


@dataclass(frozen=True, kw_only=True, eq=False)
class StockRecruit(Estimate):
    model: str
    alpha: float
    sigma: float
    contrast: float
    models: pd.DataFrame
    broods: pd.DataFrame
    beta: float | None = None
    phi: float | None = None
    gamma: float | None = None
    s_msy: float | None = None
    u_msy: float | None = None
    msy: float | None = None
    range: Interval | None = None
    u_msy_ci: Interval | None = None
    profile: pd.DataFrame | None = None
    harvest_profile: pd.DataFrame | None = None


class _Regression:
    """ln(R / S) = a - b S + g F + e, where e may follow last year's by a factor phi."""

    def __init__(self, broods: pd.DataFrame, terms: tuple[str, ...]) -> None:
        self.y = np.log(broods["recruits"] / broods["spawners"]).to_numpy()
        columns = {"spawners": -broods["spawners"] / broods["spawners"].mean(), "fry": broods["fry_stocked"]}
        self.x = np.column_stack([np.ones(len(broods)), *(columns[term] for term in terms if term in columns)])
        years = broods["year"].to_numpy()
        self.lag = (np.subtract.outer(years, years) == 1).astype(float)
        self.phis = np.linspace(-0.95, 0.95, 381) if "ar1" in terms else np.zeros(1)
        self.parameters = 1 + len(terms)

    def whitened(self, phi: float) -> Array:
        return np.eye(len(self.y)) - phi * self.lag

    def fit(self, ys: Array) -> tuple[Array, Array, Array]:
        """Coefficients, phi and the sum of squares for each row of `ys`."""
        best, phis, coefficients = np.full(len(ys), np.inf), np.zeros(len(ys)), np.zeros((len(ys), self.x.shape[1]))
        for phi in self.phis:
            x, y = self.whitened(phi) @ self.x, ys @ self.whitened(phi).T
            trial = y @ np.linalg.pinv(x).T
            squares = ((y - trial @ x.T) ** 2).sum(1)
            better = squares < best
            best[better], phis[better], coefficients[better] = squares[better], phi, trial[better]
        return coefficients, phis, np.maximum(best, 1e-12)

    def correction(self, phi: Array, squares: Array) -> Array:
        """What turns the median curve's alpha into the mean curve's."""
        return squares / (len(self.y) - self.parameters) / 2 / (1 - phi**2)


def stock_recruit(
    broods: pd.DataFrame, *, model: str = "ricker", replicates: int = 1000, seed: int = SEED
) -> StockRecruit:
    """R = S exp(alpha (1 - S / beta)), fitted by maximum likelihood with log-normal errors.

    `broods` has `year`, `spawners`, `recruits` and perhaps `fry_stocked`. Alpha and beta are
    corrected for log-normal bias. The headline is S_MSY, with an interval from resampled residuals.
    The model "auto" is Ricker's, with AR(1) errors if they fit better.
    """
    if model not in (*MODELS, AUTO) or not 20 <= replicates <= 100_000 or seed < 0:
        raise NotEstimable(f"Give a model ({', '.join([*MODELS, AUTO])}), 20 to 100,000 replicates and a seed from 0.")
    broods, warnings = _usable(broods)
    stocked = broods["fry_stocked"].nunique() > 1
    if model == "ricker-fry" and not stocked:
        raise NotEstimable("The ricker-fry model needs a fry_stocked column that differs between years.")
    regressions = {
        name: _Regression(broods, terms) for name, (terms, _) in MODELS.items() if stocked or "fry" not in terms
    }
    fits = {name: each.fit(each.y[None]) for name, each in regressions.items()}
    models = _compare(regressions, {name: float(fit[2][0]) for name, fit in fits.items()})
    years_come_in_runs = models.set_index("model").at["ricker-ar1", "p"] < 0.05
    if model == AUTO:
        model = "ricker-ar1" if years_come_in_runs else "ricker"
    regression, (coefficients, phi, squares) = regressions[model], fits[model]
    alpha = float(coefficients[0, 0] + regression.correction(phi, squares)[0])
    scale, contrast = broods["spawners"].mean(), float(broods["spawners"].max() / broods["spawners"].min())
    if contrast < _LEAST_CONTRAST:
        warnings.append(
            f"Little contrast: the largest escapement is only {contrast:.1f} times the smallest, and 4 is wanted."
        )
    flat = _Regression(broods, tuple(term for term in MODELS[model][0] if term != "spawners"))
    dependence = chi_square_p(len(broods) * np.log(flat.fit(flat.y[None])[2][0] / squares[0]), 1)
    if dependence > 0.05 and model != "linear":
        warnings.append(f"No density dependence is shown (p = {dependence:.2g}), so any goal from this fit is weak.")
    if years_come_in_runs and model != "ricker-ar1":
        warnings.append("Good and bad years come in runs, so ricker-ar1 fits better and this interval is too narrow.")
    curve = StockRecruit(
        method="stock-recruit",
        estimate=None,
        model=model,
        alpha=alpha,
        sigma=float(np.sqrt(squares[0] / (len(broods) - regression.parameters))),
        phi=round(float(phi[0]), 3) if model == "ricker-ar1" else None,
        gamma=float(-coefficients[0, 2] / coefficients[0, 0]) if model == "ricker-fry" else None,
        contrast=contrast,
        models=models,
        broods=broods[["year", "spawners", "recruits"]].assign(residual=regression.y - regression.x @ coefficients[0]),
        warnings=tuple(warnings),
    )
    if model == "linear" or coefficients[0, 1] <= 0 or alpha <= 0:
        cause = "the stock does not replace itself" if alpha <= 0 else "this fit has no density dependence"
        return replace(curve, warnings=(*warnings, f"There is no S_MSY, because {cause}."))
    return _with_reference_points(curve, regression, fits[model], scale, replicates, seed)


def _usable(broods: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    table = broods.reindex(columns=["year", "spawners", "recruits", "fry_stocked"]).astype(float)
    table = table.fillna({"fry_stocked": 0}).astype({"year": int}).sort_values("year")
    if len(repeated := table["year"][table["year"].duplicated()]):
        raise NotEstimable(f"Brood year {repeated.iloc[0]} appears twice.")
    if len(zero := table["year"][(table["spawners"] <= 0) | (table["recruits"] <= 0)]):
        raise NotEstimable(
            f"Brood year {zero.iloc[0]} has zero spawners or recruits, which a Ricker curve cannot fit. "
            "If the figure is unknown, leave its cell blank."
        )
    known = table.dropna().reset_index(drop=True)
    if len(known) < _LEAST_YEARS or known["spawners"].nunique() < 2:
        raise NotEstimable(
            f"Too few years: {_LEAST_YEARS} with differing spawners are needed, and {len(known)} are complete."
        )
    absent = sorted(set(range(table["year"].min(), table["year"].max() + 1)) - set(known["year"]))
    warnings = []
    if absent:
        warnings.append(f"Brood years with a missing figure are left out: {', '.join(map(str, absent))}.")
    return known, warnings


def _compare(regressions: dict[str, _Regression], squares: dict[str, float]) -> pd.DataFrame:
    years = len(regressions["linear"].y)
    loss = {name: years / 2 * (np.log(2 * np.pi * value / years) + 1) for name, value in squares.items()}
    rows = []
    for name, regression in regressions.items():
        simpler = MODELS[name][1]
        p = chi_square_p(2 * (loss[simpler] - loss[name]), 1) if simpler else np.nan
        rows.append((name, loss[name], 2 * (loss[name] + regression.parameters), simpler or "", p))
    return pd.DataFrame(rows, columns=["model", "negative_log_likelihood", "aic", "against", "p"])


def _u_msy(alpha: _Figures) -> _Figures:
    """The harvest rate at maximum yield, exactly; S_MSY is this over b."""
    return 1 - lambertw(np.exp(1 - alpha)).real


def _yield(alpha: _Figures, b: _Figures, spawners: _Figures) -> _Figures:
    return spawners * np.expm1(alpha - b * spawners)


def _near_msy(alpha: float, b: float) -> Interval:
    """The escapements that give 90% of the most yield."""
    s_msy = _u_msy(alpha) / b

    def spare(spawners: float) -> float:
        return _yield(alpha, b, spawners) - 0.9 * _yield(alpha, b, s_msy)

    return float(brentq(spare, 0, s_msy)), float(brentq(spare, s_msy, alpha / b))


def _with_reference_points(
    result: StockRecruit,
    regression: _Regression,
    fit: tuple[Array, Array, Array],
    scale: float,
    replicates: int,
    seed: int,
) -> StockRecruit:
    coefficients, phi, squares = fit
    correction = regression.correction(phi, squares)
    alpha, b = result.alpha, float(coefficients[0, 1] / scale)
    s_msy = float(_u_msy(alpha) / b)

    years, whiten, curve = len(regression.y), regression.whitened(phi[0]), regression.x @ coefficients[0]
    shocks = whiten @ (regression.y - curve) * np.sqrt(years / (years - regression.parameters))
    drawn = np.random.default_rng(seed).choice(shocks - shocks.mean(), (replicates, years))
    again, phis, sums = regression.fit(curve + drawn @ np.linalg.inv(whiten).T)
    alphas, bs = again[:, 0] + regression.correction(phis, sums), again[:, 1] / scale
    good = (alphas > 0) & (bs > 0)
    alphas, bs = alphas[good, None], bs[good, None]
    optima = _u_msy(alphas) / bs
    # A replicate with no density dependence has no optimum, which is to say an endless one.
    ranked = np.sort(np.r_[optima[:, 0], np.where(again[~good, 1] > 0, 0, np.inf)])
    low, high = ranked[[int(0.025 * replicates), int(0.975 * replicates)]]
    cautions = []
    if not np.isfinite(high):
        low, high = np.quantile(optima, [0.025, 0.975])
        high = max(high, s_msy)
        cautions.append(
            f"{(~good).sum():,} of {replicates:,} replicates have no S_MSY. "
            "The interval leaves them out: its top is not known."
        )
    spawners = np.linspace(0.04, 4, 100) * s_msy
    chance = (_yield(alphas, bs, spawners) >= 0.9 * _yield(alphas, bs, optima)).sum(0) / replicates
    rates = np.linspace(0.01, 0.97, 193)
    likelihood = (_profile(regression, correction[0], rates, spawners / scale) / squares[0]) ** (-years / 2)
    below, above = np.quantile(optima, [0.1587, 0.8413])  # The tail is too long for a variance.
    least_rate, most_rate = np.quantile(_u_msy(alphas), [0.025, 0.975])
    return replace(
        result,
        estimate=s_msy,
        se=float(above - below) / 2,
        ci=(float(low), float(high)),
        beta=alpha / b,
        s_msy=s_msy,
        u_msy=float(_u_msy(alpha)),
        msy=float(_yield(alpha, b, s_msy)),
        range=_near_msy(alpha, b),
        u_msy_ci=(float(least_rate), float(most_rate)),
        profile=pd.DataFrame({"spawners": spawners, "likelihood": likelihood.max(0), "chance_of_90_percent": chance}),
        harvest_profile=pd.DataFrame({"harvest_rate": rates, "likelihood": likelihood.max(1)}),
        warnings=(*result.warnings, *cautions),
    )


def _profile(regression: _Regression, correction: float, rates: Array, optima: Array) -> Array:
    """The least sum of squares for each pair of U_MSY and S_MSY, which together fix the curve."""
    a, b = (rates - np.log(1 - rates) - correction)[:, None], rates[:, None] / optima
    terms = np.stack(np.broadcast_arrays(1.0, -a, -b), -1)
    best = np.full(b.shape, np.inf)
    for phi in regression.phis[::5]:
        columns = regression.whitened(phi) @ np.c_[regression.y, regression.x]
        free = columns[:, 3:]
        columns = columns[:, :3] - free @ np.linalg.pinv(free) @ columns[:, :3]
        best = np.minimum(best, (terms @ (columns.T @ columns) * terms).sum(-1))
    return np.maximum(best, 1e-12)
