"""`python -m tests.benchmarks.coverage [RUNS]`: how often the 95% intervals hold the truth."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Before numpy loads: the cells already share the cores.

from .designs import DESIGNS, trials


def line(name, runs):
    table = trials(name, runs)
    means, refused = table.mean(), table["ours covers"].isna().mean()
    cells = [f"{means[f'{whose} {what}']:{form}}".replace("nan%", "none") for whose, what, form in _COLUMNS]
    flag = "" if 0.9295 <= means["ours covers"] < 0.9705 else " *"
    return f"| {name}{flag} | {' | '.join(cells)} | {means['warned']:.0%} | {refused:.0%} |"


_COLUMNS = [
    (whose, what, form) for whose in ("ours", "published") for what, form in (("bias", "+.1%"), ("covers", ".1%"))
]

if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 2000
    names = [name for name in DESIGNS if name.startswith(tuple(sys.argv[2:]) or "")]
    print(f"{runs:,} runs a cell, seed 1. A * marks coverage outside 93 to 97%.\n")
    print("| Design | Our bias | Our coverage | Published bias | Published coverage | Warned | No estimate |")
    print("|---" * 7 + "|")
    with ProcessPoolExecutor() as pool:
        for row in pool.map(line, names, [runs] * len(names)):
            print(row, flush=True)
