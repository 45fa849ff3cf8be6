"""The calendar of a run: seasons, statistical weeks, and days lined up across years."""

import numpy as np
import pandas as pd

from ..calendars import Calendar, of_days
from .result import NotEstimable

SEASON_DAYS = 731  # Two calendar years, since a season may cross New Year.
_WHOLE = 0.8
_END_DAYS, _QUIET_END, _SHORT_SEASON = 3, 0.03, 20


def statistical_week(dates: pd.Series) -> pd.Series:
    """Sunday to Saturday; week 1 runs from 1 January to the first Saturday."""
    day = dates.dt.day_of_year - 1
    new_year = (dates.dt.day_of_week + 1 - day) % 7  # 0 if it was a Sunday
    return (day + new_year) // 7 + 1


def week_start(dates: pd.Series) -> pd.Series:
    """The Sunday of each date's week, which New Year does not break."""
    return dates - pd.to_timedelta((dates.dt.day_of_week + 1) % 7, "D")


def week_number(dates: pd.Series) -> pd.Series:
    """The statistical week, but a week across New Year keeps the number of its first date here."""
    return statistical_week(dates.groupby(week_start(dates)).transform("min"))


def week_from(dates: pd.Series, year: int) -> pd.Series:
    """Statistical weeks of one year, counted on past its end."""
    first = week_start(pd.Series([pd.Timestamp(year, 1, 1)]))[0]
    return (dates - first).dt.days // 7 + 1


def season(dates: pd.Series, calendar: Calendar) -> pd.Series:
    """The name of each date's season."""
    month, day = map(int, calendar.start.split("-"))
    opened = dates.dt.year - (100 * dates.dt.month + dates.dt.day < 100 * month + day)
    return opened.map(calendar.name)


def opened(dates: pd.Series, calendar: Calendar) -> int:
    """The year in which one season's dates had their start."""
    return calendar.opened(f"{dates.min():%Y-%m-%d}")


def calendar_of(table: pd.DataFrame, fish: str = "count") -> Calendar:
    """For a table that comes with none."""
    return of_days(pd.to_datetime(table["date"]).dt.strftime("%Y-%m-%d"), table.get(fish, [1] * len(table)))


def season_day(dates: pd.Series, calendar: Calendar) -> pd.Series:
    """One season's dates as days since its 1 January, with leap days folded in so that a date has one number."""
    leap = dates.dt.is_leap_year & (dates.dt.day_of_year > 59)
    return dates.dt.day_of_year - 1 - leap + 365 * (dates.dt.year - opened(dates, calendar))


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


def by_season(counts: pd.DataFrame, calendar: Calendar) -> dict[int, pd.DataFrame]:
    """`every_day` of each season that has fish."""
    counts = counts.assign(date=pd.to_datetime(counts["date"]))
    counts = counts[counts[[name for name in ("count", "estimated") if name in counts]].notna().any(axis=1)]
    seasons = {int(year): every_day(rows) for year, rows in counts.groupby(season(counts["date"], calendar))}
    return {year: days for year, days in seasons.items() if best_known(days).sum() > 0}


def whole_seasons(counts: pd.DataFrame, calendar: Calendar) -> tuple[dict[int, pd.DataFrame], list[str]]:
    """`by_season` without the years that a weir went in late or came out early, and a warning that names them."""
    seasons = by_season(counts, calendar)
    if not seasons:
        return seasons, []
    curves = np.array([cumulative(days, calendar) for days in seasons.values()])
    usual = np.r_[0, np.median(curves / curves[:, -1:], axis=0)]
    spans = {year: season_day(days["date"], calendar) for year, days in seasons.items()}
    short = [year for year, span in spans.items() if usual[span.max() + 1] - usual[span.min()] < _WHOLE]
    warnings = []
    if short:
        years = ", ".join(map(str, short))
        warnings.append(f"Counting spanned under {_WHOLE:.0%} of the usual run in {years}: left out.")
    return {year: days for year, days in seasons.items() if year not in short}, warnings


def still_passing(fish: np.ndarray, total: float) -> bool:
    """Whether the last three days held over 3% of the run. In twenty days or fewer, any three may."""
    return len(fish) > _SHORT_SEASON and bool(fish[-_END_DAYS:].sum() > _QUIET_END * total > 0)


def cumulative(days: pd.DataFrame, calendar: Calendar) -> np.ndarray:
    """Fish so far on each of the `SEASON_DAYS`."""
    return np.bincount(season_day(days["date"], calendar), best_known(days), SEASON_DAYS).cumsum()
