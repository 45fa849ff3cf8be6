"""What became of each radio-tagged fish (Heinl and others 2008)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .proportions import proportion
from .result import Estimate, NotEstimable
from .tracks import Tracks, kilometres

FATES = SPAWNED, LAKE_SPAWNED, DIED, UNKNOWN = "spawned in stream", "spawned in lake", "died in lake", "unknown"
_SETTLED_FIXES, _SETTLED_DAYS, _SETTLED_KM = 4, 7, 0.2


@dataclass(frozen=True, kw_only=True, eq=False)
class Fates(Estimate):
    """The headline is the share that never spawned: the handling mortality of a Petersen estimate."""

    tracked: int
    lost: int
    detections: int
    set_aside: dict[str, int]
    fates: pd.DataFrame
    efficiency: pd.DataFrame
    fish: pd.DataFrame
    towers: tuple[str, ...]  # Sites with positions that are taken for fixed stations.
    hits: pd.DataFrame  # By tag and site.


def fates(tracks: Tracks, overruled: Mapping[str, str] | None = None) -> Fates:
    """A fish spawned in the stream if it was heard in a spawning zone, and in the lake if it settled
    at one spot there. Failing those it died if its last signal said so, and is otherwise unknown."""
    if tracks.fish.empty:
        raise NotEstimable("There are no tagged fish. Enter radio tags with their captures, or import a list of tags.")
    kinds = {zone.name: zone.kind for zone in tracks.zones}
    visits = dict(list(tracks.visits.assign(kind=tracks.visits["zone"].map(kinds)).groupby("fish")))
    rows, silenced = [], tracks.silenced()
    for name in tracks.fish["fish"]:
        fate, evidence = _judge(visits[name]) if name in visits else (UNKNOWN, _unheard(silenced.get(name, {})))
        if overruled and name in overruled:
            fate, evidence = overruled[name], f"Overruled by a correction; the detections say {fate}. {evidence}"
        rows.append((name, fate, len(visits.get(name, ())), evidence))
    fish = pd.DataFrame(rows, columns=["fish", "fate", "visits", "evidence"])
    numbers = {fate: int((fish["fate"] == fate).sum()) for fate in FATES}
    lost = numbers[DIED] + numbers[UNKNOWN]
    share, se, ci = proportion(lost, len(fish))
    warnings = []
    zoned = "spawning" in kinds.values()
    if not zoned:
        warnings.append("No spawning zone is set under [telemetry] in study.toml, so no fish can be seen to spawn.")
    elif len(nowhere := tracks.visits.loc[tracks.visits["zone"] == "", "site"].unique()):
        warnings.append(f"Some detections are in no zone of study.toml, from: {', '.join(nowhere)}.")
    if zoned and numbers[UNKNOWN]:
        warnings.append(f"Fish of unknown fate ({numbers[UNKNOWN]}) are counted as dead, as in the McDonald report.")
    return Fates(
        method="fates",
        estimate=share if zoned else None,
        se=se if zoned else None,
        ci=ci if zoned else None,
        tracked=len(fish),
        lost=lost,
        detections=int(tracks.hits["hits"].sum()),
        set_aside=tracks.set_aside(),
        fates=_shares("fate", [(fate, number, len(fish)) for fate, number in numbers.items()]).drop(columns="of"),
        efficiency=_efficiency(tracks),
        fish=fish,
        towers=tuple(tracks.towers),
        hits=tracks.by_tag_and_site(),
        warnings=tuple(warnings),
    )


def _unheard(set_aside: Mapping[str, int]) -> str:
    if not set_aside:
        return "Never heard after release."
    return f"Every hit was set aside: {', '.join(f'{rule} {number:,}' for rule, number in set_aside.items())}."


def _judge(visits: pd.DataFrame) -> tuple[str, str]:
    last = visits.loc[visits["last"].idxmax()]
    ending = f"Last heard at {last['zone'] or last['site']} on {last['day']}, "
    ending += "with the mortality signal." if last["mortality"] else "alive."
    if len(spawning := visits[visits["kind"] == "spawning"]):
        return SPAWNED, f"Entered {spawning['zone'].iloc[0]} on {spawning['day'].iloc[0]}. {ending}"
    if days := _settled(visits[(visits["kind"] == "lake") & visits["alive_until"].notna()]):
        return LAKE_SPAWNED, f"Alive at one spot in the lake for {days:.0f} days. {ending}"
    return DIED if last["mortality"] else UNKNOWN, ending


def _settled(alive: pd.DataFrame) -> float:
    """The days that a fish's last live fixes stayed at one spot, if they were enough to suggest spawning."""
    fixes = alive[alive["mobile"].astype(bool) & alive["latitude"].notna()]
    if len(fixes) < _SETTLED_FIXES:
        return 0
    near = kilometres(fixes, fixes["latitude"].iloc[-1], fixes["longitude"].iloc[-1]) <= _SETTLED_KM
    stay = fixes["first"].to_numpy()[np.logical_and.accumulate(near[::-1])[::-1]]
    days = float(stay[-1] - stay[0]) / 86400
    return days if len(stay) >= _SETTLED_FIXES and days >= _SETTLED_DAYS else 0


def _efficiency(tracks: Tracks) -> pd.DataFrame:
    """A fish heard in a higher zone must have passed each fixed station below it."""
    order = {zone.name: rank for rank, zone in enumerate(tracks.zones)}
    visits = tracks.visits.assign(rank=tracks.visits["zone"].map(order)).dropna(subset="rank")
    furthest, rows = visits.groupby("fish")["rank"].max(), []
    for (rank, site), heard in visits[~visits["mobile"].astype(bool)].groupby(["rank", "site"]):
        if len(passed := furthest.index[furthest > rank]):
            rows.append((site, int(passed.isin(heard["fish"]).sum()), len(passed)))
    return _shares("site", rows)


def _shares(name: str, counts: list[tuple[str, int, int]]) -> pd.DataFrame:
    rows = []
    for label, some, of in counts:
        share, se, (low, high) = proportion(some, of)
        rows.append((label, some, of, share, se, low, high))
    return pd.DataFrame(rows, columns=[name, "fish", "of", "proportion", "se", "low", "high"])
