"""Escapement from stream surveys (Heinl and others 2008; Eggers and others 2009)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..questions import Ask, Question
from .inference import Array, t_quantile
from .result import Estimate, NotEstimable

_WITHIN_DAYS = 3
_MCDONALD_EXPANSION = 1 / 0.75


@dataclass(frozen=True, kw_only=True, eq=False)
class Surveys(Estimate):
    year: int
    basis: str
    peak: float
    sum_of_surveys: float | None
    expansion: float | None
    fish_days: float | None
    stream_life: float | None
    area_estimate: float | None
    surveys: pd.DataFrame
    scheduled: pd.DataFrame | None


@dataclass(frozen=True, kw_only=True, eq=False)
class PeakSurvey(Estimate):
    year: int
    intercept: float
    per_fish: float
    per_rain: float
    years: pd.DataFrame


def surveys(
    counts: pd.DataFrame,
    year: int,
    *,
    schedule: Sequence[str] = (),
    expansion: float | None = None,
    stream_life: float | None = None,
) -> Surveys:
    """From rows of `date`, `stream`, `section`, `observer`, `live` and `dead`, of any years.

    Observers are averaged and sections summed. With a `schedule` ("08-23", ...), the surveys within
    three days of those dates are summed and expanded; one that was missed is filled in from the
    other years. With a `stream_life` in days, the area under the curve of live fish is divided by it.
    """
    if min(value for value in (expansion, stream_life, 1) if value is not None) <= 0:
        raise NotEstimable("An expansion or a stream life must be above zero.")
    rows = counts.assign(
        date=pd.to_datetime(counts["date"]), **{k: "" for k in ("stream", "section") if k not in counts}
    )
    rows = rows.assign(dead=rows.get("dead", np.nan)).astype({"live": float, "dead": float})
    sections = rows.groupby(["stream", "date", "section"])[["live", "dead"]].mean()
    done = (
        sections.groupby(["stream", "date"])
        .sum(min_count=1)
        .assign(sections=sections["live"].groupby(["stream", "date"]).count())
    )
    done = done.reset_index().dropna(subset="live")
    season = done[done["date"].dt.year == year].reset_index(drop=True)
    if season.empty:
        raise NotEstimable(f"There are no live counts in {year}.")
    warnings: list[str] = []
    scheduled = total = None
    if season.groupby("stream")["sections"].nunique().max() > 1:
        warnings.append("Some surveys covered fewer sections than others, and count only those walked.")
    curves = season
    if schedule:
        curves = scheduled = pd.concat(
            [
                _on_schedule(done[done["stream"] == name], year, schedule).assign(stream=name)
                for name in season["stream"].unique()
            ]
        )
        total = float(scheduled["live"].sum())
        if missed := int(scheduled["filled"].sum()):
            warnings.append(f"{missed} scheduled surveys were missed, and filled in from other years' timing.")
        if expansion is None and stream_life is None:
            expansion = _MCDONALD_EXPANSION
            reason = "No expansion was given, so McDonald Lake's is used (sum ÷ 0.75). It suits no other stream."
            warnings.append(Question(reason, "Give yours with {}.", Ask("expansion")))
    streams = [curve for _, curve in curves.groupby("stream")]
    area = None
    if len(curves) > len(streams):
        area = float(sum(np.trapezoid(c["live"], (c["date"] - c["date"].min()).dt.days) for c in streams))
        if stream_life and any(max(c["live"].iloc[[0, -1]]) > 0.1 * c["live"].max() for c in streams):
            warnings.append("Fish were present at the first or last survey, so the area under the curve is too small.")
    by_area = area / stream_life if area is not None and stream_life else None
    peak = float(sum(curve["live"].max() for curve in streams))
    estimate, basis = (
        (total * expansion, "expanded sum") if total is not None and expansion else (by_area, "area under the curve")
    )
    if estimate is None:
        basis = "none"
        reason = "An escapement needs a schedule and an expansion, or two surveys and a stream life."
        warnings.append(
            Question(reason, "Give {} and {}, or {}.", Ask("schedule"), Ask("expansion"), Ask("stream_life"))
        )
    else:
        warnings.append(
            "A survey escapement has no interval: its expansion and the observers' error are taken as known."
        )
    return Surveys(
        method="surveys",
        estimate=estimate,
        year=year,
        basis=basis,
        peak=peak,
        sum_of_surveys=total,
        expansion=expansion,
        fish_days=area,
        stream_life=stream_life,
        area_estimate=by_area,
        surveys=season,
        scheduled=scheduled,
        warnings=tuple(warnings),
    )


def _on_schedule(done: pd.DataFrame, year: int, schedule: Sequence[str]) -> pd.DataFrame:
    years = sorted(set(done["date"].dt.year))
    try:
        due = np.array([[f"{each}-{day}" for day in sorted(schedule)] for each in years], "datetime64[D]")
    except ValueError:
        reason = f"The schedule must be months and days like 08-23, and is {', '.join(schedule)}."
        raise NotEstimable(Question(reason, "Mend {}.", Ask("schedule"))) from None
    apart = np.abs(done["date"].to_numpy("datetime64[D]")[:, None] - due.ravel()).astype(int)
    near = apart.min(1) <= _WITHIN_DAYS
    means = done["live"][near].groupby(apart.argmin(1)[near]).mean()
    table, row = means.reindex(range(due.size)).to_numpy().reshape(due.shape), years.index(year)
    missed = np.isnan(table)
    if missed[row].all() or missed.all(0).any():
        day = sorted(schedule)[int(missed.all(0).argmax())]
        raise NotEstimable(
            f"No survey within {_WITHIN_DAYS} days of {day} in {year}, and too few others to fill it in from."
        )
    return pd.DataFrame({"date": pd.to_datetime(due[row]), "live": _fill(table)[row], "filled": missed[row]})


def _fill(table: Array) -> Array:
    """Set each missed cell to its year's total times its date's share, until nothing moves."""
    missed, table = np.isnan(table), np.nan_to_num(table)
    for _ in range(10_000):
        guess = np.outer(table.sum(1), table.sum(0)) / max(table.sum(), 1e-9)
        if np.allclose(guess[missed], table[missed], rtol=1e-9):
            break
        table[missed] = guess[missed]
    return table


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
