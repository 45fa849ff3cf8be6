"""The estimates with their options and plots, and pooling strata by clicking."""

from dataclasses import dataclass

from flask import Blueprint, Response, abort, request

from .. import methods, options
from ..analysis.picks import Picks
from ..declaring.method import AnyAnswer, AnyMethod
from ..errors import BadInput
from ..estimates.account import Account, Line
from ..estimates.result import NotEstimable
from ..estimates.strata import Strata, joined_or_split, parse_pooling
from ..meanings import OfMarks
from ..project import listing
from ..questions import reason
from ..report import plots
from ..report.page import Image
from ..report.summary import summarise
from . import address, asking
from .address import link
from .session import page, season

pages = Blueprint("estimates", __name__)

_PAGE = 100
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
        line_address=_line_address,
        fish_address=lambda name: link("fish.fish", name=name),
        why_not=attempt,
        figures=images(plots.of_answer(answer)),
        chains=_chains(declared, answer),
        controls=_option_controls(declared, messages),
        season_controls=_season_controls(declared, messages),
        others={key: text for key, text in address.carried().items() if key not in own_keys},
        reset=address.here(**dict.fromkeys(own_keys)) if any(address.typed().get(key) for key in own_keys) else "",
    )


@pages.get("/estimates/<method>/account/<kind>/<rule>")
def account_line(method: str, kind: str, rule: str) -> str:
    """The records of one line. Those of counts are too many to list, so each day leads to its own."""
    if not (declared := address.own_method()):
        abort(404)
    answer = season().run(declared, address.typed())
    accounts = [] if isinstance(answer, str) else [each for each in answer.result.account if each.records == kind]
    lines = [line for each in accounts for line in each.lines if line.rule == rule]
    if not lines:
        abort(404)
    skip = max(request.args.get("skip", 0, type=int), 0)
    ids, view = lines[0].ids, season().view
    entries = {} if kind == "counts" else listing.by_id(view, [kind, "captures"] if kind == "tags" else [kind])
    shown = [entries[each] for each in ids[skip : skip + _PAGE] if each in entries]
    header, cells = listing.as_text([listing.row(view, entry) for entry in shown])
    return page(
        "account.html",
        method=declared,
        species=season().species,
        account=accounts[0],
        line=lines[0],
        days=ids if kind == "counts" else (),
        header=header,
        rows=cells,
        earlier=address.here(skip=max(skip - _PAGE, 0)) if skip and shown else None,
        later=address.here(skip=skip + _PAGE) if shown and len(ids) > skip + _PAGE else None,
    )


def _line_address(account: Account, line: Line) -> str:
    return link("estimates.account_line", **(request.view_args or {}), kind=account.records, rule=line.rule)


def _option_controls(method: AnyMethod, messages: list[str]) -> list[asking.Control]:
    values = {field.name: address.typed().get(method.key(field), "") for field in method.fields()}
    return asking.controls(method.fields(), values, messages)


def _season_controls(method: AnyMethod, messages: list[str]) -> list[asking.Control]:
    if not method.records:
        return []
    now = season()
    values = {
        "species": now.species,
        "year": str(now.year or ""),
        "stage": now.stage or "",
        "season_start": now.season_start or "",
    }
    choices = {"species": now.all_species, "year": [str(year) for year in now.all_years]}
    return asking.controls(options.fields(Picks), values, messages, choices)


def _chains(method: AnyMethod, answer: AnyAnswer | None) -> list[tuple[str, list[_Step]]]:
    """Each event's strata in a row, for an estimate that can pool them."""
    keys = {field.name: method.key(field) for field in method.fields() if field.name in _POOLINGS}
    if not keys:
        return []
    try:
        strata = Strata.of(season().tables().strata(options.read(OfMarks, season().settings)))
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
