"""What a page's address says: the season picked and the estimates' options. Links carry both along."""

import contextlib
from typing import Any

from flask import current_app, request, url_for

from .. import methods, options
from ..analysis.picks import Picks
from ..declaring.method import AnyMethod
from ..errors import BadInput

_OF_NO_SEASON = ("records.", "entry.", "setup.", "clocks.", "post.", "transfers.choose", "transfers.upload")


def picks() -> Picks:
    return options.read(Picks, request.args)


def own_method() -> AnyMethod | None:
    """The estimate whose page this is."""
    name = (request.view_args or {}).get("method")
    return methods.named(name) if name in methods.NAMES else None


def typed() -> dict[str, str]:
    """The settings as they were typed. On its own page, an estimate's options go by their own names too."""
    given = {key: text for key, text in request.args.items() if key in methods.settable()}
    if method := own_method():
        given |= method.settings(request.args)
    return given


def settings() -> dict[str, str]:
    """A slip in an estimate's form is left for that form to name. Anywhere else it is an error."""
    if own_method():
        return _sound_settings()
    return methods.checked(typed())


def carried() -> dict[str, str]:
    """A page of no one season leads back to the last that was seen, so that its options are not lost."""
    if (request.endpoint or "").startswith(_OF_NO_SEASON):
        return dict(current_app.extensions["carried"])
    picked = {field.name: request.args.get(field.name, "") for field in options.fields(Picks)}
    return {name: text for name, text in picked.items() if text} | _sound_settings()


def remember() -> None:
    current_app.extensions["carried"] = carried()


def link(endpoint: str, **values: Any) -> str:
    values = carried() | values
    return url_for(endpoint, **values)


def here(**values: Any) -> str:
    """This page with some values changed. None takes one away."""
    return link(request.endpoint or "today.today", **(request.view_args or {}) | values)


def _sound_settings() -> dict[str, str]:
    sound: dict[str, str] = {}
    for key, text in typed().items():
        if key in methods.settable():  # A planner's options are its own page's alone.
            with contextlib.suppress(BadInput):
                sound |= methods.checked({key: text})
    return sound
