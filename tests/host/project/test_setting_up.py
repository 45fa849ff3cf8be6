import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from weirlog.errors import BadInput
from weirlog.project import editing, folder, setting_up, study
from weirlog.project.setting_up import StationTyped

ANNOTATED = """format = 1  # one
id = "0000beef"
site = "Creek #2"  # two
time_zone = "UTC"
species = { sockeye = 420, coho = 430 }  # three
goal.low = 5  # four
goal.high = 9
[recovery_areas]
# five
Cobb = 1  # six
Dry = 2
[stations.weir]
buttons = [
    "sockeye",  # seven
    "coho",
]
asks = ["sex", "length"]
"""


@pytest.fixture(params=["new", "annotated"])
def text(request, tmp_path):
    folder.create(tmp_path / "p")
    return ANNOTATED if request.param == "annotated" else (tmp_path / "p/study.toml").read_text("utf-8")


def edited(text, **changes):
    return setting_up.applied(text, replace(setting_up.as_typed(study.parse(text, Path())), **changes))


def test_saving_with_no_change_changes_nothing(text):
    assert edited(text) == text


def test_every_setting_is_written_and_every_comment_kept(text):
    after = edited(
        text,
        site='The "Upper" \\ weir',
        species="Kings, sockeye, sheefish",
        places="Dry\nAlder, upper\n",
        season_start="08-01",
        goals=[("8,000", "18000", ""), ("9000", "20000", "2028")],
        rate="10",
        strata=[("LV", "2027-06-16", "2027-07-18")],
        stations=[
            StationTyped("weir", "chinook, sockeye jack", "weir trap", "Dry", ["length", "sex"], ["flash"]),
            StationTyped("lower net", "sockeye smolt", "fyke net", "", [], []),
        ],
    )
    read = study.parse(after, Path())
    assert (read.site, list(read.species.items())) == (
        'The "Upper" \\ weir',
        [("chinook", 410), ("sockeye", 420), ("sheefish", 901)],
    )
    assert read.recovery_areas == ({"Dry": 2, "Alder, upper": 3} if "Cobb =" in text else {"Dry": 1, "Alder, upper": 2})
    assert (read.goal(2027), read.goal(2028), read.meanings) == (
        (8000, 18000),
        (9000, 20000),
        {"season_start": "08-01"},
    )
    assert (read.marking.rate, read.marking.strata[0][0]) == (0.1, "left ventral")
    assert [(each.buttons[-1], each.place) for each in read.stations.values()] == [
        (("sockeye", "jack"), "Dry"),
        (("sockeye", "smolt"), ""),
    ]
    assert [comment for comment in re.findall("(?:^| )(# .*)", text, re.M) if comment not in after] == []
    again = tomllib.loads(edited(after, goals=[("1", "2", "2030")], strata=[], rate="", season_start=""))
    assert (again["goal"], "marking" in again, "meanings" in again) == ({"2030": {"low": 1, "high": 2}}, False, False)


def test_a_new_setting_stays_in_its_table_when_the_examples_below_are_uncommented(tmp_path):
    folder.create(tmp_path / "p")
    station = StationTyped("weir", "sockeye", "weir trap", "Dry", [], [])
    after = edited((tmp_path / "p/study.toml").read_text("utf-8"), places="Dry", stations=[station])
    assert tomllib.loads(after.replace("# [telemetry]", "[telemetry]"))["stations"]["weir"]["place"] == "Dry"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"species": "sockeye"}, "button for coho"),
        ({"species": " , "}, "at least one"),
        ({"goals": [("9", "5", "")]}, "below its low end"),
        ({"goals": [("9", "", "")]}, "both ends"),
        ({"goals": [("1", "2", ""), ("3", "4", "")]}, "same season"),
        ({"strata": [("LV", "June 16", "2027-07-18")]}, "June 16"),
    ],
)
def test_a_slip_is_named(changes, cause):
    with pytest.raises(BadInput, match=cause):
        edited(ANNOTATED, **changes)


def test_a_file_that_would_not_load_or_was_changed_meanwhile_is_not_written(project):
    path = project / "study.toml"
    before = study.read(path)
    path.write_bytes(before.replace("\n", "\r\n").encode("utf-16"))
    for text, seen in ((before + "colour = 1", editing.digest(before)), (before + "# new", "an earlier version")):
        with pytest.raises(BadInput):
            editing.save(project, text, seen)
    assert study.read(path) == before
    editing.save(project, before + "# é\n", editing.digest(before))
    assert path.read_bytes().endswith("]\r\n# é\r\n".encode())


def test_a_comment_stays_beside_its_setting():
    text = ANNOTATED.replace("species = { sockeye = 420, coho = 430 }  # three\n", "") + (
        "[species]\nsockeye = 420\ncoho = 430  # silvers\n[marking]\nstrata = [\n"
        '    { mark = "dorsal", from = 2027-06-16, to = 2027-07-18 },  # early\n]\n'
    )
    strata = [("dorsal", "2027-06-16", "2027-07-20"), ("LV", "2027-07-21", "2027-08-20")]
    after = edited(text, species="coho, sockeye", places="Wet\nCobb", strata=strata)
    beside = ("[species]\ncoho = 430  # silvers\n", "# five\nCobb = 1  # six")
    assert [each for each in beside if each not in after] == []
    assert re.search(r"2027-07-20 ?}, +# early", after), after
    assert len(study.parse(after, Path()).marking.strata) == 2
