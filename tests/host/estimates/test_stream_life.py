"""Stream life of fish that enter and die between tracking visits."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.benchmarks.designs.surveys import DAY, as_tracks, from_first_fix
from tests.support.command import weirlog
from tests.support.rig import new_project
from weirlog import api
from weirlog.estimates.residence import residence

CREEK = '[telemetry]\nzones = [{ name = "creek", kind = "spawning", box = [55.99, -131.85, 56.01, -131.83] }]\n'


def fixes(entered, died, days):
    """Of every fish in the creek, on every visit."""
    rows = [(n, day, day > died[n]) for n, entry in enumerate(entered) for day in days if day > entry]
    table = pd.DataFrame(rows, columns=["fish", "day", "mortality"]).astype({"mortality": int})
    return table.assign(first=table["day"] * DAY, zone="creek", mobile=True)


def at_the_station(times, mortality=0):
    hits = pd.DataFrame({"fish": range(len(times)), "first": times * DAY})
    return hits.assign(day=-1, zone="creek", mobile=False, mortality=mortality)


@pytest.mark.parametrize("is_listed", [True, False], ids=["with a list of tags", "with none"])
def test_twelve_days_tracked_weekly_are_twelve_and_serve_the_surveys(is_listed, tmp_path, write):
    project, start = new_project(tmp_path / "p", CREEK), datetime.date(2027, 7, 1)
    entered = 30.5 + np.arange(21)
    sheet = "date,freq,code,lat,lon,mortality\n" + "".join(
        f"{start + datetime.timedelta(row.day)} 12:{row.fish:02},150.400,{row.fish + 1},56.00{row.day},-131.84,"
        f"{row.mortality}\n"
        for row in fixes(entered, entered + 12, range(37, 80, 7)).itertuples()
    )
    if is_listed:
        weirlog(
            "import",
            project,
            "tags",
            write("date,freq,code\n" + "".join(f"{start},150.400,{n + 1}\n" for n in range(21))),
        )
    weirlog("import", project, "detections", write(sheet), "--site", "foot")
    life = api.estimate("residence", project)
    assert life.estimate == approx(12, rel=0.05)
    assert life.ci[0] < 12 < life.ci[1]
    if not is_listed:
        return
    assert life.warnings == ()
    assert life.stages["mean"][0] == approx(entered.mean() + 0.5, abs=0.7)
    weirlog("import", project, "surveys", write("date,live\n2027-08-01,0\n2027-08-13,1000\n2027-08-25,0\n"))
    area = api.estimate("surveys", project)
    assert (area.estimate, area.stream_life_se) == (approx(1000, rel=0.05), life.se)


@pytest.mark.parametrize(
    ("life", "days", "missed"),
    [
        (5, range(30, 110, 7), 0),
        (12, range(30, 110, 7), 0.25),
        (18, [30, 44, 50, 62, 69, 82, 90, 103, 112], 0),
        (12, range(57, 80, 5), 0),
    ],
    ids=["some first found dead", "missed", "uneven", "late start and early end"],
)
def test_the_mean_is_within_a_twentieth_where_the_first_fix_is_far_out(life, days, missed):
    evenly = stats.qmc.Sobol(2, seed=1).random(128)
    entered = stats.norm.ppf(evenly[:, 0], 60, 8)
    visits = fixes(entered, entered + stats.norm.ppf(evenly[:, 1], life, life / 4), days)
    visits = visits[np.random.default_rng(1).random(len(visits)) >= missed]
    assert residence(as_tracks(visits, 128)).estimate == approx(life, rel=0.05)
    assert from_first_fix(visits)[0] < 0.85 * life


def test_a_fixed_station_that_heard_a_fish_enter_is_believed():
    entered = 30.5 + np.arange(28)
    visits = pd.concat([at_the_station(entered), fixes(entered, entered + 12, range(35, 80, 7))], ignore_index=True)
    result = residence(as_tracks(visits, 28))
    assert list(result.fish["travel"]) == approx(entered)
    assert result.estimate == approx(12, rel=0.03)


def test_each_season_has_its_own_first_visit():
    entered = 30.5 + np.arange(21)
    first = fixes(entered, entered + 12, range(37, 80, 7))
    second = first.assign(fish=first["fish"] + 21, day=first["day"] + 365, first=first["first"] + 365 * DAY)
    assert residence(as_tracks(pd.concat([first, second], ignore_index=True), 42)).estimate == approx(12, rel=0.05)


def test_lives_heard_whole_have_students_limits_on_a_log_scale():
    lives = np.array([7.0, 9, 10, 12, 13, 15, 18])
    hits = [at_the_station(0 * lives), at_the_station(lives), at_the_station(lives, mortality=1)]
    limits = stats.t.interval(0.95, 6, np.log(12), stats.sem(lives, ddof=0) / 12)
    assert residence(as_tracks(pd.concat(hits, ignore_index=True), 7)).ci == approx(np.exp(limits))


@pytest.mark.parametrize(
    ("life", "days", "doubt"),
    [
        (12, range(48, 80, 7), "already in a spawning zone"),
        (12, [48], "already in a spawning zone"),
        (2, range(37, 80, 7), "dead when first found"),
        (20, range(37, 55, 7), "last heard alive"),
        (60, range(37, 55, 7), "stream life is unknown"),
    ],
)
def test_tracking_that_cannot_measure_a_life_is_warned_of(life, days, doubt):
    entered = 30.5 + np.arange(21)
    assert doubt in " ".join(residence(as_tracks(fixes(entered, entered + life, days), 21)).warnings)
