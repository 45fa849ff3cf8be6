"""Whether either event of a mark-recapture study favoured fish of one size or sex."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from .proportions import homogeneity_p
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


def _lengths_p(some: pd.DataFrame, others: pd.DataFrame) -> float | None:
    """By the large-sample distribution: lengths are rounded, and the exact one assumes no ties."""
    first, second = _lengths(some), _lengths(others)
    if min(len(first), len(second)) < 5:
        return None
    distance = stats.ks_2samp(first, second, method="asymp").statistic
    return float(stats.kstwobign.sf(distance * np.sqrt(len(first) * len(second) / (len(first) + len(second)))))


def _lengths(fish: pd.DataFrame) -> np.ndarray:
    measured = fish.dropna(subset="length")
    return np.repeat(measured["length"].to_numpy(float), measured["number"].to_numpy(int))
