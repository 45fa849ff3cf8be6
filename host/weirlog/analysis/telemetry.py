"""The telemetry estimates. A bare download is read into a project of its own that is then thrown away."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ..errors import BadInput
from ..estimates import catch_rate as _catch_rate
from ..estimates import fates as _fates
from ..estimates import residence as _residence
from ..estimates import tracks as _tracks
from ..estimates.result import NotEstimable
from ..estimates.seasons import season
from ..project import detections, effort, folder
from ..project.view import View
from ..readers import receivers
from ..readers.hits import Download
from .data import Data


def tracks(data: Data) -> _tracks.Tracks:
    if (key := ("tracks", data.picks.year or data.chosen.get("year"))) not in data.memo:
        before = len(data.warnings)
        data.memo[key] = _clean(data), data.warnings[before:]
    data.warnings += data.memo[key][1]
    return data.memo[key][0]


def _clean(data: Data) -> _tracks.Tracks:
    with _view(data) as view:
        rules = view.study.telemetry
        hits = pd.DataFrame(detections.folded(view), columns=detections.FOLDED)
        fish = pd.DataFrame(detections.tagged_fish(view), columns=["fish", "frequency", "code", "released"])
    if hits.empty:
        raise BadInput(f"{data.name} holds no detections. Sync a receiver's station, or import its download.")
    for table in (hits, fish):
        keys = list(zip(table["frequency"], table["code"], strict=True))
        names = {key: detections.tag_name(*key) for key in set(keys)}
        table["tag"] = [names[key] for key in keys]
    tests = [tag for tag in hits["tag"].unique() if detections.is_test_tag(tag, rules.test_tags)]
    hits = hits.assign(
        test=hits["tag"].isin(tests), day=_days(hits["first"], view).to_numpy("datetime64[D]").astype(str)
    )
    if fish.empty:
        data.warnings.append(
            "There is no list of tags, so every tag heard is taken for a fish, released when first heard."
        )
        fish = (
            hits[~hits["test"]]
            .groupby("tag")["first"]
            .min()
            .reset_index(name="released")
            .assign(fish=lambda t: t["tag"])
        )
    elif data.picks.year or "year" in data.chosen:
        years = season(_days(fish["released"], view))
        fish = fish[years == (data.picks.year or data.chosen["year"])]
    return _tracks.tracks(
        hits, fish, rules.zones, least_hits=rules.least_hits, visit_gap=rules.visit_gap, top_speed=rules.top_speed
    )


def fates(data: Data) -> _fates.Fates:
    overruled = {c.target: c.fields["fate"] for c in data.view.corrections.of("fate")} if data.view else {}
    return _fates.fates(tracks(data), overruled)


def residence(data: Data) -> _residence.Residence:
    return _residence.residence(tracks(data))


def is_tracked(data: Data) -> bool:
    """Whether the project has tagged fish, detections, and a spawning zone to judge them by."""
    view = data.view
    if not view or not any(zone.kind == "spawning" for zone in view.study.telemetry.zones):
        return False
    year = data.picks.year or data.chosen.get("year")
    tagged = any(year in (None, view.project.local(fish["released"]).year) for fish in detections.tagged_fish(view))
    return tagged and next(detections.each(view), None) is not None


def fates_if_tracked(data: Data) -> _fates.Fates | None:
    return fates(data.project_only()) if is_tracked(data) else None


def stream_life(data: Data) -> float | None:
    with contextlib.suppress(NotEstimable):
        return residence(data.project_only()).estimate if is_tracked(data) else None
    return None


def fyke(data: Data) -> _catch_rate.CatchRate:
    if not data.view:
        raise BadInput("Catch rates need a project: import the captures and the effort into one.")
    hours = pd.Series(effort.hours_fished(data.view, "fyke net"), dtype=float)
    hours.index = pd.to_datetime(hours.index)
    fish = data.table("captures")
    fish = fish[(fish["gear"] == "fyke net") & ~((fish["seen"] != "") & (fish["fate"] != "released"))]
    if len(fish):
        fish = data.of_species(fish, usual=(data.view.study.main_species, "adult"))
    if len(hours):
        days = data.of_season(hours.rename_axis("date").reset_index(name="hours"))[0]
        hours, fish = days.set_index("date")["hours"], fish[fish["date"].dt.year.isin(days["date"].dt.year)]
    return _catch_rate.catch_rate(
        fish.groupby("date")["number"].sum(), hours, weather(data).reindex(columns=["rain", "water_level"])
    )


def weather(data: Data) -> pd.DataFrame:
    """A row a day: rain summed, and the mean of every other reading but the battery's."""
    readings = data.table("readings").astype({"value": float})
    groups = readings[readings["quantity"] != "battery"].groupby(["date", "quantity"])["value"]
    table = groups.mean().unstack()
    if "rain" in table:
        table["rain"] = groups.sum().unstack()["rain"]
    return table.rename(columns=lambda name: name.replace(" ", "_")).rename_axis(columns=None)


def _days(seconds: pd.Series, view: View) -> pd.Series:
    return (
        pd.to_datetime(seconds, unit="s", utc=True).dt.tz_convert(view.study.zone).dt.tz_localize(None).dt.normalize()
    )


@contextlib.contextmanager
def _view(data: Data) -> Iterator[View]:
    if data.view:
        yield data.view
        return
    if not data.files:
        raise data.missing("detections")
    with tempfile.TemporaryDirectory() as scratch:
        folder.create(Path(scratch))
        with folder.Project(Path(scratch)) as project:
            for path in data.claim():
                download = Download(
                    project.study.zone, project.study.telemetry.band, data.picks.site, lambda done, total: None
                )
                with project.transaction() as db:
                    detections.add(db, path.name, receivers.read(path, data.picks, download), None)
                data.notes += download.notes(str(path))
                data.warnings += download.warnings()
            yield View(project)
