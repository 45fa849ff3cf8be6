"""What the tracks say of when each fish entered a spawning zone, and when it died. Times are in days."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .inference import Array
from .tracks import Tracks

DAY = 86400
_BETWEEN_SEASONS = 120  # Days with no tracking, after which a visit is the first of another season.
_MOST_MISSES = 2  # At the end of the season, of a fish whose tag is still there to hear.
_RARELY = 0.05  # The chance of missing a fish, before any visit says otherwise.


@dataclass(frozen=True, eq=False)
class Stay:
    """One fish's time in a spawning zone."""

    fish: str
    released: float  # Minus infinity if there is no list of tags.
    outside_until: float  # When it was last heard elsewhere, or else released.
    found: float  # When it was first heard there.
    heard_entering: bool  # By a fixed station, so that `found` is when it entered.
    alive_until: float
    dead_by: float  # Infinite if it was last heard alive.
    visits: Array  # That season's tracking visits to the zone.
    heard: np.ndarray  # Whether each of them heard this fish, there or elsewhere.


@dataclass(frozen=True)
class Misses:
    """The chance that a tracking visit misses a fish."""

    inside: float  # One that is in the zone, alive or dead,
    inside_se: float
    outside: float  # and one that has yet to enter.


def spawning_stays(tracks: Tracks) -> list[Stay]:
    """A tracking visit to a zone is a day on which a mobile receiver found any fish in it."""
    visits = tracks.visits.assign(**{name: tracks.visits[name] / DAY for name in ("first", "last", "alive_until")})
    visits = visits.astype({"mobile": bool}).sort_values("first", kind="stable")
    inside = visits["zone"].isin([zone.name for zone in tracks.zones if zone.kind == "spawning"])
    tracked = {zone: fixes.groupby("day")["first"].median() for zone, fixes in visits[visits["mobile"]].groupby("zone")}
    released = (tracks.fish.set_index("fish")["released"] / DAY).to_dict()
    rows_of: dict[str, list[Any]] = {}
    for row in visits.assign(inside=inside).itertuples():
        rows_of.setdefault(row.fish, []).append(row)
    stays = []
    for fish, rows in rows_of.items():
        if not (arrival := next((row for row in rows if row.inside), None)):
            continue
        release = released[fish] if tracks.has_releases or released[fish] < arrival.first else -np.inf
        elsewhere = [min(row.last, arrival.first) for row in rows if row.first < arrival.first]
        alive = max((row.alive_until for row in rows if row.alive_until >= arrival.first), default=-np.inf)
        dead = [row.first for row in rows if row.mortality and row.last >= max(alive, arrival.first)]
        days, times = _season_of(arrival.first, tracked.get(arrival.zone))
        fixes = {row.day: row.first for row in rows if row.mobile}
        stays.append(
            Stay(
                fish=fish,
                released=release,
                outside_until=max([release, *elsewhere]),
                found=arrival.first,
                heard_entering=not arrival.mobile and (alive >= arrival.first or not len(times)),
                alive_until=alive,
                dead_by=max(min(dead, default=np.inf), alive, arrival.first),
                visits=np.array([fixes.get(day, time) for day, time in zip(days, times, strict=True)]),
                heard=np.array([day in fixes for day in days], bool),
            )
        )
    return stays


def misses(stays: list[Stay]) -> Misses:
    """From the visits on which a fish is known to have been there to hear.

    A sheet that lists nothing outside the zone misses every fish that has yet to enter.
    """
    after_death = [stay.heard[stay.visits > stay.dead_by] for stay in stays]
    heard_again = [bool(heard.any()) for heard in after_death if len(heard)]
    dead_are_dropped = 2 * sum(heard_again) < len(heard_again)
    inside: list[bool] = []
    outside: list[bool] = []
    for stay in stays:
        inside += list(~stay.heard[(stay.visits > stay.found) & _sought(stay, dead_are_dropped)])
        outside += list(~stay.heard[(stay.visits > stay.released) & (stay.visits < stay.outside_until)])
    chance = (sum(inside) + _RARELY) / (len(inside) + 1)
    se = np.sqrt(chance * (1 - chance) / (len(inside) + 2))
    if not any(stay.heard[stay.visits < stay.found].any() for stay in stays):
        return Misses(chance, se, 1)
    return Misses(chance, se, (sum(outside) + chance) / (len(outside) + 1))


def _sought(stay: Stay, dead_are_dropped: bool) -> np.ndarray:
    """The visits before the last that heard a fish; or, on a sheet that lists the dead only once, all until then."""
    last = stay.visits[stay.heard].max(initial=stay.found)
    is_lost = stay.dead_by == np.inf and (stay.visits > last).sum() > _MOST_MISSES
    if dead_are_dropped and not is_lost:
        return stay.visits <= stay.dead_by
    return stay.visits < last


def _season_of(when: float, tracked: pd.Series | None) -> tuple[np.ndarray, Array]:
    """The day and the time of each visit."""
    if tracked is None:
        return np.array([]), np.array([])
    times = tracked.to_numpy(float)
    nearest = np.abs(times - when).argmin()
    season = np.r_[0, np.diff(times) > _BETWEEN_SEASONS].cumsum()
    same = (season == season[nearest]) & (abs(times[nearest] - when) < _BETWEEN_SEASONS)
    return tracked.index.to_numpy()[same], times[same]
