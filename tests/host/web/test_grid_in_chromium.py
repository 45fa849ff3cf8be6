"""Typing paper into the grid. The values are synthetic."""

import random

import pytest
from playwright.sync_api import expect

from tests.support.browser import serving
from tests.support.command import weirlog
from tests.support.rig import counted, entries

WEEK = [(112, 3), (348, 0), (1204, 17), (986, 25), (451, 31), (207, 48), (95, 64)]


def typed(page, keys):
    """A line's end is Enter, × is Delete and § is Ctrl+S. Returns the presses, a Ctrl being one."""
    for key in keys:
        page.keyboard.press(
            {"\t": "Tab", "\n": "Enter", "§": "Control+s", "→": "ArrowRight", "×": "Delete"}.get(key, key)
        )
    return len(keys) + keys.count("§")


def save_past_doubts(page):
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_contain_text("marked in yellow")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_contain_text("Saved")


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def cell(page, name):
    return page.get_by_label(name, exact=True)


def test_a_weeks_counts_take_fewer_keys_than_excel(project, browse, days_ago):
    first, lines = days_ago(7), [f"{sockeye}\t{coho}\n" for sockeye, coho in WEEK]
    page = browse(project, "enter/counts")
    keys = typed(page, f"{first.month}/{first.day}→{''.join(lines)}§")
    expect(page.get_by_role("status")).to_have_text("Saved 14 records, of 3,591 fish.")
    days = [str(days_ago(7 - n)) for n in range(7)]
    assert [(counted(project)[day, "sockeye"], counted(project)[day, "coho"]) for day in days] == WEEK
    assert keys <= 55


def test_forty_fish_take_fewer_keys_than_excel(project, browse, days_ago):
    chance = random.Random(1)
    fish = [(chance.choice("mf"), chance.randint(420, 650)) for _ in range(40)]
    lines = [f"{sex}\t{length}" for sex, length in fish]
    page = browse(project, "enter/fish")
    day = days_ago(1)
    keys = typed(page, f"{day.month}/{day.day}→→→→{lines[0]}\t0981\n" + "\n".join(lines[1:]) + "§")
    expect(page.get_by_role("status")).to_have_text("Saved 40 records.")
    saved = sorted((entry.fields for entry in entries(project, "captures")), key=lambda each: int(each["tag_applied"]))
    assert [(each["sex"][0], each["length"]) for each in saved] == fish
    assert [each["tag_applied"] for each in saved] == [str(981 + n) for n in range(40)]
    assert {(each["date"], each["species"], each["fate"]) for each in saved} == {(str(day), "sockeye", "released")}
    assert keys <= 255
    expect(cell(page, "New tag 1")).to_have_attribute("placeholder", "1021")


def test_keys_move_as_in_a_spreadsheet(project, browse):
    page = browse(project, "enter/counts")
    for key, to in [
        ("ArrowRight", "Sockeye 1"),
        ("Enter", "Sockeye 2"),
        ("Tab", "Coho 2"),
        ("Tab", "Sockeye jack 2"),
        ("Enter", "Sockeye 3"),
        ("Shift+Enter", "Sockeye 2"),
        ("ArrowLeft", "Date 2"),
        ("Shift+Tab", "If the day has a count 1"),
        ("ArrowDown", "If the day has a count 2"),
        ("Tab", "Date 3"),
        ("ArrowUp", "Date 2"),
    ]:
        page.keyboard.press(key)
        expect(cell(page, to)).to_be_focused()
    typed(page, "→123\n")
    for key in ("ArrowUp", "F2", "ArrowLeft", "9", "Enter"):
        page.keyboard.press(key)
    expect(cell(page, "Sockeye 2")).to_have_value("1293")
    for key in ("ArrowUp", "7", "Escape"):
        page.keyboard.press(key)
    expect(cell(page, "Sockeye 2")).to_have_value("1293")
    page.keyboard.press("Control+Delete")
    expect(cell(page, "Date 2")).to_have_value("")
    page.keyboard.press("Control+z")
    expect(cell(page, "Sockeye 2")).to_have_value("1293")
    cell(page, "Sockeye 2").click()
    typed(page, "8")
    expect(cell(page, "Sockeye 2")).to_have_value("8")


def test_tags_run_on_past_a_fish_with_none_and_past_a_recapture(project, browse):
    page = browse(project, "enter/fish")
    typed(page, "→→→→m\t500\t601\nf\t510\t×\nm\t520\nf\t530" + "\t" * 6 + "601\nf\t540§")
    expect(page.get_by_role("status")).to_have_text("Saved 5 records.")
    assert [entry.fields["tag_applied"] for entry in entries(project, "captures")] == ["601", "", "602", "", "603"]


def test_typing_goes_on_while_a_slow_save_is_under_way(project, browse, days_ago):
    page, held = browse(project, "enter/counts"), []
    page.route("**/save?*", lambda route: held.append(route))
    with page.expect_request("**/save?*"):
        typed(page, f"{days_ago(3)}→100\n§1")
    typed(page, "2")
    held[0].continue_()
    expect(page.get_by_role("status")).to_contain_text("Saved 1 record, of 100 fish")
    page.unroute("**/save?*")
    typed(page, "3\n124§")
    expect(page.get_by_role("status")).to_contain_text("Saved 2 records")
    assert counted(project) == {(str(days_ago(3 - n)), "sockeye"): fish for n, fish in enumerate((100, 123, 124))}


@pytest.mark.parametrize(
    "block",
    [
        "7/1/2021\t1,204\t3\r\n7/2/2021\t0\t\r\n7/3/2021\tND\t5\r\n",
        'Alder Creek weir\n\nCoho\tNotes\tDate\tReds\n3\t"high\nwater"\t01/07/2021\t1204\n'
        "\t\t02/07/2021\t0\n5\t\t03/07/2021\t\n",
        "1-Jul-21\t1204\t3\nJuly 2\t0\nSat, 3 July 2021\t\t5",
    ],
)
def test_a_block_from_excel_is_pasted_by_place_or_by_heading(block, project, browse):
    page = browse(project, "enter/counts")
    paste(page, block)
    expect(page.get_by_role("status")).to_contain_text("“Notes”" if "Notes" in block else "Pasted 3 lines.")
    save_past_doubts(page)
    right = {("01", "sockeye"): 1204, ("01", "coho"): 3, ("02", "sockeye"): 0, ("03", "coho"): 5}
    if "ND" in block:
        right["03", "sockeye"] = None
    assert counted(project) == {(f"2021-07-{day}", species): fish for (day, species), fish in right.items()}


def test_a_pasted_total_gets_no_date_and_a_block_that_is_too_wide_is_refused(project, browse):
    page = browse(project, "enter/counts")
    paste(page, "\t".join("1234567") + "\n")
    expect(page.get_by_role("status")).to_contain_text("Nothing was pasted")
    paste(page, "2021-07-01\t5\n2021-07-02\t6\n\t11\n")
    expect(cell(page, "Date 3")).to_have_attribute("aria-invalid", "true")


def test_a_doubtful_cell_is_marked_where_it_stands_and_nothing_typed_is_lost(project, browse):
    markup = "<img src=x onerror=alert(1)>"
    page = browse(project, "enter/fish")
    typed(page, "→co→→→m\t5400\t7\nf\t5O0\n")
    cell(page, "Mark seen 2").fill(markup)
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_contain_text("mend the 2 cells marked in red")
    expect(cell(page, "Length 2")).to_be_focused()
    expect(cell(page, "Length 1")).to_have_accessible_description("Length: 5400 mm is outside 200 to 1300 mm.")
    expect(page.locator(".grid")).to_contain_text(markup)
    assert entries(project, "captures") == []
    assert "2 lines typed" in weirlog("status", project).out

    page.reload()
    expect(cell(page, "Length 2")).to_have_value("5O0")
    cell(page, "Length 2").fill("500")
    cell(page, "Mark seen 2").fill("")
    cell(page, "Length 1").fill("540")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_have_text("Saved 2 records.")
    saved = [
        (each.fields["species"], each.fields["length"], each.fields["tag_applied"])
        for each in entries(project, "captures")
    ]
    assert saved == [("coho", 540, "7"), ("coho", 500, "8")]
    assert "Nothing looks wrong" in weirlog("status", project).out


def test_two_tabs_keep_each_others_lines_and_save_each_once(project, browse, days_ago):
    one = browse(project, "enter/counts")
    other = one.context.new_page()
    other.goto(one.url)
    typed(one, f"{days_ago(2)}\t10\n")
    expect(cell(other, "Sockeye 1")).to_have_value("10")
    cell(other, "Sockeye 2").fill("20")
    expect(cell(one, "Sockeye 2")).to_have_value("20")
    for tab in (one, other):
        tab.keyboard.press("Control+s")
    for tab in (one, other):
        expect(cell(tab, "Sockeye 1")).to_have_value("")
    assert counted(project) == {(str(days_ago(2)), "sockeye"): 10, (str(days_ago(1)), "sockeye"): 20}


def test_what_is_typed_while_weirlog_is_closed_is_there_when_it_is_opened_again(project, page):
    with serving(project) as address:
        page.goto(address + "enter/counts")
        typed(page, "→41\n")
    typed(page, "42§")
    expect(page.get_by_role("status")).to_contain_text("does not answer")
    page.goto("about:blank")
    with serving(project) as again:
        page.goto(again + "enter/counts")
        expect(cell(page, "Sockeye 1")).to_have_value("41")
        expect(cell(page, "Sockeye 2")).to_have_value("42")
        page.goto("about:blank")
