"""The mark-recapture estimates, from whatever the sources hold."""

import pandas as pd

from .. import kinds
from ..errors import BadInput
from ..estimates import darroch as _darroch
from ..estimates import jolly_seber as _jolly_seber
from ..estimates import petersen as _petersen
from ..estimates import selectivity as _selectivity
from ..estimates import smolts as _smolts
from ..estimates.petersen import Share
from ..estimates.result import SEED
from ..project import checks
from ..readers import histories, rows, summaries
from ..readers.picks import pick
from . import marks, telemetry
from .data import Data
from .histories import capture_histories

_COUNT = kinds.Field(kinds.whole, required=True)
_TOTALS = {"marked": _COUNT, "examined": _COUNT, "recaptured": _COUNT, "year": kinds.Field(kinds.year)}
_TRAP = {
    "week": kinds.Field(str, ("stratum", "stat week", "period"), required=True),
    "unmarked": kinds.Field(kinds.whole, ("catch", "caught", "captured"), required=True),
    "marked": kinds.Field(kinds.whole, ("released",), required=True),
    "recaptured": kinds.Field(kinds.whole, ("recaptures",), required=True),
}


def captures(data: Data, stage: str | None = None) -> pd.DataFrame:
    """The captures of one species, stage and season."""
    table = data.need("captures")
    if data.view:
        data.warnings += checks.capture_problems(data.view)
    marking = data.study.marking if data.study else None
    usual = (marking.species if marking else "", stage or (marking.stage if marking else "adult"))
    return data.of_season(data.of_species(table, usual=usual))[0]


def two_events(data: Data) -> marks.TwoEvents:
    events = marks.two_events(captures(data))
    data.warnings += events.warnings
    return events


def strata(data: Data) -> pd.DataFrame:
    table = data.one(summaries.strata)
    return two_events(data).strata if table is None else table


def petersen(
    data: Data,
    *,
    totals: tuple[int, int, int] | None = None,
    mortality: Share | None = None,
    tag_loss: Share | None = None,
    interval: str = "mid-p",
    pool_releases: str | None = None,
    pool_recoveries: str | None = None,
) -> _petersen.Petersen:
    """A project's radio tags supply the handling mortality unless one is given; (0, 0) means none."""
    table, tag_only = None if totals else data.one(summaries.strata), 1.0
    if not totals and (years := data.one(lambda path, picks: rows.read(path, "totals", picks, _TOTALS))) is not None:
        years = years if years["year"].isna().all() else years[years["year"] == data.year(years["year"].dropna())]
        if len(years) > 1:
            raise BadInput(
                f"{data.name} has several rows of totals. Give each a year of its own, and pick with --year."
            )
        marked, examined, recaptured = map(int, years[["marked", "examined", "recaptured"]].iloc[0])
        totals = marked, examined, recaptured
    if totals:
        return _petersen.petersen(*totals, mortality=_mortality(data, mortality), tag_loss=tag_loss, interval=interval)
    if table is None:
        events = two_events(data)
        table, tag_loss = events.strata, tag_loss or events.tag_loss
        tag_only = events.tag_only
    return _petersen.pooled_petersen(
        table,
        pool_releases=pool_releases,
        pool_recoveries=pool_recoveries,
        mortality=_mortality(data, mortality),
        tag_loss=tag_loss,
        tag_only=tag_only,
        interval=interval,
    )


def darroch(
    data: Data,
    *,
    pool_releases: str | None = None,
    pool_recoveries: str | None = None,
    auto_pool: bool = False,
    mortality: Share | None = None,
) -> _darroch.Darroch:
    table = strata(data)
    return _darroch.darroch(
        table,
        pool_releases=pool_releases,
        pool_recoveries=pool_recoveries,
        auto_pool=auto_pool,
        mortality=_mortality(data, mortality),
    )


def selectivity(data: Data) -> _selectivity.Selectivity:
    events = two_events(data)
    return _selectivity.selectivity(events.marked, events.examined, events.recaptured)


def smolts(data: Data) -> _smolts.Smolts:
    weeks = data.one(lambda path, picks: rows.read(path, "trap weeks", picks, _TRAP))
    if weeks is None:
        fish = captures(data, "smolt")
        if data.chosen["stage"] != "smolt":
            raise BadInput(f"{data.name} holds no captures of smolts.")
        weeks = marks.trap_weeks(fish)
    return _smolts.smolts(weeks)


def stream_histories(data: Data, stream: str | None = None) -> pd.DataFrame:
    files = data.read(histories.read)
    stems = [path.stem for path in files]
    parts = [
        table.assign(
            stream=((path.stem if stems.count(path.stem) == 1 else str(path)) + " " + table["stream"]).str.strip()
        )
        for path, table in files.items()
    ]
    if data.view or not parts:
        table, warnings = capture_histories(captures(data), data.study.marking.event_days if data.study else 1)
        parts.append(table)
        data.warnings += warnings
    table = pd.concat(parts)
    return (
        table[table["stream"] == pick(data.name, "--stream", stream, list(table["stream"].unique()))]
        if stream
        else table
    )


def jolly_seber(
    data: Data, *, stream: str | None = None, replicates: int = 1000, seed: int = SEED, interval: str = "log"
) -> _jolly_seber.JollySeber:
    return _jolly_seber.jolly_seber(stream_histories(data, stream), replicates=replicates, seed=seed, interval=interval)


def _mortality(data: Data, given: Share | None) -> Share | None:
    if given is not None:
        return given if given[1] else None
    if not (fates := telemetry.fates_if_tracked(data)):
        return None
    data.warnings.append(
        f"{fates.lost} of {fates.tracked} radio-tagged fish have not been seen to spawn, and the marks are reduced "
        "by that share. It is too high until the season ends; --mortality none leaves it out."
    )
    return fates.lost, fates.tracked
