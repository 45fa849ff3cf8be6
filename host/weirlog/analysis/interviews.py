"""One species' harvest from interviews that list several."""

import pandas as pd

from ..estimates.seasons import week_start


def with_zeros(own: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """A set that reported only other species caught none of this one, and a missed interview is missed for all.

    A day had as many sets as its most reported species has rows, and those that name none.
    """
    added, weeks = [], week_start(own["date"])
    for date, day in others[week_start(others["date"]).between(weeks.min(), weeks.max())].groupby("date"):
        listed = own[own["date"] == date]
        added.append(day[day["species"] == ""])
        if len(named := day[day["species"] != ""]):
            most = named[named["species"] == named["species"].value_counts().sort_index().idxmax()]
            most = most.sort_values("harvest", na_position="first" if listed["harvest"].isna().any() else "last")
            added.append(most.iloc[len(listed) :])
    added = [rows.assign(harvest=rows["harvest"].astype(float) * 0) for rows in added if len(rows)]
    return pd.concat([own, *added], ignore_index=True)
