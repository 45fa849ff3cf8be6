"""The front page, the Sync button and the season's days."""

import re

from flask import Blueprint, redirect, request
from werkzeug import Response

from ..errors import BadInput
from ..project import checks
from ..report.bulletin import bulletin, latest_day
from ..report.page import goal_bar
from ..report.summary import summarise
from .estimates import figures
from .session import link, page, season, session

pages = Blueprint("today", __name__)


@pages.get("/")
def today() -> str:
    now = season()
    summaries = {
        name: summarise(a)
        for name in ("escapement", "projection", "goals")
        if not isinstance(a := now.answer(name), str)
    }
    return page(
        "today.html",
        season=now,
        sync=session().sync,
        health=checks.health(now.view),
        health_header=checks.HEALTH_HEADER,
        latest=latest_day(now),
        summaries=summaries,
        bar=goal_bar(now.result("escapement")),
        figures=[*figures("run-timing"), *figures("passage"), *figures("")],
        bulletin=bulletin(now),
    )


@pages.post("/sync")
def start_sync() -> Response:
    port = request.form.get("port", "").strip()
    # pyserial's other URLs can reach other computers, or write files.
    if "://" in port and not re.fullmatch(r"socket://(127\.0\.0\.1|localhost):\d+", port):
        raise BadInput("From the browser, a port is a name like COM5, or a simulator's on this laptop.")
    session().start_sync(port, "set_clock" in request.form)
    return redirect(link(".syncing"), 303)


@pages.get("/sync")
def syncing() -> str | Response:
    return page("syncing.html", sync=session().sync) if session().sync.running else redirect(link(".today"))


@pages.get("/days")
def days() -> str:
    return page("days.html", season=season(), passage=season().result("passage"), figures=figures("passage"))
