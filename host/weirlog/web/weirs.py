"""A folder of projects: its whiteboard, starting a project, and the way to each one's own pages."""

import datetime
import threading
from collections.abc import Callable, Iterable
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Blueprint, Flask, abort, redirect, request
from werkzeug import Response

from ..errors import BadInput
from ..project import office, setting_up
from ..report import board
from ..report.page import render_office
from . import post
from .session import Session, attachment, page, session
from .setup import time_zones

pages = Blueprint("weirs", __name__)
pages.add_url_rule("/receive", "receive", post.receive, methods=["GET", "POST"])

_PREFIX = "/weirs/"


class Dispatcher:
    """Hands /weirs/NAME/... to that project's application. NAME is looked up among the projects, and is no path."""

    def __init__(self, others: WSGIApplication, of_office: Session, create: Callable[[Session], Flask]) -> None:
        self._others, self._session, self._create = others, of_office, create
        self._apps: dict[str, Flask] = {}
        self._making = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        name, _, rest = path.removeprefix(_PREFIX).partition("/")
        name = name.encode("latin-1").decode(errors="replace")
        if path.startswith(_PREFIX) and (app := self._app(name)):
            # Flask begins each link with this as it is, so it is given quoted.
            return app(environ | {"SCRIPT_NAME": _address(name)[:-1], "PATH_INFO": f"/{rest}"}, start_response)
        return self._others(environ, start_response)

    def _app(self, name: str) -> Flask | None:
        found = [path for path in office.projects(self._session.folder) if path.name == name and office.is_inside(path)]
        if not found:
            return None
        with self._making:
            if name not in self._apps:
                self._apps[name] = self._create(self._session.of_project(found[0]))
            return self._apps[name]


@pages.get("/")
def index() -> str:
    folder = session().folder
    return page(
        "office.html",
        folder=folder.resolve(),
        weirs=board.weirs(folder),
        header=board.HEADER,
        address=lambda weir: _address(weir.project),
    )


@pages.get(f"{_PREFIX}<path:name>")
def unknown(name: str) -> str:
    abort(404, "This folder has no such project.")


@pages.route("/new", methods=["GET", "POST"])
def new() -> Response | tuple[str, int]:
    form, error = request.form, ""
    if request.method == "POST":
        try:
            home = setting_up.start(
                session().folder, *(form.get(name, "") for name in ("site", "time_zone", "species"))
            )
            return redirect(_address(home.name) + "setup?saved=new", 303)
        except BadInput as problem:
            error = problem.message
    return page("new.html", form=form, zones=time_zones(), error=error), 400 if error else 200


@pages.get("/download/report.html")
def report() -> Response:
    content = render_office(session().folder, board.weirs(session().folder)).encode()
    return attachment(content, f"weirs-{datetime.date.today()}.html")


def _address(name: str) -> str:
    return f"{_PREFIX}{quote(name, safe='', errors='replace')}/"
