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


def test_page_one_stands_alone_then_comes_every_day_and_the_methods_last(project, write):
    (project / "study.toml").write_text((project / "study.toml").read_text() + "[goal]\nlow = 100\nhigh = 900\n")
    days = [f"2027-07-{day:02},{'' if day == 20 else 10 * day}\n" for day in range(1, 32)] + ["2027-08-01,0\n"]
    weirlog("import", project, "counts", write("date,sockeye\n2026-07-01,5\n" + "".join(days)))
    weirlog("report", project, "--output", project / "r.html", "--option", "fill=linear")
    page = (project / "r.html").read_text("utf-8")
    first = page[page.index('class="first"') : page.index("</section>")]
    wanted = ("4,960 spawners", "above the goal", 'alt="The run so far', "Be careful of", "2027-07-20")
    assert [said for said in wanted if said not in first] == []
    headings = re.findall("<h2.*?>(.*?)</h2>", page)
    assert (headings[1], headings[-1]) == ("Daily counts", "Methods")
    table = page[page.index('class="months"') :].partition("<h2")[0]
    rows = [re.findall("<td.*?>(.*?)</td>", row) for row in re.findall("<tr.*?><td>.*", table)]
    assert (len(rows), "<details" in table) == (32, False)
    assert rows[18:20] == [["07-19", "190", "", "1,900", "38"], ["07-20", "200", "f", "2,100", "42"]]
    assert rows[-1] == ["08-01", "0", "", "4,960", "100"]


def test_a_day_that_cannot_be_filled_is_marked_and_is_no_zero(project, write):
    weirlog("import", project, "counts", write("date,sockeye\n2027-07-01,5\n2027-07-03,7\n"))
    weirlog("report", project, "--output", project / "r.html")
    assert '<td>07-02</td><td class="number"></td><td class="sign">x<' in (project / "r.html").read_text("utf-8")


def test_smolts_are_not_spawners_and_have_no_goal(project, write):
    (project / "study.toml").write_text((project / "study.toml").read_text() + "[goal]\nlow = 100\nhigh = 900\n")
    weirlog("import", project, "counts", write("date,sockeye smolt\n2027-05-01,500\n2027-05-02,700\n"))
    weirlog("report", project, "--output", project / "r.html")
    first = (project / "r.html").read_text("utf-8").partition("<body>")[2].partition("</section>")[0]
    assert [said for said in ("Sockeye smolts", "1,200 fish", "spawners", "the goal") if said in first] == [
        "Sockeye smolts",
        "1,200 fish",
    ]
