"""The fish that carry radio or PIT tags, from lists of tags and from captures."""

from collections import Counter
from typing import NamedTuple

from .. import tags
from ..tags import Tag
from .view import Entry, View

_YEAR = 366 * 86400


class TaggedFish(NamedTuple):
    name: str
    tag: Tag
    released: float  # UTC
    species: str
    record: str


def tagged_fish(view: View) -> list[TaggedFish]:
    """One row a tagged fish. A tag that is put on a second fish makes a second row, "tag/2"."""
    releases: dict[tuple[str, Tag], Entry] = {}
    for entry in (*view.entries("tags"), *view.entries("captures")):
        fields = entry.fields
        if fields["code"] is not None and (entry.kind == "tags" or fields["fate"] == "released"):
            releases[fields["date"], _tag(entry, view.study.telemetry.band)] = entry
    uses: Counter[Tag] = Counter()
    latest: dict[Tag, tuple[float, str]] = {}
    fish = []
    for (day, tag), entry in sorted(releases.items()):
        released = view.project.midnight(day) if entry.time is None else entry.time
        if not tag.frequency and tag in latest and released - latest[tag][0] < _YEAR and entry.file != latest[tag][1]:
            continue  # One list has the day that a PIT tag went in, and another the day that its fish was let go.
        latest[tag] = released, entry.file
        uses[tag] += 1
        name = tag.name if uses[tag] == 1 else f"{tag.name}/{uses[tag]}"
        fish.append(TaggedFish(name, tag, released, entry.fields["species"], entry.id))
    return fish


def overruled_fates(view: View) -> dict[str, str]:
    """By the fish's name. Format 1 named a short code with no frequency as if it were a PIT tag's."""
    found = {}
    for correction in view.corrections.of("fate"):
        code, stroke, use = correction.target.partition("/")
        if code.startswith("000."):
            code = tags.code_text(tags.code_number(code))
        found[code + stroke + use] = correction.fields["fate"]
    return found


def _tag(entry: Entry, band: int) -> Tag:
    """A frequency may have been keyed or corrected without its first digits."""
    frequency = entry.fields["frequency"] or 0
    frequency = tags.in_band([frequency], band).get(frequency, frequency)
    return Tag(frequency, tags.code_number(str(entry.fields["code"])))
