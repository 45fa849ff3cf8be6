"""Options, declared once for the terminal, the browser and Python.

A set of options is a frozen dataclass whose fields are annotated with an `Option`. Every front end
hands over text, so a value is read and checked the same way wherever it was given.
"""

import dataclasses
import functools
import re
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from . import clocks, kinds, words
from .errors import BadInput
from .questions import Ask, Question, which

T = TypeVar("T")
_ANY_LEAP_YEAR = 2000


@dataclass(frozen=True)
class Form:
    """How a value is written."""

    parse: Callable[[str], Any]  # Raises ValueError for text that is not in this form.
    wanted: str  # What the text should be: "a whole number from 2".
    metavar: str = "TEXT"
    choices: tuple[str, ...] = ()
    join: Callable[[list[str]], str] = ",".join  # For a value of several parts.
    repeated: bool = False  # Whether it may be given several times. As text, each is on a line of its own.


@dataclass(frozen=True)
class Option:
    label: str
    help: str
    form: Form
    shared: bool = False  # In a report, one value serves every estimate that has this option.


@dataclass(frozen=True)
class Field:
    """An option as one dataclass declares it."""

    name: str
    option: Option
    default: object

    def parse(self, text: str) -> Any:
        form = self.option.form
        try:
            return form.parse(text.strip())
        except ValueError:
            if form.choices:
                raise BadInput(which(f'"{text}" is not one of the choices.', self.name, form.choices)) from None
            raise BadInput(Question(f'"{text}" is not {form.wanted}.', "Mend {}.", Ask(self.name))) from None

    def text(self, value: object) -> str:
        """A Python value as it would be typed."""
        if value is None:
            return ""
        value = value.tolist() if hasattr(value, "tolist") else value  # One of numpy's or pandas'.
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, Mapping):
            lists = {name: each if isinstance(each, list | tuple) else [each] for name, each in value.items()}
            value = [f"{name}={self.text(one)}" for name, each in lists.items() for one in each]
        if isinstance(value, list | tuple):
            return self.option.form.join([self.text(part) for part in value])
        return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


@functools.cache
def annotations(options: type) -> dict[str, object]:
    """What each field of a dataclass is annotated with. Its own come before those that it inherits."""
    hints, found = typing.get_type_hints(options, include_extras=True), {}
    for field in sorted(
        dataclasses.fields(options), key=lambda field: field.kw_only and field.name not in vars(options)
    ):
        where = f"{options.__module__}.{options.__name__}.{field.name}"
        if typing.get_origin(hints[field.name]) is not typing.Annotated:
            raise TypeError(f"{where} must be Annotated[TYPE, Option(...)].")
        found[field.name] = hints[field.name].__metadata__[0]
        if isinstance(found[field.name], Option) and field.default is dataclasses.MISSING:
            raise TypeError(f"{where} needs a default, which may be None.")
    return found


def fields(options: type) -> list[Field]:
    found = annotations(options).items()
    return [Field(name, option, getattr(options, name)) for name, option in found if isinstance(option, Option)]


def read(options: type[T], given: Mapping[str, str], **others: object) -> T:
    """The dataclass, from text by name. An option that is absent or blank keeps its default."""
    said = [field for field in fields(options) if given.get(field.name, "").strip()]
    return options(**{field.name: field.parse(given[field.name]) for field in said}, **others)


def one_of(*choices: str) -> Form:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError
        return text.lower()

    return Form(parse, f"one of {', '.join(choices)}", "|".join(choices), choices)


def several(metavar: str) -> Form:
    return Form(_lines, "text", metavar, join="\n".join, repeated=True)


def pairs(metavar: str) -> Form:
    def parse(text: str) -> tuple[str, ...]:
        if not all(line.find("=") > 0 for line in _lines(text)):
            raise ValueError
        return _lines(text)

    return Form(parse, f"in the form {metavar}", metavar, join="\n".join, repeated=True)


def _lines(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(line.strip() for line in text.splitlines() if line.strip()))


def whole(least: int = 0, most: int | None = None) -> Form:
    def parse(text: str) -> int:
        digits = words.ungrouped(text)
        value = int(digits) if digits.isdecimal() else kinds.integer(digits)
        if value < least or (most is not None and value > most):
            raise ValueError
        return value

    return Form(parse, f"a whole number from {least}" + (f" to {most}" if most else ""), "NUMBER")


def decimal(least: float = 0, most: float | None = None) -> Form:
    """A comma is refused, since 1,333 could be a fraction or a thousand."""

    def parse(text: str) -> float:
        value = kinds.number(text)
        if value < least or (most is not None and value > most):
            raise ValueError
        return value

    limits = f"from {least:g} to {most:g}" if most else f"from {least:g}"
    return Form(parse, f"a number {limits}, with a point before any decimals", "NUMBER")


def _fish(text: str) -> float:
    value = kinds.amount(words.ungrouped(text))
    return int(value) if value.is_integer() else value


def _switch(text: str) -> bool:
    if text.lower() not in ("yes", "true", "on", "1", "no", "false", "off", "0"):
        raise ValueError
    return text.lower() in ("yes", "true", "on", "1")


def _share(text: str) -> tuple[int, int]:
    """ "20/70" is (20, 70), and "none" is (0, 0)."""
    if text.lower() in ("none", "0"):
        return 0, 0
    match = re.fullmatch(r"(\d{1,9}) ?(?:/|of) ?(\d{1,9})", text)
    if not match or int(match[1]) >= int(match[2]):
        raise ValueError
    return int(match[1]), int(match[2])


def _share_text(parts: list[str]) -> str:
    return "none" if parts == ["0", "0"] else "/".join(parts)


def _range(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,10}) ?(?:-|–|to|:) ?(\d{1,10})", text.replace(",", ""))
    if not match or int(match[1]) > int(match[2]):
        raise ValueError
    return int(match[1]), int(match[2])


def _month_and_day(text: str) -> str:
    if not (match := re.fullmatch(r"(\d\d?)-(\d\d?)", text)):
        raise ValueError
    return kinds.day(f"{_ANY_LEAP_YEAR}-{match[1]:0>2}-{match[2]:0>2}")[5:]


def _day(text: str) -> str:
    return _month_and_day(text) if len(text) <= 5 else kinds.day(text)


def _above_zero(text: str) -> tuple[float, ...]:
    numbers = tuple(kinds.number(part) for part in re.split(r"[,;\s]+", text))
    if min(numbers) <= 0:
        raise ValueError
    return numbers


def _zone(text: str) -> str:
    clocks.zone(text)
    return text


TEXT = Form(str, "text")
ZONE = Form(_zone, "a time zone like UTC, AKST, UTC-9 or America/Juneau", "ZONE")
MONTH_AND_DAY = Form(_month_and_day, "a month and day like 08-01", "MM-DD")
DAY = Form(_day, "a day like 07-20 or 2026-07-20", "DAY")
SPANS = Form(_above_zero, "a list of days above zero, like 7,7,10", "DAYS")
LENGTHS = Form(_above_zero, "a list of lengths, like 500,650", "LENGTHS")
MARKS = Form(lambda text: words.marks(text) or "none", "a list of marks like adipose, punch 1", "MARKS")
SWITCH = Form(_switch, "yes or no", choices=("no", "yes"))
FISH = Form(_fish, "a number of fish", "NUMBER")
YEAR = Form(kinds.year, "a year like 2008", "YEAR")
SHARE = Form(_share, "so many fish of a larger number, like 20/70", "SOME/OF", join=_share_text)
RANGE = Form(_range, "a low and a high end, like 8000-18000", "LOW-HIGH", join="-".join)
