"""The estimates and their plots, and pooling strata by clicking."""

from typing import Any

from flask import Blueprint, Response, abort, request

from ..analysis import mark_recapture, methods
from ..analysis.season import REPORTED
from ..errors import BadInput
from ..estimates.result import NotEstimable
from ..estimates.strata import Strata, joined_or_split, parse_pooling
from ..report import plots
from ..report.summary import summarise
from .session import link, page, season

pages = Blueprint("estimates", __name__)

_POOLED = ("petersen", "darroch")


def figures(method: str) -> list[dict[str, str]]:
    return [
        {
            "caption": plots.PLOTS[name][1],
            "src": link("estimates.plot", name=name, form="svg"),
            "png": link("estimates.plot", name=name, form="png"),
        }
        for name in plots.available(season(), method)
    ]


@pages.get("/plots/<name>.<any(svg,png):form>")
def plot(name: str, form: str) -> Response:
    if name not in plots.PLOTS or name not in plots.available(season(), plots.PLOTS[name][0]):
        abort(404)
    return Response(plots.draw(season(), name, form), mimetype="image/svg+xml" if form == "svg" else "image/png")


@pages.get("/estimates")
def index() -> str:
    answers = {name: season().answer(name) for name in REPORTED}
    made = {name: summarise(answer) for name, answer in answers.items() if not isinstance(answer, str)}
    return page(
        "estimates.html",
        season=season(),
        made=made,
        others={name: why for name, why in answers.items() if name not in made},
    )


@pages.get("/estimates/<method>")
def estimate(method: str) -> str:
    if method not in REPORTED:
        abort(404)
    pooling = {
        name: request.args[name]
        for name in ("pool_releases", "pool_recoveries")
        if method in _POOLED and name in request.args
    }
    answer = season().answer(method)
    if pooling:
        try:
            answer = methods.run(method, season().data(), **pooling)
        except BadInput as error:
            answer = str(error)
    elif method == "darroch" and (result := season().result(method)):
        pooling = {"pool_releases": result.pool_releases, "pool_recoveries": result.pool_recoveries}
    return page(
        "estimate.html",
        season=season(),
        method=method,
        summary=None if isinstance(answer, str) else summarise(answer),
        why_not=answer,
        figures=[] if method == "darroch" and "pool_releases" in request.args else figures(method),
        chains=_chains(method, pooling) if method in _POOLED and season().result("petersen") else [],
    )


def _chains(method: str, pooling: dict[str, str]) -> list[tuple[str, list[dict[str, Any]]]]:
    """Each event's strata in a row, with a link between neighbours that joins or splits them."""
    strata, chains = Strata.of(mark_recapture.strata(season().data())), []
    for key, title, names in (
        ("pool_releases", "Release", strata.releases),
        ("pool_recoveries", "Recovery", strata.recoveries),
    ):
        try:
            groups = parse_pooling(pooling.get(key), len(names), title)
        except NotEstimable:
            groups = parse_pooling(None, len(names), title)
        steps = [
            {
                "name": name,
                "joined": any(n in group and n + 1 in group for group in groups),
                "toggle": link(".estimate", method=method, **pooling | {key: joined_or_split(groups, n)})
                if n + 1 < len(names)
                else None,
            }
            for n, name in enumerate(names)
        ]
        chains.append((title, steps))
    return chains
