"""Harvest from interviews, and the hatchery's share from otoliths (Conitz 2010)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .inference import Z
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
    """
    rows = interviews.reindex(columns=["date", "harvest", "sets", "interviewed"]).astype({"date": "datetime64[s]"})
    rows = rows.astype({"harvest": float, "sets": float, "interviewed": float})
    rows["sets"] = rows["sets"].fillna(rows["interviewed"]).fillna(1)
    rows["interviewed"] = rows["interviewed"].fillna(rows["sets"]).where(rows["harvest"].notna(), 0)
    if len(bad := rows[(rows["interviewed"] > rows["sets"]) | ((rows["interviewed"] == 0) & (rows["harvest"] > 0))]):
        raise NotEstimable(f"{bad['date'].iloc[0]:%Y-%m-%d} has more interviews than sets, or fish with no interview.")
    days = rows.groupby("date")[["harvest", "sets", "interviewed"]].sum()
    seen, asked = days["sets"], days["interviewed"].where(days["interviewed"] > 0)
    days["total"] = (days["harvest"] * seen / asked).where(seen > 0, 0)
    spread = rows[rows["interviewed"] == 1].groupby("date")["harvest"].var().reindex(days.index)
    days["within"] = (seen**2 * (1 - asked / seen) * spread / asked).fillna(0)
    warnings = []
    if (spread.isna() & (asked < seen)).any():
        warnings.append(
            "Some days have missed interviews but no catches by set, so their part of the error is left out."
        )
    days = days.reset_index()
    table = []
    for (_, week), group in days.groupby([week_start(days["date"]), week_number(days["date"])]):
        open_days, sampled = len(group), int(group["total"].count())
        if not sampled:
            raise NotEstimable(f"Week {week} was open, but no day of it has an interview. Leave it out and say so.")
        between = open_days**2 * (1 - sampled / open_days) * group["total"].var() / sampled if sampled > 1 else 0
        if sampled == 1 < open_days:
            warnings.append(f"Week {week} has one sampled day, so its error between days is left out.")
        scale = open_days / sampled
        table.append(
            (week, open_days, sampled, scale * group["total"].sum(), np.sqrt(scale * group["within"].sum() + between))
        )
    weeks = pd.DataFrame(table, columns=["week", "days_open", "days_sampled", "harvest", "se"])
    total, se = float(weeks["harvest"].sum()), float(np.hypot.reduce(weeks["se"].to_numpy()))
    run = total + escapement if escapement and escapement > 0 else None
    return Harvest(
        method="harvest",
        estimate=total,
        se=se,
        ci=(max(total - Z * se, float(rows["harvest"].sum())), total + Z * se),
        weeks=weeks,
        total_run=run,
        total_run_se=run and float(np.hypot(se, escapement_se)),
        harvest_rate=run and total / run,
        harvest_rate_se=run and float(np.hypot((run - total) * se, total * escapement_se) / run**2),
        warnings=tuple(warnings),
    )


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
