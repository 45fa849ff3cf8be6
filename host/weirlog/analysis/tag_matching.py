"""Which listed tag each tag that was heard is, where a receiver and a list do not write it alike."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import pandas as pd

from .. import tags
from ..project import downloads
from ..project.study import Telemetry
from ..project.tagged import TaggedFish
from ..project.view import View
from ..tags import Tag
from ..words import plural, some

_BAND = 10_000  # kHz that a receiver's last four digits repeat in.
_NEARBY = 10  # kHz within which a listed code is worth naming.
_USUAL_OFFSET = 100
_SHORTEST_PIT_NUMBER = 10**6


@dataclass
class _Matches:
    listed: dict[Tag, Tag] = field(default_factory=dict)  # By the tag as it was heard.
    dead: set[Tag] = field(default_factory=set)  # Those heard whose code is a mortality signal.
    warnings: list[str] = field(default_factory=list)


def identified(hits: pd.DataFrame, listed: list[TaggedFish], view: View) -> tuple[pd.DataFrame, list[str]]:
    """With the `tag` that each hit is of, whether that is `known`, and whether it is a `test` tag."""
    rules = view.study.telemetry
    channels = _channels(view)
    heard = hits.groupby(["frequency", "code"])["hits"].sum()
    numbers = {Tag(int(frequency), int(code)): number for (frequency, code), number in heard.items()}
    tests = {tag for tag in numbers if _is_test_tag(tag, rules.test_tags)}
    numbers = {tag: number for tag, number in numbers.items() if tag not in tests}
    known = {fish.tag for fish in listed} or _as_a_list(numbers, rules, channels)
    matches = _match(numbers, known, rules, channels)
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
    agreed = {channel: kilohertz for channel, kilohertz in heard if numbers.count(channel) == 1}
    return agreed | view.study.telemetry.channels


def _is_test_tag(tag: Tag, test_tags: tuple[str, ...]) -> bool:
    """A radio tag must match whole, and a PIT tag by its start. Format 1 named every tag with no frequency so."""
    name = tag.name
    if tag.frequency or name.isdecimal():
        return name in test_tags or (not tag.frequency and f"000.{tag.code:010X}".startswith(test_tags))
    return name.startswith(test_tags)


def _match(heard: Collection[Tag], listed: Collection[Tag], rules: Telemetry, channels: Mapping[int, int]) -> _Matches:
    """A tag is matched as it stands, or else by its code less the study's offset, a near frequency or another band."""
    by_code: dict[int, dict[int, Tag]] = defaultdict(dict)
    for tag in sorted(listed):
        by_code[tag.code][_tuned(tag, channels).frequency] = tag
    found, moved = _Matches(), []
    for tag in sorted(heard):
        frequency = _tuned(tag, channels).frequency
        for code in _codes(tag, rules):
            if own := _nearest(frequency, by_code[code], rules.drift):
                found.listed[tag] = own
                if code != tag.code:
                    found.dead.add(tag)
                if _tuned(own, channels).frequency != frequency:
                    moved.append(f"{tag.name} for {own.name}")
                break
    for tag, own in _without_makers([tag for tag in sorted(heard) if tag not in found.listed], listed):
        found.listed[tag] = own
        moved.append(f"{tag.name} for {own.name}")
    if moved:
        found.warnings.append(
            f"{plural(len(moved), 'tag')} heard off the listed frequency, or with other first digits, "
            f"{'is' if len(moved) == 1 else 'are'} taken for the listed one: {some(moved)}."
        )
    strays = [_tuned(tag, channels) for tag in sorted(heard) if tag not in found.listed]
    found.warnings += _near_misses(strays, by_code, set(found.listed.values()), rules)
    return found


def _as_a_list(hits: Mapping[Tag, float], rules: Telemetry, channels: Mapping[int, int]) -> list[Tag]:
    """With no list of tags: those heard, the best heard standing for any that is the same tag under another name."""
    by_code: dict[int, dict[int, Tag]] = defaultdict(dict)
    for tag in sorted(hits, key=lambda tag: (-hits[tag], tag)):
        frequency, code = _tuned(tag, channels).frequency, _codes(tag, rules)[-1]
        if not (frequency and tag.code == tags.LOTEK_NOISE) and not _nearest(frequency, by_code[code], rules.drift):
            by_code[code][frequency] = Tag(frequency, code)
    return [tag for same_code in by_code.values() for tag in same_code.values()]


def _tuned(tag: Tag, channels: Mapping[int, int]) -> Tag:
    """With its channel's frequency, if it has only a channel and that is known."""
    return Tag(channels.get(-tag.frequency, tag.frequency), tag.code)


def _codes(tag: Tag, rules: Telemetry) -> list[int]:
    offset = rules.mortality_offset
    if offset and tag.frequency and offset < tag.code <= 2 * offset:
        return [tag.code, tag.code - offset]
    return [tag.code]


def _nearest(frequency: int, listed: Mapping[int, Tag], drift: int) -> Tag | None:
    """None if two are as near as each other."""
    if frequency in listed or frequency <= 0:
        return listed.get(frequency)
    off = {tag: abs(frequency - own) for own, tag in listed.items() if own > 0}
    near = {tag: apart for tag, apart in off.items() if apart <= drift}
    near = near or {tag: 0 for tag, apart in off.items() if min(apart % _BAND, -apart % _BAND) <= drift}
    best = [tag for tag, apart in near.items() if apart == min(near.values())]
    return best[0] if len(best) == 1 else None


def _without_makers(heard: list[Tag], listed: Collection[Tag]) -> Iterator[tuple[Tag, Tag]]:
    """PIT tags of which either the list or the reader leaves out the maker's code, each with the listed one."""
    by_number: dict[int, list[Tag]] = defaultdict(list)
    for tag in (tag for tag in listed if not tag.frequency):
        by_number[tags.own_number(tag.code)].append(tag)
    for tag in (tag for tag in heard if not tag.frequency and tags.own_number(tag.code) > _SHORTEST_PIT_NUMBER):
        number = tags.own_number(tag.code)
        alike = [own for own in by_number[number] if number in (own.code, tag.code)]
        if len(alike) == 1:
            yield tag, alike[0]


def _near_misses(
    strays: list[Tag], by_code: Mapping[int, Mapping[int, Tag]], matched: set[Tag], rules: Telemetry
) -> Iterator[str]:
    alike, dead = [], []
    for stray in strays:
        for frequency, tag in by_code[stray.code].items():
            apart = abs(frequency - stray.frequency)
            is_untuned = min(frequency, stray.frequency) <= 0
            is_near = not is_untuned and apart <= _NEARBY
            may_lack_digits = tag not in matched and (is_untuned or apart % 1000 == 0)
            if is_near or may_lack_digits:
                alike.append(f"{stray.name} is like {tag.name}")
        if stray.frequency and (tag_alive := by_code[stray.code - _USUAL_OFFSET].get(stray.frequency)):
            dead.append(f"{stray.name} for {tag_alive.name}")
    if alike:
        yield (
            f"Codes that are listed were heard on other frequencies, and are taken for no fish: {some(alike)}. If they "
            "are the same tags, mend the list, or set `drift`, `band` or `channels` under [telemetry] in study.toml."
        )
    if dead and not rules.mortality_offset:
        yield (
            f"Codes {_USUAL_OFFSET} above those of listed tags were heard, and are taken for no fish: {some(dead)}. If "
            f"they are mortality signals, set mortality_offset = {_USUAL_OFFSET} under [telemetry] in study.toml."
        )
