"""Synthetic studies of populations whose size is known.

A design takes a random generator and returns the truth, our result, and the published method's
(estimate, interval), which is None where it gives no answer.
"""

import contextlib

import numpy as np
import pandas as pd

from weirlog import api

from . import assessment, closed, counts, spawners, surveys, traps

DESIGNS = {
    name: design
    for group in (closed, spawners, traps, counts, surveys, assessment)
    for name, design in group.DESIGNS.items()
}


def trials(name, runs, seed=1):
    """A row a run. A study that cannot be estimated has no interval, and counts as warned."""
    random, rows = np.random.default_rng(seed), []
    for _ in range(runs):
        row = {"warned": True}
        with contextlib.suppress(api.NotEstimable):
            truth, ours, theirs = DESIGNS[name](random)
            row["warned"] = bool(ours.warnings)
            for whose, (estimate, ci) in (("ours", (ours.estimate, ours.ci)), ("published", theirs)):
                row[f"{whose} bias"] = None if estimate is None else estimate / truth - 1
                row[f"{whose} covers"] = ci and ci[0] <= truth <= ci[1]
                row[f"{whose} width"] = ci and (ci[1] - ci[0]) / truth
        rows.append(row)
    return pd.DataFrame(rows).astype(float)
