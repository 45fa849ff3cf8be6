"""Joins the ages that were read from scales to the fish that the scales came from."""

import pandas as pd


def with_ages(fish: pd.DataFrame, readings: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """By scale card and number, and by year too where the reading gives one."""
    sampled = fish[fish["card"] != ""]
    where: dict[tuple[str, str], list[int]] = {}
    for at, card, scale in zip(sampled.index, sampled["card"], sampled["scale"], strict=True):
        where.setdefault((card, scale), []).append(at)
    fish, unmatched, repeated = fish.astype({"age": object}), 0, 0
    for reading in readings.itertuples():
        found = [
            at
            for at in where.get((reading.card, reading.scale), ())
            if pd.isna(reading.year) or fish.at[at, "date"].year == reading.year
        ]
        if len(found) == 1:
            fish.at[found[0], "age"] = reading.age
        elif found:
            repeated += 1
        else:
            unmatched += 1
    warnings = []
    if unmatched:
        warnings.append(f"{unmatched} scale readings match no capture of this species, and are left out.")
    if repeated:
        warnings.append(f"{repeated} scale readings match several captures, and are left out. Give them a year column.")
    return fish, warnings
