"""Printing. Results go to standard output; messages and progress go to standard error."""

import contextlib
import json
import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..questions import MOST_CHOICES, Ask, worded
from ..words import some

if TYPE_CHECKING:
    from ..report.summary import Summary

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")  # Someone's note must not steer the terminal.
_MOST_ROWS = 32


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def as_flag(ask: Ask) -> str:
    told = flag(ask.option)
    if isinstance(ask.value, str):
        told += f" {ask.value}" if ask.command else f" {typed(ask.value)}"
    elif ask.choices:
        choices = [typed(choice) if re.search(r"=|[,.] ", choice) else choice for choice in ask.choices]
        told += f": {some(choices, MOST_CHOICES)}"
    if ask.command.startswith("correct "):
        told += " --why ..."
    return f"`weirlog {ask.command} {told}`" if ask.command else told


def typed(value: str) -> str:
    return f'"{value}"' if re.search(r"[^\w=:.,/-]", value) else value


def in_flags(message: str) -> str:
    return worded(message, as_flag)


def out(text: str = "") -> None:
    print(_CONTROL.sub(" ", in_flags(text)), flush=True)


def say(*lines: str) -> None:
    for line in lines:
        print(_CONTROL.sub(" ", in_flags(line)), file=sys.stderr)


def warn(lines: Iterable[str]) -> None:
    say(*(f"Warning: {in_flags(line)}" for line in lines))


def as_json(value: Mapping[str, object]) -> None:
    print(json.dumps(_all_in_flags(value), allow_nan=False))


def _all_in_flags(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _all_in_flags(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_all_in_flags(each) for each in value]
    return in_flags(value) if isinstance(value, str) else value


def table(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool] | None = None) -> None:
    """Plain columns, never cut short or wrapped: a figure must not lose a digit to a narrow window."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, ["-" * width for width in widths], *rows):
        cells = zip(row, widths, numeric or [False] * len(header), strict=True)
        out("  ".join(cell.rjust(width) if right else cell.ljust(width) for cell, width, right in cells).rstrip())


def summary(result: "Summary") -> None:
    out(f"{result.method.title}{', ' + result.subject if result.subject else ''}: {result.headline}")
    for reason in result.reasons:
        out(textwrap.fill(reason, 100, initial_indent="  ", subsequent_indent="  "))
    for name, value in result.facts:
        out(f"  {name:<{max(len(name) for name, _ in result.facts)}}  {value}")
    for account in result.account:
        width = len(f"{account.total:,.0f}")
        out(f"\n{account.total:,.0f} {account.of}")
        for line in account.lines:
            out(f"  {line.number:>{width},.0f} {line.text}")
    for each in result.tables:
        if len(each.rows) <= _MOST_ROWS or each.always_whole:
            out(f"\n{each.title}")
            table(each.header, each.rows, each.numeric)
        else:
            out(f"\n{each.title}: {len(each.rows)} rows, which --json lists.")
    warn(result.warnings)


@contextlib.contextmanager
def progress(what: str) -> Iterator[Callable[[int, int], None]]:
    """A bar that appears at the first report of progress, and only on a terminal."""
    with contextlib.ExitStack() as stack:
        bars: list[Any] = []

        def update(done: int, total: int) -> None:
            if not bars and sys.stderr.isatty():
                from rich.console import Console
                from rich.progress import Progress

                bars.append(stack.enter_context(Progress(console=Console(stderr=True), transient=True)))
                bars.append(bars[0].add_task(what))
            if bars:
                bars[0].update(bars[1], completed=done, total=total)

        yield update
