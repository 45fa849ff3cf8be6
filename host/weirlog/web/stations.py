"""Syncing a station, putting the firmware on a board, and trying its parts."""

from flask import Blueprint, redirect, request, url_for
from werkzeug import Response

from ..errors import Failure
from ..link import deploy
from ..link.ports import only_one
from ..link.sync import sync_ports
from ..project.folder import Project
from . import asking
from .address import link
from .jobs import Job
from .session import page, session, view

pages = Blueprint("stations", __name__)

_WATCHED_SECONDS = 30


@pages.post("/sync")
def start_sync() -> Response:
    folder, set_clock, other_study = session().folder, "set_clock" in request.form, "other_study" in request.form

    def work(job: Job) -> None:
        with Project(folder) as project:
            results = sync_ports(project, job.port or None, job.progress, set_clock=set_clock, other_study=other_study)
        job.said = [each.sentence() for each in results]
        job.warnings = [line for each in results for line in each.warnings]

    session().jobs.start(Job("Syncing", "today.today", _port()), work)
    return redirect(link(".working"), 303)


@pages.get("/sync")
def working() -> str | Response:
    job = session().jobs.latest
    return page("working.html", job=job) if job.running else redirect(link(job.page))


@pages.get("/setup/board")
def board() -> str:
    job = session().jobs.shown_on("stations.board")
    return page("board.html", study=view().study, job=job, asked=asking.asks(job.warnings), seconds=_WATCHED_SECONDS)


@pages.post("/setup/board")
def start_deploy() -> Response:
    folder, other_study = session().folder, "other_study" in request.form
    station = view().study.station(request.form.get("station"))

    def put_on(job: Job) -> None:
        with Project(folder) as project:
            synced = deploy.deploy(project, station, job.port or only_one(), job.progress, other_study=other_study)
        job.said = [f'Station "{synced.station}" is counting, on a verified copy. Try its parts next.']
        job.warnings = list(synced.warnings)

    def try_parts(job: Job) -> None:
        if not deploy.self_test(job.port or only_one(), _WATCHED_SECONDS, job.said.append):
            raise Failure(
                "Some parts failed. If one is not fitted, untick it under Study and put the firmware on again."
            )

    if "test" in request.form:
        session().jobs.start(Job("Trying the parts", "stations.board", _port()), try_parts)
    else:
        session().jobs.start(Job("Putting the firmware on", "stations.board", _port()), put_on)
    return redirect(url_for(".working"), 303)


def _port() -> str:
    return request.form.get("port", "").strip()
