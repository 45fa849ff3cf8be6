"""Harvest from interviews, and the hatchery's share from otoliths (Conitz 2010)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .harvest_limits import harvest_limits
from .proportions import proportion
from .result import Estimate, NotEstimable
from .seasons import week_number, week_start


@dataclass(frozen=True, kw_only=True, eq=False)
class Harvest(Estimate):
    weeks: pd.DataFrame
    total_run: float | None
    total_run_se: float | None
    harvest_rate: float | None
    harvest_rate_se: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Hatchery(Estimate):
    read: int
    marked: int
    hatchery_fish: float | None
    hatchery_fish_se: float | None
    samples: pd.DataFrame


def harvest(interviews: pd.DataFrame, *, escapement: float | None = None, escapement_se: float = 0) -> Harvest:
    """The two-stage estimate: sets within days, and days within weeks.

    A row is one set, or with `sets` and `interviewed` a day's worth; `harvest` is what the interviews
    reported. A blank harvest is a missed interview, and an open day with no interview is unsampled.
    The standard error is the report's, which leaves out a variance that cannot be measured; the interval does not.
    """
    days = _days(interviews)
    weeks = _weeks(days)
    sampled = days.dropna(subset="total")
    total, se = float(weeks["harvest"].sum()), float(np.hypot.reduce(weeks["se"].to_numpy()))
    run = total + escapement if escapement and escapement > 0 else None
    return Harvest(
        method="harvest",
        estimate=total,
        se=se,
        ci=harvest_limits(sampled, weeks),
        weeks=weeks.drop(columns="spread"),
        total_run=run,
        total_run_se=run and float(np.hypot(se, escapement_se)),
        harvest_rate=run and total / run,
        harvest_rate_se=run and float(np.hypot((run - total) * se, total * escapement_se) / run**2),
        warnings=tuple(_unmeasured(sampled, weeks)),
    )


def _days(interviews: pd.DataFrame) -> pd.DataFrame:
    """A row for each open day. The `total` is blank if it was not sampled."""
    rows = interviews.reindex(columns=["date", "harvest", "sets", "interviewed"])
    dates = pd.Index(rows["date"].astype("datetime64[s]"))
    fish, sets, asked = rows[["harvest", "sets", "interviewed"]].astype(float).to_numpy().T
    sets = np.where(np.isnan(sets), np.nan_to_num(asked, nan=1), sets)
    asked = np.where(np.isnan(fish), 0, np.where(np.isnan(asked), sets, asked))
    if len(bad := dates[(asked > sets) | ((asked == 0) & (fish > 0))]):
        raise NotEstimable(f"{bad[0]:%Y-%m-%d} has more interviews than sets, or fish with no interview.")
    days = pd.DataFrame({"harvest": fish, "sets": sets, "interviewed": asked}, dates).groupby("date").sum()
    days["spread"] = pd.Series(np.where(asked == 1, fish, np.nan), dates).groupby("date").var()
    expansion = days["sets"] / days["interviewed"].where(days["interviewed"] > 0)
    days["total"] = (days["harvest"] * expansion).where(days["sets"] > 0, 0)
    days["within"] = (days["sets"] * (expansion - 1) * days["spread"]).fillna(0)
    days = days.reset_index()
    days["sunday"], days["week"] = week_start(days["date"]), week_number(days["date"])
    totals = days.groupby("sunday")["total"]
    return days.assign(scale=totals.transform("size") / totals.transform("count"))


def _weeks(days: pd.DataFrame) -> pd.DataFrame:
    groups = days.groupby("sunday")
    week, totals = groups["week"].first(), groups["total"]
    opened, sampled, spread = totals.size(), totals.count(), totals.var()
    if len(unsampled := week[sampled == 0]):
        raise NotEstimable(
            f"Week {unsampled.iloc[0]} was open, but no day of it has an interview. Leave it out and say so."
        )
    scale = opened / sampled
    variance = opened * (scale - 1) * spread.fillna(0) + scale * groups["within"].sum()
    return pd.DataFrame(
        {
            "week": week,
            "days_open": opened,
            "days_sampled": sampled,
            "harvest": scale * totals.sum(),
            "se": np.sqrt(variance),
            "spread": spread,
        }
    ).reset_index(drop=True)


def _unmeasured(days: pd.DataFrame, weeks: pd.DataFrame) -> list[str]:
    """Warnings of the variances that the standard error lacks, and of what the interval takes for them."""
    warnings = []
    if (days["spread"].isna() & (days["interviewed"] < days["sets"])).any():
        taken = "borrows it from the other days" if days["spread"].notna().any() else "guesses at it"
        warnings.append(
            "Some days have missed interviews, but too few catches by set to show how those vary, so the SE leaves "
            f"out their part of the error. The interval {taken}."
        )
    taken = "borrows it from the other weeks" if len(weeks) > 1 else "guesses at it"
    for week in weeks["week"][(weeks["days_sampled"] == 1) & (weeks["days_open"] > 1)]:
        warnings.append(
            f"Week {week} has one sampled day, so the SE leaves out its error between days. The interval {taken}."
        )
    return warnings


def hatchery(otoliths: pd.DataFrame, *, run: float | None = None, run_se: float = 0) -> Hatchery:
    """The share of otoliths `read` that were `marked`, by `sample` and pooled, and that share of a `run`."""
    table = otoliths.assign(sample=otoliths.get("sample", "")).groupby("sample", sort=False)[["read", "marked"]].sum()
    table = table[table.any(axis=1)]
    if table.empty or not otoliths["marked"].between(0, otoliths["read"]).all():
        raise NotEstimable("There must be otoliths read, and no more marked than were read.")
    read, marked = int(table["read"].sum()), int(table["marked"].sum())
    share, se, ci = proportion(marked, read)
    table[["proportion", "se"]] = [proportion(some, of)[:2] for of, some in table.to_numpy()]
    return Hatchery(
        method="hatchery",
        estimate=share,
        se=se,
        ci=ci,
        read=read,
        marked=marked,
        hatchery_fish=run and share * run,
        hatchery_fish_se=run and float(np.hypot(se * run, share * run_se)),
        samples=table.reset_index(),
    )
