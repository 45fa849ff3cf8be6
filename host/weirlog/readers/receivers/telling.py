"""What a user is told of a download once it is read."""

from collections import Counter
from collections.abc import Collection, Iterator

from ... import tags
from ...hits import Particulars
from ...questions import Ask, Question
from ...tags import Tag
from ...words import plural, some
from . import columns
from .clock import Clock
from .faults import Timeline


def summary(timeline: Timeline, heard: Collection[Tag], particulars: Particulars, dead: int, test_tags: int) -> str:
    total, hours, sites = timeline.hits.total(), [hour for _, hour in timeline.hits], sorted(particulars.sites)
    told = f"{plural(total, 'detection')} of {plural(len(heard), 'tag')} at "
    told += some(sites) if len(sites) < 4 else f"{len(sites)} sites ({some(sites)})"
    told += f", {timeline.day(min(hours))} to {timeline.day(max(hours))}"
    if dead:
        told += f"; {total - dead:,} alive and {dead:,} dead"
    if test_tags:
        told += f"; {test_tags:,} are the reader's test tags (3E7.)"
    return told


def of_codes(form: columns.Form, heard: Collection[Tag], mortality_offset: int | None) -> Iterator[str]:
    high = sorted({tag.code for tag in heard if 100 < tag.code <= 200})
    if form.maker == "lotek" and high and not mortality_offset:
        yield (
            f"  If code {high[0]} is tag {high[0] - 100} giving its mortality signal, set mortality_offset = 100 "
            "under [telemetry] in study.toml."
        )
    if any(tag.frequency and tag.code == tags.LOTEK_NOISE for tag in heard):
        yield f"  Code {tags.LOTEK_NOISE} is a Lotek's noise, and is taken for no fish unless it is a listed tag."


def of_sensors(particulars: Particulars, dead: int) -> Iterator[str]:
    if sensors := Counter(each.sensor for each in particulars.sensed):
        kept = some([f"{name} in {number:,}" for name, number in sensors.items()])
        yield f"  Kept beside its detections, and exported with them: {kept}."
    if not dead and any(each.value.lower() == "inactive" for each in particulars.sensed):
        reason = "  Some tags' sensors say that they are inactive."
        yield Question(reason, "If that means a dead fish, give {}.", Ask("use", "mortality=Value"))


def of_clock(form: columns.Form, clock: Clock, is_remembered: bool, is_faulty: bool) -> Iterator[str]:
    if is_remembered:
        reason = f"  Its clock is taken to keep {clock.kept}, as it did before at this site."
        yield Question(reason, "Set that aside with {}.", Ask("afresh", True))
    elif clock.kept and not clock.skipped_hour_at:
        yield f"  Its times are in {clock.kept}."
    elif form is columns.PTAGIS:
        reason = "  Its times are taken as written, though PTAGIS keeps Pacific Standard Time all year."
        yield Question(reason, "Put them in the study's time with {}.", Ask("time_zone", "PST"))
    elif form.is_log and clock.was_changed and not is_faulty:
        reason = "  It spans a change of daylight time, which its clock is taken to have followed."
        yield Question(reason, "If it did not, say what it kept with {}.", Ask("time_zone", "ZONE"))


def of_standard_time(where: str, clock: Clock) -> Iterator[str]:
    if clock.skipped_hour_at:
        reason = (
            f"{where}, line {clock.skipped_hour_at:,}, is timed in the hour that daylight time skips, so this "
            f"receiver does not keep daylight time. Its times are taken as {clock.kept}."
        )
        yield Question(reason, "If its clock keeps another zone, import it again with {}.", Ask("time_zone", "ZONE"))
