"""`python -m tests.river [SEASONS [FIRST_SEED]]`: the table in docs/figures.md, and any answer that is wrong."""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from .trial import ASKED, RIGHT, WARNED, WRONG, trial

if __name__ == "__main__":
    size, first = int(sys.argv[1]) if sys.argv[1:] else 1000, int(sys.argv[2]) if sys.argv[2:] else 0
    outcomes = []
    with ProcessPoolExecutor() as pool:
        for season in pool.map(trial, range(first, first + size)):
            outcomes += season
            for each in season:
                if each.verdict == WRONG or (each.tidy and each.verdict != RIGHT):
                    print(each, flush=True)
    verdicts = RIGHT, WARNED, ASKED, WRONG
    print(f"| Seasons | How many | Answers | {' | '.join(verdicts)} |\n|{'---|' * 7}")
    for name, tidy in (("Tidy", True), ("Awkward", False)):
        own = [each for each in outcomes if each.tidy == tidy and each.method != "import"]
        tally = Counter(each.verdict for each in own)
        figures = len({each.seed for each in own}), len(own), *(tally[verdict] for verdict in verdicts)
        print(f"| {name} | {' | '.join(f'{figure:,}' for figure in figures)} |")
    noisy = {each.seed for each in outcomes if each.tidy and each.verdict != RIGHT}
    print(f"Tidy seasons with a question or a warning: {len(noisy)}")
    sys.exit(bool(noisy) or any(each.verdict == WRONG for each in outcomes))
