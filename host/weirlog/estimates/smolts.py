"""Smolts past a trap that catches only some of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..questions import Ask, Question
from .inference import Array, log_normal, pool_thin, span_name
from .result import SEED, Estimate, NotEstimable
from .spoilt_trials import Suspect, suspects
from .trap import Trap, trap_of
from .trap_model import smooth

MODELS = AUTO, SMOOTH, STRATIFIED = "auto", "smooth", "stratified"
_FEW = 10
_LEAST_WEEKS = 3  # With a catch, for a curve.
_MOSTLY_ON_TIME = 1 / 3  # The share of recaptures that may come after their release's week.
_BUSY = 100  # Smolts in a week.


@dataclass(frozen=True, kw_only=True, eq=False)
class Smolts(Estimate):
    weeks: pd.DataFrame
    model: str
    marked_upstream: float = 0  # Smolts in the total that are in no week's.
    late_share: float = 0
    no_catch: tuple[str, ...] = ()
    no_trial: tuple[str, ...] = ()
    thin_trials: tuple[str, ...] = ()
    suspect_trials: tuple[str, ...] = ()
    dropped_trials: tuple[str, ...] = ()


def smolts(
    weeks: pd.DataFrame,
    *,
    model: str = AUTO,
    drop_trial: Sequence[object] = (),
    keep_trial: Sequence[object] = (),
    drop_catch: Sequence[object] = (),
    seed: int = SEED,
) -> Smolts:
    """From rows of `week`, `unmarked` (caught), `marked` (released upstream) and `recaptured`, or a table of strata.

    "stratified" is Carlson, Coggins and Swanton's (1998) sum over weeks. "smooth" fits curves to the
    run and the efficiency, so it estimates weeks with no catch and allows for travel time; it leaves
    out a trial that is grossly unlike the rest, unless that is kept. "auto" is the sum for a complete,
    well-sampled table. Assumes that marked smolts all pass the trap, and are caught as others are.
    """
    if model not in MODELS or seed < 0:
        raise NotEstimable(f"The model is {', '.join(MODELS)}, and a seed is from 0.")
    whole = trap_of(weeks)
    dropped, kept = _named(drop_trial, whole.trials, "drop_trial"), _named(keep_trial, whole.trials, "keep_trial")
    trap = whole.without(dropped, _named(drop_catch, whole.strata, "drop_catch"))
    if not trap.back.sum():
        raise NotEstimable("No marked smolt was recaptured, so the trap's efficiency is unknown.")
    if np.isnan(trap.catch).all():
        raise NotEstimable("No week has a catch.")
    doubted = [each for each in suspects(trap) if each.name not in kept]
    spoilt: list[str] = []
    if model == STRATIFIED or (model == AUTO and _sum_will_do(trap)):
        result = _stratified(trap)
    else:
        spoilt = [each.name for each in doubted if each.gross]
        trap = trap.without(spoilt, [])
        result = _smooth(trap, np.random.default_rng(seed))
    warnings = [*(_doubt(each, each.name in spoilt) for each in doubted), *_empty_weeks(trap), *result.warnings]
    if trap.back.sum() < _FEW:
        warnings.append(f"Only {trap.back.sum():.0f} recaptures: the estimate is rough and its interval approximate.")
    assert result.estimate is not None and result.ci
    upstream = whole.marked_upstream
    return replace(
        result,
        estimate=result.estimate + upstream,
        ci=(result.ci[0] + upstream, result.ci[1] + upstream),
        marked_upstream=upstream,
        late_share=trap.late,
        no_catch=tuple(trap.not_fished),
        suspect_trials=tuple(each.name for each in doubted),
        dropped_trials=(*dropped, *spoilt),
        warnings=tuple(warnings),
    )


def _named(given: Sequence[object], names: list[str], option: str) -> list[str]:
    """A week may be given as 41 where the table has "Week 41"."""
    found = []
    for each in map(str, [given] if isinstance(given, str | int) else given):
        alike = [name for name in names if each.lower() in (name.lower(), name.split()[-1])]
        if not alike:
            what = "catch" if option == "drop_catch" else "trial"
            ask = Ask(option, choices=tuple(dict.fromkeys(names)))
            raise NotEstimable(Question(f'No {what} is of week "{each}".', "Pick with {}.", ask))
        found.append(alike[0])
    return found


def _sum_will_do(trap: Trap) -> bool:
    table = trap.by_week().dropna()
    if len(table) < _LEAST_WEEKS and not trap.not_fished:
        return True
    well_sampled = (table["recaptured"] >= _FEW) | (table["unmarked"] == 0)
    return bool(well_sampled.all()) and not trap.not_fished and trap.late <= _MOSTLY_ON_TIME


def _stratified(trap: Trap) -> Smolts:
    """U = u (M + 1) / (m + 1), summed over weeks that are pooled to ten recaptures each."""
    weeks = trap.by_week()
    weeks = weeks[weeks["unmarked"].notna() | (weeks["marked"] > 0)].reset_index()
    groups = weeks.groupby(pool_thin(weeks["recaptured"], _FEW))
    table = groups[["unmarked", "marked", "recaptured"]].sum().round().astype(int)
    table.insert(0, "week", groups["week"].agg(lambda names: span_name(list(names))))
    caught, marked, back = (table[name].to_numpy(float) for name in ("unmarked", "marked", "recaptured"))
    passed = caught * (marked + 1) / (back + 1)
    variance = (marked + 1) * (caught + back + 1) * (marked - back) * caught / ((back + 1) ** 2 * (back + 2))
    estimate, se = float(passed.sum()), float(np.sqrt(variance.sum()))
    warnings = []
    if trap.not_fished:
        warnings.append(
            f"There is no catch for {_weeks(trap.not_fished)}, so any smolts that passed then are left out."
        )
    if len(table) < len(weeks):
        warnings.append(f"Weeks with fewer than {_FEW} recaptures were pooled, which assumes one efficiency for them.")
    if trap.late > _MOSTLY_ON_TIME:
        warnings.append(f"{trap.late:.0%} of the recaptures came after their release's week, and the sum ignores that.")
    return Smolts(
        method="smolts",
        model=STRATIFIED,
        estimate=estimate,
        se=se,
        ci=log_normal(estimate, se, caught.sum()),
        weeks=table.assign(efficiency=(back + 1) / (marked + 1), estimate=passed, se=np.sqrt(variance)),
        warnings=tuple(warnings),
    )


def _smooth(trap: Trap, random: np.random.Generator) -> Smolts:
    curves = smooth(trap, random)
    draws = np.where(trap.in_season, curves.smolts, 0)
    totals = draws.sum(1)
    estimate, se = _mean_and_se(totals)
    passed = np.median(draws, axis=0)
    passed *= estimate / passed.sum()
    table = trap.by_week()
    table["efficiency"] = pd.Series(np.median(curves.efficiency, axis=0)).groupby(trap.strata).mean()
    table["estimate"] = pd.Series(passed).groupby(trap.strata).sum()
    table["se"] = pd.DataFrame(draws.T).groupby(trap.strata).sum().T.quantile([0.1587, 0.8413]).diff().iloc[-1] / 2
    fished = table[table["unmarked"] > 0]
    no_trial = list(fished.index[fished["marked"] == 0])
    thin = list(fished.index[(fished["marked"] > 0) & (fished["recaptured"] < _FEW)])
    warnings = []
    if trap.not_fished:
        filled = passed[np.isnan(trap.catch)].sum()
        warnings.append(
            f"There is no catch for {_weeks(trap.not_fished)}. The {filled:,.0f} smolts that passed then, "
            f"{filled / estimate:.0%} of the total, are estimated from the run before and after."
        )
    lacks = [f"{_weeks(names)} ({why})" for names, why in ((no_trial, "no trial"), (thin, "few recaptures")) if names]
    if lacks:
        warnings.append(f"The trap's efficiency is borrowed from other weeks for {' and '.join(lacks)}.")
    low, high = np.quantile(totals, [0.025, 0.975])
    return Smolts(
        method="smolts",
        model=SMOOTH,
        estimate=estimate,
        se=se,
        ci=(float(low), float(high)),
        weeks=table.reset_index(),
        no_trial=tuple(no_trial),
        thin_trials=tuple(thin),
        warnings=tuple(warnings),
    )


def _mean_and_se(totals: Array) -> tuple[float, float]:
    """Of the log-normal that has their quantiles, since a few draws are wild."""
    below, middle, above = np.quantile(totals, [0.1587, 0.5, 0.8413])
    variance = (np.log(above / below) / 2) ** 2
    return float(min(middle * np.exp(variance / 2), above)), float(above - below) / 2


def _doubt(trial: Suspect, left_out: bool) -> str:
    if left_out:
        return Question(f"{trial.reason} It is left out.", "If it was sound, give {}.", Ask("keep_trial", trial.name))
    return Question(f"{trial.reason} It is used.", "If it was spoilt, give {}.", Ask("drop_trial", trial.name))


def _empty_weeks(trap: Trap) -> list[str]:
    """A catch of 0 between two busy weeks is likelier to mean that the trap was out."""
    catch = trap.by_week()["unmarked"]
    some = catch.where(catch > 0)
    empty = catch.index[(catch == 0) & (some.ffill() >= _BUSY) & (some.bfill() >= _BUSY)]
    reason = "Week {} has a catch of 0 between busy weeks, and is taken as fished."
    return [Question(reason.format(week), "If the trap was out, give {}.", Ask("drop_catch", week)) for week in empty]


def _weeks(names: list[str]) -> str:
    return f"week{'s' if len(names) > 1 else ''} {', '.join(names)}"
