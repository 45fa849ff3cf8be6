"""Whether either event of a mark-recapture study favoured fish of one size or sex."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import kolmogorov

from .inference import homogeneity_p
from .result import NotEstimable, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class Selectivity(Result):
    tests: pd.DataFrame


def selectivity(marked: pd.DataFrame, examined: pd.DataFrame, recaptured: pd.DataFrame) -> Selectivity:
    """Each table has `length`, `sex` and `number`.

    Recaptures that differ from the fish marked show a selective second event, and from the fish
    examined a selective first. Lengths are compared by Kolmogorov and Smirnov's test, sexes by χ².
    """
    rows = []
    for event, others in (("recovery", marked), ("marking", examined)):
        rows.append((event, "length", _lengths_p(others, recaptured)))
        rows.append(
            (event, "sex", homogeneity_p(_sexes(recaptured), np.maximum(_sexes(others) - _sexes(recaptured), 0)))
        )
    tests = pd.DataFrame(rows, columns=["event", "by", "p"]).astype({"p": float})
    if tests["p"].isna().all():
        raise NotEstimable("Selectivity needs the lengths or sexes of marked, examined and recaptured fish.")
    warnings = [
        f"Both events were selective by {by}, which biases a pooled estimate. Estimate each group apart."
        for by, group in tests.groupby("by")
        if (group["p"] < 0.05).all()
    ]
    return Selectivity(method="selectivity", tests=tests, warnings=tuple(warnings))


def _sexes(fish: pd.DataFrame) -> np.ndarray:
    return np.array([fish.loc[fish["sex"] == sex, "number"].sum() for sex in ("male", "female")])


def _lengths_p(*tables: pd.DataFrame) -> float | None:
    a, b = (np.sort(np.repeat(t["length"].dropna(), t.loc[t["length"].notna(), "number"].astype(int))) for t in tables)
    if min(len(a), len(b)) < 5:
        return None
    both = np.r_[a, b]
    distance = np.abs(a.searchsorted(both, "right") / len(a) - b.searchsorted(both, "right") / len(b)).max()
    return float(kolmogorov(distance * np.sqrt(len(a) * len(b) / len(both))))
