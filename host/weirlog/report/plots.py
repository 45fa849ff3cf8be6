"""Draws the figures that estimates declare, and the weather's, in one style."""

import functools
import io
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import methods
from ..declaring.colours import BLUE
from ..declaring.method import AnyAnswer, Plot
from ..season import Season

_STYLE = {
    "figure.figsize": (8, 3.1),
    "font.size": 9.5,
    "font.family": "sans-serif",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#e3e6e8",
    "legend.frameon": False,
    "hatch.linewidth": 0.7,
    "svg.fonttype": "none",
    "svg.hashsalt": "weirlog",
    "text.parse_math": False,  # A "$" in a stream's name is text.
}
_WEATHER = {
    "water_level": "Level (m)",
    "water_temperature": "Water (°C)",
    "air_temperature": "Air (°C)",
    "rain": "Rain (mm)",
}
_drawing = threading.Lock()  # matplotlib's settings are global, and the browser asks for several plots at once.


@dataclass(frozen=True)
class Picture:
    """A plot that has its data."""

    name: str
    caption: str
    paint: Callable[[Figure], None]

    def image(self, form: str = "svg") -> bytes:
        with _drawing, mpl.rc_context(_STYLE):  # type: ignore[arg-type]
            figure = Figure(layout="constrained")
            self.paint(figure)
            image = io.BytesIO()
            figure.savefig(image, format=form, dpi=160, metadata={"Date": None} if form == "svg" else None)
        return image.getvalue()


def of_answer(answer: AnyAnswer | None) -> list[Picture]:
    if answer is None:
        return []
    return [Picture(plot.name, plot.caption, functools.partial(_paint, plot, answer)) for plot in answer.plots()]


def of_weather(season: Season) -> list[Picture]:
    if season.weather.empty:
        return []
    return [Picture("weather", "Water and weather", functools.partial(_paint_weather, season.weather))]


def every(season: Season) -> list[Picture]:
    return [*of_weather(season), *(picture for answer in season.answers() for picture in of_answer(answer))]


def named(season: Season, name: str) -> Picture | None:
    """Works out only the estimate that has this plot."""
    owners = [method for method in methods.every() if any(plot.name == name for plot in method.plots)]
    pictures = of_answer(season.answer(owners[0])) if owners else of_weather(season)
    return next((picture for picture in pictures if picture.name == name), None)


def _paint(plot: Plot[Any, Any], answer: AnyAnswer, figure: Figure) -> None:
    axes = figure.subplots()
    begin(axes, plot.up, plot.across)
    plot.draw(axes, answer)
    finish(axes, plot.by_date)


def _paint_weather(weather: pd.DataFrame, figure: Figure) -> None:
    table = weather.asfreq("D")
    shown = [name for name in _WEATHER if name in table and table[name].notna().any()]
    figure.set_figheight(0.8 + 1.2 * len(shown))
    for panel, name in zip(figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0], shown, strict=True):
        begin(panel, _WEATHER[name], "")
        if name == "rain":
            panel.bar(table.index, table[name], color=BLUE)
        else:
            panel.plot(table.index, table[name], ".-", color=BLUE, markersize=3)
        finish(panel, by_date=True)


def begin(axes: Axes, up: str, across: str) -> None:
    axes.set(ylabel=up, xlabel=across)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:,g}" if abs(value) < 1e5 else f"{value:,.0f}")


def finish(axes: Axes, by_date: bool, columns: int = 5) -> None:
    if by_date:
        first, last = axes.get_xlim()
        axes.xaxis.set_major_locator(
            dates.DayLocator() if last - first < 8 else dates.AutoDateLocator(minticks=3, maxticks=9)
        )
        axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b" if last - first < 330 else "%b %Y"))
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2, columnspacing=1.4)
