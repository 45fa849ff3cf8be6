import html
import re

import pandas as pd
import pytest

from tests.support.command import estimate, weirlog
from weirlog.analysis.book import Book
from weirlog.estimates.account import Account, Line, Unbalanced
from weirlog.web import server
from weirlog.web.session import Session


def test_lines_that_do_not_add_up_are_an_error():
    with pytest.raises(Unbalanced):
        Account("captures", "fish", 10, (Line("marked", "marked", 9),))


def test_a_fish_that_no_rule_claims_is_an_error():
    book = Book("captures", "fish", rows := pd.DataFrame({"record": ["a", "b"], "number": [3, 4]}))
    book.take("some", "some", rows["record"] == "a")
    with pytest.raises(Unbalanced, match="No rule claims b"):
        book.close()


def test_hugh_smiths_account_is_the_reports(demo):
    counts, captures = estimate("escapement", demo.folder / "hugh-smith")["account"]
    lines = {line["rule"]: line["number"] for line in captures["lines"]}
    assert (counts["total"], lines["marked"], lines["recaptured"], lines["unmarked"]) == (3588, 358, 50, 609)


def test_the_terminal_and_the_report_show_it_and_the_browser_opens_each_line(project, write, tmp_path):
    rows = (
        "07-10,,adult,200,adipose,",
        "07-10,,jack,25,,",
        "09-01,<i>Creek,adult,40,,adipose",
        "09-01,<i>Creek,adult,360,,",
    )
    weirlog(
        "import",
        project,
        "captures",
        write("date,place,stage,number,applied,seen\n" + "".join(f"2027-{row}\n" for row in rows)),
    )
    weirlog("import", project, "counts", write("date,count\n2027-07-10,2000\n", "counts.csv"))
    assert (
        "625 sockeye in 2027's captures\n  200 marked at the weir and released"
        in weirlog("estimate", "petersen", project).out
    )
    weirlog("report", project, "--output", tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert ("left out: jacks" in report, "<i>Creek" in report) == (True, False)
    with Session(project) as session:
        client = server.create(session).test_client()
        links = re.findall(r'href="([^"]*/account/[^"]*)">(.*?)<', client.get("/estimates/escapement").text)
        pages = {html.unescape(text): client.get(html.unescape(address)).text for address, text in links}
        assert client.get("/estimates/escapement/account/captures/other").status_code == 404
    assert len(pages) == 5
    assert "day=2027-07-10" in pages["counted going up"]
    assert re.findall(r"file\.csv, line \d", pages["examined at <i>Creek, and found marked"]) == ["file.csv, line 4"]
