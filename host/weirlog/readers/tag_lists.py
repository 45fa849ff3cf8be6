"""Reads which tags were put on, and when: from a list, or from the marks and releases among other records of them."""

from dataclasses import replace

from .. import kinds, tags
from ..errors import BadInput
from ..kinds import Row
from . import dates, finding, fish, identities, rows, splits, statuses, trimming
from .source import Reading, Source
from .table import Table

_FIELDS = kinds.KINDS["tags"]
_DATE = dates.ROLES["date"]
_KNOWN_BY = {
    "date": replace(_DATE, names=(*_DATE.names, "event date time value", "date tagged", "tagging date", "tag date")),
    "species": replace(fish.SPECIES, names=("species", *_FIELDS["species"].synonyms, "mark species name")),
    **identities.ROLES,
    **statuses.ROLES,
}


def read(source: Source) -> Reading:
    with finding.opened(source, _recognise, "tags") as table:
        layout = table.layout
        if layout.has("event"):
            statuses.keep_event(table, statuses.MARK)
            if not table.rows:
                raise BadInput(f"{table.where} has no marks or releases among its events.")
        elif any(released := statuses.releases(table)):
            table.keep(released, "of tracking")
        else:
            layout.drop("mortality")
        if table.find("event date time value") is not None and not table.hints.date_order:
            table.hints = replace(table.hints, date_order=dates.evident_order(table.cells(layout.columns("date")[0])))
        trimming.trim(table, layout.columns("date")[0], dates.looks_like_one, layout.columns("code"))
        splits.pick_site(table, ask=False)
        columns = rows.columns_of(table, _FIELDS, but=("frequency", "code"))
        if layout.has("event"):
            columns.pop("time", None)  # Where a mark's time is not known, PTAGIS gives noon.
        found = identities.of_rows(table)
        columns["frequency"] = [tag.frequency for tag in found]
        columns["code"] = [tags.listed_as(tag.code) for tag in found]
        listed = _releases(table, rows.records(table, _FIELDS, columns))
        return table.reading(f"{len(listed):,} rows of tags", rows.without_repeats(table, "tags", listed))


def _recognise(table: Table) -> list[str]:
    lacking = rows.lacking(table, {"date": _FIELDS["date"]}, rows.roles_of(_FIELDS) | _KNOWN_BY)
    return lacking if identities.settle(table) else [*lacking, "code"]


def _releases(table: Table, listed: list[Row]) -> list[Row]:
    """A tag listed again is on another fish, unless the table is plainly of tracking, where every tag recurs."""
    if len(listed) <= 2 * len({(row["frequency"], row["code"], row["date"][:4]) for _, row in listed}):
        return listed
    table.notes.append("it lists each tag many times, so only a tag's earliest row is taken as a release")
    latest_first = sorted(listed, key=lambda row: row[1]["date"], reverse=True)
    return sorted({(row["frequency"], row["code"]): (line, row) for line, row in latest_first}.values())
