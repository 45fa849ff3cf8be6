"""Entering paper data: in a grid, or one record with a form."""

import dataclasses
import math
import zlib
from urllib.parse import urlencode

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug import Response

from ..errors import BadInput, Failure
from ..exchange import grids, typed
from ..kinds import KINDS
from ..project import changes, drafts
from ..project.corrections import user
from ..project.daily import Daily
from ..project.drafts import Line
from ..words import plural
from .records import HINTS
from .session import days, page, session, view

pages = Blueprint("entry", __name__)

_FORMS = {
    "counts": ("date", "species", "stage", "number", "coverage", "counts_as"),
    "surveys": ("date", "stream", "section", "observer", "species", "live", "dead"),
    "captures": ("date", "place", "gear", "species", "stage", "number", "seen", "tag_seen", "sex", "length", "fate"),
}
_KEPT_FOR_THE_NEXT = ("date", "species", "stage", "stream", "observer", "place", "gear", "fate", "who", "why")
_GRID = f"/enter/<any({','.join(grids.TITLES)}):grid>"


@pages.route("/enter/<kind>", methods=["GET", "POST"])
def enter(kind: str) -> Response | tuple[str, int]:
    if kind not in (_FORMS if request.method == "POST" else grids.TITLES):
        abort(404)
    names, study, error = _FORMS.get(kind, ()), view().study, None
    if request.method == "POST":
        values = {name: request.form.get(name, "") for name in names}
        try:
            made = changes.add(view().project, kind, values, request.form.get("who"), request.form.get("why", ""))
            kept = {name: request.form[name] for name in _KEPT_FOR_THE_NEXT if name in request.form}
            return redirect(f"{url_for('.enter', kind=kind, added=made)}&{urlencode(kept)}", 303)
        except BadInput as problem:
            error = str(problem)
    usual = {"species": study.main_species, "gear": "carcass", "fate": "carcass", "who": user(), "why": "from paper"}
    lines = drafts.lines(session().folder, kind)
    columns = grids.columns(kind, study, _days(kind), [name for line in lines for name in line.cells])
    sheet = {
        "columns": list(map(dataclasses.asdict, columns)),
        "lines": list(map(dataclasses.asdict, lines)),
        "store": f"weirlog {_project()} {kind} ",
        "draft": url_for(".draft", grid=kind, project=_project()),
        "save": url_for(".save", grid=kind, project=_project()),
    }
    return page(
        "enter.html",
        kind=kind,
        titles=grids.TITLES,
        records=grids.KIND_OF[kind],
        sheet=sheet,
        jack_under=study.jack_under,
        fields={name: KINDS[kind][name] for name in names},
        values=usual | {"place": next(iter(study.recovery_areas), "")} | request.values.to_dict(),
        hints=HINTS,
        error=error,
    ), 400 if error else 200


@pages.post(f"{_GRID}/draft")
def draft(grid: str) -> dict[str, object]:
    """Keep the lines that were changed. Give back all that are kept, from every tab, with their marks."""
    folder = session().folder
    drafts.keep(folder, grid, _lines_sent())
    checked = typed.check(view(), _days(grid), grid, drafts.lines(folder, grid))
    drafts.drop(folder, grid, checked.done)
    return {"lines": list(map(dataclasses.asdict, drafts.lines(folder, grid))), "marks": _marks(checked)}


@pages.post(f"{_GRID}/save")
def save(grid: str) -> dict[str, object]:
    lines, sent = _lines_sent(), request.get_json()
    who, why, accepted = str(sent.get("who", "")).strip(), str(sent.get("why", "")), sent.get("accepted")
    if not who:
        raise BadInput("Give your name.")
    accepted = set(map(str, accepted)) if isinstance(accepted, list) else set()
    checked = typed.save(view().project, grid, lines, accepted, who, why)
    if checked.marks:
        return {"marks": _marks(checked)}
    told = f"Saved {plural(len(checked.records), 'record')}"
    if grid == "counts" and checked.records:
        told += f", of {sum(record.fields['number'] or 0 for record in checked.records):,} fish"
    return {"marks": [], "saved": True, "told": f"{told}."}


@pages.errorhandler(BadInput)
@pages.errorhandler(Failure)
def refused(error: BadInput | Failure) -> tuple[dict[str, str] | str, int]:
    status = 400 if isinstance(error, BadInput) else 500
    if request.is_json:
        return {"error": str(error)}, status
    return page("problem.html", message=error.message, controls=[]), status


def _days(grid: str) -> Daily:
    return days() if grid == "counts" else Daily()


def _marks(checked: typed.Checked) -> list[dict[str, object]]:
    return [dataclasses.asdict(mark) | {"key": mark.key} for mark in checked.marks]


def _project() -> str:
    """Tells this project from another that is served at the same address later."""
    return f"{view().study.id:08x}-{zlib.crc32(bytes(session().folder.resolve())):08x}"


def _lines_sent() -> list[Line]:
    if request.args.get("project", _project()) != _project():
        raise BadInput("This page is of another project than the one that is now open. Open that project again.")
    try:
        lines = [
            Line(str(each["id"]), float(each["order"]), float(each["edited"]), dict(each["cells"]))
            for each in request.get_json()["lines"]
        ]
        for line in lines:
            "".join([line.id, *line.cells, *line.cells.values()]).encode()  # All is text, and can be stored.
            if not math.isfinite(line.order + line.edited):
                raise ValueError
    except (KeyError, TypeError, ValueError, OverflowError):
        raise BadInput("Those are not a grid's lines. Load the page again.") from None
    return list({line.id: line for line in lines}.values())
