import pytest

from tests.support.command import weirlog
from weirlog import api

FISH = {"1100": 12, "0110": -3, "0011": 7}


def read(path, **picks):
    return api.read(path, "histories", **picks).groupby("history")["count"].sum().to_dict()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("text.csv", "history,count\n1100,12\n0110,-3\n0011,7\n"),
        ("zeros-eaten.csv", "CH;Freq\n1100;12\n110;-3\n11;7\n"),
        ("by-event.csv", "2001,2002,2003,2004,n\n1,1,0,0,12\n0,1,1,0,-3\n0,0,1,1,7\n"),
        ("groups.inp", "/* males, females;\n two groups */\n1100 10 2;\n/* tag 7 */ 0110 -3 0; 0011 0 7;\r\n"),
        ("covariate.inp", "1100 12 55.5;\n0110 -3 60.1;\n0011 7 49;\n"),
    ],
)
def test_capture_histories(name, content, write):
    assert read(write(content, name)) == FISH


def test_one_of_marks_groups_can_be_picked(write):
    assert read(write("110 10 2;\n011 4 7;\n", "a.inp"), column="2") == {"110": 2, "011": 7}


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.inp", "1100 12;\n0110 3\n0011 7;\n", "line 2"),
        ("a.csv", "history,count\n0110,1\n0011,2\n011,7\n", "line 4"),
        ("a.csv", "history,count\n1.10011E+17,1\n", "rounded by Excel"),
    ],
)
def test_bad_histories_are_refused(name, content, said, write):
    weirlog("estimate", "jolly-seber", write(content, name)).refused(said)
