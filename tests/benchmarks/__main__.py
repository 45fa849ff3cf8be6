"""`python -m tests.benchmarks [NAME...]`: each figure beside its baseline, measured in the same run."""

import compileall
import sys
import tempfile
from pathlib import Path

from . import commands, scale, station
from .measure import Skipped

BENCHMARKS = (
    station.flash,
    station.heap,
    station.boot,
    station.link,
    commands.bootstrap,
    commands.commands,
    scale.seasons,
    scale.tables,
    scale.detections,
    scale.orion,
)

compileall.compile_dir(Path(__file__).parents[2] / "host", quiet=1)  # As pip does for the baselines.
print("| What | weirlog | Baseline | Ratio | Target |\n|---|---|---|---|---|")
for benchmark in BENCHMARKS:
    if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                for figure in benchmark(Path(scratch)):
                    print(figure, flush=True)
            except Skipped as missing:
                print(f"| Skipped: {missing} is not installed | | | | |")
