"""A season's passage, with missed days and hours filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..calendars import Calendar
from ..questions import Ask, Question
from .gap_errors import gap_errors
from .gap_filling import Linear, Smooth
from .result import SEED, Estimate, NotEstimable
from .seasons import every_day, still_passing
from .tails import tails

FILLS: dict[str, type[Smooth | Linear]] = {"smooth": Smooth, "linear": Linear}
CUT_OFF = "Fish were passing when counting began or ended. Those outside its dates are not included."
_MOST_MISSED = 0.4
_DRAWS = 4000
_LEAST_DAYS = 4


@dataclass(frozen=True, kw_only=True, eq=False)
class Passage(Estimate):
    counted: int
    expanded: float
    agency_estimated: float
    filled: float | None
    days_missed: float
    fill: str
    days: pd.DataFrame
    # With the tails: the fish before the first counted day and after the last, and the seasons that they are from.
    before: float | None = None
    after: float | None = None
    seasons: int | None = None


def passage(
    counts: pd.DataFrame,
    *,
    fill: str = "smooth",
    refill: bool = False,
    seed: int = SEED,
    earlier: pd.DataFrame | None = None,
    calendar: Calendar | None = None,
) -> Passage:
    """Fish counted, plus those that passed unseen between the first counted day and the last.

    `counts` has `date` and `count`, and may have `coverage` (the share of the day counted),
    `expansion` with its `variance` (for part-hour counts) and `estimated` (an agency's figure, used
    as it is unless `refill`). The interval comes from the same rule's errors on counted days of this
    season, so it assumes that fish pass in an outage as they do at other times.

    With `earlier`, the `date` and `count` of other seasons, the estimate and its interval include
    the tails: the fish before the first counted day and after the last.
    """
    if fill not in FILLS or seed < 0:
        raise NotEstimable(f"Fill by {' or '.join(FILLS)}, with a seed from 0.")
    days = every_day(counts.assign(estimated=np.nan) if refill else counts)
    seen, agency = (days["count"] + days["expansion"]).to_numpy(), days["estimated"].to_numpy()
    coverage = days["coverage"].to_numpy()
    missed = np.where(np.isnan(agency), 1 - coverage, 0)
    usable = np.flatnonzero((coverage >= 0.5) & ~np.isnan(seen))
    random = np.random.default_rng(seed)
    filled = np.zeros(len(days))
    error = random.normal(0, np.sqrt(days["variance"].sum()), _DRAWS)
    for_a_peak = np.zeros(_DRAWS)
    warnings = []
    enough = len(usable) >= _LEAST_DAYS and missed.mean() <= _MOST_MISSED
    unsure = np.maximum(missed, (1 - coverage) * (agency > 0))  # An agency's guess is a guess too.
    if unsure.any() and enough:
        rates = (seen[usable] + np.nan_to_num(agency[usable])) / (1 - missed[usable])
        model = FILLS[fill](usable, rates)
        gaps = np.flatnonzero(unsure)
        # A part-counted day's own rate counts for the share that was counted.
        filled[gaps] = missed[gaps] * np.maximum(np.nan_to_num(seen[gaps]) + missed[gaps] * model.predict(gaps), 0)
        for run in np.split(gaps, np.flatnonzero(np.diff(gaps) > 1) + 1):
            guess = filled[run].sum() + np.nansum(agency[run].clip(0))
            usual, with_peak = gap_errors(model, rates, unsure[run].sum(), guess, _DRAWS, random)
            error += usual
            for_a_peak = np.maximum(for_a_peak, with_peak - usual)  # A run has one peak, however many gaps.
    unknown = filled.sum() + np.nansum(agency)
    estimate = np.nansum(seen) + unknown
    refused = unsure.any() and (not enough or unknown > _MOST_MISSED * estimate > 0)
    if refused:
        why = f"about {unknown / estimate:.0%} of the fish" if enough else f"{missed.sum():.3g} of {len(days)} days"
        warnings.append(
            f"No estimate: {why} were missed. That needs {_LEAST_DAYS} counted days and no more than 40% missed."
        )
    elif missed.any() and len(usable) < 30:
        warnings.append("Fewer than 30 days were counted, so the interval is approximate.")
    elif filled.sum() > 0.1 * estimate:
        warnings.append(f"{filled.sum() / estimate:.0%} of the total is filled in, and the interval is approximate.")
    if np.nansum(agency):
        reason = f"{np.nansum(agency):,.0f} fish are the agency's own estimates."
        warnings.append(Question(reason, "Use {} to make ours instead.", Ask("refill", True)))
    ends = None
    if earlier is not None and not refused:
        fish = np.nan_to_num(seen) + np.nan_to_num(agency) + filled
        ends = tails(every_day(days[["date"]].assign(count=fish)), earlier, calendar)
        estimate += ends.fish
        error += ends.errors(_DRAWS, random)
        warnings += ends.warnings
    elif earlier is None and (still_passing(seen[usable], estimate) or still_passing(seen[usable][::-1], estimate)):
        warnings.append(CUT_OFF)
    limits = np.quantile(error, 0.025), np.quantile(error + for_a_peak, 0.975)
    low, high = np.round(estimate + np.array(limits), 6)  # Or a gap with no fish could lie a rounding error outside.
    if not (days["count"] < 0).any():  # Unless fish go back down, those seen are the least there can be.
        low = max(low, days["count"].sum())
    return Passage(
        method="passage",
        estimate=None if refused else float(estimate),
        se=None if refused else float(error.std()),
        ci=None if refused else (float(min(low, estimate)), float(max(high, estimate))),
        counted=round(days["count"].sum()),
        expanded=float(days["expansion"].sum()),
        agency_estimated=float(np.nansum(agency)),
        filled=None if refused else float(filled.sum()),
        days_missed=float(missed.sum()),
        fill=fill,
        days=days[["date", "count", "coverage", "expansion", "estimated"]].assign(filled=0.0 if refused else filled),
        before=ends.before.fish if ends else None,
        after=ends.after.fish if ends else None,
        seasons=ends.seasons if ends else None,
        warnings=tuple(warnings),
    )


def with_known(result: Passage, on_days: Mapping[str, float], before: float) -> Passage:
    """The passage when a total tells how many fish passed `on_days`, and `before` the first, though not their counts.

    They take the place of what was filled in on days with no count. The interval keeps its width if any guess remains.
    """
    days = result.days
    known = days["date"].dt.strftime("%Y-%m-%d").map(on_days).astype(float)
    is_told = known.notna() & days["count"].isna()
    is_exact = (days["coverage"][~is_told] == 1).all() and not (result.expanded or result.agency_estimated)
    is_exact = is_exact and result.after is None
    days = days.assign(filled=days["filled"].mask(is_told, 0) + known.fillna(0))
    ends = (before or result.before or 0) + (result.after or 0)
    estimate = float(days[["count", "expansion", "estimated", "filled"]].sum().sum() + ends)
    told = replace(
        result, estimate=estimate, filled=float(days["filled"].sum()), days=days, before=before or result.before
    )
    if is_exact:  # Every other warning is of a guess.
        return replace(told, se=0.0, ci=(estimate, estimate), warnings=(CUT_OFF,) if CUT_OFF in told.warnings else ())
    if result.estimate is None or result.ci is None:
        return result
    low, high = (estimate + end - result.estimate for end in result.ci)
    return replace(told, ci=(float(max(low, min(result.counted + known.sum() + before, estimate))), high))
