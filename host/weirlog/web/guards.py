"""What keeps other computers, other web sites and outsized uploads out. Every application here is made by `guarded`."""

import io
from pathlib import Path

from flask import Flask, Response, abort, request
from werkzeug.serving import WSGIRequestHandler

from .session import MOST_UPLOAD, templates

TOO_LARGE = f"That is over the limit of {MOST_UPLOAD // 10**6} MB, so nothing was read. Split it into smaller files."

_MOST_TYPED = 10_000_000  # Bytes in one field of a form, as of a pasted e-mail.
_SCRIPTS = Path(__file__).parent / "scripts"
_POLICY = (
    "default-src 'none'; img-src 'self'; style-src 'self' 'unsafe-inline'; script-src 'self'; connect-src 'self'; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)


def guarded() -> Flask:
    """An application with the style sheet and the scripts, and no pages yet."""
    app = Flask(__name__, static_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=MOST_UPLOAD, MAX_FORM_MEMORY_SIZE=_MOST_TYPED)

    @app.before_request
    def refuse_strangers() -> None:
        # A foreign Host is a site that has pointed its own name at this laptop.
        if request.host.partition(":")[0] not in ("127.0.0.1", "localhost"):
            abort(Response("weirlog answers only as 127.0.0.1 or localhost.", 403, mimetype="text/plain"))
        foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and request.method != "GET"
        if foreign or request.headers.get("Origin", request.host_url[:-1]) != request.host_url[:-1]:
            abort(Response("weirlog does not answer other web sites.", 403, mimetype="text/plain"))

    @app.before_request
    def refuse_outsized() -> None:
        if (request.content_length or 0) > MOST_UPLOAD:
            abort(413, TOO_LARGE)

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(
            {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
        )
        return response

    @app.get("/style.css")
    def style() -> Response:
        return Response(templates.get_template("browser.css").render(), mimetype="text/css")

    @app.get(f"/scripts/<any({','.join(path.stem for path in _SCRIPTS.glob('*.js'))}):name>.js")
    def script(name: str) -> Response:
        return Response((_SCRIPTS / f"{name}.js").read_bytes(), mimetype="text/javascript")

    return app


class Handler(WSGIRequestHandler):
    """Werkzeug reads a refused upload to its end, and a browser shows no answer until then. This reads none of it."""

    def handle_expect_100(self) -> bool:
        return self._is_outsized() or super().handle_expect_100()

    def run_wsgi(self) -> None:
        if self._is_outsized():
            del self.headers["Expect"]
            self.rfile.close()
            self.rfile = io.BytesIO()
        super().run_wsgi()

    def _is_outsized(self) -> bool:
        length = self.headers.get("Content-Length", "").strip()
        return length.isascii() and length.isdecimal() and float(length) > MOST_UPLOAD
