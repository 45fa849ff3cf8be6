"""Every estimate's declaration, a module each. docs/architecture.md shows how to add one.

A declaration imports its arithmetic, numpy and pandas inside its functions, so that help loads none of them.
"""

import functools
import importlib

from ..declaring.method import AnyMethod, Settings
from ..errors import BadInput
from ..options import Field

# In the order of the report.
NAMES = (
    "escapement",
    "passage",
    "run-timing",
    "projection",
    "goals",
    "petersen",
    "darroch",
    "selectivity",
    "schnabel",
    "popan",
    "jolly-seber",
    "smolts",
    "fates",
    "residence",
    "fyke",
    "age-composition",
    "surveys",
    "peak-survey",
    "harvest",
    "hatchery",
    "brood-table",
    "stock-recruit",
    "percentile-goal",
    "plan",
)


def named(name: str) -> AnyMethod:
    method = importlib.import_module(f"{__name__}.{name.replace('-', '_')}").METHOD
    if method.name != name:
        raise TypeError(f'"{name}" in NAMES declares itself as "{method.name}". The two must be the same.')
    return method


def every() -> list[AnyMethod]:
    found = [named(name) for name in NAMES]
    plots = ["weather", *(plot.name for method in found for plot in method.plots)]
    if repeated := [name for name in plots if plots.count(name) > 1]:
        raise TypeError(f"Two plots are named \"{repeated[0]}\". A plot's name is its file's, so it must be its own.")
    return found


def reported() -> list[AnyMethod]:
    """Those that are made from records."""
    return [method for method in every() if method.records]


@functools.cache
def settable() -> dict[str, Field]:
    """The options of a report, by their keys in `Settings`."""
    return {method.key(field): field for method in reported() for field in method.fields()}


def label(key: str) -> str:
    return next(method.label(field) for method in reported() for field in method.fields() if method.key(field) == key)


def key_of(name: str) -> str:
    """A shared option may also be named for one of its estimates, and a dash may stand for an underscore."""
    for method in reported():
        for field in method.fields():
            names = method.key(field), f"{method.name}.{field.name}"
            if name.replace("_", "-") in [each.replace("_", "-") for each in names]:
                return method.key(field)
    raise BadInput(f'"{name}" is not an option of a report. They are: {", ".join(settable())}.')


def checked(given: Settings) -> dict[str, str]:
    """The settings that are neither blank nor the default, as they are best written. Raises BadInput for a bad one."""
    settings = {}
    for key, text in given.items():
        field = settable()[key]
        if text.strip() and (value := field.parse(text)) != field.default:
            settings[key] = field.text(value)
    return settings
