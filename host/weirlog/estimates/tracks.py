"""From a receiver's hits to each fish's visits. Nothing is deleted: each hit is kept, or set aside by a named rule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

KEPT = "kept"
RULES = TEST, UNKNOWN, EARLY, WEAK, WEAKER, LONE, JUMP = (
    "test tags",
    "unknown codes",
    "before release",
    "weak signals",
    "weaker in the same tracking event",
    "lone hits",
    "impossible jumps",
)
OTHER_FISH = "other seasons or species"

KM_A_DEGREE = 111.2
_LEAST_DEAD = 2  # Mortality decodes that can end a visit in which a fish was also heard alive.
_WELL_HEARD = 10

IsMortality = Callable[[float, float], bool]  # Given the decodes of the mortality signal, and all of them.


class Zone(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def kind(self) -> str: ...
    @property
    def km(self) -> float | None: ...
    @property
    def box(self) -> tuple[float, ...]: ...


@dataclass(frozen=True, eq=False)
class Tracks:
    fish: pd.DataFrame
    visits: pd.DataFrame
    hits: pd.DataFrame  # Each with its `fish`, if it has one, and its `verdict`: `KEPT` or a rule.
    zones: Sequence[Zone]
    towers: Sequence[str]  # Fixed stations that log their own position.

    @property
    def has_releases(self) -> bool:
        """With no list of tags, a fish has no species, and is taken as released when it was first heard."""
        return "species" in self.fish

    def set_aside(self) -> dict[str, int]:
        numbers = self.hits.groupby("verdict")["hits"].sum()
        rules = [*RULES, OTHER_FISH] if OTHER_FISH in numbers else RULES
        return {rule: int(numbers.get(rule, 0)) for rule in rules}

    def by_tag_and_site(self) -> pd.DataFrame:
        """The `hits` of each, and a column for each verdict that adds up to them."""
        table = self.hits.groupby(["tag", "fish", "site", "verdict"])["hits"].sum().unstack(fill_value=0)
        table = table.reindex(columns=[KEPT, *self.set_aside()], fill_value=0).astype(int)
        table.insert(0, "hits", table.sum(axis=1))
        return table.reset_index().rename_axis(columns=None)

    def silenced(self) -> dict[str, dict[str, int]]:
        """The fish whose every hit was set aside, each with how many by each rule."""
        unheard = self.hits["fish"].isin(self.fish["fish"]) & ~self.hits["fish"].isin(self.visits["fish"])
        found: dict[str, dict[str, int]] = {}
        for (fish, rule), number in self.hits[unheard].groupby(["fish", "verdict"])["hits"].sum().items():
            found.setdefault(fish, {})[rule] = int(number)
        return found


def tracks(
    hits: pd.DataFrame,
    fish: pd.DataFrame,
    zones: Sequence[Zone],
    is_mortality: IsMortality,
    *,
    visit_gap: float = 60,
    top_speed: float = 10,
    towers: Sequence[str] = (),
) -> Tracks:
    """Judge `hits`, and fold those that are kept into visits to fixed stations and fixes from tracking events.

    A row of `hits` is some `hits` of a `tag`, of which some were `dead`, at a `site` in a `zone`, from `first` to
    `last` (seconds) of a `day`, with their best `signal` and any `latitude` and `longitude`. It says whether the tag is
    `known` or a `test`, whether they were `weak`, whether the receiver was `mobile`, and the `least_hits` of a visit.
    `fish` has `fish`, `tag`, `released` and `wanted`. A tracking event is one mobile receiver's day.
    """
    hits = _with_fish(hits.astype(dict.fromkeys(("first", "last", "hits", "dead", "signal"), float)), fish)
    hits["verdict"] = np.select(
        [hits["test"], ~hits["known"], ~hits["wanted"], hits["last"] < hits["released"], hits["weak"]],
        [TEST, UNKNOWN, OTHER_FISH, EARLY, WEAK],
        KEPT,
    ).astype(object)
    rows = hits[hits["verdict"] == KEPT]
    rows = rows.assign(first=np.maximum(rows["first"], rows["released"]))
    fixes = _fixes(rows[rows["mobile"]], is_mortality)
    stays, stay_of_row = _stays(rows[~rows["mobile"]], visit_gap * 60, is_mortality)
    hits.loc[rows.index[rows["mobile"]].difference(fixes.index), "verdict"] = WEAKER

    # A visit is known by the label of one of its rows.
    visit_of_row = pd.concat([stay_of_row, fixes.index.to_series()])
    lone = stays.index[stays["hits"] < stays["least_hits"]]
    visits = pd.concat([stays.drop(lone), fixes[stays.columns]]).sort_values(["fish", "first"])
    jumps = visits.index[_jumps(visits, {zone.name: zone.km for zone in zones}, top_speed)]
    hits.loc[visit_of_row.index[visit_of_row.isin(lone)], "verdict"] = LONE
    hits.loc[visit_of_row.index[visit_of_row.isin(jumps)], "verdict"] = JUMP
    return Tracks(fish[fish["wanted"]], visits.drop(jumps).reset_index(drop=True), hits, zones, towers)


def kilometres(places: pd.DataFrame, latitude: float, longitude: float) -> np.ndarray:
    """From each of some places to one that is not far away."""
    north = (places["latitude"] - latitude).to_numpy(float)
    east = (places["longitude"] - longitude).to_numpy(float) * np.cos(np.radians(latitude))
    return KM_A_DEGREE * np.hypot(north, east)


def _with_fish(hits: pd.DataFrame, fish: pd.DataFrame) -> pd.DataFrame:
    """A hit is of the last fish to have been given its tag; or of the first, if it came before any was."""
    releases = fish[["tag", "fish", "released", "wanted"]].astype({"released": float, "tag": str})
    releases = releases.sort_values("released", kind="stable")
    releases["since"] = releases["released"].where(releases["tag"].duplicated(), -np.inf)
    hits = hits.astype({"tag": str}).sort_values("last", kind="stable")
    hits = pd.merge_asof(hits, releases.sort_values("since", kind="stable"), left_on="last", right_on="since", by="tag")
    return hits.assign(fish=hits["fish"].astype(object).where(hits["known"], ""), wanted=hits["wanted"].eq(True))


def _fixes(rows: pd.DataFrame, is_mortality: IsMortality) -> pd.DataFrame:
    """Of each fish in each event, its strongest hit that has a position. All its hits say whether it was dead."""
    event = ["fish", "site", "day"]
    sums = rows.groupby(event)[["dead", "hits"]].transform("sum")
    rows = rows.assign(mortality=list(map(is_mortality, sums["dead"], sums["hits"])), placed=rows["latitude"].notna())
    fixes = rows.sort_values(["placed", "signal"], kind="stable").drop_duplicates(event, keep="last")
    fixes = fixes.astype({"mortality": int})
    return fixes.assign(alive_until=fixes["last"].where(fixes["mortality"] == 0))


def _stays(rows: pd.DataFrame, gap: float, is_mortality: IsMortality) -> tuple[pd.DataFrame, pd.Series]:
    """The visits to fixed stations, and which of them each row is in."""
    rows = rows.sort_values(["fish", "site", "zone", "first"])
    heard_until = rows.groupby(["fish", "site", "zone"])["last"].cummax().shift()
    place = rows[["fish", "site", "zone"]]
    begins = (place != place.shift()).any(axis=1) | (rows["first"] - heard_until > gap)
    visit = rows.index.to_series().groupby(begins.cumsum()).transform("first")
    rows = rows.assign(mortality=_is_dead(rows, visit, is_mortality))
    rules = dict.fromkeys(("fish", "site", "zone", "mobile", "day", "latitude", "longitude", "least_hits"), "first")
    rules |= {"first": "min", "last": "max", "hits": "sum", "signal": "max", "mortality": "last", "alive_until": "max"}
    return rows.assign(alive_until=rows["last"].where(rows["mortality"] == 0)).groupby(visit).agg(rules), visit


def _is_dead(rows: pd.DataFrame, visit: pd.Series, is_mortality: IsMortality) -> pd.Series:
    """By its own hits; but one decode, with live ones before or after it in its visit, is noise."""
    dead = pd.Series(list(map(is_mortality, rows["dead"], rows["hits"])), rows.index, bool)
    run = ((dead != dead.shift()) | (visit != visit.shift())).cumsum()
    in_run, in_visit = (rows["hits"].groupby(each).transform("sum") for each in (run, visit))
    return (dead & ((in_run >= _LEAST_DEAD) | (in_run == in_visit))).astype(int)


def _jumps(visits: pd.DataFrame, km: dict[str, float | None], top_speed: float) -> np.ndarray:
    """Of two visits too far apart for the time between them, the one with fewer hits."""
    place = visits["zone"].map(km).to_numpy(float)
    fish, first, last, hits = (visits[name].to_numpy() for name in ("fish", "first", "last", "hits"))
    station = visits["site"].mask(visits["mobile"].astype(bool), "").to_numpy()
    dropped, kept = np.zeros(len(visits), bool), list[int]()
    for now in np.flatnonzero(~np.isnan(place)).tolist():
        while kept and fish[kept[-1]] == fish[now] and not dropped[now]:
            before = kept[-1]
            if abs(place[now] - place[before]) <= top_speed * max(first[now] - last[before], 0) / 3600:
                break
            if station[now] and station[now] == station[before]:
                break  # Two antennas of one station may hear a fish at once.
            if min(hits[now], hits[before]) >= _WELL_HEARD:
                break  # It is the distances that are wrong.
            dropped[now if hits[now] <= hits[before] else kept.pop()] = True
        if not dropped[now]:
            kept.append(now)
    return dropped
