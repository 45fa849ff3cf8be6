"""The commands on the demo's seasons, and the Jolly-Seber bootstrap."""

import itertools

import numpy as np
import pandas as pd

from tests.support import command
from weirlog import api, methods
from weirlog.sim.seasons.script import STUDIES

from .measure import Figure, beside_imports, seconds

_SEASONS = ("klawock", "hugh-smith", "mcdonald")
_QUICK, _SCIENCE = "typer, rich.console", "numpy, pandas, scipy.stats"
_SOURCES = {"popan": "Klawock's three streams", "smolts": "40 synthetic weeks, two not fished"}


def commands(folder):
    command.weirlog("demo", folder)
    yield Figure("`--help`", *beside_imports(_QUICK, "--help", tries=15), "importing typer and rich", "s", 2)
    status = beside_imports(_QUICK, "status", folder / "klawock", tries=15)
    yield Figure("`status`, Klawock", *status, "the same", "s", 2)
    times = {}
    for method, name in itertools.product(methods.reported(), _SEASONS):
        arguments = "estimate", method.name, folder / name, "--species", "sockeye"
        if not command.weirlog(*arguments).status:
            times[f"{method.name} on {name}"] = beside_imports(_SCIENCE, *arguments)
    for method, source in (("popan", folder / "klawock"), ("smolts", _trap(folder / "trap.csv"))):
        times.pop(f"{method} on {source.name}", None)
        ours = beside_imports(_SCIENCE, "estimate", method, source)
        yield Figure(
            f"`estimate {method}`, {_SOURCES[method]}", *ours, "importing numpy, pandas, scipy.stats", "s", 2.5
        )
    what = f"Slowest other `estimate` of {len(times)}: {_slowest(times)}"
    yield Figure(what, *times[_slowest(times)], "the same", "s", 1.5)
    plotting = f"{_SCIENCE}, matplotlib.pyplot"
    times = {
        name: beside_imports(plotting, "report", folder / name, "-o", folder / "r.html", "--force") for name in _SEASONS
    }
    yield Figure(f"Slowest `report`: {_slowest(times)}", *times[_slowest(times)], "and matplotlib", "s", 3)


def _trap(path):
    random, weeks = np.random.default_rng(1), np.arange(40)
    catch = random.poisson(5000 * np.exp(-0.5 * ((weeks - 20) / 7) ** 2) * random.lognormal(0, 0.4, 40))
    table = pd.DataFrame(
        {"week": weeks + 5, "catch": catch, "released": 200, "recaptured": random.binomial(200, 0.06, 40)}
    )
    table.drop(index=[17, 18]).to_csv(path, index=False)
    return path


def _slowest(times):
    """For its imports."""
    return max(times, key=lambda name: times[name][0] / times[name][1])


def bootstrap(folder):
    histories = api.read(STUDIES / "klawock-2008-threemile-histories.csv", "histories")
    fish = pd.DataFrame([list(map(int, code)) for code in histories["history"].repeat(histories["count"])])
    assert np.isclose(_plain_total(fish), api.jolly_seber(histories).estimate)
    with np.errstate(all="ignore"):
        loop = seconds(lambda: [_plain_total(fish.sample(frac=1, replace=True, random_state=n)) for n in range(1000)])
    ours = seconds(lambda: api.jolly_seber(histories, replicates=1000), tries=30)
    yield Figure("Jolly-Seber, 1,000 replicates", 1000 * ours, 1000 * loop, "a plain pandas loop", "ms", 1 / 1000)


def _plain_total(fish):
    """The report's equations an event at a time, on a row a fish."""
    events = {}
    for event in fish.columns[:-1]:
        caught, before, later = (
            fish[event] == 1,
            fish.loc[:, : event - 1].any(axis=1),
            fish.loc[:, event + 1 :].any(axis=1),
        )
        n, m, r, z = caught.sum(), (caught & before).sum(), (caught & later).sum(), (~caught & before & later).sum()
        marks = m + (n + 1) * z / (r + 1)
        events[event] = {"marks": marks, "after": marks - m + n, "size": (n + 1) * marks / (m + 1) if event else 0}
    table = pd.DataFrame(events).T
    survival = table["marks"].shift(-1) / table["after"]
    return ((table["size"].shift(-1) - survival * table["size"]) * np.log(survival) / (survival - 1)).sum()
