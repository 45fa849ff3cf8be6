import html
import io
import re

import pytest

from tests.support.command import weirlog
from weirlog.web import server
from weirlog.web.session import Session

MARKUP = "<img src=x onerror=alert(1)>"
A_COUNT = {"date": "2027-07-01", "species": "coho", "number": "4", "who": "Crew 2", "why": "paper"}


@pytest.fixture
def client(project):
    with Session(project) as session:
        app = server.create(session)
        app.testing = True
        yield app.test_client()


def crawl(client, most_of_a_kind=2):
    """Follows links from the front page; returns {address: response}."""
    waiting, found, kinds = ["/"], {}, []
    while waiting:
        address = waiting.pop()
        kind = re.sub(r"[0-9a-f]{8}-\d+|\b[rc][0-9a-f]{10,}|(?<==)[^a-z&]+", "", address)
        if address not in found and kinds.count(kind) < most_of_a_kind and not re.search(r"\.png|\.xlsx", address):
            kinds.append(kind)
            found[address] = response = client.get(address)
            if response.mimetype == "text/html":
                waiting += map(html.unescape, re.findall(r'(?:href|src)="(/.*?)"', response.text))
    return found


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
