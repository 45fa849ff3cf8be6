import csv

import openpyxl
import pytest

from tests.support.command import estimate, weirlog
from tests.support.rig import COHO, JACK, SOCKEYE, at, new_project

NOTES = ["=1+1", "+SUM(A1)", "-2+3", "@cmd"]


def export(project, kind, name):
    ran = weirlog("export", project, kind, "--output", project / name)
    assert ran.status == 0, ran.err
    return project / name


def rows(path):
    if path.suffix == ".xlsx":
        return [[cell.value for cell in row] for row in openpyxl.load_workbook(path).active]
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


@pytest.fixture
def season(rig, write):
    for day in (1, 2, 3, 5, 6, 7):
        rig.until(at(f"2027-07-0{day} 09:00"))
        for button, fish in ((SOCKEYE, 10 * day), (COHO, day % 2), (JACK, 1)):
            rig.press(button, fish)
    rig.keys("C14#")
    rig.keys("A1565#2AA2#12#A")
    rig.sync()
    weirlog(
        "import", rig.project, "counts", write("date,sockeye,estimated\n2027-06-30,4,7.125\n"), "--decimal", "point"
    )
    weirlog("import", rig.project, "detections", write("date,freq,code,lat,lon\n2027-07-04,150.412,14,56.125,-131.5\n"))
    return rig.project


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", ["counts", "captures", "detections", "effort"])
def test_an_export_imports_again_to_the_same_table(kind, suffix, season, tmp_path):
    first, other = export(season, kind, f"out.{suffix}"), new_project(tmp_path / "other")
    assert weirlog("import", other, kind, first, "--json").json["new"]
    keep = [n for n, name in enumerate(rows(first)[0]) if name not in ("id", "from")]
    before, after = (
        [[row[n] for n in keep] for row in rows(path)] for path in (first, export(other, kind, first.name))
    )
    assert after == before


def test_weekly_counts_and_estimates(season):
    weeks = [
        (row[1], row[6], row[7]) for row in rows(export(season, "weekly", "w.csv")) if row[2:4] == ["sockeye", "adult"]
    ]
    assert weeks == [("27", "4", "64"), ("28", "3", "180")]
    assert ["run-timing", "sockeye", 2027, 244] in [row[:4] for row in rows(export(season, "estimates", "e.xlsx"))]


def test_the_files_for_mark_and_spas_give_the_projects_own_estimates(demo):
    hugh_smith, klawock = demo.folder / "hugh-smith", demo.folder / "klawock"
    for kind in ("spas", "strata"):
        assert estimate("petersen", export(hugh_smith, kind, f"{kind}.csv"))["estimate"] == pytest.approx(
            4644.88, abs=0.01
        )
    weirlog("export", klawock, "histories", "--output", klawock / "all.inp").refused("--stream")
    weirlog("export", klawock, "histories", "--output", klawock / "one.inp", "--stream", "Threemile Creek")
    assert estimate("jolly-seber", klawock / "one.inp")["estimate"] == pytest.approx(7407.2, abs=0.1)


def test_a_note_that_looks_like_a_formula_stays_text(project):
    for note in NOTES:
        weirlog("correct", project, "--add", "counts", "--set", "date=2027-07-01", "--set", "number=1", f"--why={note}")
    assert [row[6] for row in rows(export(project, "corrections", "c.csv"))[1:]] == [f"'{note}" for note in NOTES]
    cells = openpyxl.load_workbook(export(project, "corrections", "c.xlsx")).active["G"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(note, "s") for note in NOTES]


def test_nothing_is_overwritten_unasked_or_left_half_written(project, write):
    precious = write("precious")
    weirlog("export", project, "counts", "--output", precious).refused("--force")
    weirlog("export", project, "spas", "--output", precious, "--force").refused("no captures")
    assert precious.read_text() == "precious"
    assert sorted(path.name for path in precious.parent.iterdir()) == ["file.csv", "project"]


def test_an_export_keeps_to_the_stage_picked(season):
    weirlog("export", season, "counts", "--output", season / "jacks.csv", "--stage", "jack")
    assert {row[2] for row in rows(season / "jacks.csv")[1:]} == {"jack"}
