"""The Flask application, and what keeps other computers and other web sites out of it."""

import contextlib
import logging
import socket
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from flask import Flask, Response, abort, g, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, make_server

from ..errors import BadInput, Failure
from ..questions import Ask, Question, Refusal
from . import asking, estimates, fish, records, today, transfers
from .session import Session, page, templates

MOST_UPLOAD = 500_000_000
_POLICY = (
    "default-src 'none'; img-src 'self'; style-src 'self' 'unsafe-inline'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)


def create(session: Session) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MOST_UPLOAD
    app.extensions["weirlog"] = session
    app.extensions["carried"] = {}
    for module in (today, records, estimates, fish, transfers):
        app.register_blueprint(module.pages)

    @app.before_request
    def refuse_strangers() -> None:
        # A foreign Host is a site that has pointed its own name at this laptop.
        if request.host.partition(":")[0] not in ("127.0.0.1", "localhost"):
            abort(Response("weirlog answers only as 127.0.0.1 or localhost.", 403, mimetype="text/plain"))
        foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and request.method != "GET"
        if foreign or request.headers.get("Origin", request.host_url[:-1]) != request.host_url[:-1]:
            abort(Response("weirlog does not answer other web sites.", 403, mimetype="text/plain"))

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(
            {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
        )
        return response

    @app.teardown_request
    def close(_: BaseException | None) -> None:
        g.pop("opened", contextlib.ExitStack()).close()

    @app.get("/style.css")
    def style() -> Response:
        return Response(templates.get_template("browser.css").render(), mimetype="text/css")

    def problem(error: Exception) -> tuple[str, int]:
        if isinstance(error, HTTPException):
            return page("problem.html", message=error.description or error.name, controls=[]), error.code or 500
        message = error.message if isinstance(error, Refusal) else str(error)
        fields = asking.unanswered(message) if request.method == "GET" else []
        controls = asking.controls(fields, request.args, [message])
        others = {name: text for name, text in request.args.items() if name not in asking.asks([message])}
        status = 400 if isinstance(error, BadInput) else 500
        return page("problem.html", message=message, controls=controls, others=others), status

    for kind in (BadInput, Failure, sqlite3.Error, OSError, HTTPException):
        app.register_error_handler(kind, problem)
    return app


@contextlib.contextmanager
def listen(folder: Path, port: int) -> Iterator[BaseWSGIServer]:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with Session(folder) as session:
        try:
            listener = socket.create_server(("127.0.0.1", port))
        except OSError as error:
            reason = f"Port {port} cannot be used: {error.strerror}."
            raise Failure(Question(reason, "Pick another with {}.", Ask("port"))) from None
        with listener:
            server = make_server(
                "127.0.0.1", listener.getsockname()[1], create(session), threaded=True, fd=listener.fileno()
            )
            try:
                yield server
            finally:
                server.server_close()
