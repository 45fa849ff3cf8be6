"""The corrections that a person can make, each checked before it is stored. All return its id."""

import datetime
import re

from .. import clocks, words
from ..errors import BadInput
from ..kinds import KINDS, LIKELY_YEARS, Fields
from . import detections, downloads, imports, messages, postings, received
from .daily import MORE_FISH, SAME_FISH, daily, is_near, key_of
from .folder import Project
from .tagged import tagged_fish
from .view import RANGE_ID, View

FATES = ("spawned in stream", "spawned in lake", "died in lake", "unknown")
NOTHING_CHANGED = " Nothing was changed."
_UNITS = {"d": 86400, "h": 3600, "m": 60, "s": 1}


def amend(project: Project, record: str, changes: dict[str, str], who: str | None, why: str) -> str:
    with project.transaction():
        view = View(project)
        if RANGE_ID.fullmatch(record):
            return view.corrections.write("belong", record, _belonging(view, record, changes), who, why)
        entry = view.raw(record)
        if record in view.undone:
            raise BadInput(f"{record} was undone at the station. Void that undo to bring it back.")
        if entry.kind not in KINDS:
            raise BadInput(f"{record} is one of the {entry.kind}, which can be voided but not amended.")
        earlier = view.corrections.in_force.get(record)
        fields = (earlier.fields if earlier else {}) | parsed(view, entry.kind, changes)
        return view.corrections.write("amend", record, fields, who, why)


def void(project: Project, record: str, who: str | None, why: str) -> str:
    with project.transaction():
        view = View(project)
        if record not in {message.id for message in messages.every(view.db)}:
            view.raw(record)
        return view.corrections.write("void", record, {}, who, why)


def add(project: Project, kind: str, values: dict[str, str], who: str | None, why: str) -> str:
    if kind not in KINDS:
        raise BadInput(f'"{kind}" cannot be added. Choose from {", ".join(KINDS)}.')
    with project.transaction():
        view = View(project)
        fields = new_record(view, kind, values)
        if kind == "counts":  # Whoever adds to a count that they can see means other fish.
            days, key = daily(view), key_of(fields)
            fields["onto"] = 0 if key not in days.rows or key in days.provisional else days.rows[key]["count"]
            if key in days.provisional and not fields["counts_as"]:  # It must still mean that when the records come.
                fields["counts_as"] = SAME_FISH if is_near(fields["number"], days.rows[key]["count"]) else MORE_FISH
        return view.corrections.write("add", kind, fields, who, why)


def new_record(view: View, kind: str, values: dict[str, str]) -> Fields:
    """From what was typed, with every other field at its default."""
    fields = {name: field.default for name, field in KINDS[kind].items()} | parsed(view, kind, values)
    if "species" in fields and not fields["species"]:
        fields["species"] = view.study.main_species
    needed = [name for name, field in KINDS[kind].items() if field.required or (kind, name) == ("counts", "number")]
    if missing := [name for name in needed if fields[name] is None]:
        raise BadInput(f"Nothing was added: give {' and '.join(missing)} too.")
    return fields


def undo(project: Project, correction: str, who: str | None, why: str) -> str:
    with project.transaction():
        corrections = View(project).corrections
        if correction not in corrections.all:
            raise BadInput(f'There is no correction "{correction}". `weirlog records PROJECT corrections` lists them.')
        if not corrections.stands(corrections.all[correction]):
            raise BadInput(f"{correction} has been undone already.")
        return corrections.write("undo", correction, {}, who, why)


def withdraw(project: Project, source: str, who: str | None, why: str) -> str:
    """`source` is an import's id, or its file's name if that was imported once."""
    with project.transaction() as db:
        corrections = View(project).corrections
        gone = imports.withdrawn(corrections)
        live = {imports.name(n): file for n, file in db.execute("SELECT id, file FROM imports") if n not in gone}
        matches = [name for name, file in live.items() if source in (name, file)]
        if len(matches) != 1:
            sites = {
                imports.name(each.id): f" at {words.some(list(each.sites))}"
                for each in downloads.standing(db)
                if each.sites
            }
            named = [f"{name} ({live[name]}{sites.get(name, '')})" for name in matches or live]
            choices = words.some(named, 20) or "there are none"
            raise BadInput(f'"{source}" does not name one import. Give its id: {choices}.')
        return corrections.write("withdraw", matches[0], {}, who, why)


def shift(project: Project, target: str, by: str, who: str | None, why: str) -> str:
    """Move the times of a station's records LOG-FIRST..LAST, or a receiver's SITE@DAY..DAY."""
    seconds = seconds_in(by)
    most_years = 300 if "@" in target else 60  # A receiver's lost clock may give any year.
    if abs(seconds) > most_years * 366 * 86400:
        raise BadInput(f'"{by}" is more than {most_years} years.')
    with project.transaction():
        view = View(project)
        receiver = re.fullmatch(r"(.+)@(.+)\.\.(.+)", target)
        fields: Fields = {"seconds": seconds}
        if receiver:
            fields = _of_receiver(view, receiver[1], receiver[2], receiver[3], seconds)
        elif not _is_run(view, target):
            raise BadInput(
                f'"{target}" is neither a run of records, like 1a2b3c4d-300..520, '
                "nor a receiver's site and days, like creek@2012-01-01..2012-01-09."
            )
        return view.corrections.write("shift", target, fields, who, why)


def seconds_in(time: str) -> int:
    if not re.fullmatch(r"[-+]?(\d{1,10}[dhms] ?)+|0", time.strip()):
        raise BadInput(f'"{time}" is not a length of time. Write one like +3d2h or -90m.')
    seconds = sum(int(n) * _UNITS[unit] for n, unit in re.findall(r"(\d+)([dhms])", time))
    return -seconds if "-" in time else seconds


def shifted(project: Project, correction: str) -> str:
    """Where a shift has put a receiver's hits or a station's records."""
    view = View(project)
    fields, target = view.corrections.all[correction].fields, view.corrections.all[correction].target
    if "site" not in fields:
        run = RANGE_ID.fullmatch(target)
        work = run and received.work(view.db, int(run[1], 16), int(run[2]), int(run[3]) + 1)
        if not (run and work):
            return "No record of fish or effort is in that run."
        first, last = (f"{view.time_of(int(run[1], 16), seq):%Y-%m-%d %H:%M}" for seq in (work.first, work.last))
        return f"It moves {words.plural(work.records, 'record')}. The first is now at {first}, and the last at {last}."
    count, *ends = detections.recorded(view, fields["site"], fields["from"], fields["to"])
    first, last = (f"{clocks.local(end + fields['seconds'], view.study.zone):%Y-%m-%d %H:%M}" for end in ends)
    return f"It puts {words.plural(count, 'detection')} from {first} to {last}, in place of any earlier shift of them."


def overrule(project: Project, fish: str, fate: str, who: str | None, why: str) -> str:
    """Set a radio-tagged fish's fate. `fish` is its name in `estimate fates`."""
    chosen = {str(n + 1): name for n, name in enumerate(FATES)}.get(fate, words.plain(fate))
    if chosen not in FATES:
        raise BadInput(f'"{fate}" is not a fate. Choose from {", ".join(FATES)}, or 1 to 4.')
    with project.transaction():
        view = View(project)
        known = [each.name for each in tagged_fish(view)]
        if fish not in known:
            raise BadInput(f'There is no tagged fish "{fish}". They are: {words.some(known) or "none"}.')
        return view.corrections.write("fate", fish, {"fate": chosen}, who, why)


def _of_receiver(view: View, site: str, first: str, last: str, seconds: int) -> Fields:
    """Days are added as a calendar adds them, so that a hit moved from January to July keeps its time of day."""
    project, zone = view.project, view.study.zone
    first, last = (parsed(view, "counts", {"date": day})["date"] for day in (first, last))
    start, end = project.midnight(first), project.midnight(last, 1)
    count, earliest, _ = detections.recorded(view, site, start, end)
    if not count:
        sites = [name for (name,) in view.db.execute("SELECT DISTINCT site FROM detections ORDER BY site")]
        advice = (
            "Give the days as its own clock wrote them."
            if site in sites
            else f"The sites are: {words.some(sites, 20)}."
        )
        raise BadInput(
            f'No download has detections at "{site}" from {first} to {last}. {advice if sites else ""}'.strip()
        )
    if clocks.local(earliest + seconds, zone).year not in LIKELY_YEARS:
        raise BadInput("That would put them in a year that cannot be right. Check the offset and its sign.")
    kept = {each.clock for each in downloads.standing(view.db) if site in each.sites}
    if abs(seconds) >= 86400 and not any(kept):
        moved = clocks.local(earliest, zone) + datetime.timedelta(seconds=seconds)
        seconds = round(moved.timestamp() - earliest)
    return {"seconds": seconds, "site": site, "from": start, "to": end}


def _is_run(view: View, target: str) -> bool:
    run = RANGE_ID.fullmatch(target)
    return bool(run and int(run[1], 16) in view.stations and int(run[2]) <= int(run[3]))


def _belonging(view: View, run: str, changes: dict[str, str]) -> Fields:
    """Whether a run of a station's records is this project's, which is all that can be set for a run."""
    if not _is_run(view, run):
        raise BadInput(f'"{run}" is not a run of records here. `weirlog records PROJECT` lists them with their ids.')
    where = changes.get("belongs", "").strip().lower()
    if len(changes) != 1 or where not in (postings.HERE, postings.ELSEWHERE):
        raise BadInput("For a run of records, only belongs=here or belongs=elsewhere can be set. Nothing was changed.")
    return {"belongs": where}


def parsed(view: View, kind: str, values: dict[str, str]) -> Fields:
    fields = {}
    for name, text in values.items():
        name = {"count": "number"}.get(name, name)
        if name not in KINDS[kind]:
            raise BadInput(f'{kind.capitalize()} have no "{name}". They have: {", ".join(KINDS[kind])}.')
        field = KINDS[kind][name]
        try:
            if text.strip() or field.required or name == "number":
                fields[name] = field.parse(text.strip())
            else:
                fields[name] = field.default
        except ValueError as error:
            raise BadInput(f'"{text}" for {name} {error}.{NOTHING_CHANGED}') from None
        if name == "species" and (stage := words.species_and_stage(text)[1]) and "stage" in KINDS[kind]:
            fields["stage"] = stage
    species = fields.get("species")
    if species and species not in view.study.species and not words.is_known_species(species):
        raise BadInput(f'"{species}" is not a species of this study: {", ".join(view.study.species)}.')
    return fields
