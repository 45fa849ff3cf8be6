"""Which of the study's zones each hit is in."""

import pandas as pd

from ..hits import antenna_digits
from ..project.study import Zone


def of_hits(hits: pd.DataFrame, zones: tuple[Zone, ...]) -> pd.Series:
    """By position if there is one; else by "site:antenna"; else by site."""
    names = pd.Series("", hits.index, object)
    for zone in zones:
        names[hits["site"].isin(zone.sites)] = zone.name
    for zone in zones:
        for site, _, antenna in (each.rpartition(":") for each in zone.sites if ":" in each):
            there = hits["site"] == site
            names[there & hits["antenna"].isin(_antennas(antenna, hits.loc[there, "antenna"].unique()))] = zone.name
    for zone in (zone for zone in zones if zone.box):
        south, west, north, east = zone.box
        names[hits["latitude"].between(south, north) & hits["longitude"].between(west, east)] = zone.name
    return names


def _antennas(said: str, names: list[str]) -> list[str]:
    """ "2" is "02", and is "A2" or "Antenna 2" too unless a site has those as different antennas."""
    if not said.isdecimal():
        return [name for name in names if name.casefold() == said.casefold()]
    plain = [name for name in names if name.isdecimal() and int(name) == int(said)]
    lettered = [name for name in names if not name.isdecimal() and antenna_digits(name) == int(said)]
    if any(name.startswith("0") and len(name) > 1 for name in plain):
        return plain
    return plain + lettered
