"""The season's report: one HTML file that needs nothing else."""

import base64
import datetime
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import jinja2

from .. import __version__, questions
from ..estimates.escapement import Escapement
from ..estimates.result import SEED
from ..methods import escapement
from ..project.folder import STUDY_FILE
from ..season import Season
from . import plots
from .bulletin import bulletin
from .summary import summarise

TEMPLATES = Path(__file__).parent / "templates"
_MOST_CORRECTIONS = 300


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


def environment(worded: Callable[[str], str], *more: Path) -> jinja2.Environment:
    """`worded` puts a message, which may be a question, as this kind of page should."""
    loader = jinja2.FileSystemLoader([TEMPLATES, *more])
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals["version"] = __version__
    templates.filters["worded"] = worded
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
    study_file = (view.project.folder / STUDY_FILE).read_text("utf-8", "replace").splitlines()
    template = environment(questions.reason).get_template("report.html")
    return template.render(
        season=season,
        study=view.study,
        sections=[(summarise(answer), _embedded(plots.of_answer(answer))) for answer in answers],
        escapement=season.result(escapement.METHOD),
        bar=goal_bar(season.result(escapement.METHOD)),
        weather=_embedded(plots.of_weather(season)),
        bulletin=bulletin(season),
        corrections=list(view.corrections.all.values())[-_MOST_CORRECTIONS:],
        view=view,
        study_file="\n".join(line for line in study_file if line.strip() and not line.lstrip().startswith("#")),
        seed=season.settings.get("seed", SEED),
        made=datetime.datetime.now(view.study.zone).strftime("%Y-%m-%d %H:%M"),
    )


def _embedded(pictures: list[plots.Picture]) -> list[Image]:
    return [
        Image(picture.caption, f"data:image/svg+xml;base64,{base64.b64encode(picture.image()).decode()}")
        for picture in pictures
    ]


def _argument(text: str) -> str:
    """As one argument of a command. Windows takes only double quotes, but a shell acts on some signs inside them."""
    return shlex.quote(text) if re.search(r'["$`\\!%]', text) else f'"{text}"'
