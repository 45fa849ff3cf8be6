"""A closed population from several samples (Schnabel 1938; Schumacher and Eschmeyer 1943)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from .inference import Array, Z, chi_square_p, t_quantile
from .result import Estimate, Interval, NotEstimable

_FEW = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class Schnabel(Estimate):
    recaptured: int
    unadjusted: float
    schumacher_eschmeyer: float
    schumacher_eschmeyer_ci: Interval | None
    closure_p: float | None
    samples: pd.DataFrame


def schnabel(samples: pd.DataFrame) -> Schnabel:
    """N = Σ n M / (Σ m + 1), for n `caught`, m `recaptured` and M marks `at_large` before each `sample`.

    Without `at_large`, the marks are summed from `newly_marked`, or from all that were `returned`
    with a mark; or else every fish caught is taken to be returned with one. Assumes that no fish
    comes, goes or dies, that marks last, and that all are equally easy to catch.
    """
    caught, back = samples["caught"].to_numpy(float), samples["recaptured"].astype(float).fillna(0).to_numpy()
    names = samples["sample"].to_numpy() if "sample" in samples else np.arange(len(samples)) + 1
    at_large = _at_large(samples, caught, back)
    for most, what in ((caught, "fish caught"), (at_large, "marks at large")):
        if (over := ~((back >= 0) & (back <= most))).any():
            raise NotEstimable(f"Sample {names[over.argmax()]} has more recaptures than {what}. Check the numbers.")
    if not (recaptured := back.sum()):
        raise NotEstimable("There are no recaptures, so the population has no upper limit. Take more samples.")
    chances, seen = caught @ at_large, (at_large + caught - back).max()
    estimate, unadjusted = max(chances / (recaptured + 1), seen), max(chances / recaptured, seen)

    def variances(population: float) -> Array:
        """Of each sample's recaptures."""
        share = at_large / population
        return caught * share * (1 - share) * (population - caught) / max(population - 1, 1)

    def score(population: float, z: float) -> float:
        return chances / population - recaptured - z * np.sqrt(variances(population).sum())

    low = brentq(score, seen, unadjusted, (Z,)) if score(seen, Z) > 0 else seen
    high = brentq(score, unadjusted, 100 * unadjusted, (-Z,)) if score(unadjusted, -Z) > 0 else unadjusted
    expected = caught * at_large / unadjusted
    closure = _closure_p(back - expected, variances(unadjusted), at_large)
    warnings = []
    if closure is not None and closure < 0.01:
        warnings.append(
            f"The marked share of the samples does not rise in step with the marks (p = {closure:.2g}). "
            "If fish came or died meanwhile, as spawners do, this is wrong: use the popan estimate."
        )
    if recaptured < _FEW:
        warnings.append(f"Only {recaptured:.0f} recaptures: the estimate is rough and its interval approximate.")
    table = pd.DataFrame({"sample": names, "caught": caught, "recaptured": back, "at_large": at_large})
    by_regression, its_limits = _schumacher_eschmeyer(caught, back, at_large)
    return Schnabel(
        method="schnabel",
        estimate=float(estimate),
        se=float(estimate * np.sqrt(variances(unadjusted).sum()) / (recaptured + 1)),
        ci=(float(min(low, estimate)), float(high)),
        recaptured=int(recaptured),
        unadjusted=float(unadjusted),
        schumacher_eschmeyer=by_regression,
        schumacher_eschmeyer_ci=its_limits,
        closure_p=closure,
        samples=table.assign(expected=expected),
        warnings=tuple(warnings),
    )


def _at_large(samples: pd.DataFrame, caught: Array, back: Array) -> Array:
    given = samples.reindex(columns=["at_large", "newly_marked", "returned", "removed"]).astype(float)
    if given["at_large"].notna().any():
        return given["at_large"].fillna(0).to_numpy()
    if given["newly_marked"].notna().any():
        added = given["newly_marked"].fillna(0)
    elif given["returned"].notna().any():
        added = given["returned"].fillna(0) - back
    else:
        added = caught - back - given["removed"].fillna(0)
    return np.r_[0, added.cumsum()[:-1]]


def _schumacher_eschmeyer(caught: Array, back: Array, at_large: Array) -> tuple[float, Interval | None]:
    """The marked share regressed on the marks, through zero. Its scatter gives the interval, if that has a top."""
    used = (caught > 0) & (at_large > 0)
    caught, back, at_large = caught[used], back[used], at_large[used]
    weight = caught @ at_large**2
    slope = back @ at_large / weight
    if (freedom := len(caught) - 1) < 1:
        return float(1 / slope), None
    half = t_quantile(freedom) * np.sqrt(caught @ (back / caught - slope * at_large) ** 2 / freedom / weight)
    return float(1 / slope), (float(1 / (slope + half)), float(1 / (slope - half))) if half < slope else None


def _closure_p(excess: Array, variances: Array, at_large: Array) -> float | None:
    """The score test of a trend in the recaptures, against those that a closed population would give."""
    if len(np.unique(at_large[variances > 0])) < 2:
        return None
    order = np.log(np.maximum(at_large, 1))
    order = order - variances @ order / variances.sum()
    return chi_square_p((order @ excess) ** 2 / (variances @ order**2), 1)
