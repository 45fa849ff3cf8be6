"""Synthetic fish, from a receiver's download to their fates."""

import datetime
import json
import random
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.command import estimate, weirlog
from tests.support.detections import imported, set_rules
from tests.support.rig import Rig, at, new_project

ZONES = """[telemetry]
test_tags = ["150.400 99"]
zones = [
    { name = "lake", kind = "lake", km = 2, sites = ["outlet"], box = [55.90, -131.90, 55.98, -131.70] },
    { name = "creek", kind = "spawning", km = 30, sites = ["creek"], box = [55.99, -131.90, 56.10, -131.70] },
]
"""
START = datetime.datetime(2027, 7, 1)


def hit(code, day, site, signal=130, dead=0, north=""):
    when = START + datetime.timedelta(days=day)
    return f"{when:%Y-%m-%d %H:%M:%S},150.400,{code},{site},{signal},{dead},{north},{north and -131.8}"


def visit(code, day, site, hits=3, dead=0):
    return [hit(code, day + n / 1440, site, dead=dead) for n in range(hits)]


@pytest.fixture
def tracked(tmp_path, write):
    def make(releases, hits, rules=""):
        project = new_project(tmp_path / "p", ZONES + rules)
        tags = [f"{START + datetime.timedelta(day):%Y-%m-%d},150.400,{code}" for code, day in releases]
        for kind, header, rows in (("tags", "", tags), ("detections", ",site,signal,mortality,lat,lon", sorted(hits))):
            assert weirlog("import", project, kind, write("\n".join(["date,freq,code" + header, *rows]))).status == 0
        return project

    return make


def test_each_rule_says_how_many_it_set_aside(tracked):
    hits = visit(1, 3, "outlet", 20) + visit(99, 3, "outlet", 2) + visit(55, 3, "outlet", 3) + visit(1, 0, "creek", 4)
    hits += [hit(1, 5 + n / 1440, "creek", signal=99) for n in range(5)] + visit(1, 7, "creek", 1)
    hits += visit(1, 3.02, "creek", 2) + [hit(1, 9 + n / 24, "boat", 120 + n, north=55.95) for n in range(7)]
    result = estimate("fates", tracked([(1, 2)], hits, "least_signal = 100"))
    assert result["set_aside"] == {
        "test tags": 2,
        "unknown codes": 3,
        "before release": 4,
        "weak signals": 5,
        "weaker in the same tracking event": 6,
        "lone hits": 1,
        "impossible jumps": 2,
    }
    assert (result["detections"], result["fish"][0]["fate"], result["fish"][0]["visits"]) == (44, "unknown", 2)
    by_site = {
        (row.pop("tag")[8:], row.pop("site")): {k: n for k, n in row.items() if n and k != "fish"}
        for row in result["hits"]
    }
    assert by_site == {
        ("1", "outlet"): {"hits": 20, "kept": 20},
        ("1", "boat"): {"hits": 7, "kept": 1, "weaker in the same tracking event": 6},
        ("1", "creek"): {"hits": 12, "before release": 4, "weak signals": 5, "lone hits": 1, "impossible jumps": 2},
        ("55", "outlet"): {"hits": 3, "unknown codes": 3},
        ("99", "outlet"): {"hits": 2, "test tags": 2},
    }


@pytest.mark.parametrize(
    ("minutes", "north"), [(0.1, ""), (11, ""), (1, 55.95)], ids=["in a burst", "spread", "tracked"]
)
@pytest.mark.parametrize(("dead", "fate"), [(1, "unknown"), (20, "died in lake")])
def test_one_mortality_decode_in_forty_is_not_a_dead_fish(minutes, north, dead, fate, tracked):
    hits = [hit(1, 3 + n * minutes / 1440, "outlet", 100 + n, int(n >= 40 - dead), north) for n in range(40)]
    assert estimate("fates", tracked([(1, 0)], hits))["fish"][0]["fate"] == fate


def passing(code, site, north=55.95, days=(3, 6, 9, 12)):
    """Two hits a day, at positions that wander by a few metres."""
    return [hit(code, day + n / 1440, site, north=north + (day + n) % 3 / 50_000) for day in days for n in range(2)]


@pytest.mark.parametrize(
    ("hits", "rules", "fate", "towers"),
    [
        (passing(1, "x"), "", "unknown", ["x"]),
        (passing(1, "x"), 'mobile = ["x"]', "spawned in lake", []),
        (passing(1, "x")[::2], "", "spawned in lake", []),
        (passing(1, "x")[::2], 'fixed = ["x"]', "unknown", []),
        (passing(1, "x") + passing(1, "x", 55.92, [1]), "", "spawned in lake", []),
        (passing(1, "x") + passing(2, "x") + passing(2, "x", 55.92, [20]), "", "unknown", ["x"]),
        (passing(2, "x", 56.05) + passing(1, "x", 56.05)[:1], "", "unknown", ["x"]),
    ],
    ids=["a tower", "said to move", "a sheet", "said to stand", "a boat", "a tower, moved", "a lone hit at one"],
)
def test_a_tower_that_logs_its_position_is_not_tracking(hits, rules, fate, towers, tracked):
    result = estimate("fates", tracked([(1, 0), (2, 0)], hits, rules))
    assert (result["fish"][0]["fate"], result["towers"]) == (fate, towers)


def test_one_fish_at_one_spot_may_have_been_tracked(tracked):
    assert "list it under `mobile`" in " ".join(estimate("fates", tracked([(1, 0)], passing(1, "x")))["warnings"])


def test_a_towers_wild_positions_put_no_fish_in_the_creek(tracked):
    wild = [hit(1, 20 + n / 1440, "x", north=56.05) for n in range(2)]
    result = estimate("fates", tracked([(1, 0), (2, 0)], passing(1, "x") + passing(2, "x", days=range(3, 15)) + wild))
    assert (result["fish"][0]["fate"], result["fish"][0]["visits"]) == ("unknown", 5)


def test_two_antennas_of_one_station_imply_no_speed(project, write):
    zones = [
        f'{{ name = "{name}", kind = "lake", km = {km}, sites = ["weir:{name}"] }}'
        for name, km in (("A1", 1), ("A2", 1.02))
    ]
    set_rules(project, f"zones = [{', '.join(zones)}]")
    rows = "".join(
        f"2027-07-02 10:00:0{second},3DD.003BF6BDA0,{antenna}\n" for second, antenna in ((0, "A2"), (4, "A1"))
    )
    imported(project, write("date,code,antenna\n" + rows), "--site", "weir")
    assert [(row["fish"], row["of"]) for row in estimate("fates", project)["efficiency"]] == [(1, 1)]


def test_a_flights_hits_before_its_gps_has_a_fix_are_of_that_flight(tracked):
    result = estimate("fates", tracked([(1, 0)], [hit(1, 3.5, "plane", 200), hit(1, 3.51, "plane", 90, north=56.05)]))
    assert (result["fish"][0]["fate"], result["set_aside"]["lone hits"]) == ("spawned in stream", 0)


def test_each_species_and_season_has_its_own_fish_in_the_report_too(project, write):
    set_rules(project, ZONES.removeprefix("[telemetry]"))
    tags = "2026-07-01,150.400,1,sockeye\n2027-07-01,150.400,1,sockeye\n2027-07-01,150.400,2,coho\n"
    weirlog("import", project, "tags", write("date,freq,code,species\n" + tags))
    imported(project, write("\n".join(["date,freq,code,site,signal,mortality,lat,lon", *visit(1, 5, "creek")])))
    for picks, lost in (("--year 2026", "100%"), ("--year 2027 --species sockeye", "0%"), ("--species coho", "100%")):
        assert f": {lost} never spawned" in weirlog("estimate", "fates", project, *picks.split()).out
        weirlog("export", project, "estimates", "-o", project / "e.csv", "--force", *picks.split())
        assert f",{lost} never spawned" in (project / "e.csv").read_text()


def test_a_tag_put_on_another_fish_is_two_fish_and_a_fate_can_be_overruled(tracked):
    project = tracked([(1, 0), (1, 20)], visit(1, 5, "outlet", dead=1) + visit(1, 25, "creek"))
    fish = estimate("fates", project)["fish"]
    assert [(row["fish"], row["fate"]) for row in fish] == [
        ("150.400 1", "died in lake"),
        ("150.400 1/2", "spawned in stream"),
    ]
    assert "mortality signal" in fish[0]["evidence"]
    weirlog("correct", project, "150.400 1", "--fate", "2", "--why", "seen on a redd")
    assert estimate("fates", project)["lost"] == 0


def test_known_fates_are_recovered_through_noise_and_missed_detections(tracked):
    chance, hits = random.Random(7), []
    classes = ["spawned in stream", "spawned in lake", "died in lake", "unknown"]
    truth = {code: chance.choices(classes, (6, 1, 1.5, 1.5))[0] for code in range(100, 500)}
    for code, fate in truth.items():
        heard = [(chance.uniform(1, 3), "outlet", 0)]
        if fate == "spawned in stream":
            entered = chance.uniform(30, 45)
            heard += [(entered + days, "creek", int(days > 9)) for days in (0, 3, 6, 12)]
        for day, site, dead in (each for each in heard if chance.random() < 0.85):
            hits += [hit(code, day + n / 1440, site, round(chance.gauss(125, 18)), dead) for n in range(8)]
        spot, dies = chance.uniform(55.91, 55.97), chance.uniform(10, 20)
        for day in (day + 0.5 for day in range(4, 64, 4) if chance.random() < 0.85):
            wandering = chance.uniform(55.91, 55.97)
            if day < dies or (fate.startswith("spawned") and day < 28):
                hits.append(hit(code, day, "boat", north=wandering))
            elif fate in ("spawned in lake", "died in lake"):
                hits.append(
                    hit(code, day, "boat", dead=int(fate == "died in lake"), north=spot + chance.gauss(0, 0.0003))
                )
    for _ in range(3000):
        hits.append(hit(chance.randrange(600), chance.uniform(-5, 64), "creek", round(chance.gauss(85, 20))))
    result = estimate("fates", tracked([(code, 0) for code in truth], hits))
    assert np.mean([row["fate"] == truth[int(row["fish"].split()[1])] for row in result["fish"]]) >= 0.98
    assert [(row["site"], row["proportion"]) for row in result["efficiency"]] == [("outlet", approx(0.85, abs=0.05))]


def test_stream_life_respects_fish_last_heard_alive_and_serves_the_surveys(tracked, write):
    lives, last_alive, hits = [6, 8, 10, 14], [9, 12], []
    for code, days in enumerate(lives + last_alive, 1):
        hits += visit(code, 2, "outlet") + visit(code, 20, "creek")
        died = code <= len(lives)
        hits += visit(code, 20 + days - died, "creek") + visit(code, 21 + days, "creek", dead=1) * died
    project = tracked([(code, 0) for code in range(1, 7)], hits)
    curve = stats.ecdf(stats.CensoredData(uncensored=lives, right=last_alive)).sf
    expected = np.trapezoid(curve.evaluate(days := np.linspace(0, 14, 14001)), days)
    result = estimate("residence", project)
    assert [stage["mean"] for stage in result["stages"]] == approx([20, 18, expected], abs=0.01)
    weirlog("import", project, "surveys", write("date,live\n2027-07-20,0\n2027-07-30,1000\n2027-08-09,0\n"))
    assert estimate("surveys", project)["estimate"] == approx(10_000 / expected, 0.001)


def test_positions_are_exported_for_maps_and_plotted(tracked, tmp_path):
    project = tracked([(1, 0)], [hit(1, 2.5, "boat", north=55.95), hit(1, 9.5, "boat", dead=1, north=56.05)])
    for name in ("map.geojson", "map.kml"):
        weirlog("export", project, "positions", "--output", tmp_path / name)
    points = [
        each["geometry"]["coordinates"] for each in json.loads((tmp_path / "map.geojson").read_text())["features"]
    ]
    assert points == [[-131.8, 55.95], [-131.8, 56.05]]
    assert ElementTree.parse(tmp_path / "map.kml").findtext(".//{*}coordinates") == "-131.8,55.95"
    weirlog("report", project, "--plots", tmp_path / "plots")
    assert sorted(path.name for path in (tmp_path / "plots").glob("*.png")) == ["positions.png", "timelines.png"]


def test_fyke_catch_is_by_the_hours_fished_with_outages_left_out(tmp_path):
    rig = Rig(tmp_path / "p", 'gear = "fyke net"', start="2027-07-01 12:00")
    log = {"01 12": "C12#", "01 18": "A1#6#A", "02 06": "C14#", "04 12": "C15#", "04 18": "A1#24#A", "05 12": "C13#"}
    for when, keys in log.items():
        rig.until(at(f"2027-07-{when}:00"))
        rig.keys(keys + "C3410#")
    rig.sync()
    days = estimate("fyke", rig.project)["days"]
    assert [day["hours"] for day in days] == approx([12, 6, 0, 12, 12], abs=0.01)
    assert [day["per_hour"] for day in days] == approx([0.5, 0, None, 2, 0], abs=0.01)
    assert days[0]["water_level"] == 0.41
