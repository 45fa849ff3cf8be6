"""The season's report: one HTML file that needs nothing else."""

import base64
import datetime
from pathlib import Path
from typing import Any

import jinja2

from .. import __version__
from ..analysis.season import Season
from ..estimates.result import SEED
from ..project.folder import STUDY_FILE
from . import plots
from .bulletin import bulletin
from .summary import summarise
from .wording import WORDING

TEMPLATES = Path(__file__).parent / "templates"
_MOST_CORRECTIONS = 300


def environment(*more: Path) -> jinja2.Environment:
    loader = jinja2.FileSystemLoader([TEMPLATES, *more])
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals |= {"WORDING": WORDING, "version": __version__}
    templates.filters["thousands"] = lambda value: "" if value is None or value != value else f"{value:,.0f}"
    return templates


def goal_bar(escapement: Any) -> dict[str, float] | None:
    """Where the goal, the interval and the estimate fall along a bar, in percent."""
    if not escapement or not escapement.goal:
        return None
    points = {"low": escapement.goal[0], "high": escapement.goal[1], "estimate": escapement.estimate}
    points |= {"least": escapement.ci[0], "most": escapement.ci[1]}
    return {name: 100 * value / (1.12 * max(*points.values(), 1)) for name, value in points.items()}


def render(season: Season) -> str:
    def figures(method: str) -> list[dict[str, str]]:
        images = {name: base64.b64encode(plots.draw(season, name)).decode() for name in plots.available(season, method)}
        return [
            {"caption": plots.PLOTS[name][1], "src": f"data:image/svg+xml;base64,{image}"}
            for name, image in images.items()
        ]

    view = season.view
    answers = season.answers()
    if "projection" in answers and season.result("projection").usual_share > 0.99:
        del answers["projection"]  # The run is over.
    settings = (view.project.folder / STUDY_FILE).read_text("utf-8", "replace").splitlines()
    return (
        environment()
        .get_template("report.html")
        .render(
            season=season,
            study=view.study,
            sections=[(summarise(answer), figures(name)) for name, answer in answers.items()],
            escapement=season.result("escapement"),
            bar=goal_bar(season.result("escapement")),
            weather=figures(""),
            bulletin=bulletin(season),
            corrections=list(view.corrections.all.values())[-_MOST_CORRECTIONS:],
            view=view,
            settings="\n".join(line for line in settings if line.strip() and not line.lstrip().startswith("#")),
            seed=SEED,
            made=datetime.datetime.now(view.study.zone).strftime("%Y-%m-%d %H:%M"),
        )
    )
