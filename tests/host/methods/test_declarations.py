"""The command, the browser, the report, the export and the API all come from one declaration."""

import csv
import dataclasses
import html
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import pytest
from pytest import approx

import weirlog as package
from tests.support.command import estimate, weirlog
from weirlog import api, methods, options
from weirlog.analysis.picks import Picks
from weirlog.readers.source import Hints
from weirlog.web import server
from weirlog.web.session import Session

ARCHITECTURE = Path(__file__).parents[3] / "docs/architecture.md"
MARKS = """date,gear,place,number,seen,applied,tag seen,tag applied
2027-07-01,weir trap,,100,,dorsal,,
2027-09-01,carcass,Creek,20,dorsal,,,
2027-09-01,carcass,Creek,380,,,,
"""
_TRY_THE_NEW_ESTIMATE = """
import json, pathlib, sys
from tests.support.command import weirlog
from weirlog import api
from weirlog.web import server, session
project = pathlib.Path(sys.argv[1])
with session.Session(project) as opened:
    client = server.create(opened).test_client()
    pages = ["/estimates", "/estimates/mean-length?shortest=510", "/download/report.html", "/download/estimates.csv"]
    seen = [client.get(address).text for address in pages]
print(json.dumps([*seen, weirlog("estimate", "mean-length", project, "--shortest", 510).out,
                  api.estimate("mean-length", project, shortest=510).estimate]))
"""


def squeezed(text):
    return "".join(html.unescape(text).split())


@pytest.mark.parametrize("name", methods.NAMES)
def test_each_flag_is_a_field_and_a_keyword_with_the_same_help(name, project):
    method = methods.named(name)
    terminal = weirlog("estimate", name, "--help").out.partition("Options:")[2]
    for_every_method = {field.name for field in [*options.fields(Picks), *options.fields(Hints)]} | {"json", "help"}
    flags = {flag.replace("-", "_") for flag in re.findall(r"^  --([a-z-]+)", terminal, re.M)}
    assert flags - for_every_method == {field.name for field in method.fields()}
    with Session(project) as session:
        page = server.create(session).test_client().get(f"/estimates/{name}").text
    python = api.estimate.__doc__.partition(f'"{name}"')[2].partition('\n\n    "')[0]
    for field in method.fields():
        assert (f'name="{field.name}"' in page, f"{field.name}=" in python) == (True, True)
        assert all(squeezed(field.option.help) in squeezed(text) for text in (terminal, page, python))


@dataclasses.dataclass(frozen=True)
class Unannotated:
    window: int = 7


@dataclasses.dataclass(frozen=True)
class WithoutDefault:
    window: Annotated[int, options.Option("Window", "Days.", options.whole())]


@dataclasses.dataclass(frozen=True)
class Reserved:
    year: Annotated[int, options.Option("Year", "A year.", options.whole())] = 0


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ({"options": Unannotated}, "window must be Annotated"),
        ({"options": WithoutDefault}, "window needs a default"),
        ({"options": Reserved}, '"year" is taken'),
        ({"records": ("count",)}, "not a kind of record"),
        ({"name": "petersen"}, "must be the same"),
        ({"plots": methods.named("passage").plots}, 'Two plots are named "daily"'),
    ],
)
def test_a_slip_in_a_declaration_is_named(slip, said, monkeypatch):
    with pytest.raises(TypeError, match=said):
        monkeypatch.setattr("weirlog.methods.smolts.METHOD", dataclasses.replace(methods.named("smolts"), **slip))
        methods.every()


def test_the_estimate_in_the_architecture_page_takes_two_files_and_a_line(project, write, tmp_path):
    shutil.copytree(Path(package.__file__).parent, tmp_path / "host/weirlog")
    files = re.findall(r"```python\n# (\S+)\n(.*?)```", ARCHITECTURE.read_text("utf-8"), re.S)
    assert len(files) == 2
    for path, code in files:
        (tmp_path / path).write_text(code, "utf-8")
    names = tmp_path / "host/weirlog/methods/__init__.py"
    names.write_text(names.read_text("utf-8").replace('    "plan",\n', '    "plan",\n    "mean-length",\n'), "utf-8")
    weirlog(
        "import", project, "captures", write("date,sex,length\n2027-07-01,F,500\n2027-07-01,M,560\n2027-07-02,F,590\n")
    )
    path = os.pathsep.join(map(str, [tmp_path / "host", ARCHITECTURE.parents[1]]))
    command = [sys.executable, "-c", _TRY_THE_NEW_ESTIMATE, project]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    index, page, report, export, terminal, python = json.loads(done.stdout)
    assert ("550 mm" in index, "550 mm" in report, "Mean length by sex" in report) == (True, True, True)
    assert "mean-length,sockeye,2027,550," in export
    assert ("575 mm" in page, "575 mm" in terminal, python) == (True, True, 575)


def test_a_keyword_is_text_or_pythons_own_value(study):
    strata, surveys = study("mcdonald-2006-strata"), study("mcdonald-foot-surveys")
    for mortality in ("20/70", (20, 70)):
        assert api.estimate("petersen", strata, mortality=mortality).estimate == approx(31370, abs=1)
    assert api.estimate("petersen", marked=358.0, examined="659", recaptured=50).estimate == approx(4644.88, abs=0.01)
    assert api.estimate("escapement", strata, weir_count="40,000", goal=(8000, 18000)).standing == "above"
    one_day = api.estimate("surveys", surveys, year=2005, schedule=["08-31"], expansion=2)
    assert one_day.estimate == 2 * one_day.scheduled["live"].item()
    with pytest.raises(api.BadInput, match=r'no keyword "mortalty".*mortality'):
        api.estimate("petersen", strata, mortalty="none")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("petersen --mortality 70/20", ['"70/20"', "like 20/70", "--mortality"]),
        ("petersen --interval exact", ["--interval: mid-p, hypergeometric, normal"]),
        ("surveys --expansion 1,333", ["a point", "--expansion"]),
        ("surveys --stream-life nan", ["--stream-life"]),
        ("passage --seed -1", ["from 0", "--seed"]),
        ("projection --through 13-40", ["like 07-20", "--through"]),
        ("plan", ["--population"]),
    ],
)
def test_a_bad_value_is_named_with_its_flag(flags, said):
    weirlog("estimate", *flags.split()).refused(*said)


def test_an_option_that_can_have_no_effect_is_named(study):
    totals = "--marked", 358, "--examined", 659, "--recaptured", 50
    assert "--pool-releases" in estimate("petersen", *totals, "--pool-releases", "1-2")["warnings"][0]
    assert "--minutes" in estimate("petersen", *totals, "--minutes", 10)["warnings"][0]
    assert "not used" in estimate("escapement", "--weir-count", 50, "--mortality", "1/5")["warnings"][0]
    assert "not used" in estimate("escapement", "--weir-count", 50, "--fill", "linear")["warnings"][0]
    assert "not used" in estimate("harvest", study("klawock-2008-harvest"), "--escapement-se", 5)["warnings"][0]


def test_a_tag_loss_of_none_turns_off_the_one_measured(write):
    rows = [f"2027-07-01,weir trap,,1,,{'dorsal' if tag <= 20 else ''},,{tag}" for tag in range(1, 41)]
    rows += [f"2027-09-01,carcass,Creek,1,dorsal,,{tag if tag <= 5 else ''}," for tag in range(1, 11)]
    path = write("\n".join([MARKS.splitlines()[0], *rows, "2027-09-01,carcass,Creek,90,,,,"]))
    assert estimate("petersen", path)["marks_at_large"] == 30
    assert estimate("petersen", path, "--tag-loss", "none")["marks_at_large"] == 40


def test_the_studys_goal_is_not_held_against_another_species(project, write):
    (project / "study.toml").write_text((project / "study.toml").read_text() + "[goal]\nlow = 100\nhigh = 200\n")
    weirlog("import", project, "counts", write("date,sockeye,coho\n2026-07-01,150,5\n2027-07-01,120,7\n"))
    assert estimate("goals", project, "--species", "sockeye")["tally"]["within"] == 1
    weirlog("estimate", "goals", project, "--species", "coho").refused("no goal")


def test_a_day_before_the_season_is_asked_about(write):
    counts = write("date,sockeye\n2027-07-01,5\n")
    weirlog("estimate", "goals", counts, "--goal", "1-2", "--through", "01-15").refused("2027-07-01", "--through")


def test_the_automatic_model_takes_ar1_errors_only_where_they_fit_better(study):
    chosen = [
        api.estimate("stock-recruit", study(f"{s}-brood-table"), model="auto").model for s in ("chilkoot", "mcdonald")
    ]
    assert chosen == ["ricker-ar1", "ricker"]


def report(project, *flags):
    ran = weirlog("report", project, "--output", project / "r.html", "--force", *flags)
    assert ran.status == 0, ran.err
    return html.unescape((project / "r.html").read_text("utf-8")), ran.err


def test_a_report_uses_and_states_its_options_and_its_command_makes_it_again(project, write):
    weirlog("import", project, "captures", write(MARKS))
    weirlog("import", project, "harvest", write("date,harvest\n2027-07-01,1000\n"))
    page, _ = report(project, "--option", "petersen.mortality=1/4", "--option", "petersen.interval=normal")
    fish = 76 * 401 / 21 - 1
    assert all(
        f"{figure:,.0f}{unit}" in page for figure, unit in ((fish, " spawners"), (fish, " fish"), (fish + 1000, "<"))
    )
    assert "Options used: Handling mortality <b>1/4</b>, Interval <b>normal</b>" in page
    assert "Interval (Petersen mark-recapture) <b>normal</b>" in page.partition('id="harvest"')[2]
    command = shlex.split(re.search("<code>weirlog report PROJECT --output FILE (.*)</code>", page)[1])
    made = re.compile("report made .*")
    assert made.sub("", report(project, *command)[0]) == made.sub("", page)


def test_an_option_that_spoils_an_estimate_or_has_no_use_is_named_in_the_report(project, write):
    weirlog("import", project, "captures", write(MARKS))
    for text in report(project, "--option", "darroch.pool_releases=1-9", "--option", "surveys.stream-life=10"):
        assert "Darroch stratified mark-recapture is left out" in text
        assert "Stream life (Stream surveys) was set to 10, but no estimate" in text
    weirlog("report", project, "--option", "stream_life=10").refused("surveys.stream_life")
    weirlog("report", project, "--option", "mortality=1/5", "--option", "darroch.mortality=2/5").refused("twice")
    weirlog("report", project, "--option", "mortality=lots").refused("--option mortality", "like 20/70")


def test_the_export_of_estimates_takes_and_gives_the_options(project, write):
    weirlog("import", project, "captures", write(MARKS))
    weirlog("export", project, "estimates", "--output", project / "e.csv", "--option", "mortality=1/4")
    rows = {row["method"]: row for row in csv.DictReader((project / "e.csv").read_text("utf-8-sig").splitlines())}
    assert float(rows["petersen"]["estimate"]) == approx(76 * 401 / 21 - 1)
    assert rows["petersen"]["options"] == "Handling mortality 1/4; Interval mid-p"
    assert rows["petersen"]["answer"].startswith("1,450 fish")
    weirlog("export", project, "counts", "--output", project / "c.csv", "--option", "seed=1").refused("Leave it out")


@pytest.mark.parametrize("name", methods.NAMES)
def test_a_form_filled_in_as_the_example_gives_the_commands_answer(name, demo):
    given = {key: "yes" if value is True else value for key, value in methods.named(name).example.options.items()}
    flags = [f"--{key.replace('_', '-')}" + ("" if value == "yes" else f"={value}") for key, value in given.items()]
    if name == "peak-survey":
        flags, given = ["--year=2006"], {"year": 2006}  # The browser offers only years that have fish.
    ran = weirlog("estimate", name, demo.folder / "mcdonald", *flags)
    with Session(demo.folder / "mcdonald") as session:
        page = server.create(session).test_client().get(f"/estimates/{name}", query_string=given)
    headlines = re.findall('<p class="headline">(.*?)</p>', html.unescape(page.text))
    assert (page.status_code, headlines) == (200, [line.partition(": ")[2] for line in ran.out.splitlines()[:1]])
