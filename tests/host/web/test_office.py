"""A folder of projects in the browser, and the guards on every route."""

import html
import io
import re
import shutil
import socket
from urllib.parse import urlsplit

import pytest

from tests.support.browser import serving
from tests.support.command import weirlog
from tests.support.deploying import other_creek
from tests.support.rig import SOCKEYE, counted, entries
from weirlog.web import server
from weirlog.web.session import Session

MARKUP = "<img src=x onerror=alert(1)>"
NEW = {"site": "Alder", "time_zone": "America/Juneau", "species": "sockeye"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "weirs").mkdir()
    return tmp_path / "weirs"


@pytest.fixture
def office(folder):
    with Session(folder) as session:
        yield server.create_office(session).test_client()


def test_every_route_refuses_a_foreign_host_or_origin(office, folder, client):
    other_creek(folder / "alder")
    for prefix, app in (("", office.application), ("/weirs/alder", client.application)):
        for rule in app.url_map.iter_rules():
            path = prefix + re.sub(r"<any\((\w+).*?>", r"\1", rule.rule).replace("<", "").replace(">", "")
            for method in rule.methods & {"GET", "POST"}:
                for headers in ({"Host": "weir.example"}, {"Origin": "http://weir.example"}):
                    assert office.open(path, method=method, headers=headers).status_code == 403, path


def test_every_link_stays_with_its_weir_and_users_text_stays_text(office, folder, write):
    assert office.post("/new", data=NEW | {"site": MARKUP + " é"}).status_code == 303
    (project,) = folder.iterdir()
    weirlog("import", project, "counts", write("date,sockeye\n2021-07-01,5\n"))
    front = office.get("/").text
    waiting, seen = re.findall('href="(/weirs/.*?)"', front), set()
    own = waiting[0]
    while waiting:
        if urlsplit(address := waiting.pop()).path not in seen and not re.search(
            r"/plots/|/estimates/|\.xlsx", address
        ):
            seen.add(urlsplit(address).path)
            response = office.get(address)
            assert response.status_code == 200, address
            if response.mimetype == "text/html":
                assert MARKUP not in response.text
                links = set(map(html.unescape, re.findall('href="(/.*?)"', response.text))) - {"/style.css"}
                assert [link for link in links if not link.startswith(own)] == ["/"], address
                waiting += links - {"/"}
    assert len(seen) > 20 and MARKUP not in front


@pytest.mark.parametrize("site", ["../outside", "..", "/etc/x", "C:\\x", "CON", ".hidden", "a/b", "x" * 300])
def test_no_name_leads_outside_the_folder(site, office, folder, tmp_path):
    for _ in range(2):
        assert office.post("/new", data=NEW | {"site": site}, follow_redirects=True).status_code == 200
    assert list(tmp_path.iterdir()) == [folder]
    assert [weir["site"] for weir in weirlog("status", folder, "--json").json["projects"]] == [site] * 2


def test_no_address_leads_outside_the_folder(office, folder, tmp_path):
    (folder / "link").symlink_to(outside := other_creek(tmp_path / "outside"))
    other_creek(folder / "alder")
    for name in ("link", "..", "../outside", "..%2Foutside", "%2E%2E/outside", "alder/../../outside", outside):
        assert office.get(f"/weirs/{name}/setup/file", follow_redirects=True).status_code == 404
        assert "Choose the other copy" in office.post("/weirs/alder/setup/merge", data={"other": str(name)}).text
    assert office.get("/scripts/..%2Fserver.js").status_code == 404


def test_a_study_file_that_will_not_load_is_mended_in_the_browser(office, folder):
    path = other_creek(folder / "alder") / "study.toml"
    good = path.read_text()
    path.write_text(good.replace("420", "four"))
    assert "/weirs/alder/setup/file" in office.get("/weirs/alder/").text
    seen = re.search('name="seen" value="(.*?)"', office.get("/weirs/alder/setup/file").text)[1]
    assert office.post("/weirs/alder/setup/file", data={"text": good, "seen": seen}).status_code == 303
    assert office.get("/weirs/alder/").status_code == 200


def test_a_file_waits_while_the_office_is_asked_whether_it_is_its_weirs(office, folder, project, tmp_path):
    weirlog("correct", project, "--add", "counts", "--set", "date=2021-07-01", "--set", "number=5", "--why", "paper")
    weirlog("send", project, "--output", tmp_path / "sent")
    office.post("/new", data=NEW | {"site": "Test Creek"})
    asked = office.post("/receive", data={"files": (io.BytesIO((tmp_path / "sent").read_bytes()), "../sent")}).text
    token = re.search('name="token" value="(.*?)"', asked)[1]
    assert counted(folder / "Test Creek") == {}
    office.post("/receive", data={"token": token, "other_study": "on"})
    assert counted(folder / "Test Creek") == counted(project)


@pytest.mark.parametrize("more", ["", "Expect: 100-continue\r\n"])
def test_an_upload_over_the_limit_is_answered_before_any_of_it_is_sent(more, project):
    with serving(project) as address, socket.create_connection(("127.0.0.1", urlsplit(address).port), 30) as link:
        link.sendall(f"POST /import HTTP/1.1\r\nHost: localhost\r\nContent-Length: 3000000000\r\n{more}\r\n".encode())
        answer = link.makefile("rb").read()
    assert answer.startswith(b"HTTP/1.1 413") and b"over the limit of 500 MB" in answer


def test_two_shifts_of_the_same_days_add_up(rig):
    rig.press(SOCKEYE, 3)
    rig.sync()
    (first, *_, last) = entries(rig.project, "counts")
    shift = {"clock": "station weir", "first": "2027-07-01", "last": "2027-07-01", "hours": "2", "why": "slow"}
    with Session(rig.project) as session:
        client = server.create(session).test_client()
        for _ in range(2):
            client.post("/setup/clock", data=shift)
        assert "no records" in client.post("/setup/clock", data=shift | {"last": "2027-07-01 08:30"}).text
    assert [entry.time for entry in entries(rig.project, "counts")][::2] == [first.time + 14400, last.time + 14400]


def test_a_part_that_fails_its_try_is_shown(client, monkeypatch):
    def self_test(port, seconds, show):
        for line in ("flash ok", "clock FAIL"):
            show(line)
        return False

    monkeypatch.setattr("weirlog.link.deploy.self_test", self_test)
    client.post("/setup/board", data={"station": "weir", "port": "COM5", "test": ""})
    while (page := client.get("/sync", follow_redirects=True).text).count("<progress"):
        pass
    assert "clock FAIL" in page and "Some parts failed" in page


def test_a_days_page_shows_its_message_and_sums_the_project_only_once(client, project, tmp_path, monkeypatch):
    camp = shutil.copytree(project, tmp_path / "camp")
    weirlog("correct", camp, "--add", "counts", "--set", "date=2021-07-01", "--set", "number=5", "--why", "paper")
    client.post("/receive", data={"text": weirlog("send", camp, "--text").out})
    assert "(provisional) gave sockeye 5" in client.get("/records?day=2021-07-01").text
    monkeypatch.setattr("weirlog.project.daily._of_stations", lambda view: pytest.fail("it was summed again"))
    assert ["gave sockeye" in client.get(f"/records?day=2021-07-0{day}").text for day in (1, 2)] == [True, False]
