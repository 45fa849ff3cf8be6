"""The days on which a smolt trap was not fishing, as rows of their own for `estimates.trap`."""

import pandas as pd

from ..estimates.trap import with_skipped_weeks


def stretches(catch: pd.Series, weeks: pd.Series) -> pd.DataFrame:
    """A row for each run of days in one week on which the trap was fishing, or was out and has no `catch`."""
    begins = (weeks != weeks.shift()) | (catch.isna() != catch.isna().shift())
    days = pd.DataFrame({"week": weeks, "first_day": catch.index, "unmarked": catch}).groupby(begins.cumsum())
    rows = days[["week", "first_day"]].first().assign(days=days.size(), unmarked=days["unmarked"].sum(min_count=1))
    return rows.reset_index(drop=True)


def every_day(catch: pd.Series) -> pd.Series:
    """Blank where the trap was out. If it was not emptied daily, a catch stands for the days until the next is due."""
    days = catch.asfreq("D")
    if days.isna().mean() <= 1 / 2:
        return days
    until_next = -catch.index.to_series().diff(-1).dt.days
    usual = int(until_next.quantile(0.5, "lower"))
    days = days.reindex(pd.date_range(days.index[0], periods=len(days) + usual - 1))
    lasts = until_next.where(until_next < 2 * usual, usual).reindex(days.index).ffill()
    since = days.groupby(days.notna().cumsum()).cumcount()
    return days.fillna(0).where(since < lasts)


def with_gaps_between_dates(weeks: pd.DataFrame) -> pd.DataFrame:
    """A row with one date lasts until the next, unless that is twice as long as they usually do."""
    until_next = -weeks["first_day"].diff(-1)
    usual = until_next.quantile(0.5, "lower")
    days = (weeks["last_day"] - weeks["first_day"] + 1).fillna(until_next.where(until_next < 2 * usual)).fillna(usual)
    missed = until_next - days
    gaps = pd.DataFrame({"week": "after " + weeks["week"], "days": missed})[missed > 1]  # A leap day may be assumed.
    return pd.concat([weeks.assign(days=days), gaps]).sort_index(kind="stable").reset_index(drop=True)


def share_fished(weeks: pd.DataFrame) -> pd.Series:
    """Of a week, or of the longest that any row was fished if that is more."""
    days = weeks["days_fished"].fillna(weeks["hours_fished"] / 24)
    whole = weeks["days"] if "days" in weeks else max(7, days.max())
    said = weeks["share_fished"] / (100 if weeks["share_fished"].median() > 2 else 1)
    return (days / whole).fillna(said).fillna(1).clip(upper=1)


def with_days_not_fished(weeks: pd.DataFrame) -> pd.DataFrame:
    """Each week's days out are a row after it. The first week's are taken to be before the trap went in."""
    if "days" not in weeks:
        weeks = with_skipped_weeks(weeks).assign(days=7.0).fillna({"share": 1})
    out = weeks.loc[weeks["share"].between(0, 1, "neither"), ["week"]].assign(days=weeks["days"] * (1 - weeks["share"]))
    fished = weeks.assign(
        days=weeks["days"] * weeks["share"].replace(0, 1), unmarked=weeks["unmarked"].where(weeks["share"] > 0)
    )
    return pd.concat([fished, out.drop(0, errors="ignore")]).sort_index(kind="stable").reset_index(drop=True)
