"""All the weirs on one page. The counts are synthetic."""

import datetime
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.support.command import estimate, weirlog
from tests.support.deploying import other_creek

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "weirs"


def weirs(folder):
    return {weir["project"]: weir for weir in weirlog("status", folder, "--json").json["projects"]}


def test_a_line_has_yesterday_the_season_and_its_goal(folder, write, days_ago):
    alder = other_creek(folder / "alder", "[goal]\nlow = 400\nhigh = 900\n")
    rows = [f"{days_ago(n)},{fish},{n}\n" for n, fish in ((2, 30), (1, 60), (0, 10))]
    weirlog("import", alder, "counts", write("date,sockeye,coho\n" + "".join(rows)))
    weirlog("import", other_creek(folder / "birch"), "counts", write(f"date,coho\n{days_ago(3)},8\n"))
    other_creek(folder / "cedar")
    alder, birch, cedar = weirs(folder).values()
    assert (alder["yesterday"], alder["counted"], alder["attention"]) == (60, {"sockeye": 100, "coho": 3}, [])
    assert (birch["yesterday"], birch["last_count"], birch["species"], birch["heard_by"]) == (None, 8, "coho", "import")
    assert birch["attention"] == [f"There is no count since {days_ago(3)}."]
    assert (cedar["so_far"], cedar["last_heard"]) == (None, None)
    assert re.search("alder +60 +100 sockeye +400 to 900 +just now", weirlog("status", folder).out)


def test_earlier_years_are_taken_to_the_same_date_and_the_projection_is_the_estimates_own(folder, write):
    def run(year, days):
        start = datetime.date(year, 7, 1)
        return [f"{start + datetime.timedelta(n)},{(year - 2010) * min(n, 29 - n) ** 2}\n" for n in range(days)]

    rows = [row for year in range(2014, 2021) for row in run(year, 30)] + run(2021, 11)
    del rows[25]  # A gap of years ago needs no attention today.
    weirlog("import", alder := other_creek(folder / "alder"), "counts", write("date,sockeye\n" + "".join(rows)))
    line, squares = weirs(folder)["alder"], 385  # 0 + 1 + 4 + ... + 100
    assert (line["so_far"], line["attention"]) == (11 * squares, [])
    assert line["earlier"] == {"seasons": 7, "median": 7 * squares, "least": 4 * squares, "most": 10 * squares}
    projected = estimate("projection", alder)
    assert line["projection"] == {"estimate": projected["estimate"], "ci": projected["ci"]}


def test_kelts_are_not_subtracted_here_either(folder, write):
    alder = other_creek(folder / "alder", '[meanings]\ndownstream = "kelts"\n')
    weirlog("import", alder, "counts", write("date,species,up,down\n2021-07-01,sockeye,50,20\n"))
    assert weirs(folder)["alder"]["so_far"] == 50


def test_a_damaged_project_hides_no_other(folder, write, tmp_path):
    for name in ("bad study", "bad rows", "cut short", "good", "no study"):
        weirlog("import", other_creek(folder / name), "counts", write("date,sockeye\n2021-07-01,5\n"))
    (folder / "bad study/study.toml").write_text(f'format = 1\nid = "00000001"\ntime_zone = "{MARKUP}"')
    with closing(sqlite3.connect(folder / "bad rows/records.sqlite")) as db, db:
        db.execute("UPDATE imported SET fields = '{'")
    with (folder / "cut short/records.sqlite").open("r+b") as file:
        file.truncate(5000)
    (folder / "no study/study.toml").unlink()
    (folder / "photographs").mkdir()
    (folder / "outside").symlink_to(other_creek(tmp_path / "outside"))
    shutil.copytree(folder / "good", folder / "good backup")
    found = weirs(folder)
    assert {name: weir["so_far"] for name, weir in found.items() if not weir["error"]} == {"good": 5, "good backup": 5}
    assert len(found) == 7 and "copy of the project good" in found["good backup"]["attention"][0]
    assert weirlog("report", folder, "--output", tmp_path / "weirs.html").status == 0
    page = (tmp_path / "weirs.html").read_text("utf-8")
    assert (page.count("<b>cannot be read"), MARKUP in page, "&lt;img" in page) == (5, False, True)
    weirlog("report", folder, "--year", "2020").refused("name one project")


def test_an_ordinary_folders_status_loads_no_pandas(folder, write):
    weirlog("import", other_creek(folder / "alder"), "counts", write("date,sockeye\n2021-07-01,5\n"))
    ran = subprocess.run([sys.executable, "-X", "importtime", "-m", "weirlog", "status", folder], capture_output=True)
    assert (b"alder" in ran.stdout, b"pandas" in ran.stderr) == (True, False)
