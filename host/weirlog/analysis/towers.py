"""Tells a fixed station that logs its own GPS position from a receiver that is carried about after fish."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..estimates.tracks import kilometres
from ..project.study import Telemetry

_JITTER = 0.025  # Kilometres that a GPS which stands still may wander,
_STEADY = 0.9  # in this share of its positions.
_LONG_WATCH = 6 * 3600  # Seconds at one spot, which nobody who is tracking spends there.


@dataclass(frozen=True, eq=False)
class Placed:
    hits: pd.DataFrame  # Each says whether its receiver was `mobile`. A tower's are all where the tower is.
    towers: list[str]  # The sites that have positions but were judged to stand still.
    warnings: list[str]


def place(hits: pd.DataFrame, rules: Telemetry) -> Placed:
    positioned = hits[hits["latitude"].notna()]
    zoned = {site for zone in rules.zones for site in zone.sites}
    hits, moving, towers, warnings = hits.copy(), set(), [], []
    for site, own in positioned[~positioned["accepted"] | positioned["site"].isin(rules.fixed)].groupby("site"):
        if site in rules.mobile:
            continue
        heard_on = hits.loc[hits["site"] == site, "day"].nunique()
        spots = [own] if site in rules.fixed else _spots_standing(own, heard_on, site in zoned)
        moving |= {(site, day) for day in set(own["day"]).difference(*(spot["day"] for spot in spots))}
        for spot in spots:
            hits.loc[spot.index, ["latitude", "longitude"]] = _middle(spot)  # A GPS now and then gives a wild one.
        if spots and site not in rules.fixed:
            towers.append(site)
            if own["tag"].nunique() == 1 and _reach(own) > 0 and not _is_watched(own):
                warnings.append(
                    f'"{site}" heard one fish, always from one spot, and is taken for a fixed station. If it was '
                    "tracking that fish, list it under `mobile` in [telemetry] in study.toml; if not, under `fixed`."
                )
    on_the_move = pd.MultiIndex.from_frame(hits[["site", "day"]]).isin(moving)
    hits["mobile"] = (hits["accepted"] | on_the_move | hits["site"].isin(rules.mobile)) & ~hits["site"].isin(
        rules.fixed
    )
    return Placed(hits, towers, warnings)


def _spots_standing(placed: pd.DataFrame, heard_on: int, is_zoned: bool) -> list[pd.DataFrame]:
    """The hits at each spot where a receiver stood. One day there may be a boat's, and so may many beside one fish."""
    if _reach(placed) <= _JITTER:
        tags, tag_days = placed["tag"].nunique(), len(placed.drop_duplicates(["tag", "day"]))
        is_a_logger = placed["hits"].sum() > tag_days or tag_days == tags > 1  # A tracker finds each once a visit.
        stands = heard_on > 1 and (is_a_logger or (is_zoned and not _reach(placed)))
        return [placed] if stands else []
    still = [day for _, day in placed.groupby("day") if _reach(day) <= _JITTER]
    spots = []
    while still:  # It has been moved, so each spot must show more: a long watch, or several fish on most days.
        here = [np.median(kilometres(day, *_middle(still[0]))) <= _JITTER or day is still[0] for day in still]
        spot = pd.concat([day for day, near in zip(still, here, strict=True) if near])
        still = [day for day, near in zip(still, here, strict=True) if not near]
        days = spot["day"].nunique()
        busy = spot["tag"].nunique() > 1 and 2 * days > placed["day"].nunique()
        if days > 1 and (_is_watched(spot) or busy):
            spots.append(spot)
    return spots


def _is_watched(spot: pd.DataFrame) -> bool:
    days = spot.groupby("day")
    return bool((days["last"].max() - days["first"].min()).max() >= _LONG_WATCH)


def _middle(placed: pd.DataFrame) -> tuple[float, float]:
    return placed["latitude"].median(), placed["longitude"].median()


def _reach(placed: pd.DataFrame) -> float:
    """Kilometres from their middle, of all but the wildest positions."""
    apart = kilometres(placed, *_middle(placed))
    return float(np.quantile(apart, _STEADY, method="lower" if len(placed) > 9 else "higher"))
