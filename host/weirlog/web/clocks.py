"""Corrections to many records at once: shifting a clock, and saying whose a run of records is."""

from flask import Blueprint, redirect, request, url_for
from werkzeug import Response

from ..errors import BadInput
from ..project import changes, downloads, runs
from ..project.corrections import user
from .session import page, view

pages = Blueprint("clocks", __name__)

_STATION, _RECEIVER = "station ", "receiver "


@pages.route("/setup/clock", methods=["GET", "POST"])
def shift() -> Response | tuple[str, int]:
    form, error = request.values, ""
    if request.method == "POST":
        try:
            return redirect(url_for(".shift", made=_belong() if "belongs" in form else _shift()), 303)
        except BadInput as problem:
            error = problem.message
    made = view().corrections.all.get(form.get("made", ""))
    told = changes.shifted(view().project, made.id) if made and made.action == "shift" else ""
    sites = sorted({site for each in downloads.standing(view().db) for site in each.sites})
    stations = sorted({each.station for found in view().postings.values() for each in found if each.counts})
    return page(
        "clock.html",
        clocks=[*(_STATION + name for name in stations), *(_RECEIVER + site for site in sites)],
        form=form,
        made=made if made and view().corrections.stands(made) else None,
        told=told,
        error=error,
        who=form.get("who", user()),
    ), 400 if error else 200


def _shift() -> str:
    form = request.form
    clock, first, last, target = (form.get(name, "").strip() for name in ("clock", "first", "last", "run"))
    parts = {unit: form.get(name, "").strip() for unit, name in (("d", "days"), ("h", "hours"), ("m", "minutes"))}
    if not any(parts.values()) or not all(text.isascii() and text.isdecimal() for text in parts.values() if text):
        raise BadInput("Say how far the clock was out, in whole days, hours and minutes.")
    by = ("-" if form.get("way") == "earlier" else "+") + "".join(text + unit for unit, text in parts.items() if text)
    if not target and clock.startswith(_RECEIVER):
        target = f"{clock.removeprefix(_RECEIVER)}@{first}..{last}"
    elif not target:
        target = runs.between(view(), clock.removeprefix(_STATION), first, last)
    if "@" not in target and (earlier := view().corrections.in_force.get(target)) and earlier.action == "shift":
        by = f"{earlier.fields['seconds'] + changes.seconds_in(by):+}s"  # It is replaced, and the times shown have it.
    return changes.shift(view().project, target, by, form.get("who"), form.get("why", ""))


def _belong() -> str:
    form = request.form
    said = {"belongs": form["belongs"]}
    return changes.amend(view().project, form.get("run", "").strip(), said, form.get("who"), form.get("why", ""))
