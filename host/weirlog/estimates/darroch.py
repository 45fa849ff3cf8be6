"""The stratified Petersen estimate by maximum likelihood (Darroch 1961; Plante and others 1998)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..questions import Ask, Question
from .inference import Array, chi_square_p, log_normal
from .petersen import petersen
from .result import Estimate, NotEstimable, Share
from .strata import Pooling, Strata, parse_pooling, pooling_text

_FEW = 10
_MOST_ROUNDS = 30_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Darroch(Estimate):
    pool_releases: str
    pool_recoveries: str
    stratified_by: str
    strata: pd.DataFrame
    goodness_of_fit: dict[str, float | None]
    tests: dict[str, float | None]
    petersen: float | None


class _NoFit(Exception):
    """The argument says what is wrong with this pooling."""


@dataclass(frozen=True, eq=False)
class _Fit:
    by_release: bool
    caught: Array
    odds: Array  # Fish missed for each one caught.
    covariance: Array  # Of the strata's populations.
    chi_square: float
    freedom: int


def darroch(
    strata: pd.DataFrame,
    *,
    pool_releases: str | None = None,
    pool_recoveries: str | None = None,
    auto_pool: bool = False,
    mortality: Share | None = None,
) -> Darroch:
    """Lets the chance of capture differ between strata, where Petersen needs it constant.

    With no more release than recovery strata it estimates the fish in each release stratum, and
    otherwise those in each recovery stratum. Marked and unmarked fish must move alike. `auto_pool`
    joins neighbours until the fit is admissible and each stratum has ten recaptures.
    """
    whole = Strata.of(strata)
    pooled_estimate = petersen(*whole.totals(), mortality=mortality, interval="normal")  # The quick one, and unused.
    rows = parse_pooling(pool_releases, len(whole.releases), "release")
    columns = parse_pooling(pool_recoveries, len(whole.recoveries), "recovery")
    if auto_pool:
        rows, columns = _workable(whole, rows, columns)
    data = whole.pooled(rows, columns)
    try:
        fit = _fit(data)
    except _NoFit as problem:
        rows, columns = _workable(whole, rows, columns)
        question = Question(
            f"The Darroch fit is {problem}.",
            "A pooling that works is {} {}, which {} also finds.",
            Ask("pool_releases", pooling_text(rows)),
            Ask("pool_recoveries", pooling_text(columns)),
            Ask("auto_pool", True),
        )
        raise NotEstimable(question) from None
    sizes = fit.caught * (1 + fit.odds)
    estimate, se = float(sizes.sum()), float(np.sqrt(max(fit.covariance.sum(), 0)))
    ci = log_normal(estimate, se, data.marked.sum() + data.unmarked.sum())
    errors = np.sqrt(np.maximum(fit.covariance.diagonal(), 0))
    if mortality:  # Deaths spread evenly over the strata scale the whole estimate.
        left = 1 - mortality[0] / mortality[1]
        extra = (1 - left) / left / mortality[1]
        estimate, se = estimate * left, left * float(np.sqrt(se**2 + estimate**2 * extra))
        sizes, errors = sizes * left, left * np.sqrt(errors**2 + sizes**2 * extra)
        low, high = log_normal(estimate, se)
        ci = max(low, min(pooled_estimate.examined, estimate)), high
    p = chi_square_p(fit.chi_square, fit.freedom) if fit.freedom else None
    names = data.releases if fit.by_release else data.recoveries
    back = data.recaptured.sum(1 if fit.by_release else 0)
    warnings = []
    if p is not None and p < 0.05:
        warnings.append(f"The model fits badly (p = {p:.2g}), so the estimate may be biased. Try another pooling.")
    if thin := [name for name, count in zip(names, back, strict=True) if count < _FEW]:
        warnings.append(f"Fewer than {_FEW} recaptures in {', '.join(thin)}: the interval is approximate. Pool them.")
    if len(names) == 1 and min(whole.recaptured.shape) > 1:
        warnings.append(
            "One event is pooled into a single stratum, so this is Petersen's estimate without Chapman's correction. "
            "It shares that estimate's bias if capture was uneven."
        )
    return Darroch(
        method="darroch",
        estimate=estimate,
        se=se,
        ci=ci,
        pool_releases=pooling_text(rows),
        pool_recoveries=pooling_text(columns),
        stratified_by="release" if fit.by_release else "recovery",
        strata=pd.DataFrame(
            {"stratum": names, "caught": fit.caught, "recaptured": back, "probability": 1 / (1 + fit.odds)}
        ).assign(estimate=sizes, se=errors),
        goodness_of_fit={"chi_square": fit.chi_square, "df": fit.freedom, "p": p},
        tests=data.tests(),
        petersen=pooled_estimate.estimate,
        warnings=tuple(warnings),
    )


def _fit(data: Strata) -> _Fit:
    """The model is symmetric in its two events, so more rows than columns are fitted transposed."""
    never = data.marked - data.recaptured.sum(1)
    by_release = len(data.releases) <= len(data.recoveries)
    both, first, second = (
        (data.recaptured, never, data.unmarked) if by_release else (data.recaptured.T, data.unmarked, never)
    )
    used = both.sum(0) + second > 0
    both, second = both[:, used], second[used]
    if np.linalg.matrix_rank(both) < len(both):
        raise _NoFit("singular: a stratum has no recaptures, or two have the same pattern of them")
    odds, expected = _maximise(both, second)
    if (odds < 1e-4).any() and second.any():
        raise _NoFit("inadmissible: it needs a capture probability above 1")
    predicted = odds @ expected
    fitted = expected > 1e-9
    chi_square = ((both - expected)[fitted] ** 2 / expected[fitted]).sum()
    chi_square += ((second - predicted) ** 2 / np.maximum(predicted, 1e-9)).sum()
    # The counts are taken as Poisson, and the populations' own Poisson variance is then removed.
    noise = np.maximum(predicted + odds**2 @ expected, 1e-9)
    spread = np.linalg.inv(expected / noise @ expected.T)
    caught = first + both.sum(1)
    covariance = np.outer(first, first) * spread + np.diag(first * (1 + odds) * odds)
    return _Fit(by_release, caught, odds, covariance, float(chi_square), both.shape[1] - len(both))


def _maximise(both: Array, second: Array) -> tuple[Array, Array]:
    """By EM: share each column's unmarked fish among the rows, and re-estimate from the shares."""
    if both.shape[0] == both.shape[1]:
        return np.linalg.solve(both.T, second).astype(float), both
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
        if (np.abs(odds - once[:, 0]) <= 1e-9 * odds).all() or odds.min() < 1e-5:
            return odds, twice[:, 1:]
        # EM crawls along a ridge, so leap ahead (Varadhan and Roland's SQUAREM), at most halving anything.
        step, bend = once - guess, twice - 2 * once + guess
        stride = np.linalg.norm(step) / max(np.linalg.norm(bend), 1e-6 * np.linalg.norm(step))
        while stride > 1 and ((leap := guess + 2 * stride * step + stride**2 * bend)[:, 0] < odds / 2).any():
            stride /= 2
        guess = improve(np.maximum(leap, twice / 2)) if stride > 1 else twice
    raise _NoFit("too flat to find a maximum")


def _workable(data: Strata, rows: Pooling, columns: Pooling) -> tuple[Pooling, Pooling]:
    """Join the stratum with the fewest recaptures to its thinner neighbour, until all is well."""
    rows, columns = list(rows), list(columns)
    while len(rows) > 1 or len(columns) > 1:
        pooled = data.pooled(rows, columns)
        by_row, by_column = pooled.recaptured.sum(1), pooled.recaptured.sum(0)
        thin_rows, thin_columns = len(rows) > 1 and by_row.min() < _FEW, len(columns) > 1 and by_column.min() < _FEW
        if not thin_rows and not thin_columns:
            try:
                _fit(pooled)
                break
            except _NoFit:
                thin_columns = len(rows) > len(columns) > 1 or len(rows) == 1
        groups, back = (columns, by_column) if thin_columns else (rows, by_row)
        thinnest = int(back.argmin())
        first = min(thinnest, _thinner_neighbour(thinnest, back))
        groups[first : first + 2] = [groups[first] + groups[first + 1]]
    return rows, columns


def _thinner_neighbour(at: int, recaptures: Array) -> int:
    if at == 0:
        return at + 1
    if at == len(recaptures) - 1 or recaptures[at - 1] < recaptures[at + 1]:
        return at - 1
    return at + 1
