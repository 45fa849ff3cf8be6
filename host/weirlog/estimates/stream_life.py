"""Mean stream life of fish whose entry and death each fell at some time between two tracking visits.

A fish's likelihood is a sum over the half days on which it may have entered, of three chances: that it entered then,
that the visits until it was found missed it, and that its life then ended between its last live signal and its first
dead one, or after the last if there was none. Lives have a gamma distribution, whose fitted mean hardly depends on that
shape being right. The timing of the run is fitted too, since it says whether a fish found late had been missed, and
how long those of the first visit had been there.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from .inference import Array
from .spawning_stays import Misses, Stay, misses

_STEP = 0.5  # Days.
_LONGEST_LEAD = 45  # Days before the first visit at which a fish may have entered.
_USUAL_GAP = 7  # Days between visits, where there was only one.
_LEAST_SPAN = 0.25  # Days within which a death is placed, however well it was heard.
_MOST_PIECES = 8  # In the timing of the run.
_UNSEEN_TIMING = 0.012  # Of the days between visits: the error, common to all fish, of taking those pieces as straight.
_AGES = np.r_[0, np.geomspace(0.1, 1000, 600)]
_NUDGE = 1e-4

# The parameters are the logs of mean life, of its CV and of how steeply the run rose to the first visit, and then the
# other weights of `_timing`. Each has a loose normal prior, as (mean, SD), which settles what the fish leave open.
_PRIORS = ((np.log(12), 3), (np.log(0.3), 0.8), (0, 1.2))
_OTHER_PRIORS = (0, 2)


@dataclass(frozen=True, eq=False)
class StreamLife:
    mean: float
    se: float
    median: float
    entered: Array  # For each fish, the mean of the times at which it may have.


def stream_life(stays: list[Stay]) -> StreamLife:
    """The SE is from the likelihood's curvature, and from what one SE more of missed fish would change."""
    missed = misses(stays)
    model = _Model(stays, missed)
    best = model.fit()
    slope = model.cost(best)[1]
    covariance = model.covariance(best)[0]
    missing_more = _Model(stays, replace(missed, inside=missed.inside + missed.inside_se))
    shift = covariance @ (missing_more.cost(best)[1] - slope)
    mean, cv = np.exp(best[:2])
    return StreamLife(
        mean=float(mean),
        se=float(mean * np.sqrt(covariance[0] + shift**2 + (_UNSEEN_TIMING * model.gap / mean) ** 2)),
        median=float(special.gammaincinv(cv**-2, 0.5) * mean * cv**2),
        entered=model.entered(best),
    )


@dataclass(frozen=True, eq=False)
class _Times:
    """Times at which a fish may have entered, for all the fish end to end."""

    fish: np.ndarray
    when: Array
    weight: Array
    timing: Array

    def total(self, values: Array) -> Array:
        return np.bincount(self.fish, values).astype(float)

    def share(self, values: Array) -> Array:
        return values / self.total(values)[self.fish]


class _Model:
    def __init__(self, stays: list[Stay], missed: Misses) -> None:
        gaps = np.concatenate([np.diff(stay.visits) for stay in stays])
        self.gap = max(float(np.median(gaps)), 2) if len(gaps) else _USUAL_GAP
        self._span = max((stay.found - stay.visits[0] for stay in stays if not stay.heard_entering), default=0)
        self._missed = missed
        self._own = self._times(stays, [self._given_its_fixes(stay) for stay in stays])
        self._any = self._times(stays, [self._given_it_was_found(stay) for stay in stays])
        alive, dead = np.array([(stay.alive_until, stay.dead_by) for stay in stays]).T
        widen = np.maximum(_LEAST_SPAN - (dead - alive), 0) / 2
        self._ages = np.array([alive - widen, dead + widen])[:, self._own.fish] - self._own.when
        others = [_OTHER_PRIORS] * (self._own.timing.shape[1] - 1)
        self._prior_mean, self._prior_sd = np.array([*_PRIORS, *others]).T

    def fit(self) -> Array:
        start = self._prior_mean.copy()
        start[1] = np.log(0.5)  # Lives so varied that no fish is out of reach.
        bounds = [np.log([0.2, 400]), np.log([0.02, 2])] + [np.array([-12, 12])] * (len(start) - 2)
        return optimize.minimize(self.cost, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-7).x

    def covariance(self, best: Array) -> Array:
        """No parameter is known less well than the loosest prior knows it."""
        slope, step = self.cost(best)[1], 0.002
        curvature = np.array([self.cost(best + nudge)[1] - slope for nudge in step * np.eye(len(best))]) / step
        sizes, shapes = np.linalg.eigh((curvature + curvature.T) / 2)
        return shapes / np.maximum(sizes, self._prior_sd.max() ** -2) @ shapes.T

    def cost(self, parameters: Array) -> tuple[float, Array]:
        """Minus the log of likelihood times prior, and its slope."""
        own, any_time = self._entry(self._own, parameters), self._entry(self._any, parameters)
        life = self._life(parameters[:2])
        of_fish = self._own.total(own * life)
        share = own * life / of_fish[self._own.fish]
        by_life = [share @ (self._life(parameters[:2] + nudge) / life - 1) / _NUDGE for nudge in _NUDGE * np.eye(2)]
        by_timing = share @ self._own.timing - self._any.share(any_time) @ self._any.timing
        by_timing[0] *= np.exp(parameters[2])
        off = (parameters - self._prior_mean) / self._prior_sd
        log_likelihood = np.log(of_fish / self._any.total(any_time)).sum()
        return off @ off / 2 - log_likelihood, off / self._prior_sd - np.r_[by_life, by_timing]

    def entered(self, parameters: Array) -> Array:
        share = self._own.share(self._entry(self._own, parameters) * self._life(parameters[:2]))
        return self._own.total(share * self._own.when)

    def _entry(self, times: _Times, parameters: Array) -> Array:
        log_rate = times.timing @ np.r_[np.exp(parameters[2]), parameters[3:]]
        return times.weight * np.exp(np.clip(log_rate, -200, 200))

    def _life(self, parameters: Array) -> Array:
        """The chance of dying when each fish did. It is never quite nothing, so that one odd fish cannot rule."""
        mean, cv = np.exp(parameters)
        at_least, at_most = np.interp(self._ages, _AGES, special.gammaincc(cv**-2, _AGES / (mean * cv**2)))
        return at_least - at_most + 1e-12

    def _given_its_fixes(self, stay: Stay) -> tuple[Array, Array]:
        if stay.heard_entering:
            return np.array([stay.found]), np.ones(1)
        when, days = _steps(stay, stay.outside_until, stay.found)
        missed = np.searchsorted(stay.visits, stay.found) - np.searchsorted(stay.visits, when)
        weight = days * min(self._missed.inside / self._missed.outside, 1) ** missed
        likely = weight > 1e-5 * weight.max()
        return when[likely], weight[likely]

    def _given_it_was_found(self, stay: Stay) -> tuple[Array, Array]:
        """Only fish that were found in time are here at all, which favours early ones."""
        if stay.heard_entering:
            return np.array([stay.found]), np.ones(1)
        end = max(stay.visits[0] + self._span, stay.found)
        when, days = _steps(stay, stay.released, end)
        chances = np.searchsorted(stay.visits, end + 1) - np.searchsorted(stay.visits, when)
        return when, days * (1 - self._missed.inside ** np.maximum(chances, 1))

    def _times(self, stays: list[Stay], each: list[tuple[Array, Array]]) -> _Times:
        fish = np.repeat(np.arange(len(stays)), [len(when) for when, _ in each])
        when, weight = (np.concatenate(part) for part in zip(*each, strict=True))
        first_visit = np.array([stay.visits.min(initial=stay.found + self._span) for stay in stays])
        released = np.array([stay.released for stay in stays])
        timing = self._timing(when - first_visit[fish], when - released[fish])
        timing[np.array([stay.heard_entering for stay in stays])[fish]] = 0
        return _Times(fish, when, weight, timing)

    def _timing(self, since_first_visit: Array, since_release: Array) -> Array:
        """The columns whose weighted sum is the log of the rate of entry.

        It rises as half a bell to the first visit, and runs in straight pieces from there. It may also depend on the
        time since release, as when fish are tagged at the stream's mouth.
        """
        piece = max(self.gap, self._span / _MOST_PIECES)
        pieces = np.clip(since_first_visit[:, None] / piece - np.arange(np.ceil(self._span / piece)), 0, 1)
        lead = np.minimum(since_first_visit, 0) / self.gap
        return np.c_[-(lead**2), since_first_visit > 0, np.log(np.clip(since_release, 0.5, 30) / 30), pieces]


def _steps(stay: Stay, start: float, end: float) -> tuple[Array, Array]:
    """The middle and the length of each step. None lies across a visit."""
    start = min(max(start, min(stay.visits[0], end) - _LONGEST_LEAD), end - 0.01)
    edges = np.union1d(np.r_[start, np.arange(end, start, -_STEP)], np.clip(stay.visits, start, end))
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)
