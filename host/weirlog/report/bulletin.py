"""The day's figures in a few short lines, to read over the radio or send by satellite."""

from ..methods import escapement, projection, run_timing
from ..project.messages import Tally
from ..season import Season
from ..words import series_name


def latest_day(season: Season) -> tuple[str, list[Tally]] | None:
    """The season's last day with a count, and each species' fish then, its own first."""
    days = [day for day, _, _ in season.fish_by_day if season.calendar.season(day) == season.year]
    if not days:
        return None
    return max(days), sorted(season.tallies(max(days)), key=lambda tally: tally.species != season.species)


def bulletin(season: Season) -> str:
    lines = [season.view.study.site]
    if latest := latest_day(season):
        lines[0] += f" {latest[0]}"
        for species, stage, today, total in latest[1]:
            day = "no count" if today is None else today
            lines.append(f"{series_name(species, stage)}: day {day}, total {total}")
    if (timing := season.result(run_timing.METHOD)) and timing.days_missed:
        lines.append(f"days not counted: {timing.days_missed}")
    projected = season.result(projection.METHOD)
    if projected and projected.ci and projection.METHOD.worth_reporting(projected):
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
