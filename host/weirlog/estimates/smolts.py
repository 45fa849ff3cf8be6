"""Smolts past a trap that catches only some of them (Carlson, Coggins and Swanton 1998)."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from .inference import log_normal, pool_thin, span_name
from .result import Estimate, NotEstimable

_FEW = 10


@dataclass(frozen=True, kw_only=True, eq=False)
class Smolts(Estimate):
    weeks: pd.DataFrame


def smolts(weeks: pd.DataFrame) -> Smolts:
    """U = u (M + 1) / (m + 1), summed over weeks.

    Each row has `week`, `unmarked` (u, caught), `marked` (M, released upstream) and `recaptured`
    (m). Marked smolts must pass within their week. Weeks are pooled to ten recaptures each.
    """
    if len(over := weeks[weeks["recaptured"] > weeks["marked"]]):
        raise NotEstimable(
            f"Week {over['week'].iloc[0]} has more recaptures than marks. Put them in their release's week."
        )
    if not weeks["recaptured"].sum():
        raise NotEstimable("No marked smolt was recaptured, so the trap's efficiency is unknown.")
    groups = weeks.groupby(pool_thin(weeks["recaptured"], _FEW))
    table = groups[["unmarked", "marked", "recaptured"]].sum()
    table.insert(0, "week", groups["week"].agg(lambda names: span_name(list(map(str, names)))))
    caught, marked, back = (table[name].to_numpy(float) for name in ("unmarked", "marked", "recaptured"))
    passed = caught * (marked + 1) / (back + 1)
    variance = (marked + 1) * (caught + back + 1) * (marked - back) * caught / ((back + 1) ** 2 * (back + 2))
    estimate, se = float(passed.sum()), float(np.sqrt(variance.sum()))
    warnings = []
    if skipped := _skipped(weeks["week"]):
        warnings.append(
            f"There is no catch for week {', '.join(skipped)}, so any smolts that passed then are left out."
        )
    if len(table) < len(weeks):
        warnings.append(f"Weeks with fewer than {_FEW} recaptures were pooled, which assumes one efficiency for them.")
    if back.sum() < _FEW:
        warnings.append(f"Only {back.sum():.0f} recaptures: the estimate is rough and its interval approximate.")
    return Smolts(
        method="smolts",
        estimate=estimate,
        se=se,
        ci=log_normal(estimate, se, caught.sum()),
        weeks=table.assign(efficiency=(back + 1) / (marked + 1), estimate=passed, se=np.sqrt(variance)),
        warnings=tuple(warnings),
    )


def _skipped(weeks: pd.Series) -> list[str]:
    """The numbers missing between weeks that are numbered."""
    numbers = pd.to_numeric(weeks, errors="coerce")
    if numbers.isna().any() or not numbers.between(1, 54).all() or (numbers.diff() == 1).sum() < len(numbers) / 3:
        return []
    return [str(week) for a, b in pairwise(numbers.astype(int)) for week in range(a + 1, b)]
