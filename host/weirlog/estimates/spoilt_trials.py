"""Efficiency trials that do not fit their neighbours, as when the marked smolts die on release."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .trap import Trap

_NEIGHBOURS = 3  # On each side.
# How many times unlike its neighbours' a trial's efficiency must be, and the run that it implies.
_SUSPECT, _GROSS = (3, 2), (5, 3)
_CHANCE = 0.001


@dataclass(frozen=True)
class Suspect:
    name: str
    marked: float
    recaptured: float
    usual: float  # The efficiency of the trials around it.
    gross: bool

    @property
    def reason(self) -> str:
        return (
            f"The trial of week {self.name} looks spoilt: {self.recaptured:,.0f} of {self.marked:,.0f} came back, "
            f"against {self.usual:.1%} in those around it, and the catch did not change to match."
        )


def suspects(trap: Trap) -> list[Suspect]:
    """A real change in efficiency moves the catch with it. A spoilt trial makes the run seem to leap, or to vanish."""
    rates = (trap.back + 1) / (trap.marked + 1)
    shares = trap.where_recaptured()
    passing = np.where(shares > 0, shares * trap.catch / trap.days, 0).sum(1) / rates
    judged = np.flatnonzero(passing > 0)
    found = []
    for at, trial in enumerate(judged):
        before, after = judged[max(at - _NEIGHBOURS, 0) : at], judged[at + 1 : at + 1 + _NEIGHBOURS]
        around, beside = np.r_[before, after], passing[np.r_[before[-1:], after[:1]]]
        if len(around) < 2:
            continue
        usual, back, marked = _middle_rate(trap, around), trap.back[trial], trap.marked[trial]
        if rates[trial] < usual:
            unlike, run_unlike = usual / rates[trial], passing[trial] / beside.max()
            chance = special.pdtr(back, marked * usual)
        else:
            unlike, run_unlike = rates[trial] / usual, beside.min() / passing[trial]
            chance = special.pdtrc(max(back - 1, 0), marked * usual) if back else 1
        gross = bool(unlike > _GROSS[0] and run_unlike > _GROSS[1])
        between_two = len(beside) == 2  # At an end, the run may well rise or fall by half in a week.
        if chance < _CHANCE and (gross or (between_two and unlike > _SUSPECT[0] and run_unlike > _SUSPECT[1])):
            found.append(Suspect(trap.trials[trial], marked, back, usual, gross and between_two))
    return found


def _middle_rate(trap: Trap, trials: np.ndarray) -> float:
    """The median, which another spoilt trial cannot move. Thin trials have only their pooled rate to give."""
    back, marked = trap.back[trials], trap.marked[trials]
    if np.median(back) < 5:
        return float((back.sum() + 1) / (marked.sum() + 1))
    return float(np.median(back / marked))
