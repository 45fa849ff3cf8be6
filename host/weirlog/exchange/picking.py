"""Of a file's rows, those of the season, species and stage that are picked, as a project stores them."""

import datetime

from .. import words
from ..analysis import remembering
from ..analysis.picks import Picks
from ..errors import BadInput
from ..kinds import Row
from ..project import seasons
from ..project.folder import Project
from ..questions import Ask, Question, no_effect
from ..readers import bands, records
from ..readers.headings import as_words
from ..readers.source import Reading, Source, pick


def read_picked(project: Project, kind: str, source: Source, picks: Picks) -> Reading:
    """Each row has a species, and its time of day in UTC."""
    source = Source(source.path, source.hints, picks.year, picks.species or "", picks.stage or "")
    reader = records.reader("captures as said" if kind == "captures" else kind)
    reading = remembering.read(project.db, kind, source, reader)
    first = reading.rows[0][1]
    if picks.year and first.get("date"):
        _keep(reading, _of_season(project, kind, source, reading.rows, picks), "of other seasons")
    elif picks.year:
        reading.warnings.append(no_effect(f"These {kind} have no dates, so all their years are imported.", "year"))
    elif picks.season_start:
        reason = "An import stores no start of the season: set it under [meanings] in study.toml."
        reading.warnings.append(no_effect(reason, "season_start"))
    if "frequency" in first:
        _in_band(project, source, reading)
    if "species" in first:
        _of_species(project, source, reading)
    elif picks.species and not (reading.layout and reading.layout.has("species")):
        reading.warnings.append(no_effect(f"A project's {kind} are of its main species.", "species"))
    if stage := picks.stage or words.species_and_stage(picks.species or "")[1]:
        _of_stage(kind, reading, stage)
    if not reading.rows:
        raise BadInput(f"{source.path} has no rows of {' '.join(filter(None, [picks.species, picks.stage]))}.")
    for _, fields in reading.rows:
        if "time" in fields:
            midnight = datetime.datetime.fromisoformat(fields["date"] or "1971-01-01")
            moment = midnight + datetime.timedelta(seconds=fields["time"])
            fields["time"] = round(moment.replace(tzinfo=project.study.zone).timestamp())
    return reading


def _in_band(project: Project, source: Source, reading: Reading) -> None:
    rules, frequencies = project.study.telemetry, {fields["frequency"] or 0 for _, fields in reading.rows}
    whole = bands.complete(frequencies, bands.Band(rules.band, rules.band_is_said), str(source.path), reading)
    for _, fields in reading.rows if whole else ():
        fields["frequency"] = whole.get(fields["frequency"], fields["frequency"])


def _keep(reading: Reading, rows: list[Row], why: str) -> None:
    if left := len(reading.rows) - len(rows):
        reading.notes.append(f"  Not imported: {words.plural(left, 'record')} {why}.")
    reading.rows = rows


def _of_season(project: Project, kind: str, source: Source, found: list[Row], picks: Picks) -> list[Row]:
    dated = [(line, fields) for line, fields in found if fields["date"]]
    dated_records = [(kind, fields | {"count": fields.get("number"), "down": 0}) for _, fields in dated]
    said = picks.season_start or project.study.meanings.get("season_start")
    series = {(fields.get("species", ""), fields.get("stage") == "smolt") for _, fields in dated}
    calendars = {each: seasons.find(dated_records, *each, said) for each in series}
    years = [
        str(calendars[fields.get("species", ""), fields.get("stage") == "smolt"].season(fields["date"]))
        for _, fields in dated
    ]
    year = pick(str(source.path), "year", str(picks.year), sorted(set(years)))
    return [row for row, own in zip(dated, years, strict=True) if own == year]


def _of_species(project: Project, source: Source, reading: Reading) -> None:
    wanted = words.species_and_stage(source.species)[0]
    named = list(dict.fromkeys(fields["species"] for _, fields in reading.rows))
    unnamed = set(named) <= {"", *words.OTHER_STAGES}
    if unnamed or (wanted and len(named) == 1 and not words.is_known_species(named[0])):
        species = wanted or project.study.main_species
        if not wanted:
            other = words.species_in(as_words(source.path.stem))
            if other and other != species:
                reason = f"{source.path} names no species in its rows, so they are taken as {species}."
                reading.warnings.append(Question(reason, "If its name is right, give {}.", Ask("species", other)))
            else:
                reason = f"It names no species, so these are taken as {species}."
                reading.notes.append(Question(reason, "Say otherwise with {}.", Ask("species")))
        for _, fields in reading.rows:
            fields["species"] = f"{species} {fields['species']}".strip() if unnamed else species
        reading.blanks = [
            blank._replace(species=species) for blank in reading.blanks if blank.species not in words.OTHER_STAGES
        ]
    elif wanted:
        wanted = pick(str(source.path), "species", wanted, named)
        _keep(reading, [row for row in reading.rows if row[1]["species"] in (wanted, "")], "of other species")
    elif strange := [
        name
        for name in named
        if name
        and name not in project.study.species
        and not words.is_known_species(name)
        and not words.other_stage(name)
    ]:
        reading.warnings.append(
            f"These are not species of this study, and are kept under their own names: {words.some(strange)}."
        )


def _of_stage(kind: str, reading: Reading, stage: str) -> None:
    """A file that names no stage is of the one that is said. Of any other, that stage's rows are kept."""
    stages = {fields.get("stage") for _, fields in reading.rows}
    if stages == {None}:
        reading.warnings.append(no_effect(f"A project's {kind} have no stage.", "stage"))
    elif stages == {"adult"} and stage != "all" and not (reading.layout and reading.layout.has("stage")):
        for _, fields in reading.rows:
            fields["stage"] = stage
        reading.blanks = [blank._replace(stage=stage) for blank in reading.blanks]
    else:
        wanted = ("adult", "jack") if stage == "all" else (stage,)
        _keep(reading, [row for row in reading.rows if row[1]["stage"] in wanted], "of other stages")
