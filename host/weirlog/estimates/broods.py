"""A brood table, rebuilt from each year's run and its ages (Eggers and others 2009)."""

from dataclasses import dataclass

import pandas as pd

from .ages import AGE, total_age
from .result import NotEstimable, Result

_LEAST_SEEN = 0.5


@dataclass(frozen=True, kw_only=True, eq=False)
class BroodTable(Result):
    broods: pd.DataFrame
    runs: pd.DataFrame


def brood_table(runs: pd.DataFrame) -> BroodTable:
    """Recruits for each brood year.

    A row has `year`, `escapement`, and a column of samples or shares for each age. It may have
    `harvest`, and a `harvest_rate` in distant fisheries: run = (escapement + harvest) / (1 - rate).
    A brood with ages yet to return, or from before the records, is scaled up by those ages' mean
    share of the complete broods, provided that half of it has been seen. So is one that returned in
    a year whose harvest is blank, since that year's run is unknown.
    """
    table = runs.set_index("year").sort_index()
    ages = table[[name for name in table if AGE.fullmatch(name)]].astype(float).fillna(0)
    if ages.empty or not ages.to_numpy().any():
        raise NotEstimable('A brood table needs each year\'s ages, in columns named like "1.2" and "1.3".')
    warnings: list[str] = []
    harvest, rate = (_where_known(table, name, warnings) for name in ("harvest", "harvest_rate"))
    if (rate >= 1).any():
        raise NotEstimable(f"The harvest rate of {rate.idxmax()} must be under 1.")
    escapement = table["escapement"].astype(float)
    run = (escapement + harvest) / (1 - rate)
    shares = ages.div(ages.sum(axis=1).where(lambda sums: sums > 0), axis=0).loc[:, ages.any()]
    if len(unaged := shares.index[shares.isna().all(axis=1) & run.notna()]):
        warnings.append(f"No ages for {', '.join(map(str, unaged))}: the other years' mean is used.")
    by_age = shares.fillna(shares.mean()).T.groupby(total_age).sum().T.mul(run, axis=0)
    years = pd.RangeIndex(table.index.min() - by_age.columns.max(), table.index.max() + 1, name="year")
    returns = pd.DataFrame({age: by_age[age].reindex(years + age).to_numpy() for age in by_age}, years)
    complete = returns.dropna().loc[lambda rows: rows.sum(axis=1) > 0]
    if complete.empty:
        raise NotEstimable(
            f"No brood is complete yet: that takes {by_age.columns.max() - by_age.columns.min() + 1} years in a row."
        )
    seen = returns.notna() @ complete.div(complete.sum(axis=1), axis=0).mean()
    broods = pd.DataFrame(
        {
            "spawners": escapement.reindex(years),
            "recruits": returns.sum(axis=1) / seen.where(seen >= _LEAST_SEEN),
            "share_seen": seen,
            "prorated": returns.isna().any(axis=1) & (seen >= _LEAST_SEEN),
        }
    ).dropna(subset=["spawners", "recruits"], how="all")
    if broods["prorated"].any():
        warnings.append(f"Unfinished broods were prorated: {', '.join(map(str, broods.index[broods['prorated']]))}.")
    totals = pd.DataFrame({"escapement": escapement, "harvest": run - escapement, "run": run})
    return BroodTable(
        method="brood-table", broods=broods.reset_index(), runs=totals.reset_index(), warnings=tuple(warnings)
    )


def _where_known(table: pd.DataFrame, name: str, warnings: list[str]) -> pd.Series:
    figures = table.get(name, pd.Series(0, table.index)).astype(float)
    if figures.isna().all():
        warnings.append(f"The {name.replace('_', ' ')} is blank in every year, and is taken as none.")
        return figures.fillna(0)
    if len(blank := table.index[figures.isna() & table["escapement"].notna()]):
        warnings.append(
            f"The {name.replace('_', ' ')} of {', '.join(map(str, blank))} is not known, so neither is the run. "
            "Write 0 if there was none."
        )
    return figures
