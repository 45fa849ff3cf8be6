"""Files in and out: import with a look first, and the downloads."""

import io
import os
import re
import shutil
from pathlib import Path

from flask import Blueprint, abort, request, send_file
from werkzeug import Response

from ..errors import BadInput
from ..exchange.exporting import FORMATS, available, export
from ..exchange.importing import IMPORTABLE, import_files
from ..project import listing
from ..readers.picks import Picks
from ..report.page import render
from .session import page, season, session, view

pages = Blueprint("transfers", __name__)

_PICKS = ("species", "year", "column", "sheet", "site", "date_order", "decimal")


@pages.get("/import")
def choose() -> str:
    return page("import.html", kinds=IMPORTABLE, form={}, picks=_PICKS, file=None)


@pages.post("/import")
def upload() -> tuple[str, int]:
    form = request.form.to_dict()
    path = _uploaded(form)
    result = error = None
    try:
        chosen = {name: form[name].strip() for name in _PICKS if form.get(name, "").strip()}
        if not re.fullmatch(r"\d{4}", chosen.get("year", "2000")):
            raise BadInput("The year should be like 2008.")
        picks = Picks(**chosen | {"year": int(chosen.get("year", 0)) or None}, sum_repeats="sum_repeats" in form)  # type: ignore[arg-type]
        result = import_files(view().project, form.get("kind", ""), [path], picks, dry_run="confirm" not in form)
        result.notes = [note.replace(str(path), path.name) for note in result.notes]
    except BadInput as problem:
        error = str(problem).replace(str(path), path.name)
    if done := bool(result and "confirm" in form):
        shutil.rmtree(path.parent)
    preview = listing.as_text(result.preview) if result else None
    values = {"result": result, "error": error, "done": done, "preview": preview}
    return page(
        "import.html", kinds=IMPORTABLE, form=form, picks=_PICKS, file=path.name, **values
    ), 400 if error else 200


def _uploaded(form: dict[str, str]) -> Path:
    """The file just sent, or the one that was sent for the look before."""
    if (sent := request.files.get("file")) and sent.filename:
        form["token"] = os.urandom(8).hex()
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", sent.filename)[-1]).strip(". ")[-80:] or "file"
        (folder := session().scratch / form["token"]).mkdir()
        sent.save(folder / name)
    found = (
        list(session().scratch.glob(f"{form['token']}/*"))
        if re.fullmatch("[0-9a-f]{16}", form.get("token", ""))
        else []
    )
    if not found:
        raise BadInput("Choose a file first.")
    return found[0]


@pages.get("/download")
def downloads() -> str:
    return page("download.html", season=season(), formats=available(season()))


@pages.get("/download/report.html")
def report() -> Response:
    return _attachment(render(season()).encode(), "report.html")


@pages.get("/download/<kind>.<suffix>")
def table(kind: str, suffix: str) -> Response:
    if f".{suffix}" not in FORMATS.get(kind, ()):
        abort(404)
    path = session().scratch / f"{os.urandom(8).hex()}.{suffix}"
    picks = season().picks if kind in ("estimates", "histories", "strata", "spas") else Picks()
    export(view(), kind, path, picks, stream=request.args.get("stream"))
    content = path.read_bytes()
    path.unlink()
    return _attachment(content, f"{kind}.{suffix}")


def _attachment(content: bytes, name: str) -> Response:
    return send_file(io.BytesIO(content), "application/octet-stream", as_attachment=True, download_name=name)
