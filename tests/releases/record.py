"""`python -m tests.releases.record DEMO_FOLDER > N.json`: what a release offers, and how it answers.

Run it once, on the release itself. test_releases.py holds every later version to the file.
"""

import contextlib
import dataclasses
import inspect
import json
import re
import shlex
import sys
from pathlib import Path

from tests.support.command import weirlog
from weirlog import api
from weirlog.web import server
from weirlog.web.session import Session

_PROJECTS = ("klawock", "hugh-smith", "mcdonald", "chilkoot")
_WITH_OPTIONS = """
escapement tables/hugh-smith-2008-strata.csv --weir-count 3000 --mortalities 8 --egg-takes 80 --goal 8000-18000
escapement tables/klawock-2008-weir-counts.csv --species sockeye --stage all --seed 1
escapement mcdonald --mortality none
passage tables/klawock-2008-weir-counts.csv --species sockeye --fill linear --refill
run-timing tables/klawock-2008-weir-counts.csv --species sockeye --stage jack
goals tables/chilkoot-timing.csv tables/chilkoot-brood-table.csv --goal 38000-86000 --point 58000
goals tables/chilkoot-timing.csv hugh-smith --through 08-01
petersen --marked 358 --examined 659 --recaptured 50 --interval hypergeometric
petersen --marked 358 --examined 659 --recaptured 50 --interval normal --tag-loss 3/40
petersen --marked 358 --examined 659 --recaptured 50 --mortality 20/70 --tag-loss 3/40
petersen --marked 12 --examined 9 --recaptured 2
petersen --marked 1000 --examined 2000 --recaptured 280
petersen tables/hugh-smith-petersen-1992-2008.csv --year 1996
petersen tables/mcdonald-2005-strata.csv --pool-releases 1-2,3
darroch tables/mcdonald-2006-strata.csv --auto-pool --mortality 20/70
darroch hugh-smith --auto-pool
darroch mcdonald --auto-pool
surveys mcdonald --year 2006
plan --population 10000 --cv 0.1
plan --population 10000 --marked 500
jolly-seber tables/klawock-2008-halfmile-histories.csv --interval percentile --replicates 500 --seed 7
jolly-seber klawock --stream 'Inlet Creek'
age-composition tables/hugh-smith-2008-ages.csv --least 20 --year 2008
surveys tables/mcdonald-foot-surveys.csv --year 2006 --expansion 1.3333 --stream-life 10
surveys tables/mcdonald-foot-surveys.csv --year 2005 --schedule 08-23,09-10
peak-survey tables/mcdonald-peak-surveys.csv --year 2007
harvest tables/klawock-2008-harvest.csv --escapement 21165 --escapement-se 300
hatchery --marked 93 --examined 629 --run 27847
brood-table tables/mcdonald-runs.csv --harvest-rate 0.41
stock-recruit tables/chilkoot-brood-table.csv --model ricker-ar1 --replicates 500 --seed 3
stock-recruit tables/mcdonald-brood-table.csv --model ricker-fry
stock-recruit tables/mcdonald-brood-table.csv --model linear
"""
_MOST_ROWS = 8


def commands(*above):
    listed = weirlog(*above, "--help").out.partition("Commands:")[2]
    return re.findall(r"^  ([a-z-]+) ", listed, re.M)


def flags(command):
    listed = weirlog(*command.split(), "--help").out.partition("Options:")[2]
    starts = [line.split("  ")[1] for line in listed.splitlines() if line.startswith("  -")]
    return sorted(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", " ".join(starts)))


def routes(project):
    with Session(project) as session:
        rules = server.create(session).url_map.iter_rules()
        return sorted(f"{verb} {rule}" for rule in rules for verb in rule.methods & {"GET", "POST"})


def parameters(name):
    thing = getattr(api, name)
    return [] if inspect.isclass(thing) else list(inspect.signature(thing).parameters)


def condensed(value):
    """A long table keeps its first rows, its length and the sum of each column of numbers."""
    if isinstance(value, dict):
        return {key: condensed(each) for key, each in value.items()}
    if isinstance(value, list) and len(value) > _MOST_ROWS and isinstance(value[0], dict):
        numbers = [key for key in value[0] if all(not isinstance(row[key], str) for row in value)]
        sums = {key: sum(row[key] or 0 for row in value) for key in numbers}
        return condensed({"first": value[:2], "rows": len(value), "sums": sums})
    if isinstance(value, list):
        return [condensed(each) for each in value]
    return float(f"{value:.9g}") if isinstance(value, float) else value


def answer(line):
    """The JSON of `weirlog estimate LINE`, or None if it is refused. Warnings are counted, since words may change."""
    ran = weirlog("estimate", *shlex.split(line), "--json")
    if ran.status:
        return None
    return condensed(ran.json | {"warnings": len(ran.json["warnings"])})


@dataclasses.dataclass
class Release:
    flags: dict
    routes: list
    api: dict
    answers: dict


def record():
    methods = commands("estimate")
    every_command = [*commands(), *(f"estimate {method}" for method in methods)]
    lines = [f"{method} {project} --species sockeye" for method in methods for project in _PROJECTS]
    answers = {line: answer(line) for line in lines + _WITH_OPTIONS.strip().splitlines()}
    return Release(
        flags={command: flags(command) for command in every_command},
        routes=routes(Path("chilkoot")),
        api={name: parameters(name) for name in api.__all__},
        answers={line: given for line, given in answers.items() if given},
    )


if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        release = record()
    answers = ",\n".join(f"{json.dumps(line)}: {json.dumps(given)}" for line, given in release.answers.items())
    print(f'{{"flags": {json.dumps(release.flags)},\n"routes": {json.dumps(release.routes)},')
    print(f'"api": {json.dumps(release.api)},\n"answers": {{\n{answers}\n}}}}')
