"""What a camp sends."""

import datetime
from dataclasses import dataclass

from .. import kinds
from ..errors import BadInput
from ..project import checks, drafts, senders
from ..project.folder import Project
from ..project.messages import Message
from ..questions import Ask, Question, which
from ..season import Season
from ..words import in_ascii, series_name
from . import parcel, text


@dataclass(frozen=True)
class Sent:
    date: str
    text: str
    warnings: list[str]


def days_counted(season: Season) -> list[str]:
    """The latest first."""
    return sorted({day for day, _, _ in season.fish_by_day}, reverse=True)


def as_text(season: Season, day: str | None = None) -> Sent:
    """Of the latest day, unless another is given."""
    view, counted = season.view, days_counted(season)
    if not counted:
        raise BadInput(f"{view.study.site} has no counts to send. Sync its station, or enter a day's count.")
    date = _one_of(counted, day) if day else counted[0]
    tallies = tuple(season.tallies(date))
    rows = [season.project.days.rows.get((date, *tally[:2])) for tally in tallies if tally.day is not None]
    coverage = min((row["coverage"] for row in rows if row), default=1.0)
    edition = senders.Edition.of(senders.history(view.db))
    message = Message(senders.of_study(view.study), edition, date, tallies, coverage)
    written = text.write(message, view.study.species)
    warnings = [
        *season.project.losses,
        *drafts.reminder(view.project.folder),
        *checks.too_soon(view, season.project.days),
    ]
    if not day and date < season.project.days.last_recorded:
        warnings.append(f"Only kelts have passed since {date}, and a message does not carry those. A file does.")
    kept = {tally[:2] for tally in text.read(written, [tally.species for tally in tallies]).tallies}
    if left_out := [series_name(*tally[:2]) for tally in tallies if tally[:2] not in kept]:
        warnings.append(f"There was no room for {', '.join(left_out)}. Send the file too.")
    today = view.study.today()
    if not day and date == str(today) and (yesterday := str(today - datetime.timedelta(1))) in counted:
        warnings.append(Question("This is today's count so far.", "For yesterday's, add {}.", Ask("day", yesterday)))
    return Sent(date, written, warnings)


def file_name(project: Project) -> str:
    name = in_ascii(project.study.site).lower().replace(" ", "-") or "weir"
    return f"{name}-{project.study.today()}{parcel.SUFFIX}"


def _one_of(counted: list[str], day: str) -> str:
    try:
        date = kinds.day(day)
    except ValueError as error:
        raise BadInput(f'"{day}" {error}.') from None
    if date not in counted:
        raise BadInput(which(f"Nothing was counted on {date}.", "day", counted[:7]))
    return date
