"""Hides days, or the rest of a season, from real counts, and measures how well they are guessed.

`python -m tests.benchmarks.hold_out FOLDER` takes the folder that WEIRLOG_FIELD_FILES names.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from weirlog import api
from weirlog.estimates.gap_filling import Linear, Smooth
from weirlog.estimates.seasons import best_known, by_season, calendar_of, cumulative, season_day, whole_seasons


def gaps_in(days, length):
    """Rows that index each unbroken run of so many counted `days`, with two more on each side."""
    windows = np.arange(2, len(days) - length - 1)[:, None] + np.arange(length)
    return windows[days[windows[:, -1] + 1] - days[windows[:, 0] - 1] == length + 1]


def fill_errors(counts):
    """Over every run of counted days: each rule's mean error as a share of the season, and our bias."""
    rows = []
    for days in by_season(counts, calendar_of(counts)).values():
        counted = np.flatnonzero(days["count"].notna())
        fish = days["count"].to_numpy()[counted]
        if len(counted) < 30 or fish.sum() < 500:
            continue
        models = {"ours": Smooth(counted, fish), "linear": Linear(counted, fish)}
        for gap in (1, 3, 7):
            if len(windows := gaps_in(counted, gap)):
                errors = {name: (each.hidden(windows) - fish[windows]).sum(1) for name, each in models.items()}
                means = {name: np.abs(error).mean() for name, error in errors.items()}
                means |= {"bias": errors["ours"].mean(), "hidden": fish[windows].sum(1).mean()}
                rows.append({"gap": gap} | {name: mean / fish.sum() for name, mean in means.items()})
    table = pd.DataFrame(rows).groupby("gap").mean()
    return table.assign(bias=table["bias"] / table["hidden"]).drop(columns="hidden")


def projection_errors(counts, shares=(0.25, 0.5, 0.75)):
    """Each whole season is projected from the others, on the dates by which those shares have usually passed."""
    calendar = calendar_of(counts)
    seasons = {
        year: days.assign(count=best_known(days), estimated=np.nan)
        for year, days in whole_seasons(counts, calendar)[0].items()
    }
    curves = [cumulative(days, calendar) / days["count"].sum() for days in seasons.values()]
    rows = []
    for share in shares:
        today = np.argmax(np.mean(curves, 0) >= share)
        for year, days in seasons.items():
            so_far, total = days[season_day(days["date"], calendar) <= today], days["count"].sum()
            if len(so_far):
                result = api.projection(so_far, pd.concat(d for other, d in seasons.items() if other != year))
                errors = abs(result.estimate / total - 1), abs(result.ratio_estimate / total - 1)
                rows.append((share, *errors, result.ci[0] <= total <= result.ci[1]))
    return pd.DataFrame(rows, columns=["share", "ours", "ratio", "covers"]).groupby("share").mean()


if __name__ == "__main__":
    george = [("george-daily", species) for species in ("chinook", "chum", "coho")]
    for name, species in (("chilkoot-daily", None), ("kogrukluk-by-year", None), *george):
        series = api.read(Path(sys.argv[1], f"{name}.csv"), "counts", species=species)
        fills = fill_errors(series).assign(better=lambda table: 1 - table["ours"] / table["linear"])
        print(name, species or "", (100 * fills).round(2), (100 * projection_errors(series)).round(1), sep="\n")
