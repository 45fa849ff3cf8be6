"""The commands on the demo's seasons, and the Jolly-Seber bootstrap."""

import sys

import numpy as np
import pandas as pd

from tests.support import command
from weirlog import api, methods
from weirlog.sim.seasons.script import STUDIES

from .measure import Figure, cost, importing, seconds, weirlog

_SEASONS = ("klawock", "hugh-smith", "mcdonald")


def commands(folder):
    command.weirlog("demo", folder)
    quick, science = importing("typer, rich.console"), importing("numpy, pandas, scipy.stats")
    yield Figure("`--help`", weirlog("--help", tries=9)[0], quick, "importing typer and rich", "s", 2)
    status = weirlog("status", folder / "klawock", tries=9)[0]
    yield Figure("`status`, Klawock", status, quick, "the same", "s", 2)
    least = cost(sys.executable, "-c", "import typer\ndef main(a: int): pass\ntyper.run(main)", 1, tries=9)[0]
    yield Figure("The same", status, least, "a typer program that does nothing", "s")
    times = {
        (method, name): weirlog(*arguments, tries=2)[0]
        for method in (method.name for method in methods.reported())
        for name in _SEASONS
        if not command.weirlog(*(arguments := ("estimate", method, folder / name, "--species", "sockeye"))).status
    }
    what = "Slowest `estimate` of {}: {} on {}".format(len(times), *max(times, key=times.get))
    yield Figure(what, max(times.values()), science, "importing numpy, pandas, scipy.stats", "s", 1.5)
    times = {name: weirlog("report", folder / name, "--output", folder / "r.html", "--force")[0] for name in _SEASONS}
    plotting = importing("numpy, pandas, scipy.stats, matplotlib.pyplot")
    yield Figure(
        f"Slowest `report`: {max(times, key=times.get)}", max(times.values()), plotting, "and matplotlib", "s", 3
    )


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
