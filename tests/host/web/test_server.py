import html
import io
import re

import pytest

from tests.support.command import weirlog
from weirlog.declaring.method import Method
from weirlog.web import server
from weirlog.web.session import Session

MARKUP = "<img src=x onerror=alert(1)>"
A_COUNT = {"date": "2027-07-01", "species": "coho", "number": "4", "who": "Crew 2", "why": "paper"}


def crawl(client, most_of_a_kind=2):
    """Follows links from the front page; returns {address: response}."""
    waiting, found, kinds = ["/"], {}, []
    while waiting:
        address = waiting.pop()
        kind = re.sub(r"[0-9a-f]{8}-\d+|\b[rc][0-9a-f]{10,}|(?<==)[^a-z&]+", "", address)
        kind = re.sub(r"\?.*\.pool_.*", "?pooled", kind)  # Every link carries a pooling along.
        if address not in found and kinds.count(kind) < most_of_a_kind and not re.search(r"\.png|\.xlsx", address):
            kinds.append(kind)
            found[address] = response = client.get(address)
            if response.mimetype == "text/html":
                waiting += map(html.unescape, re.findall(r'(?:href|src)="(/.*?)"', response.text))
    return found


@pytest.mark.slow
def test_every_link_of_a_full_project_works_and_changes_nothing(demo):
    database = demo.folder / "hugh-smith/records.sqlite"
    before = database.read_bytes()
    with Session(database.parent) as session:
        found = crawl(server.create(session).test_client(), 1)
    assert len(found) > 40
    assert [address for address, response in found.items() if response.status_code != 200] == []
    assert database.read_bytes() == before


def test_an_empty_project_says_what_to_do_first(client):
    found = crawl(client)
    assert "Start with one of these" in found["/"].text
    assert {response.status_code for response in found.values()} == {200}


@pytest.mark.parametrize(
    "headers",
    [{"Host": "weir.example"}, {"Origin": "http://weir.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}],
)
def test_other_sites_are_refused(headers, client, project):
    assert client.post("/enter/counts", data=A_COUNT, headers=headers).status_code == 403
    assert weirlog("status", project, "--json").json["counted"] == {}
    assert client.post("/enter/counts", data=A_COUNT, headers={"Origin": "http://localhost"}).status_code == 303
    assert weirlog("status", project, "--json").json["counted"] == {"coho": 4}


def test_it_listens_on_loopback_only_and_syncs_from_there_only(project, client):
    with server.listen(project, 0) as listening:
        assert listening.socket.getsockname()[0] == "127.0.0.1"
    assert client.post("/sync", data={"port": "spy://loop://"}).status_code == 400


def test_notes_and_file_names_are_shown_as_text(client):
    client.post("/enter/counts", data=A_COUNT | {"who": MARKUP, "why": MARKUP})
    upload = {
        "kind": "counts",
        "confirm": "",
        "file": (io.BytesIO(f"date,coho,{MARKUP}\n2027-07-02,5,x".encode()), "a&b.csv"),
    }
    pages = [client.post("/import", data=upload).text, client.get("/records?kind=corrections").text]
    pages += [response.text for response in crawl(client).values() if response.mimetype == "text/html"]
    assert all("&lt;img" in page for page in pages[:2])
    assert not any(MARKUP in page or "a&b" in page for page in pages)


def test_jacks_are_a_click_away(client):
    for stage in ("adult", "jack"):
        client.post("/enter/counts", data=A_COUNT | {"stage": stage})
    front = client.get("/").text
    with_jacks = html.unescape(re.search(r'href="(.*?)">coho with jacks', front)[1])
    assert ("4 spawners" in front, "8 spawners" in client.get(f"/{with_jacks}").text) == (True, True)


def test_a_slip_on_a_form_is_named_and_what_was_typed_is_kept(client):
    response = client.post("/enter/counts", data=A_COUNT | {"number": "4O"})
    assert (response.status_code, "is not a number" in response.text, 'value="4O"' in response.text) == (
        400,
        True,
        True,
    )


def test_paper_surveys_and_recoveries_are_entered(client, project):
    signed = {"date": "2027-09-01", "species": "sockeye", "who": "Crew 2", "why": "paper"}
    client.post("/enter/surveys", data=signed | {"stream": "Cobb", "live": "120", "dead": "4"})
    client.post("/enter/captures", data=signed | {"gear": "carcass", "place": "Cobb", "number": "3", "seen": "LV"})
    (survey,), (sample,) = (
        weirlog("records", project, kind, "--json").json["records"] for kind in ("surveys", "captures")
    )
    assert (survey["live"], sample["number"], sample["seen"]) == (120, 3, "left ventral")


def link(page, words):
    return html.unescape(re.search(rf'href="([^"]*)"[^>]*>{words}<', page)[1])


def test_a_question_leads_to_its_field_and_a_suggestion_is_taken_up_by_a_click(client):
    for stage in ("adult", "jack"):
        client.post("/enter/counts", data=A_COUNT | {"stage": stage})
    assert "8 spawners" in client.get(link(client.get("/").text, "“Stage: all”")).text
    page = client.get("/estimates/goals").text
    assert (link(page, "“Goal”"), "--goal" in page) == ("#option-goal", False)
    assert re.search('<input id="option-goal"[^>]*autofocus', page)


def test_an_imports_question_is_a_field_with_its_choices(client):
    upload = {
        "kind": "counts",
        "file": (io.BytesIO(b"date,site,coho\n2027-07-02,Upper,5\n2027-07-02,<b>,7\n"), "a.csv"),
    }
    page = client.post("/import", data=upload).text
    choices = re.search('<select id="option-site".*?</select>', page, re.S)[0]
    assert (re.findall('value="(.+?)"', choices.replace('value=""', "")), "--site" in page) == (
        ["Upper", "&lt;b&gt;"],
        False,
    )
    answer = {"kind": "counts", "token": re.search('name="token" value="(.*?)"', page)[1], "site": "Upper"}
    assert "Would add 1 new record" in client.post("/import", data=answer).text


def test_a_slip_in_an_option_is_named_and_kept_in_its_field_but_goes_no_further(client):
    client.post("/enter/counts", data=A_COUNT)
    page = client.get("/estimates/escapement", query_string={"weir_count": MARKUP, "goal": "1-2"}).text
    assert ("is not a whole number" in page, 'value="&lt;img' in page, MARKUP in page) == (True, True, False)
    assert link(page, "Download") == "/download?goal=1-2"
    assert client.get("/download/report.html?goal=lots").status_code == 400


def test_options_outlast_a_visit_to_the_records_but_not_a_change_of_species(client):
    for species in ("coho", "sockeye"):
        client.post("/enter/counts", data=A_COUNT | {"species": species})
    page = client.get("/estimates/escapement?weir_count=900").text
    front = client.get(link(client.get(link(page, "Records")).text, "Today")).text
    assert "900 spawners" in front
    assert "4 spawners" in client.get("/" + link(front, "coho")).text
    assert "4 spawners" in client.get(link(front, "Clear them all")).text


def test_the_download_page_runs_no_estimate(demo, monkeypatch):
    monkeypatch.setattr(Method, "run", lambda *_: pytest.fail("an estimate was run"))
    offered = {"klawock": "histories.inp?stream=Inlet+Creek", "hugh-smith": "spas.csv", "mcdonald": "detections.csv"}
    for name, file in offered.items():
        with Session(demo.folder / name) as session:
            page = server.create(session).test_client().get("/download").text
        assert (f"/download/{file}" in page, "/download/estimates.xlsx" in page) == (True, True)


def test_each_fish_leads_to_its_hits_and_its_map(client, project, write):
    weirlog("import", project, "tags", write("date,freq,code\n2027-07-01,150.412,14\n2027-07-01,150.412,15\n"))
    rows = ["06-30 10:00,tower,,", "07-02 10:00,tower,,", "07-02 10:01,tower,,", f"07-09 10:00,{MARKUP},56.01,-131.8"]
    hits = "date,site,lat,lon,freq,code\n" + "".join(f"2027-{row},150.412,14\n" for row in rows)
    weirlog("import", project, "detections", write(hits))
    links = re.findall(r'href="(/fish\?.*?)"', client.get("/estimates/fates").text)
    heard, unheard = (client.get(html.unescape(link)).text for link in links)
    assert "Never heard" in unheard and "<img" not in unheard
    assert "Before release" in heard and "56.01000, -131.80000" in heard and MARKUP not in heard
    over_time, on_a_map = (client.get(html.unescape(each)).text for each in re.findall(r'<img src="(.*?)"', heard))
    assert "Kept (3)" in over_time and "Set aside: before release (1)" in over_time and MARKUP not in over_time
    assert "2027-07-09" in on_a_map and "km" in on_a_map
    assert (
        client.get("/fish?name=150.412+16").status_code
        == client.get("/fish/map.svg?name=150.412+15").status_code
        == 404
    )


def test_a_download_is_shown_as_a_table_before_it_is_imported(client):
    log = b"E 2025-08-19 09:00:00.00 starting\nD 2025-08-20 10:00:01.25 00:00:00.40 HA 900_230000000101 A1 3 .\n"
    text = client.post("/import", data={"kind": "detections", "file": (io.BytesIO(log), "reader.txt")}).text
    assert 'aria-label="Tag is used as"' in text and "Would add 1 new record" in text
