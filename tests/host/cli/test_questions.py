"""One question, as the terminal, Python and the report word it. The browser's tests are with the browser's."""

import ast
import copy
import html
import pickle
import re
from pathlib import Path

import pytest

import weirlog as package
from tests.releases import record
from tests.support.command import estimate, weirlog
from weirlog import api

FLAG = re.compile(r"(?<![\w-])--[a-z]")
TWO_SPECIES = "date,coho,pink\n2027-07-01,5,7\n"
WITH_JACKS = "date,sockeye,sockeye jacks\n2027-07-01,50,7\n"


def test_no_flag_is_spelt_below_the_command_line():
    root = Path(package.__file__).parent
    spelt = [
        (path.name, node.value)
        for path in root.rglob("*.py")
        if path.parent.name != "cli"
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and FLAG.search(node.value)
    ]
    assert spelt == []
    pages = {path.name: path.read_text("utf-8").splitlines() for path in root.rglob("*.html")}
    assert [name for name, lines in pages.items() for line in lines if FLAG.search(line)] == ["report.html"]


def test_each_question_asks_for_a_flag_that_exists():
    source = "".join(path.read_text("utf-8") for path in Path(package.__file__).parent.rglob("*.py"))
    asked = set(re.findall(r'\bAsk\(\s*"(\w+)"', source))
    commands = [*record.commands(), *(f"estimate {name}" for name in record.commands("estimate"))]
    flags = {flag[2:].replace("-", "_") for command in commands for flag in record.flags(command)}
    assert (len(asked) > 15, asked - flags) == (True, set())


def test_a_refusal_is_a_flag_in_the_terminal_and_a_keyword_in_python(write):
    weirlog("estimate", "passage", path := write(TWO_SPECIES)).refused("--species: coho, pink")
    with pytest.raises(api.BadInput, match="Pick with species='coho' or 'pink'") as refused:
        api.estimate("passage", path)
    question = refused.value.question
    assert (question.option, question.choices) == ("species", ("coho", "pink"))
    assert question.reason == f"{path} holds more than one species."
    assert api.estimate("passage", path, **{question.option: question.choices[1]}).estimate == 7


def test_a_warning_is_a_flag_in_the_terminal_a_keyword_in_python_and_only_a_reason_in_the_report(project, write):
    weirlog("import", project, "counts", write(WITH_JACKS))
    reason = "These are adults, without the 7 jacks."
    assert estimate("passage", project)["warnings"] == [f"{reason} Add --stage all to include them."]
    assert api.estimate("passage", project).warnings == (f"{reason} Add stage='all' to include them.",)
    weirlog("report", project, "--output", project / "r.html")
    assert f"<li>{reason}</li>" in (project / "r.html").read_text("utf-8")


def test_a_question_keeps_its_data_inside_another_message_and_through_a_copy(project, write):
    ran = weirlog("import", project, "counts", write("date,coho\n7/4/21,5\n", "{odd}.csv"))
    ran.refused("{odd}.csv", "Say which with --date-order: mdy, dmy. Nothing was imported.")
    (warning,) = api.estimate("passage", write(WITH_JACKS)).warnings
    for again in (copy.deepcopy(warning), pickle.loads(pickle.dumps(warning))):
        assert (again, again.option) == (warning, "stage")


@pytest.mark.parametrize("name", ["klawock", "hugh-smith", "mcdonald", "chilkoot"])
def test_a_report_holds_no_flag_but_in_the_command_that_reproduces_it(name, demo):
    page = html.unescape((demo.folder / name / "report.html").read_text("utf-8"))
    before, command, after = re.split("</?code>", page.partition("<body>")[2])
    assert command.startswith("weirlog report")
    assert not FLAG.search(before + after)
