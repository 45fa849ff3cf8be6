"""Escapement from the peak survey and September's rain (Eggers and others 2009)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .inference import t_quantile
from .result import Estimate, NotEstimable


@dataclass(frozen=True, kw_only=True, eq=False)
class PeakSurvey(Estimate):
    year: int
    intercept: float
    per_fish: float
    per_rain: float
    years: pd.DataFrame


def peak_survey(years: pd.DataFrame, year: int | None = None) -> PeakSurvey:
    """Regress known escapements on peak count and September rain, and predict every year's.

    `years` has `year`, `peak_count`, `precipitation` and `escapement` (blank where not known). The
    headline is for `year`, or the last; its interval is a prediction interval.
    """
    x = np.c_[np.ones(len(years)), years[["peak_count", "precipitation"]].to_numpy(float)]
    known = years["escapement"].notna().to_numpy()
    if known.sum() < 4 or np.linalg.matrix_rank(x[known]) < 3:
        raise NotEstimable(f"The regression needs 4 differing years of known escapement, and there are {known.sum()}.")
    year = year or int(years["year"].max())
    if year not in set(years["year"]):
        raise NotEstimable(f"There is no peak count for {year}.")
    fitted, squares, *_ = np.linalg.lstsq(x[known], years["escapement"].to_numpy(float)[known])
    leverage = np.einsum("ij,jk,ik->i", x, np.linalg.inv(x[known].T @ x[known]), x)
    estimate, se = x @ fitted, np.sqrt(squares[0] / (known.sum() - 3) * (1 + leverage))
    half = t_quantile(known.sum() - 3) * se
    table = years[["year", "peak_count", "precipitation", "escapement"]].assign(
        estimate=np.maximum(estimate, 0), se=se, low=np.maximum(estimate - half, 0), high=np.maximum(estimate + half, 0)
    )
    at = list(years["year"]).index(year)
    row = table.iloc[at]
    warnings = []
    if leverage[at] > leverage[known].max():
        warnings.append(f"{year} lies outside the years that calibrate the regression.")
    return PeakSurvey(
        method="peak-survey",
        estimate=float(row["estimate"]),
        se=float(row["se"]),
        ci=(float(row["low"]), float(row["high"])),
        year=year,
        intercept=float(fitted[0]),
        per_fish=float(fitted[1]),
        per_rain=float(fitted[2]),
        years=table,
        warnings=tuple(warnings),
    )
