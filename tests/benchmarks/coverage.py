"""`python -m tests.benchmarks.coverage [RUNS]`: how often the 95% intervals hold the truth, and how wide they are."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Before numpy loads: the cells already share the cores.

from .designs import DESIGNS, trials


def line(name, runs):
    table = trials(name, runs)
    means, widths = table.mean(), table["ours width"].dropna()
    cells = [
        f"{means['ours bias']:+.1%}",
        f"{means['ours covers']:.1%}",
        f"{widths.median():.0%}",
        f"{widths.quantile(0.99):.0%}",
        f"{means['published bias']:+.1%}",
        f"{means['published covers']:.1%}",
        f"{table['published width'].median():.0%}",
        f"{means['warned']:.0%}",
        f"{table['ours covers'].isna().mean():.0%}",
    ]
    flag = "" if 0.9295 <= means["ours covers"] < 0.9705 else " *"
    return f"| {name}{flag} | {' | '.join(cells)} |".replace("+nan%", "none").replace("nan%", "none")


_HEADER = [
    "Design",
    "Bias",
    "Coverage",
    "Width",
    "Widest 1%",
    "Published bias",
    "Its coverage",
    "Its width",
    "Warned",
    "No estimate",
]

if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 1000
    names = [name for name in DESIGNS if name.startswith(tuple(sys.argv[2:]) or "")]
    print(f"{runs:,} runs a cell, seed 1. A * marks coverage outside 93 to 97%.\n")
    print(f"| {' | '.join(_HEADER)} |")
    print("|---" * len(_HEADER) + "|")
    with ProcessPoolExecutor() as pool:
        for row in pool.map(line, names, [runs] * len(names)):
            print(row, flush=True)
