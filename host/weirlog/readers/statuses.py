"""What a row of telemetry says happened: a fish alive, dead or not located, and a tag heard, put on or handled."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from weirlog_wire import ats

from ..errors import BadInput
from ..questions import Ask, Question
from ..words import plain, some
from .cells import is_missing
from .headings import REMARKS
from .layout import Role
from .table import Table

ALIVE, DEAD, NOT_LOCATED, RELEASED = "alive", "dead", "not located", "released"
OBSERVATION, MARK = "observation", "mark"

_WORDS = {
    ALIVE: "a|alive|live|l|active|located",
    DEAD: r"m|mort\w*|d|dead|died|inactive",
    NOT_LOCATED: "not (located|found|heard|detected)|at large|no signal|missing|nd|nl|nf",
    RELEASED: "tagged|tagging|released?|deployed|marked",
}
_YES, _NO = "y|yes|t|true|1", "n|no|f|false|0"
_EVENTS = {
    OBSERVATION: "obs|observation|detect(ion|ed)|interrogation|tracking",
    MARK: "mark|" + _WORDS[RELEASED],
    "recapture": "recap(tured?)?",
    "passive recapture": "passive recapture",
    "recovery": "recovery|recovered|mortality",
    "other record of a tag": "mark duplicate|orphan|disown",
}


def _event(cell: str) -> str:
    for event, pattern in _EVENTS.items():
        if re.fullmatch(pattern, plain(cell)):
            return event
    raise ValueError("is neither an observation, a mark, a recapture nor a recovery")


def _is_event(cell: str) -> bool:
    return bool(re.fullmatch("|".join(_EVENTS.values()), plain(cell)))


def _is_telling_event(cell: str) -> bool:
    """Under any heading. "Tagged" or "Mortality" may as well be a status."""
    return plain(cell) in ("observation", "detection", "mark", "recapture", "recovery")


ROLES = {
    "mortality": Role(
        ("mortality", "nummort", "mort", "dead", "fate", "status", "alive", "active"),
        "mort|mortality",
        "date|release|tagging|capture|final",
        evident=re.compile("alive|live|dead|mort|mortality|active|inactive", re.I).fullmatch,
    ),
    "located": Role(("found", "located", "detected", "heard"), fits=re.compile(f"{_YES}|{_NO}", re.I).fullmatch),
    "event": Role(("event type name", "event type", "event"), fits=_is_event, evident=_is_telling_event),
}


def settle(table: Table) -> None:
    """Once `ROLES` are given. PTAGIS's column is of events whatever its words, so that strange ones are asked about."""
    if not table.layout.has("event") and (at := table.find("event type name")) in table.layout.free():
        table.layout.roles[at or 0] = "event"


def keep_event(table: Table, wanted: str) -> Counter[str]:
    """Keep the rows of one kind of event, if the table has several. Returns how many of each kind it had."""
    events = [event or OBSERVATION for event in table.of_role("event", _event)] if table.layout.has("event") else []
    found = Counter(events)
    for other in (event for event in found if event != wanted):
        table.keep([event != other for event in events], f"of the kind {other}")
        events = [event for event in events if event != other]
    return found


def warn_of_other_events(table: Table) -> None:
    """For a table with no column of events, where one of antennas or sites may say "Release" here and there."""
    for at in table.layout.free():
        others = [cell for cell in table.sample(at) if plain(cell) in ("release", "recapture", "recovery")]
        if others and not REMARKS.search(table.names[at]):
            reason = f'{table.where}: rows whose {table.header[at]} is "{others[0]}" are taken for detections too.'
            advice = "To leave them out, withdraw it and pick the others with {}."
            table.warnings.append(Question(reason, advice, Ask("where", f"{table.header[at]}=VALUE")))
            return


def leave_out_not_located(table: Table) -> None:
    """Such a row may have no date, so this comes before any cell is required."""
    why = "of fish that were not located"
    if (at := table.layout.column("located")) is not None:
        table.keep([not re.fullmatch(_NO, plain(cell)) for cell in table.cells(at)], why)
    if (at := table.layout.column("mortality")) is not None:
        meant = _meanings(table, [at])
        table.keep([meant[cell] != NOT_LOCATED for cell in table.cells(at)], why)


def releases(table: Table) -> list[bool]:
    """Which rows have a status like "Tagged"."""
    if (at := table.layout.column("mortality")) is None:
        return []
    meant = _meanings(table, [at])
    return [meant[cell] == RELEASED for cell in table.cells(at)]


def of_cells(table: Table, columns: Sequence[int], known: Mapping[str, str] | None = None) -> dict[str, str]:
    """What each cell of these columns means; nothing for a blank. It asks about all the words that it does not know."""
    meant = _meanings(table, columns) | dict(known or {})
    if unknown := [cell for cell, meaning in meant.items() if not meaning and not is_missing(cell)]:
        at = next(at for at in columns if unknown[0] in table.cells(at))
        line = table.rows[table.cells(at).index(unknown[0])][0]
        reason = table.about(line, at, "is a status that could mean alive, dead or not located", unknown[0])
        if unknown[1:]:
            reason += " The same goes for " + some([f'"{cell[:30]}"' for cell in unknown[1:]], 20) + "."
        choices = tuple(f"{unknown[0][:60]}={meaning}" for meaning in (ALIVE, DEAD, NOT_LOCATED))
        means, ignore = Ask("means", choices=choices), Ask("ignore", table.header[at])
        if len(columns) > 1:
            raise BadInput(Question(reason, "Say what each means with {}.", means))
        raise BadInput(Question(reason, "Say what each means with {}; or leave the column out with {}.", means, ignore))
    if meant.get("AL") == NOT_LOCATED:
        table.notes.append('beside another word for alive, "AL" is at large, or not located')
    return meant


def deaths(table: Table, hits: Sequence[int]) -> tuple[list[bool], list[int]]:
    """Whether each row is of a dead fish; and its decodes of the mortality signal, if that column counts them."""
    at, none = table.layout.column("mortality"), [0] * len(table.rows)
    if at is None:
        return [False] * len(table.rows), none
    if _counts_decodes(table, at):
        decodes = [int(cell) if cell.isdecimal() else 0 for cell in table.cells(at)]
        return list(map(ats.is_mortality, decodes, hits)), decodes
    meant = of_cells(table, [at], _yes_for_dead(table, at))
    return [meant[cell] == DEAD for cell in table.cells(at)], none


def _yes_for_dead(table: Table, at: int) -> dict[str, str]:
    """Under a heading like "Status", which does not say what a yes is to. That is the likelier, and is warned of."""
    unknown = [cell for cell, meaning in _meanings(table, [at]).items() if not meaning and not is_missing(cell)]
    if not unknown or not all(re.fullmatch(f"{_YES}|{_NO}", plain(cell)) for cell in unknown):
        return {}
    meant = {cell: DEAD if re.fullmatch(_YES, plain(cell)) else ALIVE for cell in unknown}
    heading = table.header[at]
    taken = ", and ".join(f'"{cell}" for {meaning}' for cell, meaning in meant.items())
    ask = Ask("means", f"{heading}:{unknown[0]}={ALIVE if meant[unknown[0]] == DEAD else DEAD}")
    table.warnings.append(
        Question(f'{table.where}: column "{heading}" is read with {taken}.', "If not, say so with {}.", ask)
    )
    return meant


def _counts_decodes(table: Table, at: int) -> bool:
    cells = {cell for cell in set(table.cells(at)) if not is_missing(cell)}
    if "mort" not in table.names[at] or not all(re.fullmatch("[0-9]{1,9}", cell) for cell in cells):
        return False
    return bool(re.search(r"num|count", table.names[at])) or any(int(cell) > 1 for cell in cells)


def _meanings(table: Table, columns: Sequence[int]) -> dict[str, str]:
    """Empty for a word that is not known. "Yes" means something only under a heading that asks."""
    words, heading = dict(_WORDS), table.names[columns[0]]
    if re.search(r"\b(alive|live|active|moving)\b", heading):
        words[ALIVE] += f"|{_YES}"
        words[DEAD] += f"|{_NO}"
    elif re.search("mort|dead", heading) or columns[0] in table.layout.said:
        words[ALIVE] += f"|{_NO}"
        words[DEAD] += f"|{_YES}"
    meant = {
        cell: next((meaning for meaning, pattern in words.items() if re.fullmatch(pattern, plain(cell))), "")
        for at in columns
        for cell in dict.fromkeys(table.cells(at))
    }
    if any(plain(cell) == "a" for cell in meant):
        meant |= {cell: NOT_LOCATED for cell in meant if plain(cell) == "al"}
    return meant
