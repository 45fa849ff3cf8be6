"""Jolly-Seber for an open population, with Schwarz's total for spawners (Conitz 2010)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from .histories import Stream, streams_of
from .inference import Array, Z
from .result import SEED, Estimate, Interval, NotEstimable

INTERVALS = ("log", "percentile")
_FEW = 10
_MOST_REPLICATES = 1_000_000


@dataclass(frozen=True, kw_only=True, eq=False)
class JollySeber(Estimate):
    interval: str
    percentile_ci: Interval | None
    left_out: float | None
    replicates: int
    failed_replicates: int
    seed: int
    streams: pd.DataFrame
    events: pd.DataFrame


class _Stream(NamedTuple):
    stream: str
    fish: int
    estimate: float
    se: float
    failed_replicates: int


class _Model:
    """Seber's estimators. Each statistic is (..., events), so one pass serves every replicate."""

    def __init__(self, statistics: Array) -> None:
        self.caught, self.marked, self.released, self.seen_again, self.missed = np.moveaxis(statistics, -2, 0)
        n, m, R, r, z = self.caught, self.marked, self.released, self.seen_again, self.missed
        self.at_large = m + (R + 1) * z / (r + 1)
        self.at_large[..., -1] = np.nan
        self.size = (n + 1) * self.at_large / (m + 1)
        self.size[..., 0] = np.nan
        self.survival = _next(self.at_large) / (self.at_large - m + R)
        self.recruits = _next(self.size) - self.survival * (self.size - n + R)

    def total(self) -> Array:
        entered = np.concatenate([self.size[..., 1:2], self.recruits[..., 1:-2]], -1)
        return (entered * _uplift(self.survival[..., :-2])).sum(-1)

    def left_out(self) -> Array:
        """Fish that the total omits, if the first and last events caught the same share as the others.

        It lets the first event's fish die at only half their rate, and has none enter in the last interval.
        """
        share = self.caught[..., 1:-1].sum(-1) / self.size[..., 1:-1].sum(-1)
        first, last = self.caught[..., 0] / share, self.caught[..., -1] / share
        survival = np.minimum(self.survival[..., :-2], 1)
        early = first * (1 - survival[..., 0] * _uplift(survival[..., 0]))
        usual = survival.mean(-1)
        stayed = usual * (self.size - self.caught + self.released)[..., -2]
        return early + (last - stayed) * _uplift(usual)

    def errors(self) -> tuple[Array, Array, Array]:
        """Standard errors of size, survival and recruits (Pollock and others 1990)."""
        n, m, R, M, N, phi = self.caught, self.marked, self.released, self.at_large, self.size, self.survival
        lost = 1 / self.seen_again - 1 / R
        after = M - m + R
        size = N * (N - n) * (after / M * lost + 1 / m - 1 / n)
        ahead = _next((M - m) * after / M**2 * lost)
        survival = phi**2 * (ahead + (M - m) / after * lost) + phi * (1 - phi) / after
        unmarked = (N - n) * (N - M) / N / m
        recruits = (
            self.recruits**2 * ahead
            + (M - m) / after * (phi * R * (N - M) / M) ** 2 * lost
            + (N - n) * (_next(N) - self.recruits) * (N - M) * (1 - phi) / N / after
            + _next(N * unmarked)
            + phi**2 * N * unmarked
        )
        return np.sqrt(size), np.sqrt(survival), np.sqrt(recruits)


def jolly_seber(
    histories: pd.DataFrame, *, replicates: int = 1000, seed: int = SEED, interval: str = "log"
) -> JollySeber:
    """Size, survival and recruits by event, and all the fish that ever entered.

    `histories` has `history` ("0110"), `count` (negative for fish not released at their last
    capture) and optionally `stream`; streams are estimated apart and summed. Assumes equal capture
    and survival within an event, and marks that are neither lost nor overlooked. Both intervals
    resample the histories: "percentile" is the report's; "log" is symmetric in the logarithm, and
    allows above for the fish that the total leaves out.
    """
    if interval not in INTERVALS or not 20 <= replicates <= _MOST_REPLICATES or seed < 0:
        raise NotEstimable(
            f"Give 20 to {_MOST_REPLICATES:,} replicates, a seed from 0, and a log or percentile interval."
        )
    random = np.random.default_rng(seed)
    events, streams, warnings = [], [], []
    totals, omitted, left_out = np.zeros(replicates), np.zeros(replicates), 0.0
    with np.errstate(all="ignore"):
        for stream in streams_of(histories):
            name, where, each, fish = stream.name, stream.where, _statistics(stream), stream.fish
            model = _Model(np.tensordot(fish, each, 1))
            if not model.total() > 0 or not np.isfinite(model.total()):
                raise NotEstimable(
                    f"{where}There are too few recaptures for a total, though the popan estimate gives one. "
                    + " ".join(_cautions(model, ""))
                )
            draws = random.multinomial(int(fish.sum()), fish / fish.sum(), replicates)
            again = _Model(np.tensordot(draws.astype(float), each, 1))
            resampled = again.total()
            totals, omitted = totals + resampled, omitted + again.left_out()
            left_out += float(model.left_out())
            finite = resampled[np.isfinite(resampled)]
            failed = replicates - len(finite)
            streams.append(_Stream(name, int(fish.sum()), float(model.total()), finite.std(ddof=1), failed))
            events.append(_events(model, name))
            warnings += _cautions(model, where)
    estimate, handled = sum(stream.estimate for stream in streams), sum(stream.fish for stream in streams)
    good = np.isfinite(totals) & (totals > 0)
    if failed := int(replicates - good.sum()):
        warnings.append(
            f"{failed:,} of {replicates:,} replicates gave no total. The interval leaves them out, so it is too narrow."
        )
    se = ci = percentile = None
    if good.sum() >= 10:
        se, (low, high) = float(totals[good].std(ddof=1)), np.quantile(totals[good], [0.025, 0.975])
        percentile = float(low), float(high)
        ci = percentile if interval == "percentile" else _log_interval(estimate, totals[good], left_out, omitted[good])
        ci = max(ci[0], handled), max(ci[1], handled)
    if estimate < handled:
        warnings.append(f"The total is too low: {handled:,} different fish were handled. The interval starts there.")
    if se and left_out > se / 2:
        warnings.append(
            f"The total is probably low, by about {left_out:,.0f} fish that died before the second event or entered "
            "before the last. The popan estimate counts them."
        )
    return JollySeber(
        method="jolly-seber",
        estimate=estimate,
        se=se,
        ci=ci,
        interval=interval,
        percentile_ci=percentile,
        left_out=max(left_out, 0) if np.isfinite(left_out) else None,
        replicates=replicates,
        failed_replicates=failed,
        seed=seed,
        streams=pd.DataFrame(streams),
        events=pd.DataFrame({key: np.concatenate([table[key] for table in events]) for key in events[0]}),
        warnings=tuple(warnings),
    )


def _log_interval(estimate: float, totals: Array, left_out: float, omitted: Array) -> Interval:
    def spread(values: Array) -> float:
        low, high = np.quantile(np.log(values[values > 0]), [0.1, 0.9])
        return float(np.exp(Z * (high - low) / (2 * special.ndtri(0.9))))  # From quantiles: a few replicates are wild.

    factor = spread(totals)
    low, high = estimate / factor, max(estimate * factor, float(np.quantile(totals, 0.975)))
    if left_out > 0:
        high = max(high, (estimate + left_out) * spread(totals + omitted))
    return low, high


def _statistics(stream: Stream) -> Array:
    """What one fish of each history adds to (n, m, R, r, z) at each event."""
    if stream.events < 3:
        raise NotEstimable(
            f"{stream.where}Jolly-Seber needs at least 3 sampling events, and there are {stream.events}. "
            "Use Petersen for two."
        )
    if not stream.recaptures.any():
        raise NotEstimable(f"{stream.where}There are no recaptures, so nothing can be estimated.")
    caught, before, later = stream.caught, stream.seen_before, stream.seen_later
    each = [caught, caught & before, caught & ~stream.kept, caught & later, ~caught & before & later]
    return np.stack(each, 1).astype(float)


def _events(model: _Model, stream: str) -> dict[str, np.ndarray]:
    count = len(model.caught)
    table = {"stream": np.full(count, stream, object), "event": np.arange(1, count + 1)}
    table |= {"caught": model.caught, "recaptured": model.marked, "released": model.released}
    for name, error in zip(("size", "survival", "recruits"), model.errors(), strict=True):
        for key, values in ((name, getattr(model, name)), (f"{name}_se", error)):
            table[key] = np.where(np.isfinite(values), values, np.nan)
    return table


def _cautions(model: _Model, where: str) -> list[str]:
    def events(chosen: np.ndarray, first: int) -> str:
        numbers = np.flatnonzero(chosen) + first
        word = "events" if len(numbers) > 1 else "event"
        return f"{word} {', '.join(map(str, numbers))}"

    thin = []  # What shows that too few marked fish were seen again.
    if (few := model.marked[1:] < _FEW).any():
        thin.append(f"Fewer than {_FEW} recaptures at {events(few, 2)}, so the estimates are rough and may be biased.")
    if (impossible := np.isfinite(model.survival) & (model.survival > 1 + 1e-9)).any():
        thin.append(
            f"Survival after {events(impossible, 1)} is estimated above 1, which is impossible, so the sizes beside "
            "it and the total are unreliable. The popan estimate keeps survival within its bounds."
        )
    cautions = [where + " ".join(thin)] if thin else []
    if (gone := model.seen_again[:-1] == 0).any():
        cautions.append(f"{where}No fish released at {events(gone, 1)} was seen again.")
    return cautions


def _next(values: Array) -> Array:
    return np.concatenate([values[..., 1:], np.full_like(values[..., :1], np.nan)], -1)


def _uplift(survival: Array) -> Array:
    """Entrants for each one alive at the interval's end, if they enter evenly: ln φ / (φ - 1)."""
    return 1 / special.exprel(np.log(survival))
