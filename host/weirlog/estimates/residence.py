"""How long tagged fish took to reach the spawning grounds, and how long they lived there."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from .inference import Z
from .result import Estimate, NotEstimable
from .tracks import Tracks

_DAY = 86400
_STAGES = ("travel", "lake", "stream_life")


@dataclass(frozen=True, kw_only=True, eq=False)
class Residence(Estimate):
    """The headline is mean stream life, in days."""

    stages: pd.DataFrame
    fish: pd.DataFrame


def residence(tracks: Tracks) -> Residence:
    """Kaplan-Meier means and medians, in days. A fish last heard alive lasted at least that long.

    Travel runs from release, and lake time from the first lake detection, to the first in a
    spawning zone. Stream life runs from there to midway between the last live signal and the next.
    """
    kinds = {zone.name: zone.kind for zone in tracks.zones}
    released = tracks.fish.set_index("fish")["released"]
    rows = []
    for name, visits in tracks.visits.assign(kind=tracks.visits["zone"].map(kinds)).groupby("fish"):
        lake, entered = (visits.loc[visits["kind"] == kind, "first"].min() for kind in ("lake", "spawning"))
        arrived, alive = bool(np.isfinite(entered)), np.fmax(visits["alive_until"].max(), entered)
        until = entered if arrived else alive
        dead = visits[(visits["mortality"] > 0) & (visits["last"] >= alive)]
        end = (alive + max(dead["first"].min(), alive)) / 2 if len(dead) else alive
        in_lake = until - lake if until >= lake else np.nan
        rows.append(
            (name, (until - released[name]) / _DAY, in_lake / _DAY, arrived, (end - entered) / _DAY, len(dead) > 0)
        )
    fish = pd.DataFrame(rows, columns=["fish", "travel", "lake", "arrived", "stream_life", "died"])
    if not fish["arrived"].any():
        raise NotEstimable("No tagged fish has been heard in a spawning zone. Check [telemetry] zones in study.toml.")
    ended = {"travel": "arrived", "lake": "arrived", "stream_life": "died"}
    stages = pd.DataFrame([{"stage": stage, **_kaplan_meier(fish[stage], fish[ended[stage]])} for stage in _STAGES])
    life = stages.iloc[-1]
    mean, se = (float(life["mean"]), float(life["se"])) if life["ended"] else (None, None)
    warnings = []
    if mean is None:
        warnings.append("No mortality signal has come from a spawning zone, so stream life is unknown.")
    elif not fish.loc[fish["stream_life"].idxmax(), "died"]:
        warnings.append("The longest-lived fish was last heard alive, so mean stream life is a lower limit.")
    return Residence(
        method="residence",
        estimate=mean,
        se=se,
        ci=None if mean is None or se is None else (max(mean - Z * se, 0), mean + Z * se),
        stages=stages,
        fish=fish,
        warnings=tuple(warnings),
    )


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
