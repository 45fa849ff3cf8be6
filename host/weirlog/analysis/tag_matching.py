"""Which listed tag each tag that was heard is, where a receiver and a list do not write it alike."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from .. import tags
from ..project.study import Telemetry
from ..tags import Tag
from ..words import plural, some

_BAND = 10_000  # kHz that a receiver's last four digits repeat in.
_NEARBY = 10  # kHz within which a listed code is worth naming.
_USUAL_OFFSET = 100


@dataclass
class Matches:
    listed: dict[Tag, Tag] = field(default_factory=dict)  # By the tag as it was heard.
    dead: set[Tag] = field(default_factory=set)  # Those heard whose code is a mortality signal.
    warnings: list[str] = field(default_factory=list)


def match(heard: Collection[Tag], listed: Collection[Tag], rules: Telemetry, channels: Mapping[int, int]) -> Matches:
    """A tag is matched as it stands, or else by its code less the study's offset, a near frequency or another band."""
    by_code: dict[int, dict[int, Tag]] = defaultdict(dict)
    for tag in sorted(listed):
        by_code[tag.code][_tuned(tag, channels).frequency] = tag
    found, moved = Matches(), []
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
    if moved:
        found.warnings.append(
            f"{plural(len(moved), 'tag')} heard off the listed frequency, or in another band, "
            f"{'is' if len(moved) == 1 else 'are'} taken for the listed one: {some(moved)}."
        )
    strays = [_tuned(tag, channels) for tag in sorted(heard) if tag not in found.listed]
    found.warnings += _near_misses(strays, by_code, set(found.listed.values()), rules)
    return found


def as_a_list(hits: Mapping[Tag, float], rules: Telemetry, channels: Mapping[int, int]) -> list[Tag]:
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
