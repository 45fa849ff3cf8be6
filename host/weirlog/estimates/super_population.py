"""The likelihood of one stream's capture histories (Schwarz and Arnason 1996).

A history's chance depends on its first event, its last, whether the fish was then released, and the
events between at which it was caught. Those tallies are taken as Poisson counts. Each function
takes rows of parameters, so that one pass gives every slope.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from . import scoring
from .histories import Stream
from .inference import Array

SURVIVALS = CONSTANT, VARYING, BY_AGE = "constant", "varying", "by-age"
CAPTURES = CONSTANT, VARYING

_ENTRY_TIMES = (np.arange(4) + 0.5) / 4  # As shares of the interval in which a fish entered.


class _Usual(NamedTuple):
    """Where the penalty holds a parameter that the histories say little of, and how loosely."""

    centre: float
    spread: float


_USUAL_CAPTURE = 0.2
_ARRIVALS_SPREAD = 5.0
_CAPTURE = _Usual(special.logit(0.12), 2.2)  # Its logit: from under 1% to 91%.
_CAPTURE_BY_AGE = _Usual(
    special.logit(0.2), 1.5
)  # Few such fish are missed between two captures, which is what shows it.
_DYING = _Usual(-0.5, 1.0)  # The logarithm of deaths in a usual interval: a survival from 1% to 92%.
_BY_EVENT = _Usual(0, 0.5)  # How far one event's capture or one interval's deaths stray from the mean.
_SHAPE = _Usual(np.log(3.3), 0.25)  # The logarithm of Weibull's: lives that vary by a third.
_HEAD_START = _Usual(0, 1.0)  # The logarithm of the time over which the first event's fish entered.


@dataclass(frozen=True, eq=False)
class _Rates:
    """Each has a row for each row of parameters."""

    arrived: Array  # By event: fish that are there for the first time.
    capture: Array  # By event.
    alive: Array  # By event of arrival and by event: the share still there, of all that entered in that interval.

    @property
    def alive_at_first(self) -> Array:
        return np.diagonal(self.alive, axis1=1, axis2=2)

    @property
    def entered(self) -> Array:
        """Those there at the first event, and then all that entered since the event before."""
        return self.arrived / self.alive_at_first

    @property
    def staying(self) -> Array:
        return self.alive / self.alive_at_first[:, :, None]


class SuperPopulation:
    """One model of one stream. `gaps` are the intervals between events, in any unit."""

    def __init__(self, stream: Stream, gaps: Array, survival: str, capture: str) -> None:
        self._survival, self._events = survival, stream.events
        self._gaps = gaps / np.median(gaps)
        self._times = np.r_[0, self._gaps.cumsum()]
        self._later = np.triu(np.ones((stream.events, stream.events), bool))
        self._caught = stream.fish @ stream.caught
        self._new = self._caught - stream.recaptures
        self._loss = stream.fish @ stream.kept / np.maximum(self._caught, 1)
        between = stream.seen_before & stream.seen_later
        self._between, caught_between = stream.fish @ between, stream.fish @ (between & stream.caught)
        spans = np.zeros((2, stream.events, stream.events))
        first, last = stream.caught.argmax(1), stream.events - 1 - stream.caught[:, ::-1].argmax(1)
        np.add.at(spans, (stream.lost.astype(int), first, last), stream.fish)
        self._counts = np.r_[spans[:, self._later].ravel(), caught_between, self._between - caught_between]
        usual = _CAPTURE_BY_AGE if survival == BY_AGE else _CAPTURE
        self._of_capture = [usual] + [_BY_EVENT] * (stream.events if capture == VARYING else 0)
        further = {CONSTANT: [], VARYING: [_BY_EVENT] * len(gaps), BY_AGE: [_SHAPE, _HEAD_START]}
        self._of_survival = [_DYING, *further[survival]]

    def fit(self) -> scoring.Fit:
        arrivals = [_Usual(np.log((new + 0.5) / _USUAL_CAPTURE), _ARRIVALS_SPREAD) for new in self._new]
        centre, spread = np.array([*arrivals, *self._of_capture, *self._of_survival]).T
        return scoring.maximise(self._expected, self._counts, centre, spread)

    def total(self, parameters: Array) -> Array:
        return self._rates(parameters).entered.sum(1, keepdims=True)

    def by_event(self, parameters: Array) -> dict[str, Array]:
        """For one row of parameters. Survival is to the next event, of the fish left in the stream at this one."""
        rates = self._rates(parameters[None])
        cohorts = rates.arrived[0, :, None] * rates.staying[0] * _products(1 - rates.capture * self._loss)[0][0]
        size, stayed = cohorts.sum(0), cohorts.sum(0) - rates.arrived[0]
        return {
            "capture": rates.capture[0],
            "size": size,
            "survival": np.r_[stayed[1:] / (size * (1 - rates.capture[0] * self._loss))[:-1], np.nan],
            "entered": rates.entered[0],
        }

    def _rates(self, parameters: Array) -> _Rates:
        ends = np.cumsum([self._events, len(self._of_capture)])
        arrived, capture, survival = np.split(parameters, ends, axis=1)
        if self._survival == BY_AGE:
            alive = self._alive_by_age(*np.exp(survival).T)
        else:
            alive = self._alive(self._gaps * np.exp(_each(survival, len(self._gaps))))
        return _Rates(np.exp(arrived), special.expit(_each(capture, self._events)), alive * self._later)

    def _alive(self, hazards: Array) -> Array:
        hazards = np.c_[np.zeros(len(hazards)), hazards]
        so_far = hazards.cumsum(1)
        return special.exprel(-hazards)[:, :, None] * np.exp(-np.abs(so_far[:, None, :] - so_far[:, :, None]))

    def _alive_by_age(self, dying: Array, shape: Array, head_start: Array) -> Array:
        """Lives are Weibull's. Of the fish that entered before the first event, only those still alive count."""
        entering = np.c_[head_start, np.tile(self._gaps, (len(dying), 1))]
        age_on_arrival = np.multiply.outer(entering, _ENTRY_TIMES)
        ages = age_on_arrival[:, :, None] + np.abs(self._times - self._times[:, None])[:, :, None]
        powers = shape[:, None, None, None] * np.log(ages * dying[:, None, None, None])
        alive = np.exp(-np.exp(np.minimum(powers, 5))).mean(3)
        alive[:, 0] /= alive[:, 0, :1]
        return alive

    def _expected(self, parameters: Array) -> Array:
        rates, later = self._rates(parameters), self._later
        caught, loss = rates.capture, self._loss
        missed_from, missed_after = _products(1 - caught)
        # Fish not caught before one event that would be alive at another, and those whose last event that is.
        alive = (rates.arrived[:, :, None] * missed_from * later).swapaxes(1, 2) @ rates.staying
        leaving = -np.diff(alive, append=0)
        never_again = leaving @ (missed_after * later).swapaxes(1, 2)
        spared = 1 - caught * loss
        span = (caught * (1 - loss) / spared)[:, :, None] * _products(spared)[0]
        span = np.where(np.eye(self._events, dtype=bool), 1, span) * caught[:, None, :]
        caught_between = self._between * caught * (1 - loss) / spared
        return np.hstack(
            [
                (span * (1 - loss) * never_again)[:, later],
                (span * loss * alive)[:, later],
                caught_between,
                self._between - caught_between,
            ]
        )


def _each(parameters: Array, how_many: int) -> Array:
    """From a mean and, if there are any, the departures from it."""
    if parameters.shape[1] == 1:
        return parameters.repeat(how_many, 1)
    return parameters[:, :1] + parameters[:, 1:]


def _products(chances: Array) -> tuple[Array, Array]:
    """For each two events, the product over the earlier and those between; and over those between and the later."""
    logs = np.log(np.maximum(chances, 1e-12))
    through = logs.cumsum(1)
    before, after = (np.exp(-np.abs(each[:, None, :] - each[:, :, None])) for each in (through - logs, through))
    return before, after
