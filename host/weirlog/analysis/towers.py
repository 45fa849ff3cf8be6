"""Tells a fixed station that logs its own GPS position from a receiver that is carried about after fish."""

import numpy as np
import pandas as pd

from ..estimates.tracks import kilometres
from ..project.study import Telemetry

_JITTER = 0.025  # Kilometres that a GPS which stands still may wander,
_STEADY = 0.9  # in this share of its positions.
_LONG_WATCH = 6 * 3600  # Seconds at one spot, which nobody who is tracking spends there.


def mobile(hits: pd.DataFrame, rules: Telemetry) -> tuple[pd.Series, list[str]]:
    """Whether each hit is of a tracking event; and the sites that have positions but were judged to stand still."""
    placed = hits[hits["latitude"].notna() & ~hits["accepted"] & ~hits["site"].isin([*rules.fixed, *rules.mobile])]
    zoned = {site for zone in rules.zones for site in zone.sites}
    moving, towers = set(), []
    for site, own in placed.groupby("site"):
        heard_on = hits.loc[hits["site"] == site, "day"].nunique()
        standing = _days_standing(own, heard_on, site in zoned)
        moving |= {(site, day) for day in set(own["day"]) - standing}
        if standing:
            towers.append(site)
    on_the_move = pd.MultiIndex.from_frame(hits[["site", "day"]]).isin(moving)
    is_mobile = (hits["accepted"] | on_the_move | hits["site"].isin(rules.mobile)) & ~hits["site"].isin(rules.fixed)
    return is_mobile, towers


def _days_standing(placed: pd.DataFrame, heard_on: int, is_zoned: bool) -> set[str]:
    """One day at one spot may be a boat's, and so may many days beside one fish that has settled."""
    if _reach(placed) <= _JITTER:
        is_a_logger = placed["tag"].nunique() > 1 or placed["hits"].sum() > placed["day"].nunique()
        stands = heard_on > 1 and (is_a_logger or (is_zoned and not _reach(placed)))
        return set(placed["day"]) if stands else set()
    still = [day for _, day in placed.groupby("day") if _reach(day) <= _JITTER]
    standing: set[str] = set()
    while still:  # It has been moved, so each spot must show more: a long watch, or several fish on most days.
        here = [_is_near(day, still[0]) for day in still]
        spot = pd.concat([day for day, near in zip(still, here, strict=True) if near])
        still = [day for day, near in zip(still, here, strict=True) if not near]
        days = spot.groupby("day")
        watched = (days["last"].max() - days["first"].min()).max() >= _LONG_WATCH
        busy = spot["tag"].nunique() > 1 and 2 * len(days) > placed["day"].nunique()
        if len(days) > 1 and (watched or busy):
            standing |= set(spot["day"])
    return standing


def _reach(placed: pd.DataFrame) -> float:
    """Kilometres from their middle, of all but the wildest positions."""
    middle = placed["latitude"].median(), placed["longitude"].median()
    return float(np.quantile(kilometres(placed, *middle), _STEADY, method="lower" if len(placed) > 9 else "higher"))


def _is_near(day: pd.DataFrame, other: pd.DataFrame) -> bool:
    return bool(np.median(kilometres(day, other["latitude"].median(), other["longitude"].median())) <= _JITTER)
