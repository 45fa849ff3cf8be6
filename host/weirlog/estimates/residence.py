"""How long tagged fish took to reach the spawning grounds, and how long they lived there."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from .inference import Array, t_quantile
from .result import Estimate, NotEstimable
from .spawning_stays import DAY, Stay, spawning_stays
from .stream_life import stream_life
from .tracks import Tracks

_ENDED_BY = {"travel": "arrived", "lake": "arrived", "stream_life": "died"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Residence(Estimate):
    """The headline is mean stream life, in days."""

    stages: pd.DataFrame
    fish: pd.DataFrame


def residence(tracks: Tracks) -> Residence:
    """Means and medians, in days. A fish last heard alive lasted at least that long.

    Travel runs from release, and lake time from the first lake detection, to entry into a spawning zone. Stream life
    runs from there to death. All are Kaplan and Meier's, with death midway between the last live signal and the next,
    unless fish were tracked there by a mobile receiver: then `stream_life` allows for the days between its visits.
    """
    stays = spawning_stays(tracks)
    if not stays:
        raise NotEstimable("No tagged fish has been heard in a spawning zone. Check [telemetry] zones in study.toml.")
    is_tracked = any(stay.heard[stay.visits >= stay.found].any() for stay in stays)
    fitted = stream_life(stays) if is_tracked else None
    fish = _fish(tracks, stays, fitted.entered if fitted else np.array([stay.found for stay in stays]))
    stages = {stage: _kaplan_meier(fish[stage], fish[ended]) for stage, ended in _ENDED_BY.items()}
    life = stages["stream_life"]
    mean = se = ci = None
    if life["ended"]:
        if fitted:
            life |= {"mean": fitted.mean, "se": fitted.se, "median": fitted.median}
        mean, se = float(life["mean"]), float(life["se"])
        factor = np.exp(t_quantile(max(life["ended"] - 1, 1)) * min(se / mean, 1)) if mean else 1
        ci = float(mean / factor), float(mean * factor)
    return Residence(
        method="residence",
        estimate=mean,
        se=se,
        ci=ci,
        stages=pd.DataFrame([{"stage": stage, **figures} for stage, figures in stages.items()]),
        fish=fish,
        warnings=tuple(_doubts(fish[fish["arrived"]], stays, is_tracked)),
    )


def _fish(tracks: Tracks, stays: list[Stay], entries: Array) -> pd.DataFrame:
    """Each fish's days. One that never arrived was on its way for as long as it was heard alive."""
    visits, names = tracks.visits, [stay.fish for stay in stays]
    alive = visits.groupby("fish")["alive_until"].max() / DAY
    died = (visits["mortality"] > 0) & (visits["last"] / DAY >= visits["fish"].map(alive))
    in_lake = visits["zone"].isin([zone.name for zone in tracks.zones if zone.kind == "lake"])
    until = pd.Series(entries, names).reindex(alive.index).fillna(alive)
    lake = until - visits["first"].where(in_lake).groupby(visits["fish"]).min() / DAY
    released = tracks.fish.set_index("fish")["released"].reindex(alive.index) / DAY
    fish = pd.DataFrame(
        {
            "travel": (until - released).clip(lower=0),
            "lake": lake.where(lake >= 0),
            "arrived": alive.index.isin(names),
            "stream_life": pd.Series(list(map(_days_lived, stays, entries)), names).reindex(alive.index),
            "died": died.groupby(visits["fish"]).any(),
        }
    )
    fish.loc[names, "died"] = [stay.dead_by < np.inf for stay in stays]
    return fish.rename_axis("fish").reset_index()


def _days_lived(stay: Stay, entered: float) -> float:
    alive = max(stay.alive_until, entered)
    return (alive if stay.dead_by == np.inf else (alive + stay.dead_by) / 2) - entered


def _doubts(arrived: pd.DataFrame, stays: list[Stay], is_tracked: bool) -> list[str]:
    if not arrived["died"].any():
        return ["No mortality signal has come from a spawning zone, so stream life is unknown."]
    if not is_tracked:
        if arrived.loc[arrived["stream_life"].idxmax(), "died"]:
            return []
        return ["The longest-lived fish was last heard alive, so mean stream life is a lower limit."]
    doubts = []
    if (early := sum(map(_was_there_already, stays))) > len(stays) / 2:
        doubts.append(
            f"{early} of {len(stays)} fish were already in a spawning zone when it was first tracked, so when they "
            "entered is little more than a guess."
        )
    if (unseen := sum(stay.alive_until < stay.found for stay in stays)) > len(stays) / 2:
        doubts.append(
            f"{unseen} of {len(stays)} fish were dead when first found in a spawning zone. The visits are too far "
            "apart to measure so short a life well."
        )
    if (living := int((~arrived["died"]).sum())) > len(stays) / 2:
        doubts.append(
            f"{living} of {len(stays)} fish were last heard alive, so mean stream life rests on the few that were "
            "heard dead. It is too long if the others fell silent because they died."
        )
    return doubts


def _was_there_already(stay: Stay) -> bool:
    """At the first visit, with no word of it since about one visit's time before."""
    if stay.heard_entering or stay.found > stay.visits[0]:
        return False
    return len(stay.visits) < 2 or stay.found - stay.outside_until > 1.5 * (stay.visits[1] - stay.visits[0])


def _kaplan_meier(days: pd.Series, ended: pd.Series) -> dict[str, float]:
    """The mean is the area under the curve to the longest time seen."""
    times, over = days.dropna().to_numpy(), ended[days.notna()].to_numpy(bool)
    if not over.any():
        return {"fish": len(times), "ended": 0, "mean": np.nan, "se": np.nan, "median": np.nan}
    moments, ends = np.unique(times[over], return_counts=True)
    at_risk = (times >= moments[:, None]).sum(1)
    surviving = stats.ecdf(stats.CensoredData.right_censored(times, ~over)).sf.evaluate(moments)
    beyond = (surviving * np.diff(np.r_[moments, times.max()]))[::-1].cumsum()[::-1]
    variance = (beyond**2 * ends / at_risk / np.maximum(at_risk - ends, 1)).sum()
    median = moments[surviving <= 0.5 + 1e-12].min() if surviving[-1] <= 0.5 + 1e-12 else np.nan
    return {
        "fish": len(times),
        "ended": int(over.sum()),
        "mean": moments[0] + beyond[0],
        "se": np.sqrt(variance),
        "median": median,
    }
