"""Changes that must change nothing, tried on every estimate that is made from records."""

import datetime
import functools
import random
import tempfile
from pathlib import Path

import pytest
from pytest import approx

from tests.river import run
from tests.river import study as river
from tests.river.office import in_any_case, save
from tests.support.command import weirlog
from tests.support.holding import records_read_once
from tests.support.rig import new_project
from weirlog import api, methods
from weirlog.report.plain import plain

HABITS = {
    1: [
        "winter run",
        "clips and tags",
        "stream tags",
        "lost tags",
        "fallbacks",
        "egg take",
        "died at the weir",
        "jacks",
    ],
}
SETTINGS = """[goal]
low = 500
high = 5000
[surveys]
stream_life = 15
[telemetry]
zones = [{ name = "creek", kind = "spawning", km = 8, sites = ["creek"] }]
"""
OPTIONS = {
    "darroch": {"auto_pool": True},
    "jolly-seber": {"replicates": 50},
    "schnabel": {"place": "Alder Creek"},
    "stock-recruit": {"replicates": 50},
    "projection": {"through": 25},  # Days into the season.
    "goals": {"through": 25},
    "smolts": {"stage": "smolt"},
}
OF_YEARS = ("brood-table", "stock-recruit", "peak-survey")
WHEN = {"week", "stratum", "year", "brood_year"}


@functools.cache
def whole_study(seed):
    """The river's notebooks, and some for the estimates that it does not try."""
    made, chance = river.study(seed, HABITS[seed]), random.Random(seed)
    own, sheets = made.season, made.sheets
    for year in range(river.YEAR - 7, river.YEAR):
        past = run.Season(chance, own.habits, own.species, own.first_day.replace(year=year))
        run.arrive(past, chance.randint(700, 1100))
        river.weir.count(past)
        sheets["counts"] = [*sheets["counts"], *past.sheets["counts"]]
    fish = {"species": own.species}
    sheets["otoliths"] = [fish | {"date": own.date(day), "read": 100, "marked": day} for day in (10, 20, 30, 40)]
    sheets["peaks"] = [
        {
            "year": year,
            "peak count": chance.randint(100, 900),
            "rain": chance.randint(3, 19),
            "escapement": chance.randint(900, 3000),
        }
        for year in range(2015, 2025)
    ]
    sheets["effort"] = [{"date": own.date(day), "gear": "fyke net", "action": "checked"} for day in range(5, 15)]
    net = fish | {"place": "Weir", "gear": "fyke net", "stage": "adult", "fate": "released"}
    sheets["captures"] = [*sheets["captures"], *(net | {"date": own.date(day), "number": day} for day in range(5, 15))]
    sheets["tags"] = [{"date": own.date(code), "frequency": 150.412, "code": code} for code in range(1, 13)]
    sheets["detections"] = [
        {"date": own.date(70 + code + days), "time": f"12:0{n}:00", "frequency": 150.412, "code": code, "site": "creek"}
        | {"signal": 150, "mortality": int(days > 5 + code)}
        for code in range(1, 12)
        for days in range(0, 21, 3)
        for n in range(2)
    ]
    return own, sheets


def answers(seed, files, days_later=0):
    """Every estimate's figures, from (kind, name, rows) for each import."""
    own, _ = whole_study(seed)
    found = {}
    with tempfile.TemporaryDirectory() as scratch, records_read_once():
        project = new_project(Path(scratch, "p"), SETTINGS)
        for kind, name, rows in files:
            ran = weirlog("import", project, kind, save(Path(scratch, name), rows))
            assert ran.status == 0, ran.err
        for method in methods.reported():
            options = dict(OPTIONS.get(method.name, {}))
            if "through" in options:
                options["through"] = str(own.date(options["through"] + days_later))
            if method.name not in OF_YEARS:
                first = datetime.date(river.YEAR, 3, 1) if method.name == "smolts" else own.date(-20)
                start = first + datetime.timedelta(days_later)
                options |= {"species": own.species, "year": start.year, "season_start": f"{start:%m-%d}"}
            result = api.estimate(method.name, project, **options)
            assert result.account, method.name
            found |= dict(figures(plain(vars(result) | {"account": None}), method.name))
    return found


def figures(value, where):
    if isinstance(value, dict | list):
        for at, (key, each) in enumerate(value.items() if isinstance(value, dict) else enumerate(value)):
            if key not in WHEN:
                yield from figures(each, f"{where}.{at if str(key)[:2] == '20' else key}")
    elif isinstance(value, int | float):
        yield where, value


def as_files(sheets):
    return [(kind, f"{kind}.csv", rows) for kind, rows in sheets.items()]


@functools.cache
def unchanged(seed):
    found = answers(seed, as_files(whole_study(seed)[1]))
    assert {where.split(".")[0] for where in found} == {method.name for method in methods.reported()}
    return found


def row_order(own, sheets, chance):
    return [(kind, name, chance.sample(rows, len(rows))) for kind, name, rows in reversed(as_files(sheets))]


def letter_case(own, sheets, chance):
    return [(kind, name, in_any_case(rows, chance)) for kind, name, rows in as_files(sheets)]


def split_in_two(own, sheets, chance):
    files = []
    for kind, _, rows in as_files(sheets):
        cut = chance.randrange(1, len(rows))
        files += [(kind, f"{kind} a.csv", rows[:cut]), (kind, f"{kind} b.csv", rows[cut:])]
    return files


def imported_twice(own, sheets, chance):
    return as_files(sheets) + [
        (kind, chance.choice((name, f"Copy of {name}")), rows) for kind, name, rows in as_files(sheets)
    ]


def another_species(own, sheets, chance):
    more = river.season(chance, own.habits, "coho", river.YEAR).sheets
    days = {row["date"] for row in own.sheets["counts"]}
    more["counts"] = [row for row in more["counts"] if row["date"] in days]  # On any other, it would show a zero.
    more["harvest"] = [row | {"species": "coho"} for row in own.sheets["harvest"]]
    more["otoliths"] = [row | {"species": "coho", "marked": 99} for row in sheets["otoliths"]]
    return as_files({kind: [*rows, *more.get(kind, [])] for kind, rows in sheets.items()})


def another_place(own, sheets, chance):
    """Where other fish were caught, and another stream that this species did not use."""
    caught = {
        "species": "pink",
        "place": "Estuary",
        "gear": "seine",
        "stage": "adult",
        "applied": "dorsal",
        "fate": "released",
    }
    more = {
        "captures": [caught | {"date": own.date(chance.randrange(90)), "number": 20} for _ in range(9)],
        "surveys": [
            {"date": own.date(day), "species": "pink", "stream": "Cedar Creek", "live": day} for day in (70, 80)
        ],
    }
    return as_files({kind: [*rows, *more.get(kind, [])] for kind, rows in sheets.items()})


def another_year(own, sheets, chance):
    more = river.season(chance, own.habits, own.species, river.YEAR + 1).sheets
    for kind in ("otoliths", "effort", "tags"):
        more[kind] = [row | {"date": row["date"] + datetime.timedelta(364)} for row in sheets[kind]]
    return as_files({kind: [*rows, *more.get(kind, [])] for kind, rows in sheets.items()})


@pytest.mark.xdist_group("no change")
@pytest.mark.parametrize("seed", HABITS)
@pytest.mark.parametrize(
    "change", [row_order, letter_case, split_in_two, imported_twice, another_species, another_place, another_year]
)
def test_no_figure_changes(change, seed):
    assert answers(seed, change(*whole_study(seed), random.Random(seed))) == approx(unchanged(seed))


@pytest.mark.xdist_group("no change")
@pytest.mark.parametrize("seed", HABITS)
def test_no_figure_changes_with_every_date_and_the_seasons_start_26_weeks_later(seed):
    def later(row):
        """The winter run becomes the next summer's."""
        return (
            row | {"date": row["date"] + datetime.timedelta(weeks=26)}
            if "date" in row
            else row | {"year": row["year"] + 1}
        )

    moved = answers(seed, as_files({kind: list(map(later, rows)) for kind, rows in whole_study(seed)[1].items()}), 182)
    before = unchanged(seed)
    # Years are lined up by date or by week, and a leap day or a week's start now falls elsewhere in each.
    across_years = (
        "projection.",
        "goals.targets",
        "goals.this_season.low",
        "goals.this_season.high",
        "run-timing.days_later",
    )
    exact = [where for where in before if not where.startswith(across_years)]
    assert {where: moved[where] for where in exact} == approx({where: before[where] for where in exact})
    for where in ("projection.estimate", "goals.this_season.low"):
        assert moved[where] == approx(before[where], rel=0.1)
    assert moved["run-timing.days_later_than_usual"] == approx(before["run-timing.days_later_than_usual"], abs=1)
