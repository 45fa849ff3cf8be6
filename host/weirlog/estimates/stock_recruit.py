"""Ricker's stock and recruitment, and the escapements that give the most yield (Eggers and others 2009)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .inference import Array, chi_square_p
from .result import SEED, Estimate, Interval, NotEstimable
from .ricker import NEAR_MSY, Fit, Regression, near_msy, sustained_yield, u_msy
from .ricker_draws import Curves, Posterior
from .time_series_bias import allowing_for_bias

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


def stock_recruit(
    broods: pd.DataFrame, *, model: str = "ricker", replicates: int = 1000, seed: int = SEED
) -> StockRecruit:
    """R = S exp(alpha (1 - S / beta)), fitted by maximum likelihood with log-normal errors.

    `broods` has `year`, `spawners`, `recruits` and perhaps `fry_stocked`. Alpha and beta are
    corrected for log-normal bias. The headline is S_MSY, with an interval from `replicates` plausible curves.
    The model "auto" is Ricker's, with AR(1) errors if they fit better.
    """
    if model not in (*MODELS, AUTO) or not 20 <= replicates <= 100_000 or seed < 0:
        raise NotEstimable(f"Give a model ({', '.join([*MODELS, AUTO])}), 20 to 100,000 replicates and a seed from 0.")
    broods, warnings = _usable(broods)
    stocked = broods["fry_stocked"].nunique() > 1
    if model == "ricker-fry" and not stocked:
        raise NotEstimable("The ricker-fry model needs a fry_stocked column that differs between years.")
    regressions = {
        name: Regression(broods, terms) for name, (terms, _) in MODELS.items() if stocked or "fry" not in terms
    }
    fits = {name: each.fit() for name, each in regressions.items()}
    models = _compare(regressions, {name: fit.squares for name, fit in fits.items()})
    years_come_in_runs = models.set_index("model").at["ricker-ar1", "p"] < 0.05
    if model == AUTO:
        model = "ricker-ar1" if years_come_in_runs else "ricker"
    regression, fit = regressions[model], fits[model]
    coefficients = fit.coefficients
    alpha = float(coefficients[0] + fit.correction)
    contrast = float(broods["spawners"].max() / broods["spawners"].min())
    if contrast < _LEAST_CONTRAST:
        warnings.append(
            f"Little contrast: the largest escapement is only {contrast:.1f} times the smallest, and 4 is wanted."
        )
    flat = Regression(broods, tuple(term for term in MODELS[model][0] if term != "spawners"))
    dependence = chi_square_p(len(broods) * np.log(flat.fit().squares / fit.squares), 1)
    if dependence > 0.05 and model != "linear":
        warnings.append(f"No density dependence is shown (p = {dependence:.2g}), so any goal from this fit is weak.")
    if years_come_in_runs and model != "ricker-ar1":
        warnings.append("Good and bad years come in runs, so ricker-ar1 fits better and gives a better estimate.")
    curve = StockRecruit(
        method="stock-recruit",
        estimate=None,
        model=model,
        alpha=alpha,
        sigma=float(np.sqrt(fit.squares / (len(broods) - regression.parameters))),
        phi=round(fit.phi, 3) if model == "ricker-ar1" else None,
        gamma=float(-coefficients[2] / coefficients[0]) if model == "ricker-fry" else None,
        contrast=contrast,
        models=models,
        broods=broods[["year", "spawners", "recruits"]].assign(residual=regression.y - regression.x @ coefficients),
        warnings=tuple(warnings),
    )
    if model == "linear" or coefficients[1] <= 0 or alpha <= 0:
        cause = "the stock does not replace itself" if alpha <= 0 else "this fit has no density dependence"
        return replace(curve, warnings=(*warnings, f"There is no S_MSY, because {cause}."))
    return _with_reference_points(curve, regression, fit, _plausible_curves(regression, replicates, seed))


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


def _compare(regressions: dict[str, Regression], squares: dict[str, float]) -> pd.DataFrame:
    years = len(regressions["linear"].y)
    loss = {name: years / 2 * (np.log(2 * np.pi * value / years) + 1) for name, value in squares.items()}
    rows = []
    for name, regression in regressions.items():
        simpler = MODELS[name][1]
        p = chi_square_p(2 * (loss[simpler] - loss[name]), 1) if simpler else np.nan
        rows.append((name, loss[name], 2 * (loss[name] + regression.parameters), simpler or "", p))
    return pd.DataFrame(rows, columns=["model", "negative_log_likelihood", "aic", "against", "p"])


def _plausible_curves(regression: Regression, replicates: int, seed: int) -> Curves:
    random = np.random.default_rng(seed)
    x = regression.x.copy()
    x[:, 2:] /= x[:, 2:].max(0)  # Fry come in millions, and the other columns in ones.
    curves = Posterior(regression.years, x, regression.y).draw(replicates, random)
    return allowing_for_bias(curves, regression.years, x, regression.y, random)


def _with_reference_points(result: StockRecruit, regression: Regression, fit: Fit, curves: Curves) -> StockRecruit:
    scale = result.broods["spawners"].mean()
    alpha, b = result.alpha, float(fit.coefficients[1] / scale)
    rate = float(u_msy(alpha))
    s_msy = rate / b

    alphas, bs = curves.alpha, curves.b / scale
    drawn_rates = u_msy(np.maximum(alphas, 0))
    # A curve with no density dependence has no optimum, which is to say an endless one.
    optima = np.where(bs > 0, drawn_rates / bs, np.inf)
    ci, cautions = _limits(optima, s_msy)
    least_rate, most_rate = np.quantile(drawn_rates, [0.025, 0.975])
    good = (alphas > 0) & (bs > 0)
    below, above = np.quantile(optima[good] if good.any() else s_msy, [0.1587, 0.8413])  # Too long a tail for an SD.

    spawners, rates = np.linspace(0.04, 4, 100) * s_msy, np.linspace(0.01, 0.97, 193)
    yields = sustained_yield(alphas[good], bs[good], spawners[:, None])
    chance = (yields >= NEAR_MSY * sustained_yield(alphas[good], bs[good], optima[good])).sum(1) / len(optima)
    likelihood = regression.likelihood(fit, rates, spawners / scale)
    return replace(
        result,
        estimate=s_msy,
        se=float(above - below) / 2,
        ci=ci,
        beta=alpha / b,
        s_msy=s_msy,
        u_msy=rate,
        msy=float(sustained_yield(alpha, b, s_msy)),
        range=near_msy(alpha, b),
        u_msy_ci=(min(float(least_rate), rate), max(float(most_rate), rate)),
        profile=pd.DataFrame({"spawners": spawners, "likelihood": likelihood.max(0), "chance_of_90_percent": chance}),
        harvest_profile=pd.DataFrame({"harvest_rate": rates, "likelihood": likelihood.max(1)}),
        warnings=(*result.warnings, *cautions),
    )


def _limits(optima: Array, s_msy: float) -> tuple[Interval, list[str]]:
    """The middle 95% of the drawn optima, reaching at least to the estimate, and a warning if they have no top."""
    low, high = np.quantile(optima, [0.025, 0.975], method="inverted_cdf")
    finite = optima[np.isfinite(optima)]
    warnings = []
    if np.isinf(high):
        warnings.append(
            f"{len(optima) - len(finite):,} of {len(optima):,} replicates have no S_MSY. "
            "The interval leaves them out: its top is not known."
        )
    # As the endless optima near 2.5% the top runs away, and this keeps it finite without a jump.
    high = min(high, np.quantile(finite, 0.99)) if len(finite) else s_msy
    return (min(float(low), s_msy), max(float(high), s_msy)), warnings
