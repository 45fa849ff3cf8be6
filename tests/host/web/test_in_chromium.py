"""A technician's evening and a biologist's, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.command import simulating, weirlog
from tests.support.rig import counted


def test_sync_import_correct_and_download(project, write, browse):
    page = browse(project)
    with simulating(project, "--counts", write("date,species,count\n2021-07-01,sockeye,30\n")) as (port, _):
        page.get_by_label("Port").fill(port)
        page.get_by_role("button", name="Sync").click()
        expect(page.get_by_role("status")).to_contain_text("new records")
        expect(page.locator(".answer")).to_contain_text("30 spawners")

        page.get_by_role("link", name="Import", exact=True).click()
        page.get_by_label("Drop a CSV file").set_input_files(
            write("Day;Reds\n2-Jul-21;100\n3-Jul-21;200\n", "paper.csv")
        )
        page.get_by_role("button", name="See how it reads").click()
        expect(page.get_by_role("status")).to_contain_text("Would add 2 new records")
        page.get_by_role("button", name="Import it").click()
        page.get_by_role("link", name="See the season").click()

        page.get_by_role("link", name="330 this season").click()
        page.get_by_role("link", name="2021-07-01").click()
        page.locator(".records a").first.click()
        expect(page.locator("main")).to_contain_text("from station weir")
        page.get_by_label("Number").fill("6")
        page.get_by_label("Reason").fill("six went through together")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("amended")

        page.get_by_role("link", name="Estimates").click()
        expect(page.get_by_role("row", name="Escapement")).to_contain_text("335 spawners")
        page.get_by_role("link", name="Download", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("link", name="Download the report").click()
        report = download.value.path().read_text("utf-8")
    assert all(said in report for said in ("335 spawners", "six went through together"))


@pytest.mark.slow
def test_pooling_strata_by_clicking_changes_the_tests(demo, browse):
    page = browse(demo.folder / "mcdonald")
    page.get_by_role("link", name="Estimates").click()
    page.get_by_role("link", name="Petersen").click()
    expect(page.locator(".facts")).to_contain_text("complete mixing 0.0114")
    page.get_by_role("link", name="Pool right ventral and left ventral").click()
    expect(page.get_by_role("link", name="Split right ventral and left ventral")).to_be_visible()
    expect(page.locator(".facts")).not_to_contain_text("complete mixing 0.0114")


@pytest.mark.slow
def test_a_biologist_sets_mortality_and_stream_life_and_the_report_uses_them(demo, browse):
    page = browse(demo.folder / "mcdonald")
    for estimate, field, value in (
        ("Petersen", "Handling mortality", "none"),
        ("Stream surveys", "Stream life", "10"),
    ):
        page.get_by_role("link", name="Estimates").click()
        page.get_by_role("link", name=estimate).click()
        page.get_by_label(field).fill(value)
        page.get_by_role("button", name="Work it out").click()
    expect(page.locator(".facts")).to_contain_text("12,057")
    page.get_by_role("link", name="Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    report = download.value.path().read_text("utf-8")
    used = ("43,902 spawners", "12,057", "Handling mortality <b>none</b>", "Stream life <b>10</b>")
    assert [said for said in used if said not in report] == []


def test_options_stay_with_their_own_species(project, write, browse):
    weirlog("import", project, "counts", write("date,sockeye,coho\n2027-07-01,50,7\n"))
    page = browse(project)
    page.goto(page.url + "estimates/escapement?species=coho")
    page.get_by_label("Weir count").fill("900")
    page.keyboard.press("Enter")
    expect(page.locator(".headline")).to_have_text("900 spawners")
    expect(page.get_by_label("Species")).to_have_value("coho")
    page.get_by_label("Species").select_option("sockeye")
    page.get_by_role("button", name="Show these fish").click()
    expect(page.locator(".headline")).to_have_text("50 spawners")


@pytest.mark.slow
def test_map_a_files_columns_and_have_them_remembered(project, write, browse):
    header = "When,Gear,Tally,Check\n"
    first = write(header + "7/29/21,weir,10,11\n7/29/21,sonar,99,98\n7/30/21,weir,30,33\n7/30/21,sonar,90,91\n")
    page = browse(project)

    def upload(path):
        page.get_by_role("link", name="Import", exact=True).click()
        page.get_by_label("Drop a CSV file").set_input_files(path)
        page.get_by_role("button", name="See how it reads").click()

    upload(first)
    expect(page.get_by_label("When is used as")).to_have_value("date")
    expect(page.locator("main")).to_contain_text('column "Gear" splits the rows')
    page.get_by_label("Only rows where").select_option("Gear=weir")
    page.get_by_role("button", name="See how it reads").click()
    expect(page.locator(".totals")).to_contain_text("40")

    page.get_by_label("Tally is used as").select_option("left out")
    page.get_by_label("Check is used as").select_option("count")
    page.get_by_role("button", name="Import it").click()
    expect(page.locator("main")).to_contain_text("nothing is imported yet")
    expect(page.locator(".totals")).to_contain_text("44")
    assert counted(project) == {}
    page.get_by_role("button", name="Import it").click()
    expect(page.get_by_role("status")).to_contain_text("Added 2 new records")

    upload(write(header + "8/1/21,weir,5,6\n8/1/21,sonar,9,9\n", "next.csv"))
    expect(page.get_by_label("Check is used as")).to_have_value("count")
    page.get_by_role("button", name="Import it").click()
    expect(page.get_by_role("status")).to_contain_text("Added 1 new record")
    assert list(counted(project).values()) == [11, 33, 6]


def test_page_one_of_a_report_with_many_problems_fits_on_a_page(project, write, page):
    (project / "study.toml").write_text((project / "study.toml").read_text() + "[goal]\nlow = 100\nhigh = 900\n")
    seasons = [
        f"{year}-07-{day:02},{min(day, 30 - day) * (year - 2010)},1\n"
        for year in range(2014, 2022)
        for day in range(1, 31)
    ]
    weirlog("import", project, "counts", write("date,sockeye,coho\n" + "".join(seasons[:-25] + seasons[-24:-15])))
    fish = [f"2021-07-0{n},5{n},10{n},\n2021-07-0{n},500,10{n},\n2021-07-1{n},500,,90{n}\n" for n in range(1, 8)]
    weirlog("import", project, "captures", write("date,length,tag_applied,tag_seen\n" + "".join(fish), "fish.csv"))
    weirlog("report", project, "--output", project / "r.html")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 672, "height": 935})  # Within the margins, A4's width and Letter's height.
    page.goto((project / "r.html").as_uri())
    expect(page.locator(".first")).to_contain_text("The run is not over")
    expect(page.locator(".first")).to_contain_text("more, under Data problems")
    expect(page.locator(".first")).to_be_in_viewport(ratio=1)
