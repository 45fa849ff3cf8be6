"""The arguments and flags that several commands share."""

import functools
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import BadInput
from ..readers.picks import Picks

ProjectPath = Annotated[Path, Argument(metavar="PROJECT", help="The project's folder.", show_default=False)]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Station = Annotated[str | None, Option(help="Which station of study.toml, if there are several.")]
OtherStudy = Annotated[bool, Option("--other-study", help="Go ahead although the records are another study's.")]
Who = Annotated[str | None, Option(help="Your name. Default: your login.")]
Force = Annotated[bool, Option("--force", help="Replace the file if it exists.")]
Year = Annotated[int | None, Option(help="The season, if there are several.")]
Species = Annotated[str | None, Option(help="The species, by name or code, if there are several.")]
Stage = Annotated[str | None, Option(help="adult, jack, smolt, or all for adults with jacks.")]
Stream = Annotated[str | None, Option(help="Only this stream.")]

_PICKS: dict[str, Any] = {
    "year": Year,
    "species": Species,
    "stage": Stage,
    "column": Annotated[str | None, Option(help="The column of a file to read.")],
    "sheet": Annotated[str | None, Option(help="The sheet of a workbook to read.")],
    "site": Annotated[str | None, Option(help="The site of a file to read; for detections, the receiver's site.")],
    "date_order": Annotated[str | None, Option(help="mdy, dmy or ymd, if a file's dates could be either.")],
    "decimal": Annotated[str | None, Option(help="point or comma, if a file's numbers could be either.")],
    "sum_repeats": Annotated[bool, Option("--sum-repeats", help="Add up counts that a file gives for the same day.")],
    "minutes": Annotated[int | None, Option(help="Minutes counted in each hour, for part-hour counts.")],
}


def with_options(
    command: Callable[..., Any], wrapper: Callable[..., None], **more: tuple[Any, Any]
) -> Callable[..., None]:
    """Show typer `wrapper` as `command` with more parameters, each given as (annotation, default)."""
    own = [p for name, p in inspect.signature(command).parameters.items() if name != "picks"]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=d, annotation=a)
        for name, (a, d) in more.items()
    ]
    functools.update_wrapper(wrapper, command)
    wrapper.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in [*own, *added]}
    return wrapper


def with_picks(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the flags that pick from a file; it receives them as its keyword `picks`."""

    def wrapper(**arguments: Any) -> None:
        picks = Picks(**{name: arguments.pop(name) for name in _PICKS})
        command(**arguments, picks=picks)

    return with_options(command, wrapper, **{name: (kind, getattr(Picks, name)) for name, kind in _PICKS.items()})


def share(flag: str, text: str | None) -> tuple[int, int] | None:
    """ "20/70" as (20, 70), and "none" as (0, 0)."""
    if text is None:
        return None
    if text.lower() in ("none", "0"):
        return 0, 0
    match = re.fullmatch(r"(\d{1,9}) ?/ ?(\d{1,9})", text)
    if not match or int(match[1]) >= int(match[2]):
        raise BadInput(f'{flag} is "{text}". Give it as so many fish of a larger number, like 20/70.')
    return int(match[1]), int(match[2])


def goal(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,10}) ?(?:-|to|:) ?(\d{1,10})", text.replace(",", ""))
    if not match or int(match[1]) > int(match[2]):
        raise BadInput(f'--goal is "{text}". Give its low and high ends, like 8000-18000.')
    return int(match[1]), int(match[2])
