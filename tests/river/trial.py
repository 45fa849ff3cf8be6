"""Holds weirlog's answers for a synthetic study against what the true tallies give."""

import math
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tests.support.command import weirlog
from weirlog import api

from .office import Office
from .others import STREAM_LIFE
from .study import GOALS, YEAR, study

RIGHT, WARNED, ASKED, WRONG = "right", "right, with a warning", "right after a question", "wrong"
_OF_COUNTS = ("escapement", "passage", "run-timing")
_OPTIONS = {"surveys": {"stream_life": STREAM_LIFE}, "jolly-seber": {"replicates": 20}, "smolts": {"stage": "smolt"}}
# What a method says of its own precision, as it would of the true tallies. These are no doubt about the records.
_OF_THE_METHOD = re.compile(
    "has no interval|pooling tests? failed|CV of .* misses|close call|not verified|probably low"
    "|Fewer than 10 recaptures|replicates gave no total|Weeks with fewer than|Unfinished broods"
)


@dataclass(frozen=True)
class Outcome:
    seed: int
    tidy: bool
    method: str
    verdict: str
    told: str  # The warnings and questions, or what was wrong.


def trial(seed, habits=None):
    made = study(seed, habits)
    with tempfile.TemporaryDirectory() as scratch:
        office = Office(made, Path(scratch))
        outcomes = [Outcome(seed, not made.habits, method, *_judge(office, method)) for method in made.season.truths]
    if not made.habits:
        outcomes.append(Outcome(seed, True, "import", WARNED if office.warnings else RIGHT, " ".join(office.warnings)))
    return outcomes


def _judge(office, method):
    """The crew answers only what it is asked, and a wrong number that asks nothing is wrong."""
    season = office.study.season
    known = season.answers | {"year": YEAR, "species": season.species}
    options, told = dict(_OPTIONS.get(method, {})), []
    if office.has("other years") and method != "brood-table":
        options["year"] = YEAR
    if office.has("other species", "a row a fish", "zeros left out") and method != "brood-table":
        options["species"] = season.species
    for _ in range(4):
        try:
            result = api.estimate(method, office.project, *office.extra if method in _OF_COUNTS else (), **options)
        except api.BadInput as error:
            result, messages = None, [error.message]
        else:
            messages = [line for line in result.warnings if not _OF_THE_METHOD.search(line)]
        if result and _agrees(method, result, season.truths[method]):
            return (ASKED if told else WARNED if messages else RIGHT), " ".join(told or messages)
        asked = {ask.option for message in messages for ask in getattr(message, "asks", ())}
        answers = {name: known[name] for name in asked & known.keys() - options.keys()}
        if not (answers | _answer_in_the_project(office, asked)):
            break
        options |= answers
        told += messages
    return WRONG, f"{result and _figure(method, result)} is not {season.truths[method]}. {' '.join(messages)}"


def _answer_in_the_project(office, asked):
    commands = []
    if "set" in asked:
        commands += [
            ("correct", office.project, id, "--set", f"counts_as={what}", "--why", "asked")
            for id, what in office.typed.items()
        ]
        office.typed = {}
    if asked & {"separate", "replaces"}:
        commands += office.relations
        office.relations = []
    return {command: weirlog(*command, "--json").json for command in commands}


def _figure(method, result):
    if method == "age-composition":
        fish = result.ages["sampled"].groupby(YEAR - result.ages["brood_year"]).sum()
        return fish.to_dict()
    if method == "brood-table":
        return result.broods.set_index("year")["recruits"].dropna().to_dict()
    return result.total if method == "run-timing" else result.estimate


def _agrees(method, result, truth):
    figure = _figure(method, result)
    if (
        method == "brood-table"
    ):  # A brood may be unknown or prorated, where the ages' shares vary, but not quietly wrong.
        whole = result.broods.loc[~result.broods["prorated"], "year"]
        judged = [year for year in truth if year in figure and year in set(whole)]
        return len(judged) >= len(truth) - 2 and all(
            math.isclose(figure[year], truth[year], rel_tol=1e-6) for year in judged
        )
    if method == "escapement" and result.goal != GOALS[YEAR]:
        return False
    return (
        figure == truth if isinstance(truth, dict) else figure is not None and math.isclose(figure, truth, rel_tol=1e-9)
    )
