import re

import pytest

from tests.support.command import weirlog

MARKUP = "<script>alert(1)</script>"


@pytest.mark.parametrize(
    ("name", "there", "not_there"),
    [
        (
            "hugh-smith",
            ["3,588 spawners, below the goal", "4,645 fish", "Age, sex", "Water and weather"],
            "Jolly-Seber",
        ),
        ("klawock", ["Jolly-Seber", "7,407", "Harvest", "Hatchery share", "Daily passage"], "Fates of"),
        (
            "mcdonald",
            ["31,370 spawners", "Fates of", "Fyke-net", "Stream surveys", "Stock and recruit"],
            "Daily passage",
        ),
        ("chilkoot", ["54,199 spawners give the most yield"], "Petersen"),
    ],
)
def test_a_report_is_one_small_file_of_what_the_project_holds(name, there, not_there, demo):
    page = (demo.folder / name / "report.html").read_text("utf-8")
    assert [said for said in (*there, "seed 2008", "Source:") if said not in page] == []
    assert not_there not in page
    assert len(page.encode()) < 1_000_000
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^#].*?)"', page)} == {"data:"}


def test_a_note_stays_text_and_the_radio_message_gives_the_last_day(project, write):
    weirlog("import", project, "counts", write("date,sockeye,coho\n2027-07-01,5,1\n2027-07-03,1200,0\n"))
    weirlog("correct", project, "--add", "counts", "--set", "date=2027-07-03", "--set", "number=7", "--why", MARKUP)
    ran = weirlog("report", project, "--output", project / "r.html", "--plots", project / "plots")
    assert (
        ran.out == "Test Creek 2027-07-03\nsockeye: day 1207, total 1212\ncoho: day 0, total 1\ndays not counted: 1\n"
    )
    page = (project / "r.html").read_text("utf-8")
    assert (MARKUP in page, "&lt;script&gt;" in page) == (False, True)
    assert (project / "plots/daily.png").read_bytes().startswith(b"\x89PNG")
    assert "Fish a day" in (project / "plots/daily.svg").read_text("utf-8")


def test_an_empty_project_gives_a_report_that_says_so(project):
    weirlog("report", project, "--output", project / "r.html")
    assert "Nothing to report yet" in (project / "r.html").read_text("utf-8")
