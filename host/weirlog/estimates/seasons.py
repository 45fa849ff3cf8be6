"""The calendar of a run: seasons, statistical weeks, and days lined up across years."""

import numpy as np
import pandas as pd

from .result import NotEstimable

_WHOLE = 0.8
_END_DAYS, _QUIET_END, _SHORT_SEASON = 3, 0.03, 20
_OFF_SEASON = pd.Timedelta(days=90)


def statistical_week(dates: pd.Series) -> pd.Series:
    """Sunday to Saturday; week 1 runs from 1 January to the first Saturday."""
    day = dates.dt.day_of_year - 1
    new_year = (dates.dt.day_of_week + 1 - day) % 7  # 0 if it was a Sunday
    return (day + new_year) // 7 + 1


def season(dates: pd.Series) -> pd.Series:
    """The year each date's season began. A winter run is one season; a year-round count is split at New Year."""
    days = pd.Series(np.unique(dates))
    runs = days.groupby((days.diff() >= _OFF_SEASON).cumsum())
    first, last = runs.transform("min"), runs.transform("max")
    years = first.dt.year.where(last - first < pd.Timedelta(days=365), days.dt.year)
    return pd.Series(years.to_numpy()[days.searchsorted(dates)], dates.index)


def season_day(dates: pd.Series, year: int | np.ndarray) -> pd.Series:
    """Days since the season's 1 January, with leap days folded in so that a date has one number."""
    leap = dates.dt.is_leap_year & (dates.dt.day_of_year > 59)
    return dates.dt.day_of_year - 1 - leap + 365 * (dates.dt.year - year)


def every_day(counts: pd.DataFrame) -> pd.DataFrame:
    """One series with a row for each day from its first figure to its last, and every column of the tidy table."""
    defaults = {"estimated": np.nan, "coverage": 1.0, "expansion": 0.0, "variance": 0.0}
    table = counts.assign(**{k: v for k, v in defaults.items() if k not in counts}, date=pd.to_datetime(counts["date"]))
    table = table.loc[table["count"].notna() | table["estimated"].notna(), ["date", "count", *defaults]]
    if table.empty:
        raise NotEstimable("There are no counts.")
    if table["date"].duplicated().any():
        raise NotEstimable("A day appears twice: give one species and stage at a time.")
    table = table.set_index("date").sort_index().asfreq("D").astype(float).fillna({"expansion": 0, "variance": 0})
    return table.assign(coverage=table["coverage"].where(table["count"].notna(), 0)).reset_index()


def best_known(days: pd.DataFrame) -> pd.Series:
    """Daily fish for comparing seasons: counted, expanded or estimated, and a line across what is left."""
    return (days["count"] + days["expansion"]).add(days["estimated"], fill_value=0).interpolate()


def by_season(counts: pd.DataFrame) -> dict[int, pd.DataFrame]:
    """`every_day` of each season that has fish."""
    counts = counts.assign(date=pd.to_datetime(counts["date"]))
    counts = counts[counts[[name for name in ("count", "estimated") if name in counts]].notna().any(axis=1)]
    seasons = (
        {int(year): every_day(rows) for year, rows in counts.groupby(season(counts["date"]))} if len(counts) else {}
    )
    return {year: days for year, days in seasons.items() if best_known(days).sum() > 0}


def whole_seasons(counts: pd.DataFrame) -> tuple[dict[int, pd.DataFrame], list[str]]:
    """`by_season` without the years that a weir went in late or came out early, and a warning that names them."""
    seasons = by_season(counts)
    if not seasons:
        return seasons, []
    curves = np.array([cumulative(days, year) for year, days in seasons.items()])
    usual = np.r_[0, np.median(curves / curves[:, -1:], axis=0)]
    spans = {year: season_day(days["date"], year) for year, days in seasons.items()}
    short = [year for year, span in spans.items() if usual[span.max() + 1] - usual[span.min()] < _WHOLE]
    warnings = []
    if short:
        years = ", ".join(map(str, short))
        warnings.append(f"Counting spanned under {_WHOLE:.0%} of the usual run in {years}: left out.")
    return {year: days for year, days in seasons.items() if year not in short}, warnings


def still_passing(fish: np.ndarray, total: float) -> bool:
    """Whether the last three days held over 3% of the run. In twenty days or fewer, any three may."""
    return len(fish) > _SHORT_SEASON and bool(fish[-_END_DAYS:].sum() > _QUIET_END * total > 0)


def cumulative(days: pd.DataFrame, year: int) -> np.ndarray:
    """Fish so far on each of 731 season days."""
    return np.bincount(season_day(days["date"], year), best_known(days), 731).cumsum()
