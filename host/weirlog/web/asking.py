"""Options as a form's fields, and questions as words that lead to those fields."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flask import current_app, g, url_for
from markupsafe import Markup, escape

from .. import options
from ..analysis.picks import Picks
from ..declaring.method import COMMON_FIELDS, AnyMethod
from ..options import Field
from ..questions import Ask, Question
from . import address


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    help: str
    value: str
    default: str
    choices: tuple[str, ...]  # With none, it takes text.
    asked: bool
    repeated: bool  # Then its value is a line for each, and the choices are for one more.


def controls(
    fields: Iterable[Field],
    values: Mapping[str, str],
    messages: Iterable[str] = (),
    choices: Mapping[str, Sequence[str]] | None = None,
) -> list[Control]:
    """A field that one of the `messages` asks for is marked, and offers that question's choices."""
    asked = asks(messages)
    found = []
    for field in fields:
        offered = (choices or {}).get(field.name) or field.option.form.choices
        if field.name in asked:
            offered = asked[field.name].choices or offered
        value, default = values.get(field.name, ""), field.text(field.default)
        label, help_text, repeated = field.option.label, field.option.help, field.option.form.repeated
        found.append(
            Control(field.name, label, help_text, value, default, tuple(offered), field.name in asked, repeated)
        )
    return found


def asks(messages: Iterable[str]) -> dict[str, Ask]:
    return {ask.option: ask for message in messages if isinstance(message, Question) for ask in message.asks}


def unanswered(message: str) -> list[Field]:
    """The fields that a question needs, for a page that has none of its own."""
    needed = []
    for ask in asks([message]).values():
        if not ask.command:
            form, default = (options.SWITCH, False) if ask.value is True else (options.TEXT, None)
            needed.append(Field(ask.option, options.Option(_label(ask.option), "", form), default))
    return needed


def about(method: AnyMethod) -> None:
    """Say which estimate this page's questions come from."""
    g.asking = method


def worded(message: str) -> Markup:
    if not isinstance(message, Question):
        return escape(message)
    if "weirs" in current_app.blueprints and any(ask.command for ask in message.asks):
        return Markup("{} That weir's Today page says what to do.").format(message.reason)
    advice = escape(message.advice).format(*(_spelt(ask, message) for ask in message.asks))
    return Markup("{} {}").format(message.reason, advice)


def _spelt(ask: Ask, question: Question) -> Markup:
    """A suggestion is a link that takes it up. Any other option is a link to its field."""
    if ask.command:
        return _on_another_page(ask)
    text = f"{_label(ask.option)}: {ask.value}" if isinstance(ask.value, str) else _label(ask.option)
    method: AnyMethod | None = g.get("asking")
    target = f"#option-{ask.option}"
    if method and ask.value is not None:
        target = address.here(**_suggested(question, method))
    elif method and method is not address.own_method() and ask.option in {field.name for field in method.fields()}:
        target = address.link("estimates.estimate", method=method.name) + target
    return Markup('<a href="{}">“{}”</a>').format(target, text)


def _on_another_page(ask: Ask) -> Markup:
    """For an option of another command. The link fills in as much of that page's form as the question knows."""
    command, _, target = ask.command.partition(" PROJECT")
    target, value = target.strip(' "'), str(ask.value)
    if command == "sync":
        return escape("the tick box “This laptop's clock is right” when you sync")
    if command == "import":
        text, where = f"{_label(ask.option)}, on the Import page", url_for("transfers.choose")
    elif ask.option == "shift":
        by = {unit: number for number, unit in re.findall(r"(\d+)([dhm])", value)}
        way = "earlier" if value.startswith("-") else "later"
        text = "Shift a clock"
        where = url_for("clocks.shift", run=target, way=way, days=by.get("d"), hours=by.get("h"), minutes=by.get("m"))
    elif value.startswith("belongs="):
        belongs = value.removeprefix("belongs=")
        text, where = f"They belong {belongs}", url_for("clocks.shift", run=target, belongs=belongs)
    else:
        return Markup('“Counts as” on its page under <a href="{}">Records</a>').format(url_for("records.index"))
    return Markup('<a href="{}">“{}”</a>').format(where, text)


def _label(name: str) -> str:
    own = g.asking.fields() if "asking" in g else []
    labels = {field.name: field.option.label for field in [*COMMON_FIELDS, *own]}
    return labels.get(name) or name.replace("_", " ").capitalize()


def _suggested(question: Question, method: AnyMethod) -> dict[str, str]:
    values = {ask.option: "yes" if ask.value is True else str(ask.value) for ask in question.asks if ask.value}
    return method.settings(values) | {name: text for name, text in values.items() if name in vars(Picks())}
