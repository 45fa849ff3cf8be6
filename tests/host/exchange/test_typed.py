"""What a grid's lines are checked for, and that saving them is all or none. The values are synthetic."""

import shutil

import pytest

from tests.support.command import estimate, weirlog
from tests.support.rig import counted, entries
from weirlog.exchange import grids, typed
from weirlog.project.daily import daily
from weirlog.project.drafts import Line
from weirlog.project.folder import Project
from weirlog.project.view import View


@pytest.fixture
def save(project, days_ago):
    def save(grid, *rows, name="line", seen=()):
        """The marks, by (line, column)."""
        lines = [Line(f"{name} {n}", n, 0, {"date": str(days_ago(1))} | row) for n, row in enumerate(rows)]
        with Project(project) as opened:
            marks = typed.save(opened, grid, lines, {mark.key for mark in seen}, "Crew 2", "paper").marks
        return {(int(mark.line[-1]), mark.column): mark for mark in marks}

    return save


@pytest.mark.parametrize(
    ("grid", "row", "column", "stops"),
    [
        ("counts", {"sockeye": "1O2"}, "sockeye", True),
        ("counts", {"sockeye": "1.5"}, "sockeye", True),
        ("counts", {"sockeye": "5", "date": "2027-02-30"}, "date", True),
        ("counts", {"sockeye": "5", "coverage": "50"}, "coverage", True),
        ("counts", {"date": "120"}, "date", True),
        ("counts", {}, "date", False),
        ("counts", {"sockeye": "-5"}, "sockeye", False),
        ("counts", {"sockeye": "5", "date": "2190-07-01"}, "date", False),
        ("counts", {"sockeye": "5", "date": "2002-07-01"}, "date", False),
        ("fish", {"sex": "x"}, "sex", True),
        ("fish", {"sex": "m", "species": "sokeye"}, "species", True),
        ("fish", {"length": "54"}, "length", False),
        ("fish", {"tag_applied": "12"}, "sex", False),
        ("captures", {"number": "1", "tag_seen": "77"}, "tag_seen", False),
        ("surveys", {"section": "upper"}, "live", True),
    ],
)
def test_a_slip_is_marked_at_its_cell_and_only_a_doubt_can_be_saved(grid, row, column, stops, save):
    marks = save(grid, row)
    assert {place: mark.stops for place, mark in marks.items()} == {(0, column): stops}
    assert bool(save(grid, row, seen=marks.values())) == stops


def test_one_slip_holds_back_every_line(save, project):
    assert save("fish", {"sex": "m"}, {"sex": "x"}).keys() == {(1, "sex")}
    assert entries(project, "captures") == []


def test_a_line_is_saved_once_and_a_changed_copy_of_it_is_refused(save, project):
    assert save("fish", {"length": "500"}) == save("fish", {"length": "500"}) == {}
    assert "has been saved" in save("fish", {"length": "510"})[0, "date"].text
    assert [entry.fields["length"] for entry in entries(project, "captures")] == [500]


def test_a_day_that_has_a_count_is_asked_about(save, project):
    save("counts", {"sockeye": "120"})
    assert save("counts", {"sockeye": "120"}, name="again")[0, "sockeye"].stops
    assert save("counts", {"sockeye": "120", "counts_as": "the same fish"}, name="again") == {}
    assert list(counted(project).values()) == [120]
    assert save("counts", {"sockeye": "120", "counts_as": "more fish"}, name="more") == {}
    assert list(counted(project).values()) == [240]


def test_a_tag_or_a_scale_that_is_used_twice_is_doubted(save):
    fish = {"sex": "f", "tag_applied": "Y012", "card": "3", "scale": "1"}
    save("fish", fish)
    assert save("fish", fish | {"tag_applied": "y-12", "sex": "m"}, name="next").keys() == {
        (0, "tag_applied"),
        (0, "scale"),
    }


def test_a_short_salmon_is_a_jack_unless_it_is_said_not_to_be(save, project):
    save("fish", *({"species": name, "length": "350"} for name in ("sockeye", "sockeye adult", "pink")))
    assert [entry.fields["stage"] for entry in entries(project, "captures")] == ["jack", "adult", "adult"]


def test_a_sheet_of_fish_that_is_typed_again_is_doubted(save):
    sheet = {"number": "25"}, {"number": "3", "seen": "lv"}
    save("captures", *sheet)
    assert "typed before" in save("captures", *sheet, name="again")[0, "date"].text
    assert save("captures", {"number": "25"}, {"number": "4", "seen": "lv"}, name="other") == {}


def test_a_misspelt_stream_is_doubted(save):
    assert save("surveys", {"stream": "Cobb", "live": "3"}, {"stream": "Cob", "live": "4"}).keys() == {(1, "stream")}


def test_nd_is_a_day_not_counted_and_an_empty_cell_within_the_run_a_zero(save, project, days_ago):
    coho = ("1", "ND", "", "2")
    save("counts", *({"date": str(days_ago(4 - n)), "sockeye": "5", "coho": text} for n, text in enumerate(coho)))
    days = estimate("passage", project, "--species", "coho", "--season-start", f"{days_ago(9):%m-%d}")["days"]
    assert [day["count"] for day in days] == [1, None, 0, 2]


def test_a_day_that_two_laptops_typed_is_named_when_they_are_merged(save, project, tmp_path, days_ago):
    other = shutil.copytree(project, tmp_path / "other")
    save("counts", {"sockeye": "60"})
    weirlog("correct", other, "--add", "counts", "--set", f"date={days_ago(1)}", "--set", "number=61", "--why", "paper")
    assert f"61 beside 60 on {days_ago(1)}" in weirlog("merge", project, other).err


def test_two_halves_make_a_whole_day(save, project):
    save("counts", {"sockeye": "20", "coverage": "50%"}, {"sockeye": "15", "coverage": "50%", "counts_as": "more fish"})
    assert estimate("passage", project)["estimate"] == 35


def test_the_dates_run_on_from_a_day_that_was_not_counted(save, project, days_ago):
    save("counts", {"date": str(days_ago(3)), "sockeye": "10"}, {"date": str(days_ago(2)), "sockeye": "ND"})
    with Project(project) as opened:
        assert grids.columns("counts", opened.study, daily(View(opened)))[0].first == str(days_ago(1))
