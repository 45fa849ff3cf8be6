"""The estimates with their options and plots, and pooling strata by clicking."""

from dataclasses import dataclass

from flask import Blueprint, Response, abort

from .. import methods, options
from ..analysis.picks import Picks
from ..declaring.method import AnyAnswer, AnyMethod
from ..errors import BadInput
from ..estimates.result import NotEstimable
from ..estimates.strata import Strata, joined_or_split, parse_pooling
from ..questions import reason
from ..report import plots
from ..report.page import Image
from ..report.summary import summarise
from . import address, asking
from .address import link
from .session import page, season

pages = Blueprint("estimates", __name__)

_POOLINGS = {"pool_releases": "release", "pool_recoveries": "recovery"}


@dataclass(frozen=True)
class _Step:
    """A stratum, and the link to the next that joins or splits them."""

    name: str
    joined: bool
    toggle: str


def images(pictures: list[plots.Picture]) -> list[Image]:
    return [
        Image(
            each.caption,
            link("estimates.plot", name=each.name, form="svg"),
            link("estimates.plot", name=each.name, form="png"),
        )
        for each in pictures
    ]


@pages.get("/plots/<name>.<any(svg,png):form>")
def plot(name: str, form: str) -> Response:
    if not (picture := plots.named(season(), name)):
        abort(404)
    return Response(picture.image(form), mimetype="image/svg+xml" if form == "svg" else "image/png")


@pages.get("/estimates")
def index() -> str:
    attempts = [(method, season().attempt(method)) for method in methods.every()]
    return page(
        "estimates.html",
        season=season(),
        made=[summarise(answer) for _, answer in attempts if not isinstance(answer, str)],
        others=[(method, reason(why)) for method, why in attempts if isinstance(why, str)],
    )


@pages.get("/estimates/<method>")
def estimate(method: str) -> str:
    if not (declared := address.own_method()):
        abort(404)
    asking.about(declared)
    attempt = season().run(declared, address.typed())
    answer = None if isinstance(attempt, str) else attempt
    messages = [attempt] if isinstance(attempt, str) else list(attempt.result.warnings)
    own_keys = [declared.key(field) for field in declared.fields()]
    return page(
        "estimate.html",
        season=season(),
        method=declared,
        summary=summarise(answer) if answer else None,
        why_not=attempt,
        figures=images(plots.of_answer(answer)),
        chains=_chains(declared, answer),
        controls=_option_controls(declared, messages),
        season_controls=_season_controls(declared, messages),
        others={key: text for key, text in address.carried().items() if key not in own_keys},
        reset=address.here(**dict.fromkeys(own_keys)) if any(address.typed().get(key) for key in own_keys) else "",
    )


def _option_controls(method: AnyMethod, messages: list[str]) -> list[asking.Control]:
    values = {field.name: address.typed().get(method.key(field), "") for field in method.fields()}
    return asking.controls(method.fields(), values, messages)


def _season_controls(method: AnyMethod, messages: list[str]) -> list[asking.Control]:
    if not method.records:
        return []
    now = season()
    values = {"species": now.species, "year": str(now.year or ""), "stage": now.stage or ""}
    choices = {"species": now.all_species, "year": [str(year) for year in now.all_years]}
    return asking.controls(options.fields(Picks), values, messages, choices)


def _chains(method: AnyMethod, answer: AnyAnswer | None) -> list[tuple[str, list[_Step]]]:
    """Each event's strata in a row, for an estimate that can pool them."""
    keys = {field.name: method.key(field) for field in method.fields() if field.name in _POOLINGS}
    if not keys:
        return []
    try:
        strata = Strata.of(season().tables().strata())
    except (BadInput, NotEstimable):
        return []
    pooling = {key: address.typed().get(key, "") for key in keys.values()}
    if answer:  # It may have pooled by itself.
        pooling = {key: getattr(answer.result, name, pooling[key]) for name, key in keys.items()}
    chains = []
    for (name, event), names in zip(_POOLINGS.items(), (strata.releases, strata.recoveries), strict=True):
        try:
            groups = parse_pooling(pooling[keys[name]], len(names), event)
        except NotEstimable:
            groups = parse_pooling(None, len(names), event)
        steps = []
        for n, stratum in enumerate(names[:-1]):
            joined = any(n in group and n + 1 in group for group in groups)
            steps.append(_Step(stratum, joined, address.here(**pooling | {keys[name]: joined_or_split(groups, n)})))
        chains.append((event, [*steps, _Step(names[-1], False, "")]))
    return chains
