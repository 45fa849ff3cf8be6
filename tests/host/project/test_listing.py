"""A day's page, which is found through an index and must be just that day of the whole list."""

import shutil
import sqlite3
from contextlib import closing

from tests.support.command import weirlog
from tests.support.rig import COHO, HOUR, SOCKEYE, Rig
from weirlog.project import listing
from weirlog.project.folder import Project
from weirlog.project.view import View
from weirlog_station.switches import UNDO


def test_each_days_page_is_that_day_of_the_whole_list(tmp_path, write):
    rig = Rig(tmp_path / "rig", start="2027-11-05 22:00")  # The clocks go back on the 7th.
    for n in range(30):
        rig.press(COHO if n % 3 else SOCKEYE, 2)
        if n % 7 == 0:
            rig.press(UNDO)
            rig.sync(laptop_error=10 * n)
        rig.wait(1000 * (2 * HOUR + 599))
    rig.sync()
    weirlog("import", rig.project, "counts", write("date,pink\n2027-11-06,1\n2027-11-07,2\n"))
    weirlog("import", rig.project, "counts", write("date,pink\n2027-11-06,3\n2027-11-07,2\n"))
    ids = [row["id"] for row in weirlog("records", rig.project, "--json").json["records"] if not row["state"]]
    imported = next(each for each in ids if each.startswith("r"))
    stations = [each for each in ids if "-" in each]
    for change in (
        [stations[3], "--set", "date=2027-11-08"],
        [imported, "--set", "date=2027-11-05"],
        [stations[9], "--void"],
        [f"{stations[20]}..{stations[30].partition('-')[2]}", "--shift", "-9h30m"],
    ):
        assert weirlog("correct", rig.project, *change, "--why", "a slip").status == 0
    without_index = shutil.copytree(rig.project, tmp_path / "without")
    with closing(sqlite3.connect(without_index / "records.sqlite")) as db:
        db.execute("DROP INDEX records_by_hour")
    for path in (rig.project, without_index):
        with Project(path) as project:
            whole = listing.rows(View(project), "counts")
            assert (len(whole), {row["state"] for row in whole}) == (62, {"", "undone", "void", "amended"})
            for day in {row["date"] for row in whole}:
                page = listing.rows(View(project), "counts", day=day)
                assert sorted(page, key=str) == sorted((row for row in whole if row["date"] == day), key=str)
