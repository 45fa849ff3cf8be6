"""What every estimate returns."""

from dataclasses import dataclass

from ..questions import Refusal
from .account import Account

Interval = tuple[float, float]
Share = tuple[int, int]  # so many, of so many
SEED = 2008


class NotEstimable(Refusal, ValueError):
    """The data cannot give this estimate. The message says why, and what would."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    method: str
    warnings: tuple[str, ...] = ()
    account: tuple[Account, ...] = ()  # One for each kind of record that it was made from.


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate(Result):
    """A result with a headline number, its standard error and its 95% interval, where the data give them."""

    estimate: float | None
    se: float | None = None
    ci: Interval | None = None

    @property
    def cv(self) -> float | None:
        return abs(self.se / self.estimate) if self.estimate and self.se is not None else None
