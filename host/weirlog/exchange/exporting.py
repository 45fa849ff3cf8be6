"""What `weirlog export` can write."""

import datetime
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ..analysis import mark_recapture, telemetry
from ..analysis.data import Data, daily_table
from ..analysis.season import Season
from ..errors import BadInput
from ..estimates.result import Estimate, NotEstimable
from ..estimates.seasons import statistical_week
from ..estimates.strata import Strata
from ..kinds import KINDS
from ..project import detections, listing
from ..project.daily import daily
from ..project.view import View
from ..readers.picks import Picks
from ..words import species_and_stage
from . import maps, writers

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


def available(season: Season) -> dict[str, tuple[str, ...]]:
    """The part of FORMATS that this project has something for."""
    view, marks = season.view, season.result("petersen")
    has = {kind: view.entries(kind) for kind in KINDS if kind != "counts"} | {
        "counts": season.days.rows,
        "weekly": season.days.rows,
        "detections": next(detections.each(view), None),
        "corrections": view.corrections.all,
        "estimates": season.answers(),
        "histories": season.result("jolly-seber"),
        "strata": marks,
        "spas": marks,
        "positions": season.result("fates") and season.tracks.visits["mobile"].any(),
    }
    return {kind: suffixes for kind, suffixes in FORMATS.items() if has[kind]}


def export(
    view: View, kind: str, path: Path, picks: Picks, *, stream: str | None = None, overwrite: bool = False
) -> None:
    kind, suffix = _OTHER_NAMES.get(kind, kind), path.suffix.lower()
    kind = "histories" if (kind, suffix) == ("captures", ".inp") else kind
    if kind not in FORMATS:
        raise BadInput(f'"{kind}" cannot be exported. Choose from {", ".join(FORMATS)}.')
    if suffix not in FORMATS[kind]:
        raise BadInput(f"End the name of {path} in {' or '.join(FORMATS[kind])}.")
    data = Data(picks, view)
    with writers.replacing(path, overwrite) as scratch:
        try:
            if kind == "positions":
                (maps.write_kml if suffix == ".kml" else maps.write_geojson)(scratch, telemetry.tracks(data).visits)
            elif kind == "spas":
                writers.write_csv(scratch, None, _spas(Strata.of(mark_recapture.strata(data))))
            elif suffix == ".inp":
                scratch.write_text(_mark(mark_recapture.stream_histories(data, stream)), "ascii")
            elif suffix == ".csv":
                writers.write_csv(scratch, *next(_sheets(data, view, kind, stream))[1:])
            else:
                writers.write_workbook(scratch, _sheets(data, view, kind, stream))
        except NotEstimable as error:
            raise BadInput(f"{error} Nothing was written.") from None


def _sheets(data: Data, view: View, kind: str, stream: str | None) -> Iterator[writers.Sheet]:
    if kind == "detections":
        yield kind, ["date", *detections.SINGLE[1:]], _detections(view)
    elif kind == "estimates":
        yield from _estimates(Season(view, data.picks))
    elif kind == "histories":
        yield _sheet(kind, mark_recapture.stream_histories(data, stream))
    elif kind == "strata":
        yield _sheet(kind, mark_recapture.strata(data))
    elif kind == "corrections":
        columns = ["id", "when", "who", "action", "target", "change", "why", "state"]
        yield _sheet(kind, pd.DataFrame(listing.rows(view, kind, size=len(view.corrections.all)), columns=columns))
    else:
        table = daily_table(daily(view)) if kind in ("counts", "weekly") else _entries(view, kind)
        if "date" in table:
            table["date"] = pd.to_datetime(table["date"])
            table = table[table["date"].dt.year == data.picks.year] if data.picks.year else table
        if data.picks.species and "species" in table:
            table = table[table["species"] == species_and_stage(data.picks.species)[0]]
        yield _sheet(kind, _weekly(table) if kind == "weekly" else table)


def _sheet(name: str, table: pd.DataFrame) -> writers.Sheet:
    table = table.reset_index() if table.index.name else table
    return name, list(map(str, table.columns)), table.itertuples(index=False)


def _entries(view: View, kind: str) -> pd.DataFrame:
    rows = [
        entry.fields
        | {"time": entry.time and f"{view.project.local(entry.time):%H:%M:%S}", "id": entry.id, "from": entry.origin}
        for entry in view.entries(kind)
    ]
    columns = [*KINDS[kind], *sorted({name for row in rows for name in row if name[0].isdigit()}), "id", "from"]
    if any(row["time"] for row in rows):
        columns.insert(1, "time")
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _weekly(days: pd.DataFrame) -> pd.DataFrame:
    weeks = days.groupby(
        [days["date"].dt.year.rename("year"), statistical_week(days["date"]).rename("week"), "species", "stage"]
    )
    table = weeks.agg(week_start=("date", "min"), week_end=("date", "max"), days_counted=("count", "count"))
    return table.join(weeks[["count", "estimated"]].sum(min_count=1)).reset_index()


def _detections(view: View) -> Iterator[tuple[Any, ...]]:
    for time, site, antenna, frequency, code, *rest in detections.each(view):
        when = datetime.datetime.fromtimestamp(time, view.study.zone).isoformat(" ", "milliseconds")
        yield when, site, antenna, frequency or None, code if frequency else detections.tag_name(0, code), *rest


def _estimates(season: Season) -> Iterator[writers.Sheet]:
    """The headline figures, then a sheet for each table behind them."""
    answers, rows = season.answers(), []
    for name, answer in answers.items():
        result = answer.result
        figures = (
            (result.estimate, result.se, result.cv, *(result.ci or (None, None)))
            if isinstance(result, Estimate)
            else None
        )
        if figures or name == "run-timing":
            figures = figures or (getattr(result, "total"), None, None, None, None)  # noqa: B009
            rows.append((name, season.species, season.year, *figures, " ".join(result.warnings)))
    yield "estimates", ["method", "species", "year", "estimate", "se", "cv", "low", "high", "warnings"], rows
    for name, answer in answers.items():
        for part, table in vars(answer.result).items():
            if isinstance(table, pd.DataFrame):
                yield _sheet(f"{name} {part}", table)


def _spas(strata: Strata) -> list[list[float]]:
    never = strata.marked - strata.recaptured.sum(1)
    return [*([*row, left] for row, left in zip(strata.recaptured, never, strict=True)), [*strata.unmarked, 0]]


def _mark(histories: pd.DataFrame) -> str:
    if histories["stream"].nunique() > 1:
        raise BadInput(
            f"MARK takes one stream at a time. Pick with --stream: {', '.join(histories['stream'].unique())}."
        )
    return "".join(
        f"{history} {count};\n" for history, count in zip(histories["history"], histories["count"], strict=True)
    )
