"""Synthetic downloads. Those of ATS, Orion and Lotek follow their columns only: no real one was seen."""

import csv
import re

import pytest

from tests.support.command import weirlog

ATS = "ATS R4500C download\nStationary\nYr,Day,Hr,Mn,Ant,Fr,Sig,Code,NumDet,NumMort,DataInd,Data,\n"
LOTEK = """SRX1200 Information:
Scan Settings

All Detection Records:
Index  Rx Serial Number  Date      Time      TagID/BPM  Freq [MHz]  Codeset  Antenna  Gain  RSSI  Latitude   Longitude
    1  1200D123          07-04-21  10:05:00         14     150.412  Lotek6   AH2        50   141
    2  1200D123          07-04-21  10:06:00        999     150.412           AH2        50    60  56.000000  -131.80000
"""
MANAGER = """Device Manager export

Scan Date   Scan Time     Reader ID  Antenna ID  HEX Tag ID      DEC Tag ID        Temperature,C
----------  ------------  ---------  ----------  --------------  ----------------  -------------
07/04/2021  10:05:00.000  01         02          3DD.003BF6BDA0  989.001006026144
"""
RADIO = {"frequency": "150412", "code": "14", "antenna": "2"}
PIT = {"frequency": "", "code": "3DD.003BF6BDA0", "antenna": "2"}
FORMS = {
    "ATS fixed": (
        ATS + "21,185,10,5,2,412,141,14,3,1,0,0,\n",
        RADIO | {"signal": "141", "mortality": "1", "hits": "3"},
    ),
    "ATS, code first": ("Yr,Day,Hr,Mn,Ant,Fr,Code,Sig\n21,185,10,5,2,150412,14,141\n", RADIO | {"signal": "141"}),
    "ATS mobile": (
        "Yr,Day,Hr,Mn,Sec,Ant,Fr,Sig,Code,Mort,Lat,Long\n21,185,10,5,0,2,412,141,14,M,56.01,-131.84\n",
        RADIO | {"mortality": "1", "latitude": "56.01", "longitude": "-131.84"},
    ),
    "Orion": (
        "Date Time Site Ant Freq Type Code Power\n2021-07-04 10:00:00 3 0 0.000 STATUS 0 0\n"
        "2021-07-04 10:05:00 3 2 150.412 LOTEK 14 -87\n",
        RADIO | {"signal": "-87"},
    ),
    "Orion without type or seconds": ("2021-07-04 10:05 3 2 150.412 14 -87\r\n", RADIO),
    "Lotek": (LOTEK, RADIO | {"signal": "141", "latitude": ""}),
    "Biomark log": ("MSG: 01 07/04/2021 10:00:00.000 Tuned\n*TAG: 01 02 07/04/2021 10:05:00.000 3DD.003BF6BDA0\n", PIT),
    "Biomark Device Manager": (MANAGER, PIT),
    "a table": (
        "Date,Time,Freq,Code,Antenna,Fate\n4-Jul-21,10:05,150.412,14,2,alive\n,,,,,\n",
        RADIO | {"mortality": "0"},
    ),
}


def imported(project, path, *flags):
    return weirlog("import", project, "detections", path, *flags, "--json")


def exported(project):
    weirlog("export", project, "detections", "--output", project / "out.csv", "--force")
    return list(csv.DictReader((project / "out.csv").read_text().splitlines()))


@pytest.mark.parametrize("form", FORMS)
def test_a_download_from(form, project, write):
    content, expected = FORMS[form]
    assert imported(project, write(content, "download.txt")).json["new"]
    first = exported(project)[0]
    assert first["date"][:19] == "2021-07-04 10:05:00"
    assert {name: first[name] for name in expected} == expected


def orion(seconds):
    return "".join(f"2021-07-04 10:05:{second:02} 3 2 150.412 14 -87\n" for second in seconds)


def test_two_like_hits_in_one_second_are_both_kept_and_only_once(project, write):
    assert [imported(project, write(orion([1, 1, 2]))).json["new"] for _ in range(2)] == [3, 0]


def test_overlapping_downloads_add_nothing_twice(project, write):
    assert [imported(project, write(orion(span))).json["new"] for span in (range(30), range(20, 50))] == [30, 20]
    assert len(exported(project)) == 50


@pytest.mark.parametrize("withdrawn", [0, 1])
def test_withdrawing_one_of_two_overlapping_downloads_leaves_all_of_the_other(withdrawn, project, write):
    made = [imported(project, write(orion(span))).json["imports"][0] for span in (range(30), range(20, 60))]
    weirlog("correct", project, made[withdrawn], "--withdraw", "--why", "wrong site")
    assert len(exported(project)) == (40, 30)[withdrawn]


def test_a_clock_that_fell_back_is_reported_and_can_be_given_an_offset(project, write):
    ran = imported(project, write(orion([1]) + orion([2, 3]).replace("2021-07-04", "2012-01-01")))
    assert "fell back at line 2" in ran.err
    days = re.search(r'PROJECT "(.+)" --shift', ran.err)[1]
    weirlog("correct", project, days, "--shift", "+3473d", "--why", "reset")
    assert sorted(row["date"][:10] for row in exported(project)) == ["2021-07-04", "2021-07-05", "2021-07-05"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Date,Time,Tag\n7/14/2021,05:12.3,3DD.003BF6BDA0\n", ["line 2", "Excel cut it down"]),
        ("Timestamp,Tag\n05:12.3,3DD.003BF6BDA0\n", ["line 2", "Excel cut it down"]),
        ("Date,Freq,Code\n7/14/2021,150.412,14\n7/15/2021,,14\n", ["line 3", "frequency"]),
        (orion([1, 2]) + "2021-07-04 10:05:03 3 2 15\n", ["line 3", "cut short"]),
    ],
)
def test_a_spoilt_download_is_refused_whole(content, said, project, write):
    imported(project, write(content)).refused(*said)
    assert exported(project) == []
