"""A net's catch for the hours that it fished."""

from dataclasses import dataclass

import pandas as pd

from .result import NotEstimable, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class CatchRate(Result):
    catch: int
    hours_fished: float
    per_hour: float
    days: pd.DataFrame


def catch_rate(catch: pd.Series, hours: pd.Series, weather: pd.DataFrame | None = None) -> CatchRate:
    """Catch by day and per hour fished, beside the weather. All are indexed by date.

    A day on which the net fished and caught nothing is a zero; a day it did not fish is blank.
    """
    hours = hours[hours > 0]
    if hours.empty:
        raise NotEstimable("No net was recorded as set, so the hours fished are unknown. Enter its setting and checks.")
    days = pd.DataFrame({"catch": catch, "hours": hours}).sort_index().asfreq("D").astype(float)
    fished = days["hours"].notna()
    days["catch"] = days["catch"].mask(fished, days["catch"].fillna(0))
    days = days.assign(hours=days["hours"].fillna(0), per_hour=days["catch"] / days["hours"])
    warnings = []
    if stray := days.loc[~fished, "catch"].sum():
        warnings.append(f"{stray:,.0f} fish were caught on days with no net set, and are left out of the rate.")
    return CatchRate(
        method="fyke",
        catch=int(days["catch"].sum()),
        hours_fished=float(hours.sum()),
        per_hour=float(days.loc[fished, "catch"].sum() / hours.sum()),
        days=(days if weather is None else days.join(weather)).rename_axis("date").reset_index(),
        warnings=tuple(warnings),
    )
