"""The share of the marks that are still there to be found, after deaths and lost tags."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from .result import Interval, NotEstimable, Share
from .strata import Strata

# A history is the first tag and the second at the marking, and then the same at the recovery.
# X is one of two tags that look alike, and P a mark that cannot be lost.
DOUBLE_TAGS = ("1000", "0100", "1100", "1010", "0101", "1111", "1110", "1101", "111X", "0010", "0001", "0011")
_STEPS = 400


@dataclass(frozen=True)
class MarksLeft:
    """After one kind of loss."""

    share: float
    squared_cv: float
    low: float
    high: float


@dataclass(frozen=True)
class DoubleTags:
    marked: int
    examined: int
    recaptured: int
    retention: tuple[float, ...]  # Of each tag, or of either if they are alike.
    left: MarksLeft

    def strata(self) -> pd.DataFrame:
        counts = np.array([[self.marked], [self.recaptured], [self.examined - self.recaptured]], float)
        return Strata(["all"], ["all"], counts[0], counts[1:2], counts[2]).table()


def after(losses: Share, exposed: float, what: str) -> MarksLeft:
    """Only the share `exposed` of the marks can be lost this way. The limits are Jeffreys's."""
    lost, of = losses
    if not 0 <= lost < of:
        raise NotEstimable(
            f"A {what} of {lost}/{of} leaves no marks. Give it as so many of a larger number, like 20/70."
        )
    share = 1 - exposed * lost / of
    least, most = special.betaincinv(lost + 0.5, of - lost + 0.5, [0.025, 0.975])
    if not lost:
        least = 0
    squared_cv = exposed**2 * lost * (of - lost) / of**3 / share**2
    return MarksLeft(share, squared_cv, low=1 - exposed * most, high=1 - exposed * least)


def all_of(
    mortality: Share | None, tag_loss: Share | None, tag_only: float, double_tags: Mapping[str, int] | None
) -> list[MarksLeft]:
    losses = [after(mortality, 1, "mortality")] if mortality is not None else []
    if tag_loss is not None:
        losses.append(after(tag_loss, tag_only, "tag loss"))
    elif double_tags:
        losses.append(of_double_tags(double_tags).left)
    return losses


def widened(estimate: float, limits: Interval, losses: Sequence[MarksLeft]) -> Interval:
    """Each source's distance to its own limit, summed in squares on the log scale."""
    below = math.hypot(math.log(estimate / limits[0]), *(math.log(left.share / left.low) for left in losses))
    above = math.hypot(math.log(limits[1] / estimate), *(math.log(left.high / left.share) for left in losses))
    return estimate * math.exp(-below), estimate * math.exp(above)


def of_double_tags(histories: Mapping[str, int]) -> DoubleTags:
    """By maximum likelihood, from the tags that the recaptures bore (Hyun, Reynolds and Galbreath 2012).

    Assumes that a fish's two tags are lost independently, and that one tag lasts as well alone.
    """
    fish = dict.fromkeys(DOUBLE_TAGS, 0)
    for history, count in histories.items():
        if (known := history.upper().replace("P", "1")) not in fish or count < 0:
            raise NotEstimable(f'"{history}" is not a history of two tags, with a count from 0.')
        fish[known] += count
    if not fish["1111"] + fish["1110"] + fish["1101"] + fish["111X"]:
        raise NotEstimable("No fish with two tags was recaptured, so the loss of tags is not known.")
    permanent = any("P" in history.upper() for history in histories)
    alike = not permanent and (fish["111X"] or not fish["1110"] + fish["1101"])
    # Even steps of the angle are Jeffreys's prior.
    steps = np.sin(np.linspace(0, np.pi / 2, _STEPS * (10 if alike or permanent else 1) + 1)[1:]) ** 2
    if permanent:
        first, second = steps, np.ones_like(steps)
    elif alike:
        first = second = steps
    else:
        first, second = (each.ravel() for each in np.meshgrid(steps, steps))
    first_only, second_only, both = (sum(n for key, n in fish.items() if key[:2] == on) for on in ("10", "01", "11"))
    chances = {"1010": first, "0101": second, "1111": first * second}
    chances |= {"1110": first * (1 - second), "1101": (1 - first) * second}
    chances["111X"] = chances["1110"] + chances["1101"]
    marked, recaptured = first_only + second_only + both, sum(fish[key] for key in chances)
    left = (first_only * first + second_only * second + both * (chances["1111"] + chances["111X"])) / marked
    fit = sum(special.xlogy(fish[key], chance) for key, chance in chances.items()) - recaptured * np.log(left)
    best, weights, order = np.argmax(fit), special.softmax(fit), left.argsort()
    low, high = left[order][np.searchsorted(weights[order].cumsum(), [0.025, 0.975])]
    share = float(left[best])
    if share < 0.05:
        raise NotEstimable("No fish was recaptured with both its tags, so too few marks may be left for an estimate.")
    squared_cv = float(weights @ (left - weights @ left) ** 2) / share**2
    return DoubleTags(
        marked,
        examined=recaptured + fish["0010"] + fish["0001"] + fish["0011"],
        recaptured=recaptured,
        retention=(float(first[best]),) if alike or permanent else (float(first[best]), float(second[best])),
        left=MarksLeft(share, squared_cv, min(float(low), share), max(float(high), share)),
    )
