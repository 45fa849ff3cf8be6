"""From empty folders to an office's page for two camps, by the browser alone. The counts are synthetic."""

import os
import re
import shutil

from playwright.sync_api import expect

from tests.support.browser import running_ui
from tests.support.command import simulating, weirlog
from tests.support.deploying import as_the_board
from tests.support.rig import SOCKEYE, at, counted
from weirlog_wire import codes


def go(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def start(page, site, species):
    go(page, "start a project")
    page.get_by_label("Weir").first.fill(site)
    page.get_by_label("Species").fill(species)
    page.get_by_label("Time zone").select_option("America/Juneau")
    press(page, "Start it")
    expect(page.get_by_role("status")).to_contain_text("The project is started")


def enter(page, day, fish):
    go(page, "Enter")
    page.get_by_label("Date 1", exact=True).fill(str(day))
    page.keyboard.press("Tab")
    page.keyboard.type(str(fish))
    press(page, "Save the sheet")
    expect(page.get_by_role("status")).to_contain_text("Saved 1 record")


def sent_file(page, folder):
    go(page, "Send")
    with page.expect_download() as download:
        go(page, "Save the file")
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def sent_text(page):
    go(page, "Send")
    press(page, "Copy it")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    return page.evaluate("navigator.clipboard.readText()")


def test_the_browser_alone_leads_from_empty_folders_to_a_page_for_two_camps(tmp_path, page, browse, days_ago):
    for name in ("alder", "birch", "home", "elsewhere"):
        (tmp_path / name).mkdir()

    browse(tmp_path / "alder")
    start(page, "Alder Creek", "sockeye, coho")
    page.get_by_label("Goal 1: low").fill("8,000")
    page.get_by_label("Goal 1: high").fill("18000")
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("Saved")
    counts = tmp_path / "counts.csv"
    counts.write_text(f"date,species,count\n{days_ago(3)},sockeye,40\n")
    with simulating(tmp_path / "alder/Alder Creek", "--counts", counts) as (port, _):  # It stands in for the board.
        go(page, "Today")
        page.get_by_label("Port").fill(port)
        press(page, "Sync")
        expect(page.get_by_role("status")).to_contain_text("new records")
    first_file = sent_file(page, tmp_path)
    enter(page, days_ago(2), 690)
    enter(page, days_ago(1), 1270)
    alder, last_file = sent_text(page), sent_file(page, tmp_path / "alder")

    browse(tmp_path / "birch")
    start(page, "Rivière <b>Birch</b> 50%", "chinook")
    enter(page, days_ago(1), 12)
    birch = sent_file(page, tmp_path)

    home = {"HOME": str(tmp_path / "home"), "USERPROFILE": str(tmp_path / "home")}
    with running_ui(cwd=tmp_path / "elsewhere", env=os.environ | home) as address:
        page.goto(address)
        go(page, "receive a camp's file")
        page.get_by_label("drop camps' files").set_input_files([first_file, birch])
        press(page, "Take it in")
        go(page, "See all the weirs")

        page.get_by_label("A camp's message").fill(alder.replace("1270", "1720"))
        press(page, "Take it in")
        expect(page.locator(".warnings")).to_contain_text('of "Alder Creek"')
        page.get_by_label("Type the message").fill(f"Morning all,\n\n> {alder}\n")
        press(page, "Take it in")
        go(page, "See all the weirs")
        lines = page.locator(".board tbody")
        expect(lines).to_have_count(2)
        expect(lines.nth(0)).to_contain_text(re.compile(r"1,270\s*2,000sockeye \d+, provisional.*25% of its low", re.S))
        expect(lines.nth(0)).to_contain_text(f"No count has come for {days_ago(2)}")
        expect(lines.nth(1)).to_contain_text(re.compile(r"Rivière <b>Birch</b> 50%\s*12\s*12chinook"))

        go(page, "Receive")
        page.get_by_label("drop camps' files").set_input_files(last_file)
        press(page, "Take it in")
        go(page, "See all the weirs")
        expect(lines.nth(0)).to_contain_text(re.compile(r"1,270\s*2,000sockeye \d{4}8,000"))
        expect(page.get_by_label("Needs attention")).to_have_count(0)
        go(page, "Rivière <b>Birch</b> 50%")
        go(page, "Days")
        expect(page.locator(".headline")).to_contain_text("12 counted")
    assert counted(tmp_path / "home/weirlog-projects/Alder Creek") == counted(tmp_path / "alder/Alder Creek")


def test_a_file_over_the_limit_is_refused_as_it_is_chosen(project, browse, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(3_000_000_000)
    page, posts = browse(project, "import"), []
    page.on("request", lambda request: request.method == "POST" and posts.append(request.url))
    page.get_by_label("Drop a CSV file").set_input_files(tmp_path / "huge.csv")
    expect(page.get_by_role("alert")).to_contain_text("huge.csv: 3,000 MB is over the limit of 500 MB")
    press(page, "See how it reads")
    assert posts == []


def test_a_clock_is_shifted_a_copy_merged_and_a_fate_overruled(rig, browse, write, tmp_path):
    copy = shutil.copytree(rig.project, tmp_path / "second laptop")
    rig.press(SOCKEYE, 3)
    rig.sync(copy)
    weirlog("import", copy, "tags", write("date,freq,code\n2027-07-01,150.412,14\n"))
    weirlog("import", copy, "detections", write("date,site,freq,code\n2027-07-02 10:00,tower,150.412,14\n"))
    page = browse(rig.project, "setup")
    go(page, "Merge another copy")
    page.get_by_label("Drop its study.toml").set_input_files([copy / "study.toml", copy / "records.sqlite"])
    press(page, "Merge")
    expect(page.get_by_role("status")).to_contain_text("Added")

    go(page, "Shift a clock")
    for label, text in (
        ("First day", "2027-07-01"),
        ("Last day", "2027-07-01"),
        ("By days", "2"),
        ("Reason", "set late"),
    ):
        page.get_by_label(label).fill(text)
    page.get_by_label("really made").select_option("earlier")
    press(page, "Shift them")
    expect(page.get_by_role("status")).to_contain_text("It moves 3 records. The first is now at 2027-06-29 08:00")
    assert counted(rig.project) == {("2027-06-29", "sockeye"): 3}

    page.goto(page.url.partition("setup")[0] + "estimates/fates")
    go(page, "150.412 14")
    page.get_by_text("Overrule this fate").click()
    page.get_by_label("Its fate was").select_option("spawned in lake")
    page.get_by_label("Reason").fill("seen on the beach")
    press(page, "Overrule")
    expect(page.locator(".headline")).to_have_text("Fate: spawned in lake")


def test_the_firmware_is_put_on_a_board(rig, browse):
    page = browse(rig.project, "setup")
    page.get_by_label("Buttons").first.fill("coho, sockeye")
    press(page, "Save")
    go(page, "put the firmware on it again")
    page.get_by_label("Port").fill("COM5")
    with as_the_board(rig):
        press(page, "Put it on")
        expect(page.get_by_role("status")).to_contain_text('Station "weir" is counting')
    rig.press(0)
    assert rig.synced("counts", "species") == [("coho",)]


def test_the_warning_of_a_lost_clock_leads_to_a_form_that_dates_its_records(rig, browse):
    rig.board.model, rig.board.chip.error = codes.PICO, None
    for day, fish in ((3, 3), (6, 4)):
        rig.reboot(at(f"2027-07-0{day} 08:00"))
        rig.press(SOCKEYE, fish)
    rig.sync()
    page = browse(rig.project)
    go(page, "“Shift a clock”")
    page.get_by_label("By days").fill("2")
    page.get_by_label("Reason").fill("from the notebook")
    press(page, "Shift them")
    expect(page.get_by_role("status")).to_contain_text("It moves 3 records")
    assert counted(rig.project) == {("2027-07-03", "sockeye"): 3, ("2027-07-06", "sockeye"): 4}
