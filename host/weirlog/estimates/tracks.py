"""From a receiver's hits to each fish's visits. Nothing is deleted: each rule counts what it sets aside."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd


class Zone(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def kind(self) -> str: ...
    @property
    def km(self) -> float | None: ...
    @property
    def sites(self) -> tuple[str, ...]: ...
    @property
    def box(self) -> tuple[float, ...]: ...


@dataclass(frozen=True, eq=False)
class Tracks:
    fish: pd.DataFrame
    visits: pd.DataFrame
    zones: Sequence[Zone]
    hits: int
    set_aside: dict[str, int]


def tracks(
    hits: pd.DataFrame,
    fish: pd.DataFrame,
    zones: Sequence[Zone] = (),
    *,
    least_hits: int = 2,
    visit_gap: float = 60,
    top_speed: float = 10,
) -> Tracks:
    """Clean `hits`, and fold them into visits to fixed stations and fixes from tracking events.

    `hits` has `tag`, `test`, `site`, `antenna`, `day`, `first`, `last` (seconds), `hits` and `weak`
    (numbers of strong and weak signals), `signal`, `mortality`, `latitude` and `longitude`. `fish`
    has `fish`, `tag` and `released`. A tracking event is one receiver's day with positions.
    """
    hits = hits.astype(dict.fromkeys(("first", "last", "hits", "weak", "signal", "latitude", "longitude"), float))
    every = hits["hits"] + hits["weak"]
    unknown = ~hits["test"] & ~hits["tag"].isin(fish["tag"])
    aside = {"test tags": every[hits["test"]].sum(), "unknown codes": every[unknown].sum()}
    releases = fish[["tag", "fish", "released"]].astype({"released": float, "tag": str}).sort_values("released")
    rows = hits[~hits["test"] & ~unknown].astype({"tag": str}).sort_values("last")
    rows = pd.merge_asof(rows, releases, left_on="last", right_on="released", by="tag")
    early = rows["fish"].isna()
    aside["before release"] = rows.loc[early, ["hits", "weak"]].to_numpy().sum()
    aside["weak signals"] = rows.loc[~early, "weak"].sum()
    rows = rows[~early & (rows["hits"] > 0)]
    rows = rows.assign(first=np.maximum(rows["first"], rows["released"]), zone=_zones(rows, zones))
    rows["mobile"] = rows["latitude"].notna()

    fixes = (
        rows[rows["mobile"]].sort_values("signal", kind="stable").drop_duplicates(["fish", "site", "day"], keep="last")
    )
    aside["weaker in the same tracking event"] = rows.loc[rows["mobile"], "hits"].sum() - fixes["hits"].sum()
    stays = _fold(rows[~rows["mobile"]], visit_gap * 60)
    lone = stays["hits"] < least_hits
    aside["lone hits"] = stays.loc[lone, "hits"].sum()
    fixes = fixes.assign(alive_until=fixes["last"].where(fixes["mortality"] == 0))
    visits = pd.concat([stays[~lone], fixes[stays.columns]]).sort_values(["fish", "first"], ignore_index=True)
    jumps = _jumps(visits, {zone.name: zone.km for zone in zones}, top_speed)
    aside["impossible jumps"] = visits.loc[jumps, "hits"].sum()
    counts = {rule: int(number) for rule, number in aside.items()}
    return Tracks(fish, visits[~jumps].reset_index(drop=True), zones, int(every.sum()), counts)


def _zones(rows: pd.DataFrame, zones: Sequence[Zone]) -> np.ndarray:
    """By position if there is one; else by "site:antenna"; else by site."""
    names = np.full(len(rows), "", object)
    for zone in zones:
        names[rows["site"].isin(zone.sites)] = zone.name
    for zone in zones:
        for site, _, antenna in (each.rpartition(":") for each in zone.sites):
            if antenna.isdigit():
                names[(rows["site"] == site) & (rows["antenna"] == int(antenna))] = zone.name
    for zone in (zone for zone in zones if zone.box):
        south, west, north, east = zone.box
        names[rows["latitude"].between(south, north) & rows["longitude"].between(west, east)] = zone.name
    return names


def _fold(rows: pd.DataFrame, gap: float) -> pd.DataFrame:
    rows = rows.sort_values(["fish", "site", "zone", "first"])
    heard_until = rows.groupby(["fish", "site", "zone"])["last"].cummax().shift()
    place = rows[["fish", "site", "zone"]]
    new = (place != place.shift()).any(axis=1) | (rows["first"] - heard_until > gap)
    rules = dict.fromkeys(("fish", "site", "zone", "mobile", "day", "latitude", "longitude"), "first")
    rules |= {"first": "min", "last": "max", "hits": "sum", "signal": "max", "mortality": "last", "alive_until": "max"}
    return rows.assign(alive_until=rows["last"].where(rows["mortality"] == 0)).groupby(new.cumsum()).agg(rules)


def _jumps(visits: pd.DataFrame, km: dict[str, float | None], top_speed: float) -> np.ndarray:
    """Of two visits too far apart for the time between them, the one with fewer hits."""
    place = visits["zone"].map(km).to_numpy(float)
    fish, first, last, hits = (visits[name].to_numpy() for name in ("fish", "first", "last", "hits"))
    dropped, kept = np.zeros(len(visits), bool), list[int]()
    for now in np.flatnonzero(~np.isnan(place)).tolist():
        while kept and fish[kept[-1]] == fish[now] and not dropped[now]:
            before = kept[-1]
            if abs(place[now] - place[before]) <= top_speed * max(first[now] - last[before], 0) / 3600:
                break
            if min(hits[now], hits[before]) >= 10:
                break  # Both are well heard, so it is the distances that are wrong.
            dropped[now if hits[now] <= hits[before] else kept.pop()] = True
        if not dropped[now]:
            kept.append(now)
    return dropped
