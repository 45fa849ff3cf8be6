"""Detections as each fish's visits. A bare download is read into a project of its own that is then thrown away."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from weirlog_wire import ats

from ..calendars import Calendar
from ..errors import BadInput
from ..estimates import tracks as cleaning
from ..estimates.seasons import season
from ..estimates.tracks import Tracks
from ..hits import antenna_digits
from ..project import detections, downloads, folder
from ..project.study import Zone
from ..project.tagged import TaggedFish, tagged_fish
from ..project.view import View
from ..questions import Ask, Question
from ..tags import Tag
from ..words import some, survives_spawning
from . import downloading, rereading, tag_matching, towers
from .sources import Sources

_LEAST_RADIO_HITS = 2
_A_WINTER = 273 * 86400


@dataclass(frozen=True)
class Wanted:
    """The fish that were released in one season, or in any; and of one species, or of any."""

    year: int | None
    calendar: Calendar
    species: str | None


def tracks(sources: Sources, wanted: Wanted) -> Tracks:
    if project := sources.project:
        start = wanted.year and wanted.calendar.date(wanted.year, wanted.calendar.start)
        found, warnings = project.once(
            ("tracks", wanted.year, start, wanted.species), lambda: _clean(project.view, wanted, sources.name)
        )
    else:
        found, warnings = _from_downloads(sources, wanted)
    sources.warnings += warnings
    released = found.fish["released"]
    if not wanted.year and "species" in found.fish and released.max() - released.min() > _A_WINTER:
        first, last = pd.to_datetime([released.min(), released.max()], unit="s").year
        reason = f"Fish that were released from {first} to {last} are taken together."
        sources.notes.append(Question(reason, "Pick a season with {}.", Ask("year")))
    return found


def is_tracked(view: View, year: int | None, calendar: Callable[[], Calendar]) -> bool:
    """Whether the project has tagged fish, detections, and a spawning zone to judge them by."""
    if not any(zone.kind == "spawning" for zone in view.study.telemetry.zones):
        return False
    tagged = any(not year or calendar().holds(year, view.project.day(fish.released)) for fish in tagged_fish(view))
    return tagged and next(detections.each(view), None) is not None


def _from_downloads(sources: Sources, wanted: Wanted) -> tuple[Tracks, list[str]]:
    if not sources.files:
        raise sources.missing("detections")
    with tempfile.TemporaryDirectory() as scratch:
        folder.create(Path(scratch))
        with folder.Project(Path(scratch)) as project:
            for file in sources.claim():
                with project.transaction():
                    sources.heed(downloading.store(project, file, None, None, lambda done, total: None).reading)
            return _clean(View(project), wanted, sources.name)


def _clean(view: View, wanted: Wanted, name: str) -> tuple[Tracks, list[str]]:
    rules = view.study.telemetry
    hits = pd.DataFrame(detections.folded(view), columns=detections.Fold._fields)
    if hits.empty:
        raise BadInput(f"{name} holds no detections. Sync a receiver's station, or import its download.")
    hits = hits.astype({"weak": bool, "accepted": bool, "latitude": float, "longitude": float, "dead": float})
    days = _days(hits["first"], view)
    hits["day"] = days.to_numpy("datetime64[D]").astype(str)
    listed = tagged_fish(view)
    hits, warnings = _identified(hits, listed, view)
    if listed:
        fish = _listed_fish(listed, view, wanted)
    else:
        warnings.append("There is no list of tags, so every tag heard is taken for a fish, released when first heard.")
        fish = _fish_as_heard(hits, season(days, wanted.calendar), wanted.year)
    hits["mobile"], standing = towers.mobile(hits, rules)
    hits["zone"] = _zones(hits, rules.zones)
    hits["least_hits"] = rules.least_hits or np.where(hits["frequency"] == 0, 1, _LEAST_RADIO_HITS)
    found = cleaning.tracks(
        hits, fish, rules.zones, ats.is_mortality, visit_gap=rules.visit_gap, top_speed=rules.top_speed, towers=standing
    )
    warnings += rereading.doubts(downloads.standing(view.db), view.study.zone)
    return found, warnings + _of_dropped(found) + _of_long_silences(found)


def _identified(hits: pd.DataFrame, listed: list[TaggedFish], view: View) -> tuple[pd.DataFrame, list[str]]:
    """With the `tag` that each hit is of, whether that is `known`, and whether it is a `test` tag."""
    rules = view.study.telemetry
    channels = _channels(view)
    heard = hits.groupby(["frequency", "code"])["hits"].sum()
    numbers = {Tag(int(frequency), int(code)): number for (frequency, code), number in heard.items()}
    tests = {tag for tag in numbers if _is_test_tag(tag, rules.test_tags)}
    numbers = {tag: number for tag, number in numbers.items() if tag not in tests}
    known = {fish.tag for fish in listed} or tag_matching.as_a_list(numbers, rules, channels)
    matches = tag_matching.match(numbers, known, rules, channels)
    facts = pd.DataFrame(
        [
            (*tag, matches.listed.get(tag, tag).name, tag in matches.listed, tag in tests, tag in matches.dead)
            for tag in (*numbers, *tests)
        ],
        columns=["frequency", "code", "tag", "known", "test", "by_code"],
    )
    hits = hits.merge(facts, how="left", on=["frequency", "code"])
    return hits.assign(dead=hits["hits"].where(hits["by_code"], hits["dead"])), matches.warnings


def _channels(view: View) -> dict[int, int]:
    """The study's, and any other to which every download gives the same frequency."""
    heard = {pair for each in downloads.standing(view.db) for pair in each.channels}
    numbers = [channel for channel, _ in heard]
    return {
        channel: kilohertz for channel, kilohertz in heard if numbers.count(channel) == 1
    } | view.study.telemetry.channels


def _is_test_tag(tag: Tag, test_tags: tuple[str, ...]) -> bool:
    """A radio tag must match whole, and a PIT tag by its start. Format 1 named every tag with no frequency so."""
    name = tag.name
    if tag.frequency or name.isdecimal():
        return name in test_tags or (not tag.frequency and f"000.{tag.code:010X}".startswith(test_tags))
    return name.startswith(test_tags)


def _listed_fish(listed: list[TaggedFish], view: View, wanted: Wanted) -> pd.DataFrame:
    """The others stay in the table, since a tag's later hits are those of the fish that carried it next."""
    rows = [(fish.name, fish.tag.name, fish.released, fish.record, fish.species) for fish in listed]
    fish = pd.DataFrame(rows, columns=["fish", "tag", "released", "record", "species"]).assign(wanted=True)
    if wanted.year:
        fish["wanted"] &= season(_days(fish["released"], view), wanted.calendar) == wanted.year
    if wanted.species in set(fish["species"]):
        fish["wanted"] &= fish["species"].isin([wanted.species, ""])
    return fish


def _fish_as_heard(hits: pd.DataFrame, seasons: pd.Series, year: int | None) -> pd.DataFrame:
    """For one season, a tag is a fish from when it is first heard in that season until the next."""
    known = hits.assign(season=seasons.to_numpy() if year else 0)[hits["known"]]
    fish = known.groupby(["tag", "season"])["first"].min().reset_index(name="released")
    fish["wanted"] = fish["season"] == (year or 0)
    fish["fish"] = fish["record"] = fish["tag"].where(fish["wanted"], fish["tag"] + " in " + fish["season"].astype(str))
    return fish


def _zones(hits: pd.DataFrame, zones: tuple[Zone, ...]) -> pd.Series:
    """By position if there is one; else by "site:antenna"; else by site."""
    names = pd.Series("", hits.index, object)
    for zone in zones:
        names[hits["site"].isin(zone.sites)] = zone.name
    for zone in zones:
        for site, _, antenna in (each.rpartition(":") for each in zone.sites if ":" in each):
            there = hits["site"] == site
            names[there & hits["antenna"].isin(_antennas(antenna, hits.loc[there, "antenna"].unique()))] = zone.name
    for zone in (zone for zone in zones if zone.box):
        south, west, north, east = zone.box
        names[hits["latitude"].between(south, north) & hits["longitude"].between(west, east)] = zone.name
    return names


def _antennas(said: str, names: list[str]) -> list[str]:
    """ "2" is "02", and is "A2" or "Antenna 2" too unless a site has those as different antennas."""
    if not said.isdecimal():
        return [name for name in names if name.casefold() == said.casefold()]
    plain = [name for name in names if name.isdecimal() and int(name) == int(said)]
    lettered = [name for name in names if not name.isdecimal() and antenna_digits(name) == int(said)]
    if any(name.startswith("0") and len(name) > 1 for name in plain):
        return plain
    return plain + lettered


def _of_dropped(found: Tracks) -> list[str]:
    if not (silenced := found.silenced()):
        return []
    named = some([f"{fish} ({', '.join(rules)})" for fish, rules in silenced.items()], 12)
    warning = f"{len(silenced):,} fish had every hit set aside: {named}. The rules are under [telemetry] in study.toml."
    if any(cleaning.LONE in rules for rules in silenced.values()):
        warning += " If a site's single hits are fixes from tracking, list it under `mobile` there."
    return [warning]


def _of_long_silences(found: Tracks) -> list[str]:
    """A Pacific salmon that is tagged as an adult is dead by spring, so its tag may have gone into another."""
    if "species" not in found.fish:
        return []
    salmon = found.fish[
        ~found.fish["species"].map(survives_spawning).astype(bool) & found.fish["tag"].str.contains(" ")
    ]
    visits = found.visits[found.visits["fish"].isin(salmon["fish"])]
    before = visits.groupby("fish")["last"].shift().fillna(visits["fish"].map(salmon.set_index("fish")["released"]))
    late = visits[(visits["first"] - before > _A_WINTER) & (visits["mortality"] == 0)].drop_duplicates("fish")
    if late.empty:
        return []
    named = some([f"{fish} on {day}" for fish, day in zip(late["fish"], late["day"], strict=True)])
    return [
        f"Radio tags were heard alive after nine months or more of silence, and count for the same fish: {named}. If a "
        "tag was used again, add its second release to the tags."
    ]


def _days(seconds: pd.Series, view: View) -> pd.Series:
    return (
        pd.to_datetime(seconds, unit="s", utc=True).dt.tz_convert(view.study.zone).dt.tz_localize(None).dt.normalize()
    )
