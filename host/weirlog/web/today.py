"""The front page and the season's days."""

from flask import Blueprint

from ..methods import escapement, goals, passage, projection, run_timing
from ..project import checks, provisional
from ..report import plots
from ..report.bulletin import bulletin, latest_day
from ..report.page import goal_bar
from ..report.summary import summarise
from . import asking
from .estimates import images
from .session import page, season, session

pages = Blueprint("today", __name__)


@pages.get("/")
def today() -> str:
    now, sync = season(), session().jobs.shown_on("today.today")
    asking.about(escapement.METHOD)
    lead = now.answer(passage.METHOD) if now.is_of_smolts else now.answer(escapement.METHOD)
    answers = [lead, now.answer(projection.METHOD), now.answer(goals.METHOD)]
    pictures = [
        *plots.of_answer(now.answer(run_timing.METHOD)),
        *plots.of_answer(now.answer(passage.METHOD)),
        *plots.of_weather(now),
    ]
    return page(
        "today.html",
        season=now,
        sync=sync,
        health=checks.health(now.view),
        health_header=checks.HEALTH_HEADER,
        latest=latest_day(now),
        provisional=provisional.caution(now.project.days),
        summaries={answer.method.name: summarise(answer) for answer in answers if answer},
        escapement=now.result(escapement.METHOD),
        bar=goal_bar(now.result(escapement.METHOD)),
        figures=images(pictures),
        asked=asking.asks(sync.warnings),
        bulletin=bulletin(now),
    )


@pages.get("/days")
def days() -> str:
    answer = season().answer(passage.METHOD)
    figures = images(plots.of_answer(answer))
    return page("days.html", season=season(), passage=answer and answer.result, figures=figures)
