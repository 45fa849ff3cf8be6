"""Age, sex and length, weighted by week (Piston 2009, Appendix A)."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..calendars import Calendar
from ..questions import Ask, Question
from .inference import pool_thin, span_name
from .proportions import weighted_limits
from .result import NotEstimable, Result
from .seasons import calendar_of, season, week_number, week_start

AGE = re.compile(r"\d(?:\.\d)?")  # European, or a total age.
_LENGTHS = ["mean_length", "length_se"]


@dataclass(frozen=True, kw_only=True, eq=False)
class AgeComposition(Result):
    aged: int
    passage: float | None
    ages: pd.DataFrame
    strata: pd.DataFrame
    fish: int | None = None
    females: int | None = None
    males: int | None = None
    mean_length: float | None = None
    unreadable: int | None = None
    no_freshwater_age: int | None = None
    by_sex: pd.DataFrame | None = None


def total_age(age: str) -> int:
    """Years from brood to return: those in fresh water and at sea, and a winter in the gravel."""
    return int(age) if len(age) == 1 else int(age[0]) + int(age[2]) + 1


def age_composition(strata: pd.DataFrame, *, year: int | None = None, least: int = 2) -> AgeComposition:
    """Each age's share, from a table of `stratum`, `passage` and a column of samples for each age.

    A stratum with fewer than `least` samples is pooled with the next. Without `passage` the samples
    are taken as one random sample. `low` and `high` are each share's 95% limits.
    """
    ages = sorted((name for name in strata if AGE.fullmatch(name)), key=lambda age: (total_age(age), age))
    if strata[ages].to_numpy().sum() < 2:
        raise NotEstimable("An age composition needs at least two aged fish.")
    weighted = "passage" in strata and strata["passage"].sum() > 0
    groups = strata.groupby(pool_thin(strata[ages].sum(axis=1), max(least, 2)) if weighted else np.zeros(len(strata)))
    table = groups[["passage", *ages] if weighted else ages].sum()
    table.insert(0, "stratum", groups["stratum"].agg(lambda names: span_name(list(map(str, names)))))
    samples = table[ages].to_numpy(float)
    sizes = samples.sum(1)
    weights, unsampled = _weights(table["passage"].to_numpy(float) if weighted else None, sizes)
    shares = samples / sizes[:, None]
    result = pd.DataFrame(
        {"sampled": samples.sum(0).astype(int), "proportion": weights @ shares}, pd.Index(ages, name="age")
    )
    result["se"] = np.sqrt((weights**2 * unsampled / (sizes - 1)) @ (shares * (1 - shares)))
    result["low"], result["high"] = _limits(result, weights, unsampled, sizes)
    warnings = []
    if weighted:
        numbers = result[["proportion", "se", "low", "high"]].to_numpy() * table["passage"].sum()
        result[["number", "number_se", "number_low", "number_high"]] = numbers
        if len(table) < len(strata):
            warnings.append(f"Weeks with fewer than {max(least, 2)} aged fish were pooled with the next.")
        if (table["passage"] < sizes).any():
            warnings.append("Some weeks have more samples than fish counted. Check the counts.")
    else:
        warnings.append("There are no counts to weight the weeks by, so the samples are taken as one random sample.")
    if year:
        result["brood_year"] = [year - total_age(age) for age in ages]
    return AgeComposition(
        method="age-composition",
        aged=int(sizes.sum()),
        passage=float(table["passage"].sum()) if weighted else None,
        ages=result,
        strata=table.reset_index(drop=True),
        warnings=tuple(warnings),
    )


def age_sex_length(
    fish: pd.DataFrame, counts: pd.DataFrame | None = None, *, least: int = 5, calendar: Calendar | None = None
) -> AgeComposition:
    """The same from a row a fish (`date`, `age`, `sex`, `length`), with shares and mean lengths by sex.

    `counts` (`date`, `count`) weights the statistical weeks.
    """
    fish = fish.assign(date=pd.to_datetime(fish["date"]), age=fish["age"].fillna("x.x").astype(str))
    aged = fish[fish["age"].str.fullmatch(AGE)]
    if counts is not None and aged["date"].isna().any():
        raise NotEstimable("Fish with no date cannot be weighted by the counts. Give their dates, or no counts.")
    dated = fish.dropna(subset="date")
    years = season(dated["date"], calendar or calendar_of(dated)).unique() if len(dated) else []
    dates = aged["date"].fillna(pd.Timestamp(0))  # With no counts the weeks are pooled, so any day serves.
    aged = aged.assign(week=week_start(dates))
    strata = pd.crosstab(aged["week"], aged["age"])
    if counts is not None:
        dates = pd.concat([dates, pd.to_datetime(counts["date"])], ignore_index=True)
        passed = counts["count"].groupby(week_start(pd.to_datetime(counts["date"]))).sum().clip(lower=0)
        strata = strata.join(passed.rename("passage"), how="outer").fillna(0)
    table = strata.assign(stratum=week_number(dates).groupby(week_start(dates)).first())
    result = age_composition(table, year=int(years[0]) if len(years) == 1 else None, least=least)
    sampled = strata.drop(columns="passage", errors="ignore").sum(axis=1)
    groups = pd.Series(pool_thin(sampled, max(least, 2)) if result.passage else 0, strata.index)
    passage = result.strata["passage"].to_numpy(float) if result.passage else None
    warnings = list(result.warnings)
    if len(years) > 1:
        ask = Ask("year", choices=tuple(map(str, sorted(years))))
        warnings.append(Question(f"The samples of {len(years)} years are pooled.", "Pick one with {}.", ask))
    return replace(
        result,
        fish=len(fish),
        females=int((fish["sex"] == "female").sum()),
        males=int((fish["sex"] == "male").sum()),
        mean_length=float(fish["length"].mean()) if fish["length"].notna().any() else None,
        unreadable=len(fish) - len(aged),
        no_freshwater_age=int(fish["age"].str.startswith("x").sum()),
        by_sex=_by_sex(aged, aged["week"].map(groups).to_numpy(), passage),
        warnings=tuple(warnings),
    )


def _weights(passage: np.ndarray | None, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each stratum's share of the run, and the share of it that was not sampled."""
    if passage is None:
        return np.ones(1), np.ones(1)
    return passage / passage.sum(), 1 - sizes / np.maximum(passage, sizes)


def _limits(shares: pd.DataFrame, weights: np.ndarray, unsampled: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The low ends and the high ends, for rows of `proportion`, `se` and `sampled`."""
    planned = float(weights**2 @ (unsampled / sizes))
    rows = zip(shares["proportion"], shares["se"], shares["sampled"], strict=True)
    return np.transpose([weighted_limits(share, se, some, sizes.sum(), planned) for share, se, some in rows])


def _by_sex(aged: pd.DataFrame, stratum: np.ndarray, passage: np.ndarray | None) -> pd.DataFrame:
    sizes = np.bincount(stratum)
    weights, unsampled = _weights(passage, sizes)

    def mean(values: np.ndarray) -> tuple[float, float]:
        """The stratified mean of a value that every aged fish has, and its standard error."""
        means = np.bincount(stratum, values) / sizes
        variances = np.bincount(stratum, (values - means[stratum]) ** 2) / (sizes - 1)
        return float(weights @ means), float(np.sqrt(weights**2 * unsampled / sizes @ variances))

    lengths, rows = aged["length"].to_numpy(float), []
    for sex, age in sorted(set(zip(aged["sex"], aged["age"], strict=True))):
        member = ((aged["sex"] == sex) & (aged["age"] == age)).to_numpy()
        measured = member & ~np.isnan(lengths)
        length = error = np.nan
        if share := mean(measured * 1.0)[0]:  # A ratio of two stratified means.
            length = mean(np.where(measured, lengths, 0))[0] / share
            error = mean(np.where(measured, lengths - length, 0))[1] / share if measured.sum() > 1 else np.nan
        rows.append((sex, age, int(member.sum()), *mean(member * 1.0), length, error))
    table = pd.DataFrame(rows, columns=["sex", "age", "sampled", "proportion", "se", *_LENGTHS])
    low, high = _limits(table, weights, unsampled, sizes)
    return table.drop(columns=_LENGTHS).assign(low=low, high=high).join(table[_LENGTHS])
