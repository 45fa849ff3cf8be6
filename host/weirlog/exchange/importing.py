"""Imports files into a project: all of them, or none."""

import contextlib
import datetime
import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .. import words
from ..analysis.picks import Picks
from ..errors import BadInput
from ..kinds import KEYS, KINDS, Fields, Row
from ..project import checks, detections, imports, legends, received, seasons
from ..project.copies import Origin
from ..project.corrections import Corrections
from ..project.daily import daily
from ..project.folder import Project
from ..project.view import View
from ..questions import Ask, Question, framed, no_effect
from ..readers import counts, flash_dump, receivers, rows
from ..readers.hits import Download
from ..readers.source import Reading, Source, pick
from .relation import Relation

IMPORTABLE = (*KINDS, "detections", "flash")
_PREVIEW = 8


@dataclass
class Imported:
    new: int = 0
    revised: int = 0
    dropped: int = 0
    imports: list[str] = field(default_factory=list)  # Their ids, by which they can be withdrawn.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    preview: list[Fields] = field(default_factory=list)

    def sentence(self, dry_run: bool) -> str:
        told = words.plural(self.new, "new record")
        if self.revised:
            told += f", of which {self.revised:,} replace earlier figures"
        if self.dropped:
            told += f"; {self.dropped:,} earlier rows that this copy lacks are dropped"
        return f"Would add {told}. Nothing was imported." if dry_run else f"Added {told}."


class _DryRun(Exception):
    pass


def import_files(
    project: Project,
    kind: str,
    sources: Sequence[Source],
    picks: Picks,
    *,
    relation: Relation | None = None,
    uploaded: bool = False,
    dry_run: bool = False,
    who: str | None = None,
    station: str | None = None,
    other_study: bool = False,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Imported:
    """Files that were `uploaded` are not in their own folders."""
    if kind not in IMPORTABLE:
        raise BadInput(f'"{kind}" cannot be imported. Choose from {", ".join(IMPORTABLE)}.')
    result, relation = Imported(), relation or Relation()
    try:
        relation.check(kind, len(sources))
        with contextlib.suppress(_DryRun), project.transaction() as db:
            for source in sources:
                path = source.path
                if kind == "flash":
                    _flash(project, path, station, other_study, result)
                    continue
                if kind == "detections":
                    download = Download(project.study.zone, project.study.telemetry.band, source.hints.site, progress)
                    added = detections.add(db, path.name, receivers.read(source, download), who)
                    result.notes += download.notes(str(path))
                    result.warnings += download.warnings()
                else:
                    reading = read_picked(project, kind, source, picks, result)
                    result.preview = result.preview or [fields for _, fields in reading.rows[:_PREVIEW]]
                    origin = _origin(source, reading, uploaded)
                    offer = imports.Offer(origin, reading.rows, reading.blanks, relation.separate, relation.replaces)
                    added = imports.add(db, kind, offer, who)
                    result.warnings += added.warnings
                    if added.unchanged:
                        result.notes.append(f"{added.unchanged:,} of its rows are in the project already.")
                result.new, result.revised = result.new + added.new, result.revised + added.revised
                result.dropped += added.dropped
                if added.id and not dry_run:
                    result.imports.append(added.id)
            if kind in KINDS:
                result.warnings += imports.doubts(db, Corrections(db), kind)
            if result.revised and kind in KEYS and not relation.replaces:
                result.warnings.append(
                    f"Earlier figures are replaced ({result.revised:,}). "
                    "If this is another site's file, it needs its own project."
                )
            if kind == "counts":
                result.warnings += checks.count_problems(daily(View(project)))
            if dry_run:
                raise _DryRun
    except BadInput as error:
        raise BadInput(framed(error.message, after=" Nothing was imported.")) from None
    return result


def _origin(source: Source, reading: Reading, uploaded: bool) -> Origin:
    folder = hashlib.sha256(bytes(source.path.resolve().parent)).hexdigest()[:12]
    sheet = words.plain(f"{source.hints.sheet or ''} {source.hints.site or ''}")
    return Origin(source.path.name, "" if uploaded else folder, sheet, reading.tally)


def _of_season(project: Project, kind: str, source: Source, found: list[Row], picks: Picks) -> list[Row]:
    dated = [(line, fields) for line, fields in found if fields["date"]]
    records = [(kind, fields | {"count": fields.get("number"), "down": 0}) for _, fields in dated]
    said = picks.season_start or project.study.meanings.get("season_start")
    series = {(fields.get("species", ""), fields.get("stage") == "smolt") for _, fields in dated}
    calendars = {each: seasons.find(records, *each, said) for each in series}
    years = [
        str(calendars[fields.get("species", ""), fields.get("stage") == "smolt"].season(fields["date"]))
        for _, fields in dated
    ]
    year = pick(str(source.path), "year", str(picks.year), sorted(set(years)))
    return [row for row, own in zip(dated, years, strict=True) if own == year]


def read_picked(project: Project, kind: str, source: Source, picks: Picks, result: Imported) -> Reading:
    """The rows picked, each with a species and with its time of day in UTC."""
    reading = counts.read(source) if kind == "counts" else rows.read(source, kind)
    result.notes += reading.notes
    path, found = source.path, reading.rows
    if picks.year and found[0][1].get("date"):
        found = _of_season(project, kind, source, found, picks)
    elif picks.season_start:
        reason = "An import stores no start of the season: set it under [meanings] in study.toml."
        result.warnings.append(no_effect(reason, "season_start"))
    if "species" in found[0][1]:
        wanted, stage = words.species_and_stage(picks.species or "")
        named = list(dict.fromkeys(fields["species"] for _, fields in found))
        if named == [""] or (wanted and len(named) == 1 and not words.is_known_species(named[0])):
            species = wanted or project.study.main_species
            if not wanted:
                reason = f"It names no species, so these are taken as {species}."
                result.notes.append(Question(reason, "Say otherwise with {}.", Ask("species")))
            labels = {"species": species} | ({"stage": stage} if stage and "stage" in found[0][1] else {})
            found = [(line, fields | labels) for line, fields in found]
            reading.blanks = [blank._replace(species=species, stage=stage or blank.stage) for blank in reading.blanks]
        elif wanted:
            wanted = pick(str(path), "species", wanted, named)
            found = [row for row in found if row[1]["species"] in (wanted, "") and stage in (None, row[1].get("stage"))]
        elif strange := [
            name for name in named if name and name not in project.study.species and not words.is_known_species(name)
        ]:
            result.warnings.append(
                f"These are not species of this study, and are kept under their own names: {words.some(strange)}."
            )
    if not found:
        raise BadInput(f"{path} has no rows of {picks.species}.")
    for _, fields in found:
        if "time" in fields:
            moment = datetime.datetime.fromisoformat(fields["date"] or "1971-01-01") + datetime.timedelta(
                seconds=fields["time"]
            )
            fields["time"] = round(moment.replace(tzinfo=project.study.zone).timestamp())
    reading.rows = found
    return reading


def _flash(project: Project, path: Path, station: str | None, other_study: bool, result: Imported) -> None:
    for dump in flash_dump.read(path):
        known = project.db.execute("SELECT station, study FROM logs WHERE log = ?", (dump.log,)).fetchone()
        name = known[0] if known else dump.station or project.study.station(station).name
        study = known[1] if known else project.study.id if dump.study is None else dump.study
        received.check_study(project, study, f"The log in {path}", other_study)
        result.new += received.store(project.db, dump.log, name, study, dump.items)
        legends.assume(project.db, project.study)
        result.notes.append(f'{path}: log {dump.log:08x} of station "{name}".')
    result.warnings += checks.losses(View(project))
