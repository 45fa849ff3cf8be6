"""The stock-assessment estimates, from whatever the sources hold."""

import contextlib

import pandas as pd

from ..errors import BadInput
from ..estimates import ages as _ages
from ..estimates import broods as _broods
from ..estimates import harvest as _harvest
from ..estimates import stock_recruit as _stock_recruit
from ..estimates import surveys as _surveys
from ..estimates.result import SEED, NotEstimable
from ..estimates.seasons import best_known, every_day
from ..readers import summaries
from . import counts, telemetry
from .data import Data


def age_composition(data: Data, *, least: int | None = None) -> _ages.AgeComposition:
    if (strata := data.one(summaries.ages_by_stratum)) is not None:
        return _ages.age_composition(strata, year=data.picks.year, least=least or 2)
    readings = data.table("ages") if data.view or len(data.files) > 1 else None
    fish = data.need("captures")
    # Fish are aged whatever their size, so jacks are in unless a stage is picked.
    data.chosen["stage"] = "all" if set(fish["stage"]) != {"smolt"} else "smolt"
    fish = data.of_species(fish, usual=(data.study.main_species, "adult") if data.study else None)
    fish = _join_ages(data, fish, readings) if readings is not None else fish
    if fish["age"].isna().all():
        raise NotEstimable("No fish has an age yet. Import the scale readings with `weirlog import PROJECT ages FILE`.")
    fish = fish[fish["age"].notna() | (fish["card"] != "")] if data.view else fish
    fish = fish.loc[fish.index.repeat(fish["number"].astype(int))].reset_index(drop=True).astype({"length": float})
    if data.view or data.picks.year:
        fish = data.of_season(fish)[0]
    daily = None
    with contextlib.suppress(BadInput) if not data.unread() else contextlib.nullcontext():
        if len(counted := data.counts()):
            fish = data.of_season(fish)[0]
            days = every_day(data.of_season(counted)[0])
            daily = days.assign(count=best_known(days))
    return _ages.age_sex_length(fish, daily, least=least or 5)


def _join_ages(data: Data, fish: pd.DataFrame, readings: pd.DataFrame) -> pd.DataFrame:
    """By scale card and number, and by year too where the reading gives one."""
    sampled = fish[fish["card"] != ""]
    where: dict[tuple[str, str], list[int]] = {}
    for at, card, scale in zip(sampled.index, sampled["card"], sampled["scale"], strict=True):
        where.setdefault((card, scale), []).append(at)
    fish, unmatched, repeated = fish.astype({"age": object}), 0, 0
    for reading in readings.itertuples():
        found = [
            at
            for at in where.get((reading.card, reading.scale), ())
            if pd.isna(reading.year) or fish.at[at, "date"].year == reading.year
        ]
        if len(found) == 1:
            fish.at[found[0], "age"] = reading.age
        unmatched, repeated = unmatched + (not found), repeated + (len(found) > 1)
    if unmatched:
        data.warnings.append(f"{unmatched} scale readings match no capture of this species, and are left out.")
    if repeated:
        data.warnings.append(
            f"{repeated} scale readings match several captures, and are left out. Give them a year column."
        )
    return fish


def surveys(
    data: Data, *, schedule: str | None = None, expansion: float | None = None, stream_life: float | None = None
) -> _surveys.Surveys:
    study = data.study
    table = data.of_species(data.need("surveys"), usual=(study.main_species, "adult") if study else None)
    years, year = table["date"].dt.year.unique(), data.year(table["date"].dt.year)
    days = table["date"].dt.strftime("%m-%d")
    # A table of years by dates is its own schedule.
    own = sorted(days.unique()) if len(years) > 1 and (days.value_counts() == len(years)).all() else []
    return _surveys.surveys(
        table,
        year,
        schedule=schedule.replace(" ", "").split(",") if schedule else (study and study.schedule) or own,
        expansion=expansion if expansion is not None else study.expansion if study else None,
        stream_life=stream_life
        if stream_life is not None
        else (study and study.stream_life) or telemetry.stream_life(data),
    )


def peak_survey(data: Data) -> _surveys.PeakSurvey:
    return _surveys.peak_survey(data.need("peaks").astype({"escapement": float}), data.picks.year)


def harvest(data: Data, *, escapement: float | None = None, escapement_se: float = 0) -> _harvest.Harvest:
    interviews = data.of_season(data.need("harvest"))[0]
    if escapement is None:
        escapement, escapement_se = _escapement(data)
    return _harvest.harvest(interviews, escapement=escapement, escapement_se=escapement_se)


def hatchery(data: Data, *, totals: tuple[int, int] | None = None, run: float | None = None) -> _harvest.Hatchery:
    table = pd.DataFrame([totals], columns=["marked", "read"]) if totals else data.need("otoliths")
    if "date" in table and table["date"].notna().all():
        table = data.of_season(table)[0]
    run_se = 0.0
    if run is None and data.view:
        run, run_se = _escapement(data)
        with contextlib.suppress(BadInput, NotEstimable):
            whole = harvest(data, escapement=run, escapement_se=run_se)
            run, run_se = whole.total_run, whole.total_run_se or 0
    return _harvest.hatchery(table, run=run, run_se=run_se)


def brood_table(data: Data, *, harvest_rate: float | None = None) -> _broods.BroodTable:
    runs = data.need("runs")
    return _broods.brood_table(runs if harvest_rate is None else runs.assign(harvest_rate=harvest_rate))


def stock_recruit(
    data: Data, *, model: str | None = "ricker", replicates: int = 1000, seed: int = SEED
) -> _stock_recruit.StockRecruit:
    """With no `model` it is Ricker's, with AR(1) errors if they fit better."""
    if (broods := data.table("broods")).empty:
        if (runs := data.table("runs")).empty:
            raise data.missing("brood table")
        rebuilt = _broods.brood_table(runs)
        broods = rebuilt.broods
        data.warnings += rebuilt.warnings
    if model is None:
        p = _stock_recruit.stock_recruit(broods, model="linear").models.set_index("model")["p"]
        model = "ricker-ar1" if p["ricker-ar1"] < 0.05 else "ricker"
    return _stock_recruit.stock_recruit(broods, model=model, replicates=replicates, seed=seed)


def _escapement(data: Data) -> tuple[float | None, float]:
    """The project's own escapement and its standard error, if it has one."""
    with contextlib.suppress(BadInput, NotEstimable):
        if data.view:
            own = data.project_only()
            own.chosen["species"] = data.view.study.main_species
            result = counts.escapement(own)
            return result.estimate, result.se or 0
    return None, 0
