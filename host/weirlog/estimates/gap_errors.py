"""How wrong the filling of a season's gaps may be, from how the same rule errs on days that were counted."""

import numpy as np

from .gap_filling import Linear, Smooth
from .inference import Array

# The errors are of logarithms, and lean less far each way than one spread would say.
_BELOW = 0.85  # Of the spread.
_MOST_ABOVE = 0.6
_PEAK = 1.4  # Set so that about nine intervals in ten cover when the gap does hide the peak.


def gap_errors(
    model: Linear | Smooth, fish: Array, length: float, guess: float, draws: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Plausible differences between a gap's true fish and its guess, and the same if it may hide the run's peak.

    Each run of `length` counted days is guessed as if it were missed; `fish` are the counted days'. No such run can
    show a peak that the gap hid, so the second errors reach further up: the more so the higher the gap's guess is
    among the season's, and the further the busiest days counted stand above it.
    """
    size = int(np.clip(round(length), 1, len(fish) // 3))
    windows = np.arange(len(fish) - size + 1)[:, None] + np.arange(size)
    floor = 0.1 * np.abs(fish).mean() + 0.5  # Keeps empty days from making endless ratios.
    guessed, true = model.hidden(windows).mean(1) + floor, np.maximum(fish[windows], 0).mean(1) + floor
    daily = guess / length + floor
    errors = np.log(true / guessed)
    # Busy days err differently from empty ones, so windows like this gap count for most.
    weights = np.exp(-0.5 * np.log(guessed / daily) ** 2) + 1e-9
    mean = np.average(errors, weights=weights)
    independent = max(weights.sum() ** 2 / (weights**2).sum() / np.sqrt(size), 4)
    spread = np.sqrt(np.average((errors - mean) ** 2, weights=weights) * (independent + 1) / (independent - 1))

    student = np.clip(random.standard_t(independent - 1, draws), -4, 4)
    below, above = np.minimum(student, 0) * _BELOW * spread, np.maximum(student, 0) * min(spread, _MOST_ABOVE)
    room_for_a_peak = _PEAK * min(daily / guessed.max(), 1) * max(np.log(true.max() / daily), 0)

    def in_fish(logarithms: Array) -> Array:
        return length * np.maximum(daily * np.exp(mean + logarithms) - floor, 0) - guess

    return in_fish(below + above), in_fish(below + above * (1 + room_for_a_peak))
