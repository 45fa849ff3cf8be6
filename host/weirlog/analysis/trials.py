"""A smolt trap's strata from tables: its weeks as they stand, or its daily catch with its efficiency trials."""

import pandas as pd

from .. import words
from ..errors import BadInput
from ..estimates.trap import is_in_sequence
from ..meanings import OfCounts
from ..questions import Ask, Question, which
from ..readers.records import reader
from ..words import some
from . import outages
from .tables import Tables

_FIGURES = ["unmarked", "marked", "recaptured"]
_EFFORT = ["days_fished", "hours_fished", "share_fished"]
_BUSY = 100  # Smolts in a day.
_BEFORE = pd.Timedelta(days=14)  # By which a trial may come before the first catch.


def strata(tables: Tables) -> pd.DataFrame | None:
    """`week`, `unmarked`, `marked` and `recaptured`; none if no file has trials."""
    if not (files := tables.sources.read(reader("trials"))):
        return None
    table = pd.concat(files.values(), ignore_index=True).astype(dict.fromkeys(_FIGURES, float))
    if table["week"].notna().any():
        return _weeks(tables, tables.choice.of_species(table))
    table = _on_their_release_days(tables, table.assign(date=pd.to_datetime(table["date"])))
    if tables.sources.unread() or table["unmarked"].isna().all():
        catch = _catch(tables)
        table = _of_the_catch(tables, table)
    else:
        table = _one_season(tables, tables.choice.of_species(table))
        catch = table.groupby("date")["unmarked"].sum(min_count=1)
    days = catch.dropna().index
    return _by_trial(tables, catch, table[table["date"].between(days.min() - _BEFORE, days.max())])


def _weeks(tables: Tables, table: pd.DataFrame) -> pd.DataFrame:
    """A winter's weeks run into a second year, so a year is asked for only where a week recurs."""
    if table["year"].notna().any() and (tables.year or table["week"].duplicated().any()):
        table = tables.one_year(table)
    table = (
        table.reindex(columns=["week", *_FIGURES, *_EFFORT, "first_day", "last_day"]).set_index("week").astype(float)
    )
    if table.index.duplicated().any():
        tables.warn("A week has several rows, and they are added up.")
        weeks = table.groupby("week", sort=False)
        table = weeks.first().assign(**weeks[_FIGURES].sum(min_count=1))
    table = table.reset_index()
    if table["first_day"].notna().all() and len(table) > 1:
        table = outages.with_gaps_between_dates(table.sort_values("first_day", ignore_index=True))
    elif not is_in_sequence(table):
        tables.sources.notes.append("The weeks' names give no order, so they are taken to follow on with none missing.")
    if (share := outages.share_fished(table)).lt(1).any():
        table = outages.with_days_not_fished(table.assign(share=share))
    return table[[name for name in ("week", *_FIGURES, "days") if name in table]]


def _on_their_release_days(tables: Tables, table: pd.DataFrame) -> pd.DataFrame:
    """Recaptures that name their trial belong to it, whenever they were caught."""
    released = table[(table["marked"] > 0) & (table["trial"] != "")].groupby("trial")["date"].min()
    if released.empty or table["unmarked"].notna().any():
        return table
    days = table["trial"].map(released)
    if (strays := table[days.isna() & (table["trial"] != "") & (table["recaptured"] > 0)])["recaptured"].sum():
        tables.warn(f"Recaptures of trials that have no release are left out: {some(sorted(set(strays['trial'])))}.")
    return table.assign(date=days.where(table["marked"] == 0).fillna(table["date"])).drop(strays.index)


def _catch(tables: Tables) -> pd.Series:
    tables.sources.read_as("counts", "smolts caught")
    if tables.sources.counts().empty:
        raise tables.missing("catch of smolts to go with its trials")
    _ask_of_stages(tables)
    tables.choice.stage = "smolt"
    season = tables.counts(OfCounts()).season
    return season.set_index("date")[["count", "estimated"]].sum(axis=1, min_count=1)


def _of_the_catch(tables: Tables, trials: pd.DataFrame) -> pd.DataFrame:
    """A trap catches each species at a rate of its own."""
    named = sorted(set(trials["species"]) - {""})
    if not tables.choice.species and len(named) > 1:
        raise BadInput(which("The trials are of several species, and the catch names none.", "species", named))
    return trials[trials["species"].isin(["", tables.choice.species]) | (not tables.choice.species)]


def _ask_of_stages(tables: Tables) -> None:
    """A trap's catch of fry and parr may be wanted with its smolts, or not."""
    wanted, names = tables.sources.species, tables.sources.counts()["species"].unique()
    young = [words.other_stage(name) for name in names if name.startswith(wanted) and name != wanted]
    if (young := sorted(set(young) - {"", "kelt"})) and not tables.choice.stage_picked():
        reason = f"The catch has {' and '.join(young)} beside any smolts."
        smolts = Ask("stage", "smolt")
        if headings := list(tables.sources.headings_of("stage")):
            advice = "Expand the smolts alone with {}, or all of them with {}."
            raise BadInput(Question(reason, advice, smolts, Ask("ignore", headings[0])))
        raise BadInput(Question(reason, "Expand the smolts alone with {}.", smolts))


def _one_season(tables: Tables, table: pd.DataFrame) -> pd.DataFrame:
    if table["date"].max() - table["date"].min() < pd.Timedelta(days=365):
        return table
    return table[table["date"].dt.year == tables.choice.one_year(table["date"].dt.year)]


def _by_trial(tables: Tables, catch: pd.Series, table: pd.DataFrame) -> pd.DataFrame:
    """A trial stands for the days from its release to the next. The first also stands for those before it."""
    releases = pd.DatetimeIndex(sorted(table.loc[table["marked"] > 0, "date"].unique()))
    if releases.empty:
        raise BadInput(f"{tables.sources.name} has no efficiency trial in the season of this catch.")

    def trial(days: pd.Index | pd.Series) -> pd.Index:
        return releases[(releases.searchsorted(days, "right") - 1).clip(0)].strftime("%Y-%m-%d")

    days = outages.every_day(catch.dropna())
    some_fish = days.where(days > 0)
    if len(
        empty := days.index[
            (catch.reindex(days.index) == 0) & (some_fish.ffill() >= _BUSY) & (some_fish.bfill() >= _BUSY)
        ]
    ):
        tables.warn(
            f"The catch of {some(list(empty.strftime('%Y-%m-%d')))} is 0 between busy days, and is taken as fished. "
            "If the trap was out, leave it blank."
        )
    if effort := [*tables.sources.headings_left_out("hours|effort"), *tables.sources.headings_of("hours_fished")]:
        tables.warn(f"{some(effort)} is not used: each day with a catch is taken as fished throughout.")
    trials = table.groupby(trial(table["date"]))[["marked", "recaptured"]].sum()
    rows = outages.stretches(days, pd.Series(trial(days.index), days.index))
    long_out = rows["unmarked"].isna() & (rows["days"] >= 7) & rows["week"].duplicated()
    rows["week"] = rows["week"].mask(long_out, rows["first_day"].dt.strftime("%Y-%m-%d"))
    rows = rows.join(rows[~rows["week"].duplicated()].join(trials, on="week")[list(trials)])
    before_the_catch = trials.drop(rows["week"], errors="ignore").rename_axis("week").reset_index()
    return pd.concat([before_the_catch, rows.drop(columns="first_day")], ignore_index=True)
