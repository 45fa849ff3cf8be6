"""Joins the ages that were read from scales to the fish that the scales came from."""

import pandas as pd

from ..calendars import Calendar
from ..estimates.seasons import season


def with_ages(
    fish: pd.DataFrame, others: pd.DataFrame, readings: pd.DataFrame, calendar: Calendar, warnings: list[str]
) -> pd.DataFrame:
    """By scale card and number, and by year too where the reading gives one. `others` are of other species."""
    sampled = fish[fish["card"] != ""]
    where: dict[tuple[str, str], list[int]] = {}
    for at, card, scale in zip(sampled.index, sampled["card"], sampled["scale"], strict=True):
        where.setdefault((card, scale), []).append(at)
    of_others = set(zip(others["card"], others["scale"], strict=True))
    years, seasons = sampled["date"].dt.year.to_dict(), season(sampled["date"], calendar).to_dict()
    ages, sources, unmatched, repeated = {}, {}, 0, 0
    for reading in readings.itertuples():
        found = where.get((reading.card, reading.scale), [])
        if pd.notna(reading.year):
            found = [at for at in found if years[at] == reading.year] or [
                at for at in found if seasons[at] == reading.year
            ]
        if len(found) == 1:
            ages[found[0]], sources[found[0]] = reading.age, reading.source
        elif found:
            repeated += 1
        elif (reading.card, reading.scale) not in of_others:
            unmatched += 1
    if unmatched:
        warnings.append(f"{unmatched} scale readings match no capture of this species, and are left out.")
    if repeated:
        warnings.append(f"{repeated} scale readings match several captures, and are left out. Give them a year column.")
    fish = fish.astype({"age": object})
    fish.loc[list(ages), "age"], fish.loc[list(sources), "source"] = list(ages.values()), list(sources.values())
    return fish
