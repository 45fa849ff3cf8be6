"""One tagged fish: what was heard of it and what was set aside, in a table, over time and on a map."""

import datetime
import math
from dataclasses import dataclass
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from weirlog_wire import ats

from ..declaring.colours import BLUE, GREEN, GREY, ORANGE
from ..declaring.wording import Table, table
from ..estimates.tracks import KEPT, KM_A_DEGREE, Tracks
from .plots import Picture, begin, finish

_MOST_MARKS = 1500  # Of one kind. Beyond that they lie on top of each other.
_MOST_LABELS = 14
_LEAST_SPAN = 1.0  # Kilometres across a map.
_DROPPED = "xs^vDP"


@dataclass(frozen=True, eq=False)
class Fish:
    name: str
    tracks: Tracks
    zone: datetime.tzinfo

    @property
    def hits(self) -> pd.DataFrame:
        return self.tracks.hits[self.tracks.hits["fish"] == self.name]

    @property
    def visits(self) -> pd.DataFrame:
        return self.tracks.visits[self.tracks.visits["fish"] == self.name]

    @property
    def release(self) -> pd.Series:
        return self.tracks.fish.set_index("fish").loc[self.name]

    def local(self, seconds: pd.Series) -> pd.Series:
        return pd.to_datetime(seconds, unit="s", utc=True).dt.tz_convert(self.zone).dt.tz_localize(None)

    def tables(self) -> list[Table]:
        account = self.tracks.by_tag_and_site()
        account = account[account["fish"] == self.name].drop(columns=["tag", "fish"])
        account = account.loc[:, (account != 0).any() | (account.columns == KEPT)]
        visits = self.visits
        shown = pd.DataFrame(
            {
                "from": self.local(visits["first"]).dt.strftime("%Y-%m-%d %H:%M"),
                "until": self.local(visits["last"])
                .dt.strftime("%Y-%m-%d %H:%M")
                .where(~visits["mobile"].astype(bool), ""),
                "site": visits["site"],
                "zone": visits["zone"],
                "hits": visits["hits"],
                "best signal": visits["signal"].where(visits["signal"] != 0),
                "status": visits["mortality"].map({0: "alive", 1: "mortality signal"}),
                "position": [_position(*place) for place in zip(visits["latitude"], visits["longitude"], strict=True)],
            }
        )
        return [each for each in (table("Its hits, by site", account), table("Visits and fixes", shown)) if each.rows]

    def pictures(self) -> list[Picture]:
        found = []
        if len(self.hits):
            found.append(Picture("hits", "Its hits over time, kept and set aside", partial(_paint_hits, self)))
        if self.visits["latitude"].notna().any():
            caption = "Its fixes, joined in order. Other fish's are grey, and zones are dashed"
            found.append(Picture("map", caption, partial(_paint_map, self)))
        return found


def _position(latitude: float, longitude: float) -> str:
    return "" if pd.isna(latitude) else f"{latitude:.5f}, {longitude:.5f}"


def _paint_hits(fish: Fish, figure: Figure) -> None:
    """A row for each site, with what was kept above its line and what was set aside below."""
    hits = fish.hits.sort_values("first")
    order = {zone.name: rank for rank, zone in enumerate(fish.tracks.zones)}
    places = hits["site"] + (", " + hits["zone"]).where((hits["zone"] != "") & (hits["zone"] != hits["site"]), "")
    names = list(places[hits["zone"].map(order).fillna(-1).sort_values(kind="stable").index].unique())
    hits = hits.assign(when=fish.local(hits["first"]), row=places.map({name: row for row, name in enumerate(names)}))
    figure.set_figheight(1.9 + 0.42 * len(names))
    axes = figure.subplots()
    begin(axes, "", "")
    axes.axvline(fish.local(pd.Series([fish.release["released"]]))[0], color="black", linewidth=1, label="Released")
    kept, dead = hits["verdict"] == KEPT, pd.Series(list(map(ats.is_mortality, hits["dead"], hits["hits"])), hits.index)
    _mark(axes, hits[kept & ~dead], 0.12, "o", BLUE, "Kept")
    _mark(axes, hits[kept & dead], 0.12, "o", ORANGE, "Kept, mortality signal")
    for n, (rule, dropped) in enumerate(hits[~kept].groupby("verdict")):
        _mark(axes, dropped, -0.14, _DROPPED[n % len(_DROPPED)], GREY, f"Set aside: {rule}")
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(-0.6, len(names) - 0.4)
    finish(axes, by_date=True, columns=2)


def _mark(axes: Axes, hits: pd.DataFrame, above: float, marker: str, colour: str, label: str) -> None:
    if hits.empty:
        return
    step = max((hits["first"].max() - hits["first"].min()) / _MOST_MARKS, 1)
    shown = hits[~pd.concat([hits["row"], hits["first"] // step], axis=1).duplicated()]
    face = colour if above > 0 else "none"
    label = f"{label} ({hits['hits'].sum():,.0f})"
    axes.plot(
        shown["when"], shown["row"] + above, marker, color=colour, markerfacecolor=face, markersize=4.5, label=label
    )


def _paint_map(fish: Fish, figure: Figure) -> None:
    """There is no base map offline, but the other fish's fixes trace the water that they swim in."""
    figure.set_figheight(5.6)
    axes = figure.subplots()
    begin(axes, "Latitude (°)", "Longitude (°)")
    fixes, others = fish.visits.dropna(subset="latitude"), fish.tracks.visits.dropna(subset="latitude")
    others = others[others["fish"] != fish.name].round({"latitude": 4, "longitude": 4})
    others = others.drop_duplicates(["latitude", "longitude"])
    span = _frame(axes, fixes)
    axes.plot(others["longitude"], others["latitude"], ".", color="#c3c9cd", markersize=4)
    for zone in (zone for zone in fish.tracks.zones if zone.box):
        south, west, north, east = zone.box
        axes.add_artist(Rectangle((west, south), east - west, north - south, fill=False, linestyle="--", color=GREEN))
        left, top = max(west, axes.get_xlim()[0]), min(north, axes.get_ylim()[1])
        if left < east and top > south:
            axes.annotate(zone.name, (left, top), (4, -12), textcoords="offset points", color=GREEN)
    axes.plot(fixes["longitude"], fixes["latitude"], "-", color=BLUE, linewidth=0.8)
    for dead, marker, colour, label in ((0, "o", BLUE, "Alive"), (1, "X", ORANGE, "Mortality signal")):
        if len(own := fixes[fixes["mortality"] == dead]):
            axes.plot(own["longitude"], own["latitude"], marker, color=colour, markersize=7, label=label)
    _label_days(axes, fixes, span)
    finish(axes, by_date=False)


def _frame(axes: Axes, fixes: pd.DataFrame) -> float:
    """Show the fixes with room around them, and a scale. Returns the kilometres from top to bottom."""
    north, east = ((fixes[name].min() + fixes[name].max()) / 2 for name in ("latitude", "longitude"))
    across = KM_A_DEGREE * math.cos(math.radians(north))  # Kilometres in a degree of longitude.
    high = (fixes["latitude"].max() - fixes["latitude"].min()) * KM_A_DEGREE
    wide = (fixes["longitude"].max() - fixes["longitude"].min()) * across
    span = max(1.4 * high, wide, _LEAST_SPAN)
    axes.set_ylim(north - span / 2 / KM_A_DEGREE, north + span / 2 / KM_A_DEGREE)
    axes.set_xlim(east - 0.75 * span / across, east + 0.75 * span / across)
    axes.set_aspect(KM_A_DEGREE / across)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter(ScalarFormatter(useOffset=False))
    axes.grid(False)
    bar = 10 ** math.floor(math.log10(span / 2))
    axes.add_artist(AnchoredSizeBar(axes.transData, bar / across, f"{bar:g} km", "lower right", frameon=False))
    return span


def _label_days(axes: Axes, fixes: pd.DataFrame, span: float) -> None:
    """The first and the last come first. A day is left out where it would lie on another."""
    labelled: list[tuple[float, float]] = []
    squash = math.cos(math.radians(fixes["latitude"].mean()))
    for fix in pd.concat([fixes.iloc[[0, -1]], fixes.iloc[1:-1]]).itertuples():
        x, y = fix.longitude * squash * KM_A_DEGREE / span, fix.latitude * KM_A_DEGREE / span
        if len(labelled) < _MOST_LABELS and all(abs(x - a) > 0.18 or abs(y - b) > 0.04 for a, b in labelled):
            axes.annotate(fix.day, (fix.longitude, fix.latitude), (6, 4), textcoords="offset points", fontsize=8)
            labelled.append((x, y))
