"""What to say of counts that rest on text messages."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from ..kinds import Fields
from ..words import plural, series_name, some
from . import messages
from .daily import Daily, Key, fish_of
from .messages import Message
from .tallies import Shortfall
from .view import View


def caution(days: Daily, concerns: Callable[[Key], bool] = lambda key: True) -> list[str]:
    """One line or none."""
    dates = sorted({key[0] for key in days.provisional if concerns(key)})
    if not dates:
        return []
    when = dates[0] if len(dates) == 1 else f"{plural(len(dates), 'day')} from {dates[0]} to {dates[-1]}"
    return [f"The counts of {when} are provisional: they came by text message, and their records have not arrived."]


def of_shortfalls(shortfalls: Iterable[Shortfall]) -> Iterator[str]:
    alike: dict[tuple[str, tuple[str, ...], bool], list[Shortfall]] = defaultdict(list)
    for each in shortfalls:
        alike[each.message.date, tuple(each.missed), each.is_first].append(each)
    for (date, missed, is_first), found in sorted(alike.items()):
        fish = " and ".join(f"{each.fish:,} {series_name(*each.series)}" for each in found if each.fish)
        if missed and not fish:
            yield f"No count has come for {some(list(missed))}. By the total of {date}, no fish were counted then."
        elif missed:
            yield (
                f"No count has come for {some(list(missed))}. By the season's total of {date}, {fish} passed then. "
                "Ask the camp for what was missed."
            )
        elif is_first:
            yield (
                f"By the season's total of {date}, {fish} passed before that day, and no count of them has come. "
                "Ask the camp for its records."
            )
        else:
            fish = " and ".join(f"{each.fish:+,} {series_name(*each.series)}" for each in found)
            cause = "A day was changed at the camp, or was sent before it was over."
            if found[0].is_stale:
                cause = "An earlier day has been sent since. If this one was misdated, void it, or it counts twice."
            yield (
                f"The season's total in the message of {date} differs from the days held here, by {fish}. "
                f"{cause} Ask the camp for its records."
            )


def of_messages(days: Daily) -> Iterator[str]:
    for message in days.messages:
        if message.more and message.date in days.told_days:
            yield f"The message of {message.date} had no room for {message.more} of its species. Ask for the records."
        if _corrects_the_records(message, days):
            yield (
                f"The message of {message.date} ({described(message)}) was sent after that day's records, and differs "
                "from them. The records count; ask the camp for its file."
            )
    for message in days.outdated:
        if message.date > days.last_recorded:
            yield (
                f"The message of {message.date} ({described(message)}) is not used: "
                "what the camp has sent since has no count of that day."
            )


def _corrects_the_records(message: Message, days: Daily) -> bool:
    if message.date in days.told_days or not any(
        message.date < each.date and message.edition.serial > each.edition.serial for each in days.arrivals
    ):
        return False
    rows = ((tally.day, days.rows.get((message.date, *tally[:2]))) for tally in message.tallies)
    return any(
        fish is not None and row and fish not in (fish_of(row), fish_of(row) + row["down"]) for fish, row in rows
    )


def described(message: Message) -> str:
    return ", ".join(
        f"{series_name(species, stage)} {'not counted' if day is None else f'{day:,}'}, total {total:,}"
        for species, stage, day, total in message.tallies
    )


def listed(view: View, days: Daily) -> list[Fields]:
    """Every message, and what has become of it."""
    found = messages.every(view.db)
    latest = {message.id for message in messages.latest_of_each_day(view.db, view.corrections)}

    def state(message: Message) -> str:
        if view.corrections.is_void(message.id):
            return "void"
        if message.id not in latest:
            return "replaced by a later message"
        return "provisional" if message.date in days.told_days else "replaced by the records"

    return [
        {"id": each.id, "date": each.date, "from": each.sender.weir, "counts": described(each), "state": state(each)}
        for each in found
    ]
