"""A season's report, and an office's: each one HTML file that needs nothing else."""

import base64
import datetime
import re
import shlex
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import jinja2

from .. import __version__
from ..estimates.escapement import Escapement
from ..estimates.result import SEED
from ..methods import escapement, passage
from ..project import checks, provisional, study
from ..project.folder import STUDY_FILE
from ..questions import reason
from ..season import Season
from ..words import series_name
from . import board, plots
from .bulletin import bulletin, latest_day
from .daily_table import daily_table
from .summary import Summary, summarise

TEMPLATES = Path(__file__).parent / "templates"
_MOST_CORRECTIONS = 300
_LEADS = ("smolts", "escapement", "passage", "popan", "surveys")  # The first that a season has is its headline.
_CURVES = ("run-timing", "smolts", "surveys", "popan", "fyke", "goals")  # And likewise the plot on page one.
_ROOM, _LETTERS_A_LINE = 16, 90  # The lines that page one has for reasons and cautions, in a wide typeface.


@dataclass(frozen=True)
class Image:
    caption: str
    src: str
    png: str = ""  # Where it can be saved as a PNG.


@dataclass(frozen=True)
class GoalBar:
    """Where the goal, the interval and the estimate fall along a bar, in percent."""

    low: float
    high: float
    least: float
    most: float
    estimate: float


@dataclass(frozen=True)
class Section:
    summary: Summary
    figures: list[Image]


@dataclass(frozen=True)
class Cautions:
    first: list[str]  # As many as page one has room for.
    more: list[str]
    of_any_season: list[str]


def environment(worded: Callable[[str], str], *more: Path) -> jinja2.Environment:
    """`worded` puts a message, which may be a question, as this kind of page should."""
    loader = jinja2.FileSystemLoader([TEMPLATES, *more])
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals["version"] = __version__
    templates.filters["worded"] = worded
    templates.filters["reason"] = reason
    templates.filters["argument"] = _argument
    templates.filters["thousands"] = lambda value: "" if value is None or value != value else f"{value:,.0f}"
    return templates


def goal_bar(result: Escapement | None) -> GoalBar | None:
    if not result or not result.goal or not result.ci or result.estimate is None:
        return None
    points = *result.goal, *result.ci, result.estimate
    return GoalBar(*(100 * point / (1.12 * max(*points, 1)) for point in points))


def render(season: Season) -> str:
    view = season.view
    answers = [answer for answer in season.answers() if answer.method.worth_reporting(answer.result)]
    answers = [answer for answer in answers if not (season.is_of_smolts and answer.method.name == "escapement")]
    sections = {
        answer.method.name: Section(summarise(answer), _embedded(plots.of_answer(answer))) for answer in answers
    }
    lead = next((sections[name] for name in (*_LEADS, *sections) if name in sections), None)
    counts = season.result(passage.METHOD)
    study_file = study.read(view.project.folder / STUDY_FILE).splitlines()
    template = environment(reason).get_template("report.html")
    return template.render(
        season=season,
        study=view.study,
        lead=lead,
        curve=next((sections[name].figures[:1] for name in _CURVES if name in sections and sections[name].figures), []),
        sections=sections,
        escapement=season.result(escapement.METHOD),
        bar=goal_bar(season.result(escapement.METHOD)),
        cautions=_cautions(season, lead, sections.get("projection")),
        others=_others(season),
        daily=daily_table(counts, season.provisional_days) if counts else None,
        weather=_embedded(plots.of_weather(season)),
        bulletin=bulletin(season),
        corrections=list(view.corrections.all.values())[-_MOST_CORRECTIONS:],
        view=view,
        study_file="\n".join(line for line in study_file if line.strip() and not line.lstrip().startswith("#")),
        seed=season.settings.get("seed", SEED),
        made=datetime.datetime.now(view.study.zone).strftime("%Y-%m-%d %H:%M"),
    )


def render_office(folder: Path, weirs: list[board.Weir]) -> str:
    template = environment(reason).get_template("weirs.html")
    made = f"{datetime.datetime.now():%Y-%m-%d %H:%M}"
    return template.render(name=folder.resolve().name, weirs=weirs, header=board.HEADER, made=made)


def _others(season: Season) -> dict[str, int]:
    """The season's totals of the species that the report is not of."""
    _, tallies = latest_day(season) or ("", [])
    return {series_name(*each[:2]): each.total for each in tallies if each.species != season.species and each.total}


def _cautions(season: Season, lead: Section | None, projection: Section | None) -> Cautions:
    """Page one has those of its own figures and season, as far as there is room."""
    own = list(lead.summary.warnings) if lead else []
    of_season = season.problems
    if year := season.year:
        of_season = checks.problems(season.view, season.project.days, lambda day: season.calendar.holds(year, day))
    of_days = set(provisional.of_shortfalls(season.project.shortfalls))  # The lead has its own species'.
    lines = [*own, *season.option_problems(), *(line for line in of_season if not (lead and line in of_days))]
    if projection:
        lines += [f"In the projection: {reason(line)}" for line in projection.summary.warnings if line not in own]
    lines = list(dict.fromkeys(map(reason, lines)))
    room = _ROOM - sum(map(_printed_lines, lead.summary.reasons if lead else ())) - (2 if projection else 0)
    fitting = sum(used <= room for used in accumulate(map(_printed_lines, lines)))
    others = [line for line in map(reason, season.problems) if line not in lines]
    return Cautions(lines[:fitting], lines[fitting:], others)


def _printed_lines(text: str) -> float:
    return len(textwrap.wrap(text, _LETTERS_A_LINE)) + 0.3


def _embedded(pictures: list[plots.Picture]) -> list[Image]:
    return [
        Image(picture.caption, f"data:image/svg+xml;base64,{base64.b64encode(picture.image()).decode()}")
        for picture in pictures
    ]


def _argument(text: str) -> str:
    """As one argument of a command. Windows takes only double quotes, but a shell acts on some signs inside them."""
    return shlex.quote(text) if re.search(r'["$`\\!%]', text) else f'"{text}"'
