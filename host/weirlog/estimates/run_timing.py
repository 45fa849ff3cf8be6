"""When the run passed."""

from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd

from ..calendars import Calendar
from .result import NotEstimable, Result
from .seasons import best_known, by_season, calendar_of, every_day, season_day, still_passing, week_number, week_start

_PERCENTS = (10, 25, 50, 75, 90)


class WithEstimates(TypedDict):
    total: int
    percentiles: dict[str, str]


@dataclass(frozen=True, kw_only=True, eq=False)
class RunTiming(Result):
    total: int
    percentiles: dict[str, str]
    mean_day: str
    spread_days: float
    peak_day: str
    peak_count: int
    first_day: str
    last_day: str
    days_missed: int
    with_estimates: WithEstimates | None
    days_later_than_usual: float | None
    weeks: pd.DataFrame
    earlier: pd.DataFrame | None


def run_timing(
    counts: pd.DataFrame, earlier: pd.DataFrame | None = None, *, calendar: Calendar | None = None
) -> RunTiming:
    """Timing of the fish counted in one season; nothing is filled in.

    `counts` has `date` and `count`, and `earlier` is the same for other seasons. A percentile is the
    first day on which the running total reaches that share.
    """
    days = every_day(counts)
    dates, fish = days["date"], days["count"].fillna(0)
    if (total := fish.sum()) <= 0:
        raise NotEstimable("No fish were counted, so the run has no timing.")
    offsets = np.arange(len(days))
    mean = float(np.clip(offsets @ fish / total, 0, len(days) - 1))
    warnings = []
    if missed := int(days["count"].isna().sum()):
        warnings.append(f"The days not counted ({missed}) are not zeros. The passage estimate fills them in.")
    if part := int(days["coverage"].between(0, 1, "neither").sum()):
        warnings.append(f"{part} days were counted only in part. The passage estimate allows for the rest.")
    if days["expansion"].any():
        warnings.append(
            "Only part of each hour was counted, and these are the fish seen. The passage estimate expands them."
        )
    if still_passing(fish.to_numpy(), total):
        warnings.append("Fish were still passing on the last day counted, so this is the timing of the run so far.")
    with_estimates: WithEstimates | None = None
    if days["estimated"].any():
        both = fish + days["estimated"].fillna(0)
        with_estimates = {"total": round(both.sum()), "percentiles": _percentiles(dates, both)}
        warnings.append(f"The file also holds {days['estimated'].sum():,.0f} estimated fish, which are kept apart.")
    percentiles = _percentiles(dates, fish)
    weeks = days.groupby([week_start(dates), week_number(dates).rename("week")]).agg(
        first_day=("date", "min"), days_counted=("count", "count"), count=("count", "sum")
    )
    weeks = weeks.reset_index("week").reset_index(drop=True)
    weeks = weeks.assign(count=weeks["count"].where(weeks["days_counted"] > 0), share=weeks["count"].cumsum() / total)
    history = later = None
    if earlier is not None and len(earlier):
        earlier = earlier.assign(date=pd.to_datetime(earlier["date"]))
        history, later = _compare(days, percentiles["50"], earlier, calendar or calendar_of(pd.concat([earlier, days])))
    return RunTiming(
        method="run-timing",
        total=round(total),
        percentiles=percentiles,
        mean_day=_iso(dates[round(mean)]),
        spread_days=float(np.sqrt(max((offsets - mean) ** 2 @ fish / total, 0))),
        peak_day=_iso(dates[fish.idxmax()]),
        peak_count=round(fish.max()),
        first_day=_iso(dates.iloc[0]),
        last_day=_iso(dates.iloc[-1]),
        days_missed=missed,
        with_estimates=with_estimates,
        days_later_than_usual=later,
        weeks=weeks,
        earlier=history,
        warnings=tuple(warnings),
    )


def _iso(date: pd.Timestamp) -> str:
    return date.date().isoformat()


def _percentiles(dates: pd.Series, fish: pd.Series) -> dict[str, str]:
    running = fish.cumsum().to_numpy()
    return {str(p): _iso(dates[int(np.argmax(100 * running >= p * running[-1]))]) for p in _PERCENTS}


def _compare(
    days: pd.DataFrame, median: str, earlier: pd.DataFrame, calendar: Calendar
) -> tuple[pd.DataFrame | None, float | None]:
    """Each earlier season's total and median day, and how much later this one's is."""

    def place(days: pd.DataFrame, day: str) -> int:
        return season_day(days["date"], calendar)[days["date"] == day].item()

    rows, places = [], []
    for year, past in by_season(earlier, calendar).items():
        middle = _percentiles(past["date"], best_known(past))["50"]
        rows.append((year, round(best_known(past).sum()), middle))
        places.append(place(past, middle))
    if not rows:
        return None, None
    return pd.DataFrame(rows, columns=["year", "total", "median_day"]), float(place(days, median) - np.median(places))
