"""The fish that passed before a weir went in and after it came out."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..calendars import Calendar
from .inference import Array
from .remainder import Remainder, Season, lined_up, remainder
from .result import NotEstimable

_LEAST_SEASONS, _FEW_SEASONS = 4, 6
_MOSTLY_GUESSED = 0.4
_MANY_ZEROS = 7  # Days running.
_WIDER = 1.1  # The spread is that of whole seasons, and one that needs its tails may be odd in other ways.


@dataclass(frozen=True)
class Tails:
    before: Remainder
    after: Remainder
    seasons: int
    warnings: tuple[str, ...]

    @property
    def fish(self) -> float:
        return self.before.fish + self.after.fish

    def errors(self, draws: int, random: np.random.Generator) -> Array:
        """Plausible differences between the true fish and `fish`, with the two ends taken as independent."""
        chances = (np.arange(draws) + 0.5) / draws
        chances = np.clip(chances, 0.005, 0.995)  # A few wild draws would otherwise make the standard error.
        before, after = (
            replace(end, spread=_WIDER * end.spread).quantile(chances) for end in (self.before, self.after)
        )
        return before + random.permutation(after) - self.fish


def tails(days: pd.DataFrame, earlier: pd.DataFrame, calendar: Calendar | None = None) -> Tails:
    """From this season's `every_day` with its gaps filled, and other seasons' counts."""
    season, others, warnings = lined_up(days, earlier, calendar)
    if len(others) < _LEAST_SEASONS:
        raise NotEstimable(
            f"The tails need {_LEAST_SEASONS} whole earlier seasons, and there are {len(others)}. "
            "Import more, or do without the tails."
        )
    if len(others) < _FEW_SEASONS:
        warnings.append(f"With only {len(others)} earlier seasons the interval of the tails is approximate.")
    backwards = season.backwards(), [other.backwards() for other in others]
    for when, end in (("began", backwards), ("ended", (season, others))):
        if _beyond_the_record(*end):
            warnings.append(
                f"Fish were passing when counting {when}, and most earlier counts missed that end of the run too. "
                "The tails reach only as far as they did, so the total may be low."
            )
        if _falls_to_zeros(end[0]):
            warnings.append(
                f"Counting {when} with a week or more of zeros, next to days with many fish. "
                "If the weir was out then, leave those days blank, or their fish are not in the tails."
            )
    before, after = remainder(*backwards), remainder(season, others)
    guessed = before.fish + after.fish
    if guessed > _MOSTLY_GUESSED * (total := guessed + max(season.fish.sum(), 0)):
        warnings.append(f"{guessed / total:.0%} of the total is in the tails, which nobody counted.")
    return Tails(before, after, len(others), tuple(warnings))


def _beyond_the_record(season: Season, others: list[Season]) -> bool:
    no_guide = [other for other in others if other.ended_early() or other.last <= season.last]
    return season.ended_early() and 2 * len(no_guide) > len(others)


def _falls_to_zeros(season: Season) -> bool:
    last_fish = int(np.flatnonzero(season.fish).max(initial=season.first))
    return season.last - last_fish >= _MANY_ZEROS and replace(season, last=last_fish).ended_early()
