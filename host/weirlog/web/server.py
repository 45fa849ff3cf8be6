"""The Flask application of one project, and the server on this laptop for it or for a folder of them."""

import contextlib
import logging
import socket
import sqlite3
import zlib
from collections.abc import Iterator
from pathlib import Path

from flask import Flask, g, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from ..errors import BadInput, Failure
from ..project import office
from ..project.folder import Project
from ..questions import Ask, Question, Refusal
from . import asking, clocks, entry, estimates, fish, guards, post, records, setup, stations, today, transfers, weirs
from .session import Session, page

_USUAL_PORTS = range(20_000, 30_000)


def create(session: Session) -> Flask:
    app = guards.guarded()
    app.extensions["weirlog"] = session
    app.extensions["carried"] = {}
    for module in (today, records, entry, estimates, fish, transfers, post, setup, stations, clocks):
        app.register_blueprint(module.pages)

    @app.teardown_request
    def close(_: BaseException | None) -> None:
        g.pop("opened", contextlib.ExitStack()).close()

    _explain_failures(app)
    return app


def create_office(session: Session) -> Flask:
    """For a folder of projects, each of which has its own pages under its name."""
    app = guards.guarded()
    app.extensions["weirlog"] = session
    app.register_blueprint(weirs.pages)
    app.wsgi_app = weirs.Dispatcher(app.wsgi_app, session, create)  # type: ignore[method-assign]
    _explain_failures(app)
    return app


@contextlib.contextmanager
def listen(folder: Path, port: int) -> Iterator[BaseWSGIServer]:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    is_office = office.is_office(folder)
    if not is_office:
        with Project(folder):
            pass  # One that cannot be opened is told of now.
    with Session(folder) as session, _listener(folder, port) as listener:
        app = create_office(session) if is_office else create(session)
        host, port = listener.getsockname()
        server = make_server(host, port, app, threaded=True, request_handler=guards.Handler, fd=listener.fileno())
        try:
            yield server
        finally:
            server.server_close()


def _listener(folder: Path, port: int) -> socket.socket:
    """A folder has the same port each day if it is free, so that the browser finds what it kept of a grid."""
    usual = _USUAL_PORTS[zlib.crc32(bytes(folder.resolve())) % len(_USUAL_PORTS)]
    try:
        return socket.create_server(("127.0.0.1", port or usual))
    except OSError as error:
        if not port:
            return socket.create_server(("127.0.0.1", 0))
        reason = f"Port {port} cannot be used: {error.strerror}."
        raise Failure(Question(reason, "Pick another with {}.", Ask("port"))) from None


def _explain_failures(app: Flask) -> None:
    def problem(error: Exception) -> tuple[str, int]:
        if isinstance(error, HTTPException):
            return page("problem.html", message=error.description or error.name, controls=[]), error.code or 500
        message = error.message if isinstance(error, Refusal) else str(error)
        if isinstance(error, sqlite3.Error):
            message = f"The project's database cannot be read: {error}. If nothing else has it open, restore a backup."
        fields = asking.unanswered(message) if request.method == "GET" else []
        controls = asking.controls(fields, request.args, [message])
        others = {name: text for name, text in request.args.items() if name not in asking.asks([message])}
        status = 400 if isinstance(error, BadInput) else 500
        return page("problem.html", message=message, controls=controls, others=others), status

    for kind in (BadInput, Failure, sqlite3.Error, OSError, HTTPException):
        app.register_error_handler(kind, problem)
