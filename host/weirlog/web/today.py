"""The front page, the Sync button and the season's days."""

import re

from flask import Blueprint, redirect, request
from werkzeug import Response

from ..errors import BadInput
from ..methods import escapement, goals, passage, projection, run_timing
from ..project import checks
from ..report import plots
from ..report.bulletin import bulletin, latest_day
from ..report.page import goal_bar
from ..report.summary import summarise
from . import asking
from .address import link
from .estimates import images
from .session import page, season, session

pages = Blueprint("today", __name__)


@pages.get("/")
def today() -> str:
    now = season()
    asking.about(escapement.METHOD)
    answers = [now.answer(escapement.METHOD), now.answer(projection.METHOD), now.answer(goals.METHOD)]
    pictures = [
        *plots.of_answer(now.answer(run_timing.METHOD)),
        *plots.of_answer(now.answer(passage.METHOD)),
        *plots.of_weather(now),
    ]
    return page(
        "today.html",
        season=now,
        sync=session().sync,
        health=checks.health(now.view),
        health_header=checks.HEALTH_HEADER,
        latest=latest_day(now),
        summaries={answer.method.name: summarise(answer) for answer in answers if answer},
        escapement=now.result(escapement.METHOD),
        bar=goal_bar(now.result(escapement.METHOD)),
        figures=images(pictures),
        asked=asking.asks(session().sync.warnings),
        bulletin=bulletin(now),
    )


@pages.post("/sync")
def start_sync() -> Response:
    port = request.form.get("port", "").strip()
    # pyserial's other URLs can reach other computers, or write files.
    if "://" in port and not re.fullmatch(r"socket://(127\.0\.0\.1|localhost):\d+", port):
        raise BadInput("From the browser, a port is a name like COM5, or a simulator's on this laptop.")
    session().start_sync(port, "set_clock" in request.form, "other_study" in request.form)
    return redirect(link(".syncing"), 303)


@pages.get("/sync")
def syncing() -> str | Response:
    return page("syncing.html", sync=session().sync) if session().sync.running else redirect(link(".today"))


@pages.get("/days")
def days() -> str:
    answer = season().answer(passage.METHOD)
    return page("days.html", season=season(), passage=answer and answer.result, figures=images(plots.of_answer(answer)))
