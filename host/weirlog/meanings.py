"""What a user can say that records mean: as an estimate's options, or once for all under [meanings] in study.toml.

Each is needed only where the records leave doubt, and a warning or a question then names it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any, TypeVar

from .options import DAY, MARKS, MONTH_AND_DAY, TEXT, Form, Option, one_of

KELTS, FALLBACKS = "kelts", "fallbacks"
EUROPEAN, GILBERT_RICH, TOTAL = "european", "gilbert-rich", "total"


def _downstream(text: str) -> str:
    return text.lower() if text.lower() in (KELTS, FALLBACKS) else DAY.parse(text)


SeasonStart = Annotated[
    str | None,
    Option("Season start", "The day on which seasons begin, like 08-01, if the records leave doubt.", MONTH_AND_DAY),
]


@dataclass(frozen=True, kw_only=True)
class OfSeasons:
    season_start: SeasonStart = None


@dataclass(frozen=True, kw_only=True)
class OfCounts:
    downstream: Annotated[
        str | None,
        Option(
            "Downstream",
            "What fish going down are: fallbacks, which are subtracted; kelts, which are not; or kelts from a day on.",
            Form(_downstream, "kelts, fallbacks or a day like 05-01", "kelts|fallbacks|DAY"),
            shared=True,
        ),
    ] = None
    unlisted: Annotated[
        str | None,
        Option(
            "Unlisted",
            "What a day is on which only other species have a count.",
            one_of("zero", "missing"),
            shared=True,
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class OfPlaces:
    marked_at: Annotated[
        str | None,
        Option("Marked at", "The places of the marking event, with commas. One with no name is weir.", TEXT, True),
    ] = None
    examined_at: Annotated[
        str | None, Option("Examined at", "The places of the recovery, with commas.", TEXT, shared=True)
    ] = None


@dataclass(frozen=True, kw_only=True)
class OfMarks(OfPlaces):
    marks: Annotated[
        str | None,
        Option("Marks", "The only clips and punches that are marks, with commas; none for tags alone.", MARKS, True),
    ] = None
    recovery_from: Annotated[
        str | None,
        Option("Recovery from", "The day on which marking gave way to recovery, like 09-01.", DAY, shared=True),
    ] = None
    punch: Annotated[
        str | None,
        Option(
            "Punch",
            "What a punch says, if both events gave it or neither recorded it: marked, or examined before.",
            one_of("marked", "examined"),
            shared=True,
        ),
    ] = None
    repeats: Annotated[
        str | None,
        Option(
            "Repeats",
            "Whether an unmarked fish that was met again in the recovery was counted again, or known and skipped.",
            one_of("counted", "skipped"),
            shared=True,
        ),
    ] = None


@dataclass(frozen=True, kw_only=True)
class OfAges:
    age_notation: Annotated[
        str | None,
        Option(
            "Age notation",
            "How ages are written: european 1.2, gilbert-rich 42, or total 4.",
            one_of(EUROPEAN, GILBERT_RICH, TOTAL),
            shared=True,
        ),
    ] = None


ALL = (OfSeasons, OfCounts, OfMarks, OfAges)
NAMES = frozenset(field.name for group in ALL for field in fields(group))
MeaningsT = TypeVar("MeaningsT", bound=OfCounts | OfPlaces | OfAges)


def completed(given: MeaningsT, study: Mapping[str, Any]) -> MeaningsT:
    """The options given, with the study's word for any that were not."""
    unsaid = [field.name for field in fields(given) if getattr(given, field.name) is None]
    return replace(given, **{name: study[name] for name in unsaid if name in study})
