"""Files in and out: import with a look first, and the downloads."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from flask import Blueprint, abort, request
from werkzeug import Response

from .. import options
from ..analysis.picks import Picks
from ..declaring.method import COMMON_FIELDS
from ..errors import BadInput
from ..exchange import totals
from ..exchange.exporting import FORMATS, available, export
from ..exchange.importing import IMPORTABLE, Imported, import_files
from ..exchange.relation import Relation
from ..options import SWITCH, TEXT, Option
from ..questions import replaced
from ..readers.source import Hints, Source, Unread
from ..report.page import render
from . import asking, mapping, uploads
from .session import attachment, page, season, session, view

pages = Blueprint("transfers", __name__)

_OF_THE_SEASON = ("estimates", "histories", "strata", "spas")


@dataclass(frozen=True)
class _Dump:
    """The options of a copy of a station's flash."""

    station: Annotated[str | None, Option("Station", "Which station of study.toml, if there are several.", TEXT)] = None
    other_study: Annotated[
        bool, Option("Other study", "Take the records although they are another study's.", SWITCH)
    ] = False


@pages.get("/import")
def choose() -> str:
    return page("import.html", kinds=IMPORTABLE, form={}, file=None, done=False)


@pages.post("/import")
def upload() -> tuple[str, int]:
    """Nothing is stored but by `confirm`, and then only if the choices are still those whose totals were shown."""
    form = {name: "\n".join(filter(None, values)) for name, values in request.form.lists()}
    path = _uploaded(form)
    mapping.amend(form)
    fields = options.fields(_Dump) if form.get("kind") == "flash" else [*options.fields(Relation), *COMMON_FIELDS]
    choices = mapping.digest([form.get(name, "") for name in ("kind", *(field.name for field in fields))])
    agreed = "confirm" in form and form.get("shown", choices) == choices
    result, layout, error = None, None, ""
    try:
        result = _import(path, form, agreed)
        result.notes = [replaced(note, str(path), path.name) for note in result.notes]
        result.warnings = [replaced(warning, str(path), path.name) for warning in result.warnings]
        layout = result.look.layout
    except BadInput as problem:
        error = replaced(problem.message, str(path), path.name)
        layout = problem.layout if isinstance(problem, Unread) else None
    if done := bool(result and agreed):
        uploads.discard(form["token"])
    messages = [*result.notes, *result.warnings] if result else [error]
    controls = asking.controls(fields, form, messages)
    asked = [control for control in controls if control.asked or control.value not in ("", control.default)]
    text = page(
        "import.html",
        kinds=IMPORTABLE,
        form=form,
        file=path.name,
        result=result,
        error=error,
        done=done,
        changed="confirm" in form and not agreed,
        shown=choices,
        layout=layout,
        columns=mapping.columns(layout) if layout else [],
        totals=totals.as_text(result.look.totals) if result and result.look.totals else None,
        asked=asked,
        others=[control for control in controls if control not in asked],
    )
    return text, 400 if error else 200


def _import(path: Path, form: dict[str, str], agreed: bool) -> Imported:
    dump = options.read(_Dump, form)
    return import_files(
        view().project,
        form.get("kind", ""),
        [Source(path, options.read(Hints, form))],
        options.read(Picks, form),
        relation=options.read(Relation, form),
        uploaded=True,
        dry_run=not agreed,
        station=dump.station,
        other_study=dump.other_study,
    )


def _uploaded(form: dict[str, str]) -> Path:
    """The file just sent, or the one that was sent for the look before."""
    form["token"] = uploads.keep(request.files.getlist("file"), form.get("token", ""))
    found = uploads.kept(form["token"])
    if not found:
        raise BadInput("Choose a file first.")
    return found[0]


@pages.get("/download")
def downloads() -> str:
    return page("download.html", season=season(), available=available(season()))


@pages.get("/download/report.html")
def report() -> Response:
    return attachment(render(season()).encode(), "report.html")


@pages.get("/download/<kind>.<suffix>")
def table(kind: str, suffix: str) -> Response:
    if f".{suffix}" not in FORMATS.get(kind, ()):
        abort(404)
    path = session().scratch / f"{os.urandom(8).hex()}.{suffix}"
    now = season()
    picks = now.picks if kind in _OF_THE_SEASON else Picks()
    export(now.project, kind, path, picks, settings=now.settings, stream=request.args.get("stream"))
    content = path.read_bytes()
    path.unlink()
    return attachment(content, f"{kind}.{suffix}")
