"""A question is data: why it is asked, and the options that would settle it.

The layer that meets the question does not know who is listening. The terminal words each option as
a flag, the browser as a field and Python as a keyword; a printed report gives the reason alone.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self

MOST_CHOICES = 60  # That a message lists.


@dataclass(frozen=True)
class Ask:
    """One option, with the `choices` that the data allow or the `value` that is suggested."""

    option: str
    value: str | bool | None = None  # True turns a switch on.
    choices: tuple[str, ...] = ()
    command: str = ""  # The command that has the option, if it is another one: "sync".


class Question(str):
    """A message that an option would settle. As text it is worded for Python, so it can be a warning like any other.

    `advice` has a {} for each of the `asks`, and never holds a user's text. Joining a question to
    other text loses its data: use `framed`.
    """

    reason: str
    advice: str
    asks: tuple[Ask, ...]

    def __new__(cls, reason: str, advice: str, *asks: Ask) -> Self:
        question = super().__new__(cls, f"{reason} {advice.format(*map(as_keyword, asks))}")
        question.reason, question.advice, question.asks = reason, advice, asks
        return question

    def __getnewargs__(self) -> tuple[object, ...]:  # type: ignore[override]
        return self.reason, self.advice, *self.asks

    @property
    def option(self) -> str:
        return self.asks[0].option

    @property
    def choices(self) -> tuple[str, ...]:
        return self.asks[0].choices


class Refusal(Exception):
    """An error that is told as one message, which may be a question."""

    @property
    def message(self) -> str:
        return self.args[0]

    @property
    def question(self) -> Question | None:
        return self.message if isinstance(self.message, Question) else None


def which(reason: str, option: str, choices: Iterable[str]) -> Question:
    return Question(reason, "Pick with {}.", Ask(option, choices=tuple(choices)))


def no_effect(reason: str, option: str) -> Question:
    """The warning for an option that was given where it cannot be used."""
    return Question(reason, "Leave out {}.", Ask(option))


def worded(message: str, spell: Callable[[Ask], str]) -> str:
    if isinstance(message, Question):
        return f"{message.reason} {message.advice.format(*map(spell, message.asks))}"
    return message


def reason(message: str) -> str:
    """The message for a reader who cannot answer."""
    return message.reason if isinstance(message, Question) else message


def framed(message: str, before: str = "", after: str = "") -> str:
    """The message with more text around it, and still a question if it was one."""
    if isinstance(message, Question):
        return Question(before + message.reason, message.advice + after, *message.asks)
    return before + message + after


def replaced(message: str, old: str, new: str) -> str:
    """`str.replace`, for a message that may be a question."""
    if isinstance(message, Question):
        return Question(message.reason.replace(old, new), message.advice, *message.asks)
    return message.replace(old, new)


def as_keyword(ask: Ask) -> str:
    if ask.command:
        return f"the {ask.option.replace('_', ' ')} option of `weirlog {ask.command}`"
    values = [_literal(choice) for choice in ask.choices[:MOST_CHOICES]]
    if len(ask.choices) > MOST_CHOICES:
        values.append(f"one of {len(ask.choices) - MOST_CHOICES:,} more")
    if ask.value is not None:
        values = [_literal(ask.value)]
    if len(values) > 1:
        return f"{ask.option}={', '.join(values[:-1])} or {values[-1]}"
    return f"{ask.option}={values[0]}" if values else f"`{ask.option}=`"


def _literal(value: str | bool) -> str:
    if isinstance(value, str) and value.isdecimal() and not value.startswith("0"):
        return value
    return repr(value)
