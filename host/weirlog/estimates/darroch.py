"""The stratified Petersen estimate by maximum likelihood (Darroch 1961; Plante and others 1998)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..questions import Ask, Question
from . import losses
from .darroch_fit import NoFit, fitted
from .inference import Array, chi_square_p, log_normal
from .petersen import petersen
from .result import Estimate, NotEstimable, Share
from .strata import Pooling, Strata, parse_pooling, pooling_text

_FEW = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class Darroch(Estimate):
    pool_releases: str
    pool_recoveries: str
    stratified_by: str
    strata: pd.DataFrame
    goodness_of_fit: dict[str, float | None]
    tests: dict[str, float | None]
    petersen: float | None
    tag_loss: Share | None = None
    marks_lost: float = 0  # The share, with their tags.
    at_the_limit: tuple[str, ...] = ()  # The strata whose chance of capture is held at 1.


def darroch(
    strata: pd.DataFrame,
    *,
    pool_releases: str | None = None,
    pool_recoveries: str | None = None,
    auto_pool: bool = False,
    mortality: Share | None = None,
    tag_loss: Share | None = None,
    tag_only: float | Sequence[float] = 1.0,
    double_tags: Mapping[str, int] | None = None,
) -> Darroch:
    """Lets the chance of capture differ between strata, where Petersen needs it constant.

    With no more release than recovery strata it estimates the fish in each release stratum, and
    otherwise those in each recovery stratum. Marked and unmarked fish must move alike. `auto_pool`
    joins neighbours until no chance of capture is at 1 and each stratum has ten recaptures. Losses are
    as `petersen` takes them, but `tag_only` may be given for each release stratum.
    """
    whole = Strata.of(strata)
    exposed = np.broadcast_to(np.asarray(tag_only, float), whole.marked.shape)
    overall = float(exposed @ whole.marked / max(whole.marked.sum(), 1))
    pooled_estimate = petersen(
        *whole.totals(),
        mortality=mortality,
        tag_loss=tag_loss,
        tag_only=overall,
        double_tags=double_tags,
        interval="normal",  # The quick one, and unused.
    )
    lost = losses.all_of(mortality, tag_loss, overall, double_tags)
    if tag_loss and np.ptp(exposed):  # The strata that lose most are brought into line with the mean.
        kept = (1 - exposed * tag_loss[0] / tag_loss[1]) / lost[-1].share
        whole = replace(whole, marked=np.maximum(whole.marked * kept, whole.recaptured.sum(1)))
    rows = parse_pooling(pool_releases, len(whole.releases), "release")
    columns = parse_pooling(pool_recoveries, len(whole.recoveries), "recovery")
    if auto_pool:
        rows, columns = _workable(whole, rows, columns)
    data = whole.pooled(rows, columns)
    try:
        fit = fitted(data)
    except NoFit as problem:
        raise NotEstimable(_offer_pooling(f"The Darroch fit is {problem}.", whole, rows, columns)) from None
    sizes, errors = fit.sizes, np.sqrt(np.maximum(fit.covariance.diagonal(), 0))
    estimate, se = float(sizes.sum()), float(np.sqrt(max(fit.covariance.sum(), 0)))
    ci = log_normal(estimate, se, data.marked.sum() + data.unmarked.sum())
    if any(each.squared_cv for each in lost) or mortality:  # A loss of marks scales the whole estimate.
        left, extra = math.prod(each.share for each in lost), sum(each.squared_cv for each in lost)
        estimate, se = estimate * left, left * float(np.sqrt(se**2 + estimate**2 * extra))
        sizes, errors = sizes * left, left * np.sqrt(errors**2 + sizes**2 * extra)
        low, high = log_normal(estimate, se)
        ci = max(low, min(pooled_estimate.examined, estimate)), high
    p = chi_square_p(fit.chi_square, fit.freedom) if fit.freedom else None
    names = data.releases if fit.by_release else data.recoveries
    back = data.recaptured.sum(1 if fit.by_release else 0)
    warnings: list[str] = []
    if at_the_limit := [name for name, limit in zip(names, fit.at_the_limit, strict=True) if limit]:
        reason = (
            f"The chance of capture in {', '.join(at_the_limit)} is held at 1, as if no fish there were missed. "
            "The strata's own figures are wrong, and the total's interval is too narrow."
        )
        warnings.append(_offer_pooling(reason, whole, rows, columns))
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
        tag_loss=tag_loss if overall else None,
        marks_lost=1 - lost[-1].share if tag_loss or double_tags else 0,
        at_the_limit=tuple(at_the_limit),
        warnings=tuple(warnings),
    )


def _offer_pooling(reason: str, data: Strata, rows: Pooling, columns: Pooling) -> Question:
    rows, columns = _workable(data, rows, columns)
    return Question(
        reason,
        "A pooling that works is {} {}, which {} also finds.",
        Ask("pool_releases", pooling_text(rows)),
        Ask("pool_recoveries", pooling_text(columns)),
        Ask("auto_pool", True),
    )


def _workable(data: Strata, rows: Pooling, columns: Pooling) -> tuple[Pooling, Pooling]:
    """Join the stratum with the fewest recaptures to its thinner neighbour, until all is well."""
    rows, columns = list(rows), list(columns)
    while len(rows) > 1 or len(columns) > 1:
        pooled = data.pooled(rows, columns)
        by_row, by_column = pooled.recaptured.sum(1), pooled.recaptured.sum(0)
        thin_rows, thin_columns = len(rows) > 1 and by_row.min() < _FEW, len(columns) > 1 and by_column.min() < _FEW
        if not thin_rows and not thin_columns:
            if _is_sound(pooled):
                break
            thin_columns = len(rows) > len(columns) > 1 or len(rows) == 1
        groups, back = (columns, by_column) if thin_columns else (rows, by_row)
        thinnest = int(back.argmin())
        first = min(thinnest, _thinner_neighbour(thinnest, back))
        groups[first : first + 2] = [groups[first] + groups[first + 1]]
    return rows, columns


def _is_sound(data: Strata) -> bool:
    try:
        return not fitted(data).at_the_limit.any()
    except NoFit:
        return False


def _thinner_neighbour(at: int, recaptures: Array) -> int:
    if at == 0:
        return at + 1
    if at == len(recaptures) - 1 or recaptures[at - 1] < recaptures[at + 1]:
        return at - 1
    return at + 1
