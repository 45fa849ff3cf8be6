"""The day's figures in a few short lines, to read over the radio or send by satellite."""

import pandas as pd

from ..analysis.season import Season
from ..estimates.seasons import season as season_of
from ..words import series_name


def latest_day(season: Season) -> tuple[str, list[tuple[str, str, float, float]]] | None:
    """The last day counted, and (species, stage, that day's fish, the season's) for each series."""
    counts = season.counts[season_of(season.counts["date"]) == season.year] if len(season.counts) else season.counts
    if counts.empty:
        return None
    day = counts["date"].max()
    figures = [
        (species, stage, rows.loc[rows["date"] == day, "count"].sum(min_count=1), rows["count"].sum())
        for (species, stage), rows in counts.groupby(["species", "stage"])
    ]
    return f"{day:%Y-%m-%d}", sorted(figures, key=lambda each: each[0] != season.species)


def bulletin(season: Season) -> str:
    lines = [season.view.study.site]
    if latest := latest_day(season):
        lines[0] += f" {latest[0]}"
        for species, stage, today, total in latest[1]:
            day = "no count" if pd.isna(today) else f"{today:.0f}"
            lines.append(f"{series_name(species, stage)}: day {day}, total {total:.0f}")
    if (timing := season.result("run-timing")) and timing.days_missed:
        lines.append(f"days not counted: {timing.days_missed}")
    if projection := season.result("projection"):
        lines.append(f"projected {projection.estimate:.0f} ({projection.ci[0]:.0f}-{projection.ci[1]:.0f})")
    if not latest and (escapement := season.result("escapement")):
        lines.append(f"{season.species} {season.year}: escapement {escapement.estimate:.0f}")
    if len(season.weather):
        units = {"water_level": "level {:.2f} m", "water_temperature": "water {:.1f} C", "rain": "rain {:.0f} mm"}
        last = season.weather.iloc[-1].dropna()
        if told := [form.format(last[name]) for name, form in units.items() if name in last]:
            lines.append(f"{last.name:%m-%d} " + ", ".join(told))
    return "\n".join(lines)
