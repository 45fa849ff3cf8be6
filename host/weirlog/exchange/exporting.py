"""What `weirlog export` can write."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from .. import clocks, methods, options, tags
from ..analysis.held import Held
from ..analysis.picks import Picks
from ..analysis.sources import Sources
from ..analysis.tables import Tables
from ..declaring.method import AnyAnswer, Settings
from ..errors import BadInput
from ..estimates.result import Estimate, NotEstimable
from ..estimates.seasons import season as season_of
from ..estimates.seasons import week_number, week_start
from ..estimates.strata import Strata
from ..kinds import KINDS, Fields
from ..meanings import OfMarks, OfPlaces
from ..project import detections, listing, provisional
from ..project.view import View
from ..questions import framed, reason, which
from ..season import Season
from ..words import species_and_stage
from . import maps, writers

_PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,8}")
_TABLES = (".csv", ".xlsx")
FORMATS = {
    **dict.fromkeys(("counts", "weekly", "captures", "detections", "corrections", "estimates"), _TABLES),
    "histories": (".inp", *_TABLES),
    "strata": _TABLES,
    "spas": (".csv",),
    "positions": (".geojson", ".kml"),
    **dict.fromkeys(KINDS, _TABLES),
}
_OTHER_NAMES = {
    "daily": "counts",
    "daily-counts": "counts",
    "weekly-counts": "weekly",
    "capture-histories": "histories",
}


@dataclass(frozen=True)
class Available:
    formats: dict[str, tuple[str, ...]]  # The part of FORMATS that a project has something for.
    streams: list[str]  # That have capture histories.


def available(season: Season) -> Available:
    """Judged by the records alone: no estimate is worked out."""
    view, streams = season.view, []
    held = {kind for kind in KINDS if kind != "counts" and view.entries(kind)}
    if season.project.days.rows:
        held |= {"counts", "weekly"}
    if next(detections.each(view), None):
        held.add("detections")
    if detections.has_positions(view):
        held.add("positions")
    if view.corrections.all:
        held.add("corrections")
    if any(held.intersection(method.records) for method in methods.reported()):
        held.add("estimates")
    with contextlib.suppress(BadInput, NotEstimable):
        streams = list(season.tables().histories(options.read(OfPlaces, season.settings))["stream"].unique())
        held.add("histories")
    with contextlib.suppress(BadInput, NotEstimable):
        Strata.of(season.tables().strata(options.read(OfMarks, season.settings)))
        held |= {"strata", "spas"}
    return Available({kind: suffixes for kind, suffixes in FORMATS.items() if kind in held}, streams)


def export(
    project: Held,
    kind: str,
    path: Path,
    picks: Picks,
    *,
    settings: Settings | None = None,
    stream: str | None = None,
    overwrite: bool = False,
) -> list[str]:
    """Return the warnings."""
    kind, suffix = _OTHER_NAMES.get(kind, kind), path.suffix.lower()
    kind = "histories" if (kind, suffix) == ("captures", ".inp") else kind
    if kind not in FORMATS:
        raise BadInput(f'"{kind}" cannot be exported. Choose from {", ".join(FORMATS)}.')
    if suffix not in FORMATS[kind]:
        raise BadInput(f"End the name of {path} in {' or '.join(FORMATS[kind])}.")
    tables, said = Tables(Sources(project), picks), options.read(OfMarks, settings or {})
    warnings = tables.sources.warnings
    with writers.replacing(path, overwrite) as scratch:
        try:
            if kind == "positions":
                write = maps.write_kml if suffix == ".kml" else maps.write_geojson
                write(scratch, tables.tracks().visits)
            elif kind == "spas":
                writers.write_csv(scratch, None, _spas(Strata.of(tables.strata(said))))
            elif suffix == ".inp":
                scratch.write_text(_mark(tables.histories(said, stream)), "ascii")
            elif kind == "histories":
                _write(scratch, [_sheet(kind, tables.histories(said, stream))])
            elif kind == "strata":
                _write(scratch, [_sheet(kind, tables.strata(said))])
            elif kind == "estimates":
                season = Season(project, picks, settings)
                _write(scratch, list(_estimates(season)))
                warnings += season.option_problems()
            else:
                _write(scratch, [_records(project, kind, picks)])
                if kind in ("counts", "weekly"):
                    warnings += [*provisional.caution(project.days), *provisional.of_shortfalls(project.shortfalls)]
        except NotEstimable as error:
            raise BadInput(framed(error.message, after=" Nothing was written.")) from None
    return list(dict.fromkeys(warnings))


def _write(path: Path, sheets: list[writers.Sheet]) -> None:
    """A CSV file holds only the first."""
    if path.suffix.lower() == ".csv":
        _, header, rows = sheets[0]
        writers.write_csv(path, header, rows)
    else:
        writers.write_workbook(path, sheets)


def _records(project: Held, kind: str, picks: Picks) -> writers.Sheet:
    view = project.view
    if kind == "detections":
        header = ["date", *detections.Detection._fields[1:]]
        header = header if detections.has_sensors(view) else header[:-2]
        return kind, header, (row[: len(header)] for row in _detections(view))
    if kind == "corrections":
        columns = ["id", "when", "who", "action", "target", "change", "why", "state"]
        return _sheet(kind, pd.DataFrame(listing.rows(view, kind, size=len(view.corrections.all)), columns=columns))
    seasons = Season(project, Picks(season_start=picks.season_start))
    if kind == "weekly":
        table = seasons.daily
    elif kind == "counts":
        table = _counts(project)
    else:
        table = _entries(view, kind)
    if "date" in table:
        table = table.assign(date=pd.to_datetime(table["date"]))
        table = table[_seasons(table, seasons) == picks.year] if picks.year else table
    if picks.species and "species" in table:
        table = table[table["species"] == species_and_stage(picks.species)[0]]
    if picks.stage and "stage" in table:
        table = table[table["stage"] != "smolt" if picks.stage == "all" else table["stage"] == picks.stage]
    return _sheet(kind, _weekly(table) if kind == "weekly" else table)


def _counts(project: Held) -> pd.DataFrame:
    """Net counts. Where they hide fish that went the other way, those are `returned`."""
    table = project.counts
    hidden = table["down"].where(table["down"] > -table["count"].clip(upper=0))
    table = table.drop(columns=["down", "pressed"])
    if told := project.days.provisional:
        keys = zip(table["date"].dt.strftime("%Y-%m-%d"), table["species"], table["stage"], strict=True)
        table = table.assign(note=["provisional" if key in told else "" for key in keys])
    return table.assign(returned=hidden) if hidden.notna().any() else table


def _seasons(table: pd.DataFrame, seasons: Season) -> pd.Series:
    series = table.reindex(columns=["date", "species", "stage"], fill_value="").fillna({"species": "", "stage": ""})
    names = pd.Series(index=table.index, dtype=float)
    for (species, stage), rows in series.dropna().groupby(["species", "stage"]):
        names[rows.index] = season_of(rows["date"], seasons.calendar_of(species or seasons.species, stage))
    return names


def _sheet(name: str, table: pd.DataFrame) -> writers.Sheet:
    table = table.reset_index() if table.index.name else table
    return name, list(map(str, table.columns)), table.itertuples(index=False)


def _entries(view: View, kind: str) -> pd.DataFrame:
    rows: list[Fields] = [
        entry.fields
        | {"time": entry.time and f"{view.project.local(entry.time):%H:%M:%S}", "id": entry.id, "from": entry.origin}
        for entry in view.entries(kind)
    ]
    for row in (row for row in rows if row.get("frequency")):
        row["frequency"] = tags.frequency_cell(row["frequency"])
    columns = [*KINDS[kind], *sorted({name for row in rows for name in row if name[0].isdigit()}), "id", "from"]
    if any(row["time"] for row in rows):
        columns.insert(1, "time")
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _weekly(days: pd.DataFrame) -> pd.DataFrame:
    week = [
        days["season"].rename("year"),
        week_start(days["date"]).rename("sunday"),
        week_number(days["date"]).rename("week"),
    ]
    weeks = days.groupby([*week, "species", "stage"])
    table = weeks.agg(week_start=("date", "min"), week_end=("date", "max"), days_counted=("count", "count"))
    return table.join(weeks[["count", "estimated"]].sum(min_count=1)).reset_index().drop(columns="sunday")


def _detections(view: View) -> Iterator[tuple[Any, ...]]:
    # Beside radio tags, a short code with a blank frequency would read back as a slip.
    none = 0 if detections.has_radio_tags(view) else None
    for time, site, antenna, frequency, code, *rest in detections.each(view):
        when = clocks.local(time, view.study.zone).isoformat(" ", "milliseconds")
        tag = (
            (None, tags.code_text(code))
            if tags.is_pit_code(code) and not frequency
            else (tags.frequency_cell(frequency) or none, code)
        )
        yield when, site, int(antenna) if _PLAIN_NUMBER.fullmatch(antenna) else antenna, *tag, *rest


def _estimates(season: Season) -> Iterator[writers.Sheet]:
    """The headline figures, then a sheet for each table behind them."""
    answers, rows = season.answers(), []
    for answer in answers:
        result = answer.result
        warnings = " ".join(map(reason, result.warnings))
        used = "; ".join(f"{label} {value}" for label, value in answer.options_used())
        words = warnings, used, answer.method.describe(result).headline
        rows.append((answer.method.name, season.species, season.year, *_figures(answer), *words))
    header = ["method", "species", "year", "estimate", "se", "cv", "low", "high", "warnings", "options", "answer"]
    yield "estimates", header, rows
    lines = [
        (answer.method.name, f"{account.total:,} {account.of}", line.number, line.text)
        for answer in answers
        for account in answer.result.account
        for line in account.lines
    ]
    yield "account", ["method", "records", "number", "what"], lines
    for answer in answers:
        for part, table in vars(answer.result).items():
            if isinstance(table, pd.DataFrame):
                yield _sheet(f"{answer.method.name} {part}", table)


def _figures(answer: AnyAnswer) -> tuple[float | None, ...]:
    result = answer.result
    if isinstance(result, Estimate):
        return result.estimate, result.se, result.cv, *(result.ci or (None, None))
    total = answer.method.total(result) if answer.method.total else None
    return total, None, None, None, None


def _spas(strata: Strata) -> list[list[float]]:
    never = strata.marked - strata.recaptured.sum(1)
    return [*([*row, left] for row, left in zip(strata.recaptured, never, strict=True)), [*strata.unmarked, 0]]


def _mark(histories: pd.DataFrame) -> str:
    if histories["stream"].nunique() > 1:
        raise BadInput(which("MARK takes one stream at a time.", "stream", histories["stream"].unique()))
    return "".join(
        f"{history} {count};\n" for history, count in zip(histories["history"], histories["count"], strict=True)
    )
