"""The day's figures in a few short lines, to read over the radio or send by satellite."""

import pandas as pd

from ..methods import escapement, projection, run_timing
from ..season import Season
from ..words import series_name


def latest_day(season: Season) -> tuple[str, list[tuple[str, str, float, float]]] | None:
    """The last day counted, and (species, stage, that day's fish, the season's) for each series."""
    counts = season.daily
    own = counts["date"].dt.strftime("%Y-%m-%d").map(season.calendar.season) == season.year
    if not own.any():
        return None
    day = counts.loc[own, "date"].max()
    latest = counts["season"].where(own).groupby([counts["species"], counts["stage"]]).transform("max")
    counts = counts[(counts["season"] == latest) & (counts["date"] <= day)]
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
    if (timing := season.result(run_timing.METHOD)) and timing.days_missed:
        lines.append(f"days not counted: {timing.days_missed}")
    if (projected := season.result(projection.METHOD)) and projected.ci:
        lines.append(f"projected {projected.estimate:.0f} ({projected.ci[0]:.0f}-{projected.ci[1]:.0f})")
        if "through" in season.settings:
            lines[-1] += f" from counts to {projected.through}"
    if not latest and (spawners := season.result(escapement.METHOD)):
        lines.append(f"{season.species} {season.year}: escapement {spawners.estimate:.0f}")
    if len(season.weather):
        units = {"water_level": "level {:.2f} m", "water_temperature": "water {:.1f} C", "rain": "rain {:.0f} mm"}
        last = season.weather.iloc[-1].dropna()
        if told := [form.format(last[name]) for name, form in units.items() if name in last]:
            lines.append(f"{last.name:%m-%d} " + ", ".join(told))
    return "\n".join(lines)
