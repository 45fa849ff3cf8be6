"""One tagged fish's page: its fate, which can be overruled, its hits over time and a map of its fixes."""

from flask import Blueprint, abort, redirect, request
from werkzeug import Response

from .. import methods
from ..errors import BadInput
from ..estimates.fates import Fates
from ..project import changes
from ..project.corrections import user
from ..report.fish import Fish
from ..report.page import Image
from .address import link
from .session import page, season, view

pages = Blueprint("fish", __name__)


@pages.get("/fish")
def fish() -> str:
    found, fates = _named()
    names = list(fates.fish["fish"])
    at = names.index(found.name)
    figures = [
        Image(each.caption, *(link("fish.plot", name=found.name, plot=each.name, form=form) for form in ("svg", "png")))
        for each in found.pictures()
    ]
    return page(
        "fish.html",
        fish=found,
        judged=fates.fish.iloc[at],
        released=season().view.project.day(found.release["released"]),
        record=found.release["record"] if found.release["record"] != found.name else "",
        figures=figures,
        fates=changes.FATES,
        who=user(),
        earlier=names[at - 1] if at else None,
        later=names[at + 1] if at + 1 < len(names) else None,
    )


@pages.post("/fish")
def overrule() -> Response:
    form, name = request.form, request.args.get("name", "")
    changes.overrule(view().project, name, form.get("fate", ""), form.get("who"), form.get("why", ""))
    return redirect(link(".fish", name=name), 303)


@pages.get("/fish/<plot>.<any(svg,png):form>")
def plot(plot: str, form: str) -> Response:
    if not (found := [picture for picture in _named()[0].pictures() if picture.name == plot]):
        abort(404)
    return Response(found[0].image(form), mimetype="image/svg+xml" if form == "svg" else "image/png")


def _named() -> tuple[Fish, Fates]:
    answer, name = season().attempt(methods.named("fates")), request.args.get("name", "")
    if isinstance(answer, str):
        raise BadInput(answer)
    if name not in set(answer.result.fish["fish"]):
        abort(404, f'There is no tagged fish "{name}" in this season. The fates list them all.')
    return Fish(name, answer.tables.tracks(), season().view.study.zone), answer.result
