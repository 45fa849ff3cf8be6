"""The figures. Each tells its series apart by shape or hatching too, so that it reads in grey."""

import io
import threading
from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.season import Season
from ..estimates.seasons import best_known, by_season, every_day, season_day, statistical_week

# Okabe and Ito's palette, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#8a9299"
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
_MOST_FISH = 120
_drawing = threading.Lock()  # matplotlib's settings are global, and the browser asks for several plots at once.


def _passage(axes: Axes, season: Season) -> None:
    days = season.result("passage").days
    counted, other = days["count"].fillna(0), days[["expansion", "estimated", "filled"]].sum(axis=1)
    edges = [*days["date"], days["date"].iloc[-1] + pd.Timedelta(days=1)]
    axes.stairs(counted, dates.date2num(edges), fill=True, color=BLUE, label="Counted")
    if other.any():
        style: dict[str, Any] = {"facecolor": "white", "edgecolor": ORANGE, "hatch": "/////", "linewidth": 0.8}
        some = other != 0
        axes.bar(
            days["date"][some], other[some], 1, counted[some], align="edge", label="Filled in or expanded", **style
        )
    if (missed := days["count"].isna()).any():
        axes.plot(
            days["date"][missed] + pd.Timedelta(hours=12),
            np.zeros(missed.sum()),
            "x",
            color="black",
            clip_on=False,
            label="Not counted",
        )
    _finish(axes, "Fish a day", by_date=True)


def _cumulative(axes: Axes, season: Season) -> None:
    assert season.series and season.year
    days, start = every_day(season.series[0]), pd.Timestamp(season.year, 1, 1)
    for n, (year, past) in enumerate(by_season(season.series[1]).items()):
        moved = start + pd.to_timedelta(season_day(past["date"], year) + start.is_leap_year, "D")
        axes.plot(
            moved,
            best_known(past).cumsum(),
            color=GREY,
            linewidth=0.6,
            alpha=0.6,
            label="Earlier years" if n == 0 else None,
        )
    goals, goal = season.result("goals"), season.view.study.goal
    if goals and goals.targets is not None:
        saturdays = pd.Series(pd.date_range(start, periods=110, freq="W-SAT"))
        ends = saturdays[goals.targets["week"] - statistical_week(saturdays)[0]]
        axes.fill_between(
            ends, goals.targets["low"], goals.targets["high"], color=GREEN, alpha=0.18, label="Weekly targets"
        )
    elif goal and season.species == season.view.study.main_species:
        axes.axhspan(*goal, color=GREEN, alpha=0.18, label="Goal")
    axes.plot(days["date"], best_known(days).cumsum(), color=BLUE, linewidth=2.5, label=str(season.year))
    _finish(axes, "Fish so far", by_date=True)


def _weather(axes: Axes, season: Season) -> None:
    units = {
        "water_level": "Level (m)",
        "water_temperature": "Water (°C)",
        "air_temperature": "Air (°C)",
        "rain": "Rain (mm)",
    }
    table = season.weather.asfreq("D")
    shown = [name for name in units if name in table and table[name].notna().any()]
    figure = axes.figure
    assert isinstance(figure, Figure)
    axes.remove()
    figure.set_figheight(0.8 + 1.2 * len(shown))
    for panel, name in zip(figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0], shown, strict=True):
        if name == "rain":
            panel.bar(table.index, table[name], color=BLUE)
        else:
            panel.plot(table.index, table[name], ".-", color=BLUE, markersize=3)
        _finish(panel, units[name], by_date=True)


def _marks(axes: Axes, season: Season) -> None:
    cells = season.result("petersen").strata.drop(columns=["release", "marked"])
    examined, when = cells.sum(), pd.to_datetime(cells.columns)
    share = 100 * (1 - cells.iloc[-1] / examined)
    pooled = 100 * (1 - cells.iloc[-1].sum() / examined.sum())
    top = 1.2 * max(share[examined >= examined.max() / 10].max(), pooled)  # A sample of one fish can be 100%.
    axes.scatter(
        when,
        share.where(share <= top),
        8 + 300 * examined / examined.max(),
        BLUE,
        alpha=0.7,
        clip_on=False,
        label="A day's sample, sized by fish examined",
    )
    if (off := share > top).any():
        axes.plot(
            when[off], np.full(off.sum(), top), "^", color=BLUE, clip_on=False, label="A small sample, off the scale"
        )
    axes.set_ylim(0, top)
    axes.axhline(pooled, color="black", linestyle="--", linewidth=1, label="All days")
    _finish(axes, "Marked (% of fish examined)", by_date=True)


def _darroch(axes: Axes, season: Season) -> None:
    strata = season.result("darroch").strata
    axes.bar(strata["stratum"], strata["estimate"], 0.5, yerr=strata["se"], color=BLUE, capsize=4)
    _finish(axes, "Fish (± 1 SE)")


def _jolly_seber(axes: Axes, season: Season) -> None:
    for n, (stream, events) in enumerate(season.result("jolly-seber").events.groupby("stream", sort=False)):
        style: dict[str, Any] = {"color": (BLUE, ORANGE, GREEN, GREY)[n % 4], "marker": "os^D"[n % 4], "capsize": 3}
        axes.errorbar(events["event"] + 0.06 * n, events["size"], events["size_se"], label=stream or None, **style)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    _finish(axes, "Fish present (± 1 SE)", "Sampling event")


def _timelines(axes: Axes, season: Season) -> None:
    tracks, fish = season.tracks, season.result("fates").fish
    names = list(fish.sort_values("fate", kind="stable")["fish"][:_MOST_FISH])
    rows = {name: row for row, name in enumerate(names)}
    visits = tracks.visits[tracks.visits["fish"].isin(rows)].drop_duplicates(["fish", "zone", "day", "mortality"])
    released = tracks.fish[tracks.fish["fish"].isin(rows)]
    axes.plot(
        pd.to_datetime(released["released"], unit="s"), released["fish"].map(rows), "|", color="black", label="Released"
    )
    alive = visits["mortality"] == 0
    for n, (zone, heard) in enumerate(visits[alive].groupby("zone")):
        style: dict[str, Any] = {
            "color": (BLUE, GREEN, GREY)[n % 3],
            "marker": "os^Dv"[n % 5],
            "markersize": 3,
            "linestyle": "",
        }
        axes.plot(pd.to_datetime(heard["day"]), heard["fish"].map(rows), label=zone or "Heard", **style)
    if len(dead := visits[~alive]):
        axes.plot(
            pd.to_datetime(dead["day"]),
            dead["fish"].map(rows),
            "x",
            color=ORANGE,
            markersize=4,
            label="Mortality signal",
        )
    assert isinstance(axes.figure, Figure)
    axes.figure.set_figheight(1.4 + 0.105 * len(names))
    _finish(axes, "Tag (MHz and code), by fate", by_date=True)
    axes.set_yticks(range(len(names)), names, fontsize=6.5)
    axes.set_ylim(len(names), -1)


def _positions(axes: Axes, season: Season) -> None:
    fixes = season.tracks.visits.dropna(subset="latitude")
    for dead, marker, colour, name in ((0, ".", BLUE, "Alive"), (1, "x", ORANGE, "Mortality signal")):
        some = fixes[fixes["mortality"] == dead]
        axes.plot(some["longitude"], some["latitude"], marker, color=colour, markersize=4, label=name)
    _finish(axes, "Latitude (°)", "Longitude (°)")
    axes.yaxis.set_major_formatter(ticker.ScalarFormatter(useOffset=False))
    axes.xaxis.set_major_formatter(ticker.ScalarFormatter(useOffset=False))
    axes.set_aspect(1 / np.cos(np.radians(fixes["latitude"].mean())), "datalim")


def _fyke(axes: Axes, season: Season) -> None:
    days = season.result("fyke").days
    axes.bar(days["date"], days["per_hour"], color=BLUE, label="Catch rate")
    if (out := days["hours"] == 0).any():
        axes.plot(days["date"][out], np.zeros(out.sum()), "x", color="black", clip_on=False, label="Net not fishing")
    if "rain" in days and days["rain"].notna().any():
        rain = axes.twinx()
        rain.plot(days["date"], days["rain"], color=ORANGE, linewidth=1, linestyle=":")
        rain.set(ylabel="Rain (mm, dotted)", ylim=0)
        rain.grid(False)
    _finish(axes, "Fish an hour fished", by_date=True)


def _ages(axes: Axes, season: Season) -> None:
    ages = season.result("age-composition").ages
    axes.bar(ages.index, 100 * ages["proportion"], 0.6, yerr=100 * ages["se"], color=BLUE, capsize=4)
    _finish(axes, "Share of the run (%, ± 1 SE)", "Age (years in fresh water . years at sea)")


def _surveys(axes: Axes, season: Season) -> None:
    result = season.result("surveys")
    for n, (stream, counts) in enumerate(result.surveys.groupby("stream")):
        axes.plot(
            counts["date"],
            counts["live"],
            marker="os^D"[n % 4],
            color=(BLUE, GREEN, GREY)[n % 3],
            label=stream or "Counted",
        )
    if result.scheduled is not None and len(filled := result.scheduled[result.scheduled["filled"]]):
        axes.plot(filled["date"], filled["live"], "o", color=ORANGE, markerfacecolor="white", label="Filled in")
    _finish(axes, "Live fish", by_date=True)


def _years(axes: Axes, season: Season) -> None:
    result = season.result("goals")
    axes.axhspan(*result.goal, color=GREEN, alpha=0.18, label="Goal")
    axes.bar(result.years["year"], result.years["spawners"], color=BLUE)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    _finish(axes, "Spawners", "Year")


def _recruits(axes: Axes, season: Season) -> None:
    result = season.result("stock-recruit")
    spawners = np.linspace(0, 1.1 * result.broods["spawners"].max(), 80)
    axes.plot(result.broods["spawners"], result.broods["recruits"], "o", color=BLUE, label="A brood year")
    axes.plot(spawners, spawners, color=GREY, linestyle="--", label="Replacement")
    if result.range:
        axes.plot(
            spawners,
            spawners * np.exp(result.alpha * (1 - spawners / result.beta)),
            color="black",
            label="Ricker curve",
        )
        axes.axvspan(*result.range, color=GREEN, alpha=0.18, label="90% of MSY")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    _finish(axes, "Recruits", "Spawners")


def _profile(axes: Axes, season: Season) -> None:
    profile = season.result("stock-recruit").profile
    axes.plot(
        profile["spawners"], profile["likelihood"], color="black", linestyle="--", label="Relative likelihood of S_MSY"
    )
    axes.plot(profile["spawners"], profile["chance_of_90_percent"], color=BLUE, label="Chance of 90% of MSY")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    _finish(axes, "From 0 to 1", "Spawners")


def _finish(axes: Axes, up: str, across: str = "", by_date: bool = False) -> None:
    axes.set(ylabel=up, xlabel=across)
    axes.yaxis.set_major_formatter("{x:,g}" if axes.get_ylim()[1] < 1e5 else "{x:,.0f}")
    if by_date:
        first, last = axes.get_xlim()
        axes.xaxis.set_major_locator(
            dates.DayLocator() if last - first < 8 else dates.AutoDateLocator(minticks=3, maxticks=9)
        )
        axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b" if last - first < 330 else "%b %Y"))
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, borderaxespad=0.2, columnspacing=1.4)


def _always(season: Season, result: Any) -> bool:
    return True


# name: (the estimate that it goes with, its caption, how it is drawn, whether there is anything to draw)
PLOTS: dict[str, tuple[str, str, Callable[[Axes, Season], None], Callable[[Season, Any], bool]]] = {
    "daily": ("passage", "Fish through the weir each day", _passage, _always),
    "cumulative": ("run-timing", "The run so far", _cumulative, _always),
    "years": ("goals", "Escapements against the goal", _years, lambda season, result: result.years is not None),
    "marks": ("petersen", "Marked share of each day's sample", _marks, _always),
    "strata": ("darroch", "Fish in each stratum", _darroch, lambda season, result: len(result.strata) > 1),
    "events": ("jolly-seber", "Fish present at each event", _jolly_seber, _always),
    "timelines": ("fates", f"Each fish's timeline (the first {_MOST_FISH} at most)", _timelines, _always),
    "positions": (
        "fates",
        "Positions from tracking",
        _positions,
        lambda s, _: s.tracks.visits["mobile"].any(),
    ),
    "fyke": ("fyke", "Catch for each hour fished", _fyke, _always),
    "ages": ("age-composition", "Ages", _ages, _always),
    "surveys": ("surveys", "Live fish at each survey", _surveys, _always),
    "recruits": ("stock-recruit", "Recruits against spawners", _recruits, _always),
    "profile": (
        "stock-recruit",
        "How well the best escapement is known",
        _profile,
        lambda s, result: result.profile is not None,
    ),
    "weather": ("", "Water and weather", _weather, lambda season, result: not season.weather.empty),
}


def available(season: Season, method: str) -> list[str]:
    result = season.result(method) if method else True
    return [
        name
        for name, (owner, _, _, has_data) in PLOTS.items()
        if owner == method and result and has_data(season, result)
    ]


def draw(season: Season, name: str, form: str = "svg") -> bytes:
    with _drawing, mpl.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure(layout="constrained")
        PLOTS[name][2](figure.subplots(), season)
        image = io.BytesIO()
        figure.savefig(image, format=form, dpi=160, metadata={"Date": None} if form == "svg" else None)
    return image.getvalue()
