"""The estimates that start from daily counts."""

import contextlib

import pandas as pd

from .. import kinds
from ..errors import BadInput
from ..estimates import escapement as _escapement
from ..estimates import goals as _goals
from ..estimates import passage as _passage
from ..estimates import projection as _projection
from ..estimates import run_timing as _run_timing
from ..estimates.petersen import Share
from ..estimates.result import SEED, Estimate, Interval, NotEstimable
from ..estimates.seasons import best_known, whole_seasons
from ..readers import rows
from . import mark_recapture
from .data import Data

_WEEKLY = {
    "week": kinds.Field(kinds.whole, ("stat week", "statistical week"), required=True),
    "count": kinds.Field(kinds.amount, ("share", "proportion", "weekly point goal"), required=True),
}
_YEARLY = {
    "year": kinds.Field(kinds.year, ("brood year",), required=True),
    "spawners": kinds.Field(kinds.amount, ("escapement", "weir count")),
}


def season_counts(data: Data, latest: bool = False) -> tuple[pd.DataFrame, pd.DataFrame]:
    if (counts := data.counts()).empty:
        raise data.missing("counts")
    return data.of_season(counts, latest)


def run_timing(data: Data) -> _run_timing.RunTiming:
    return _run_timing.run_timing(*season_counts(data))


def passage(data: Data, *, fill: str = "smooth", refill: bool = False, seed: int = SEED) -> _passage.Passage:
    return _passage.passage(season_counts(data)[0], fill=fill, refill=refill, seed=seed)


def projection(data: Data, *, through: str | None = None, goal: Interval | None = None) -> _projection.Projection:
    counts, earlier = season_counts(data, latest=True)
    return _projection.projection(_until(counts, through), earlier, goal=goal or _goal(data))


def escapement(
    data: Data,
    *,
    weir_count: int | None = None,
    mortalities: int | None = None,
    egg_takes: int | None = None,
    mortality: Share | None = None,
    goal: Interval | None = None,
    seed: int = SEED,
) -> _escapement.Escapement:
    weir: Estimate | int | None = weir_count
    if weir is None and len(counts := data.counts()):
        weir = _passage.passage(data.of_season(counts)[0], seed=seed)
    marks: Estimate | None = None
    fish = data.table("captures") if not data.files else pd.DataFrame()
    if data.unread() or (len(fish) and ((fish["applied"] != "") | (fish["tag_applied"] != "")).any()):
        try:
            marks = mark_recapture.petersen(data, mortality=mortality)
        except (NotEstimable, BadInput) as error:
            if data.files or weir is None:
                raise
            data.warnings.append(f"There is no mark-recapture estimate: {error}")
    removed = {"mortality": 0, "egg take": 0}
    with contextlib.suppress(BadInput):  # None of this species or season were handled.
        if len(fish):
            fish = data.of_season(data.of_species(fish))[0]
            if marks and marks.estimate and weir is None:
                fish = fish[fish["seen"] == ""]  # Marked fish that died are out of the estimate already.
            removed |= fish.groupby("fate")["number"].sum().to_dict()
    return _escapement.escapement(
        weir,
        marks,
        mortalities=removed["mortality"] if mortalities is None else mortalities,
        egg_takes=removed["egg take"] if egg_takes is None else egg_takes,
        goal=goal or _goal(data),
    )


def goals(
    data: Data, *, goal: Interval | None = None, point: float | None = None, through: str | None = None
) -> _goals.Goals:
    if not (goal := goal or _goal(data)):
        raise BadInput("There is no goal. Give one like --goal 38000-86000, or set [goal] in study.toml.")
    counts, now = data.counts(), None
    timing = data.one(lambda path, picks: rows.read(path, "weekly timing", picks, _WEEKLY))
    years = pd.concat(
        [
            data.table("runs").rename(columns={"escapement": "spawners"}) if not data.files else None,
            data.table("broods"),
        ]
    )
    if (listed := data.one(lambda path, picks: rows.read(path, "escapements", picks, _YEARLY))) is not None:
        years = listed
    if len(counts):
        now, earlier = data.of_season(counts, latest=True)
        now = _until(now, through)
        past, left_out = whole_seasons(earlier) if timing is None else ({}, [])
        if past:
            timing = _goals.weekly_timing(past.values())
            data.warnings += left_out
            totals = pd.DataFrame(
                [(year, best_known(days).sum()) for year, days in past.items()], columns=["year", "spawners"]
            )
            years = pd.concat([years, totals])
    years = years.dropna(subset="spawners").drop_duplicates("year").astype({"year": int, "spawners": float})
    data.finish()
    return _goals.goals(goal, point=point, timing=timing, counts=now, escapements=years if len(years) else None)


def _goal(data: Data) -> Interval | None:
    """The study's goal is for its main species."""
    study = data.study
    return study.goal if study and data.chosen.get("species") in (None, "", study.main_species) else None


def _until(counts: pd.DataFrame, through: str | None) -> pd.DataFrame:
    if through is None:
        return counts
    try:
        return counts[
            counts["date"] <= kinds.day(through if len(through) > 5 else f"{counts['date'].min().year}-{through}")
        ]
    except ValueError as error:
        raise BadInput(f'--through "{through}" {error}.') from None
