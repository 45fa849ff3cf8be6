"""Refits the constants that filling, projection and tails take from other rivers, and tests them on rivers left out.

`python -m tests.benchmarks.refit DAILY.csv` takes `river,run,date,count`, and a few minutes. Each river's figures
use the constants that the other rivers choose. The constants that all choose are printed, to be copied by hand.
"""

import itertools
import sys
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from weirlog import api
from weirlog.estimates.gap_filling import Lift, Linear, Smooth
from weirlog.estimates.remainder import POOLED, Remainder, Season, remainder
from weirlog.estimates.seasons import by_season, calendar_of, whole_seasons
from weirlog.estimates.tails import Tails

from .hold_out import gaps_in

LENGTHS = (1, 3, 7)
LIFTS = [Lift(*each) for each in itertools.product((1, 1.5, 2, 2.5), (0.3, 0.4, 0.5))]
MOST_BIAS = 0.07
NO_FISH = Remainder(centre=0, spread=0, freedom=1, floor=1)
PACES = np.arange(0.3, 1.05, 0.1).round(1)
# The shares of the usual run by which counting begins and ends. None leaves that end as it was.
CUTS = {
    "projection at 25%": (None, 0.25),
    "projection at 50%": (None, 0.5),
    "projection at 75%": (None, 0.75),
    "tails after 80%": (None, 0.8),
    "tails before 20%": (0.2, None),
    "tails at both ends": (0.2, 0.8),
}


def runs(path):
    for (river, _), counts in pd.read_csv(path, parse_dates=["date"]).groupby(["river", "run"]):
        yield river, counts[["date", "count"]], calendar_of(counts)


def counted_seasons(path):
    """Each season's river and counted days, which are indexed by their number in the season."""
    for river, counts, calendar in runs(path):
        for days in by_season(counts, calendar).values():
            yield river, days.loc[days["count"].notna(), ["date", "count"]]


def in_mid_run(fish, windows):
    """Whether 10 to 90% of the season's fish have passed by each window's middle day."""
    passed = fish.cumsum()[windows[:, windows.shape[1] // 2]] / fish.sum()
    return (passed >= 0.1) & (passed <= 0.9)


def fills(path):
    """A row for each season, length and place of gap, and rule: the means of its gaps' fish and errors."""
    rows = []
    for river, counts in counted_seasons(path):
        days, fish = counts.index.to_numpy(), counts["count"].to_numpy()
        rules = {"linear": Linear(days, fish)} | {repr(lift): Smooth(days, fish, lift) for lift in LIFTS}
        for length in LENGTHS:
            if not len(windows := gaps_in(days, length)):
                continue
            hidden = fish[windows].sum(1)
            guesses = {name: rule.hidden(windows).sum(1) for name, rule in rules.items()}
            guesses["line"] = length * (fish[windows[:, 0] - 1] + fish[windows[:, -1] + 1]) / 2
            for place, these in (("anywhere", np.full(len(windows), True)), ("mid-run", in_mid_run(fish, windows))):
                for name, guess in guesses.items() if these.any() else ():
                    error = (guess - hidden)[these]
                    means = hidden[these].mean(), error.mean(), np.abs(error).mean()
                    rows.append((river, place, length, name, fish.sum(), *means))
    return pd.DataFrame(rows, columns=["river", "place", "length", "rule", "total", "hidden", "bias", "error"])


def fill_figures(rows, seasons_alike=True):
    """Bias as a share of the hidden fish, and error as a share of each line's."""
    fish = rows[["hidden", "bias", "error"]].div(rows["total"] if seasons_alike else 1, axis=0)
    sums = fish.groupby([rows["rule"], rows["place"], rows["length"]]).sum()
    against = {f"error / {line}": sums["error"] / sums.loc[line, "error"] for line in ("linear", "line")}
    return pd.concat({"bias": sums["bias"] / sums["hidden"], **against}, axis=1).reindex(sums.index)


def best_lift(rows):
    """The least error among those whose bias is always within bounds."""
    figures = fill_figures(rows).drop(["linear", "line"])
    excess = (figures["bias"].abs() - MOST_BIAS).clip(lower=0).groupby("rule").max()
    return figures["error / linear"].groupby("rule").mean()[excess == excess.min()].idxmin()


def report_fills(path):
    rows = fills(path)
    chosen = {river: best_lift(rows[rows["river"] != river]) for river in rows["river"].unique()}
    ours = rows[rows["rule"] == rows["river"].map(chosen)].assign(rule="ours")
    tested = pd.concat([ours, rows[rows["rule"].isin(["linear", "line"])]])
    print(best_lift(rows), "from all rivers; with one left out:", pd.Series(chosen).value_counts().to_dict())
    figures = {"seasons alike": fill_figures(tested), "fish alike": fill_figures(tested, seasons_alike=False)}
    print(pd.concat(figures, axis=1).round(3).to_string())


def report_gap_intervals(path):
    """One gap of each length and place in each season, through the API. Nothing is refitted here."""
    random, rows = np.random.default_rng(1), []
    # The true total is known only where no day was missed already.
    unbroken = [counts for _, counts in counted_seasons(path) if len(counts) == counts.index[-1] - counts.index[0] + 1]
    for counts, length in itertools.product(unbroken, LENGTHS):
        fish, windows = counts["count"].to_numpy(), gaps_in(counts.index.to_numpy(), length)
        places = {
            "anywhere": windows,
            "mid-run": windows[in_mid_run(fish, windows)],
            "over the peak": windows[(windows == fish.argmax()).any(1)],
        }
        for place, these in places.items():
            if len(these):
                low, high = api.passage(counts.drop(counts.index[random.choice(these)])).ci or (np.nan, np.nan)
                covers = np.nan if np.isnan(low) else float(low <= fish.sum() <= high)
                rows.append((place, length, covers, (high - low) / fish.sum(), np.isnan(low)))
    table = pd.DataFrame(rows, columns=["place", "length", "covers", "width", "refused"])
    print(table.groupby(["place", "length"]).agg({"covers": "mean", "width": "median", "refused": "mean"}).round(3))


@dataclass
class Trial:
    """A whole season with an end or two hidden."""

    river: str
    cut: str
    guides: str
    season: Season
    others: list
    hidden: dict  # Fish, by "before" and "after".
    ratio_estimate: float

    def ends(self, pooled):
        seasons = {
            "before": (self.season.backwards(), [other.backwards() for other in self.others]),
            "after": (self.season, self.others),
        }
        return {end: remainder(*seasons[end], pooled) for end in self.hidden}


def trials(path):
    for river, counts, calendar in runs(path):
        seasons = [Season.of(days, calendar) for days in whole_seasons(counts, calendar)[0].values()]
        for at, whole in enumerate(seasons):
            for guides, others in (("earlier", seasons[:at]), ("all other", seasons[:at] + seasons[at + 1 :])):
                if len(others) >= 6:
                    yield from _cut(river, guides, whole, others)


def _cut(river, guides, whole, others):
    usual = np.mean([other.fish.cumsum() / other.fish.sum() for other in others], axis=0)
    for cut, (start, stop) in CUTS.items():
        first = np.argmax(usual >= start) if start else whole.first
        last = np.argmax(usual >= stop) if stop else whole.last
        fish = np.zeros_like(whole.fish)
        fish[first : last + 1] = whole.fish[first : last + 1]
        if whole.first <= first <= last <= whole.last and fish.sum() > 0:
            hidden = {"before": whole.fish[:first].sum()} if start else {}
            hidden |= {"after": whole.fish[last + 1 :].sum()} if stop else {}
            share = (usual[last] if stop else 1) - (usual[first - 1] if start else 0)
            season = replace(whole, first=first, last=last, fish=fish)
            yield Trial(river, cut, guides, season, others, hidden, fish.sum() / share)


def pace_errors(every):
    """For each slope and trial, the error in the total's logarithm, and the squared error on the model's own scale."""
    rows = []
    for pace, trial in itertools.product(PACES, every):
        if trial.guides == "all other" and len(trial.hidden) == 1:
            [(end, guess)] = trial.ends(replace(POOLED, pace=pace)).items()
            counted, hidden = trial.season.fish.sum(), max(trial.hidden[end], 0)
            error = abs(np.log((counted + guess.fish) / (counted + hidden)))
            rows.append((trial.river, pace, error, (np.log1p(hidden / guess.floor) - guess.centre) ** 2))
    return pd.DataFrame(rows, columns=["river", "pace", "error", "square"])


def best_pooled(errors):
    means = errors.groupby("pace")[["error", "square"]].mean()
    pace = means["error"].idxmin()
    return replace(POOLED, pace=float(pace), spread=round(float(means.loc[pace, "square"]) ** 0.5, 2))


def report_remainders(path):
    every, random, rows = list(trials(path)), np.random.default_rng(1), []
    errors = pace_errors(every)
    chosen = {river: best_pooled(errors[errors["river"] != river]) for river in errors["river"].unique()}
    for trial in every:
        ends, counted = trial.ends(chosen[trial.river]), trial.season.fish.sum()
        estimate, truth = counted + sum(end.fish for end in ends.values()), counted + sum(trial.hidden.values())
        if trial.cut.startswith("projection"):
            low, high = counted + ends["after"].quantile([0.025, 0.975])
        else:
            both = Tails(ends.get("before", NO_FISH), ends.get("after", NO_FISH), len(trial.others), warnings=())
            low, high = estimate + np.quantile(both.errors(1000, random), [0.025, 0.975])
        rows.append(
            {
                "guides": trial.guides,
                "cut": trial.cut,
                "log error": abs(np.log(estimate / truth)),
                "ratio's log error": abs(np.log(trial.ratio_estimate / truth)),
                "error": abs(estimate / truth - 1),
                "ratio's error": abs(trial.ratio_estimate / truth - 1),
                "bias": estimate / truth - 1,
                "covers": low <= truth <= high,
                "width": (high - low) / truth,
            }
        )
    groups = pd.DataFrame(rows).groupby(["guides", "cut"])
    print(best_pooled(errors), "from all rivers; with one left out:", sorted({each.pace for each in chosen.values()}))
    print(groups.mean().assign(width=groups["width"].median(), seasons=groups.size()).round(3).to_string())


if __name__ == "__main__":
    for report in (report_fills, report_gap_intervals, report_remainders):
        report(sys.argv[1])
