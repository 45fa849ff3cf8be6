"""A study's settings as a form or as its whole file, and merging another copy of the project."""

import functools
import zoneinfo
from pathlib import Path

from flask import Blueprint, redirect, request, url_for
from werkzeug import Response
from werkzeug.datastructures import MultiDict

from weirlog_wire import codes

from ..errors import BadInput
from ..post.receiving import check_sound
from ..project import editing, merge, office, setting_up, study
from ..project.folder import DATABASE_FILE, STUDY_FILE, Project
from ..project.setting_up import StationTyped, Typed
from ..questions import replaced
from . import asking, uploads
from .session import page, session, view

pages = Blueprint("setup", __name__)


@functools.cache
def time_zones() -> list[str]:
    places = ("America/", "Asia/", "Atlantic/", "Australia/", "Europe/", "Pacific/", "Africa/", "Indian/", "UTC")
    return sorted(name for name in zoneinfo.available_timezones() if name.startswith(places))


@pages.route("/setup", methods=["GET", "POST"])
def settings() -> Response | tuple[str, int]:
    now, text, error = view().study, study.read(session().folder / STUDY_FILE), ""
    typed = _typed(request.form) if request.method == "POST" else setting_up.as_typed(now)
    seen = request.form.get("seen", editing.digest(text))
    if request.method == "POST":
        try:
            editing.save(session().folder, setting_up.applied(text, typed), seen)
            return redirect(url_for(".settings", saved="study"), 303)
        except BadInput as problem:
            error = f"{problem} Nothing was saved." if "Nothing was" not in str(problem) else str(problem)
    return page(
        "setup.html",
        typed=typed,
        stations=now.stations,
        seen=seen,
        error=error,
        unusual=setting_up.unusual(now.species),
        zones=dict.fromkeys([*time_zones(), now.zone.key]),
        gears=codes.GEARS,
        asks=study.ASKS,
        fitted=study.PARTS,
    ), 400 if error else 200


def _typed(form: MultiDict[str, str]) -> Typed:
    def rows(*names: str) -> list[tuple[str, ...]]:
        found = zip(*(map(str.strip, form.getlist(name)) for name in names), strict=False)
        return [row for row in found if any(row)]

    stations = [
        StationTyped(
            name=form.get(f"name-{at}", "").strip(),
            buttons=form.get(f"buttons-{at}", "").strip(),
            gear=form.get(f"gear-{at}", ""),
            place=form.get(f"place-{at}", "").strip(),
            asks=form.getlist(f"asks-{at}"),
            parts=form.getlist(f"parts-{at}"),
        )
        for at in form.getlist("station")
    ]
    return Typed(
        site=form.get("site", ""),
        time_zone=form.get("time_zone", ""),
        species=form.get("species", ""),
        places=form.get("places", ""),
        season_start=form.get("season_start", ""),
        goals=rows("goal_low", "goal_high", "goal_from"),
        rate=form.get("rate", "").strip(),
        strata=rows("mark", "mark_from", "mark_to"),
        stations=[each for each in stations if each.name or each.buttons],
    )


@pages.route("/setup/file", methods=["GET", "POST"])
def whole_file() -> Response | tuple[str, int]:
    """It opens no project, so that a study file that will not load can be mended here."""
    stored, error = study.read(session().folder / STUDY_FILE), ""
    text = request.form.get("text", stored).replace("\r\n", "\n")
    seen = request.form.get("seen", editing.digest(stored))
    try:
        if request.method == "POST":
            editing.save(session().folder, text, seen)
            return redirect(url_for(".whole_file", saved="file"), 303)
        study.parse(text, Path(STUDY_FILE))
    except BadInput as problem:
        error = problem.message
    return page("study_file.html", text=text, seen=seen, error=error), 400 if error and request.form else 200


@pages.route("/setup/merge", methods=["GET", "POST"])
def merging() -> tuple[str, int]:
    beside = office.projects(folder) if (folder := session().office) else []
    others = {path.name: path for path in beside if path != session().folder and office.is_inside(path)}
    form, token, new, error = request.form, "", None, ""
    warnings: list[str] = []
    if request.method == "POST":
        token = uploads.keep(request.files.getlist("files"), form.get("token", ""))
        try:
            new, warnings = _merged(_uploaded_copy(token) if uploads.kept(token) else others.get(form.get("other", "")))
        except BadInput as problem:
            error = replaced(problem.message, str(session().scratch / token / "copy"), "The other copy")
    is_asked = "other_study" in asking.asks([error])
    if not is_asked:
        uploads.discard(token)
    values = {"new": new, "warnings": warnings, "error": error, "is_asked": is_asked, "token": token}
    return page("merge.html", others=others, form=form, **values), 400 if error else 200


def _uploaded_copy(token: str) -> Path:
    copy = session().scratch / token / "copy"
    if not copy.exists():  # It does, if this is the answer to a question.
        files = {path.suffix.lower(): path for path in uploads.kept(token)}
        if files.keys() != {".toml", ".sqlite"}:
            raise BadInput(f"Choose both {STUDY_FILE} and {DATABASE_FILE}. A file that a camp sent goes under Receive.")
        copy.mkdir()
        files[".toml"].rename(copy / STUDY_FILE)
        files[".sqlite"].rename(copy / DATABASE_FILE)
    try:
        check_sound(copy)
    except BadInput as error:
        raise BadInput(f"The other copy: {error} Nothing was merged.") from None
    return copy


def _merged(other: Path | None) -> tuple[int, list[str]]:
    if other is None:
        raise BadInput("Choose the other copy first.")
    ours, other_study = view().project, "other_study" in request.form
    with Project(other, read_only=True) as theirs:
        return merge.merge(ours, theirs, other_study), merge.cautions(ours, theirs, other_study)
