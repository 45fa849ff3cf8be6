"""Large synthetic seasons and downloads, each against a tenth of itself."""

import compileall
import datetime
import functools
import os
import random
import subprocess
import sys

from tests.support import command, first_release
from tests.support.nor import Nor
from tests.support.rig import at, new_project
from weirlog.web import server
from weirlog.web.session import Session
from weirlog_station.log import Log
from weirlog_wire import records

from .measure import Figure, Skipped, cost, seconds, weirlog

_ZONES = """[telemetry]
zones = [{ name = "lake", kind = "lake", sites = ["1"] }, { name = "creek", kind = "spawning", sites = ["2"] }]"""
_PANDAS = """import sqlite3, sys, pandas
with sqlite3.connect(sys.argv[2]) as db:
    pandas.read_csv(sys.argv[1]).to_sql("fish", db)"""
_FIRST_RELEASE = """import sys
old = sys.argv.pop(1)
sys.path[:0] = [old + "/host", old + "/shared"]
from weirlog.cli.app import main
main()"""
_PYMAST = """import sys
from pymast import parsers
parsers.orion_import(sys.argv[1], sys.argv[2], "R1", [f"150.{400 + 20 * (n % 5)} {n}" for n in range(100)])"""


def seasons(folder):
    small, large = (_season(folder / str(counts), counts) for counts in (100_000, 1_000_000))
    for what in ("sync", "status", "estimate passage", "report"):
        yield Figure(f"`{what}`, a million counts", large[what], small[what], "100,000", "s", 12)
    with command.simulating(empty := new_project(folder / "empty"), stderr=subprocess.DEVNULL) as (port, _):
        nothing = weirlog("sync", empty, "--port", port, tries=7)[0]
    yield Figure("Sync with nothing new, a million held", large["again"], nothing, "an empty station", "s", 1.5)
    pages = _pages("/records?day=2021-09-20&species=sockeye&skip=200", folder / "1000000", folder / "100000")
    yield Figure("A day's page of records, a million held", *pages, "100,000", "ms", 1.2)
    yield Figure("`receive`, a file of a million counts", large["receive"], small["receive"], "100,000", "s", 12)


def _season(project, counts):
    log, start = Log(chip := Nor(4096), 7), at("2021-06-15 00:00")
    log.append(records.BOOT, start, records.pack(records.BOOT, 0, 0, 0, 0xBEEF, b"weir"))
    for n in range(counts):
        time, count = start + n * 100 * 86400 // counts, records.pack(records.COUNT, 420, n % 9 == 0, 1, 1)
        log.append(records.COUNT, time, count)
        if n % 200 == 0:  # A slip, which is undone.
            slip = log.append(records.COUNT, time, count)
            log.append(records.UNDO, time, records.pack(records.UNDO, slip))
    (new_project(project) / "simulator").mkdir()
    (project / "simulator/weir.flash").write_bytes(chip.memory)
    with command.simulating(project, stderr=subprocess.DEVNULL) as (port, _):
        times = {name: weirlog("sync", project, "--port", port, tries=n)[0] for name, n in (("sync", 1), ("again", 7))}
    assert sum(command.weirlog("status", project, "--json").json["counted"].values()) == counts
    for what in ("status", "estimate passage"):
        times[what] = weirlog(*what.split(), project)[0]
    times["report"] = weirlog("report", project, "--output", project / "r.html", "--force")[0]
    weirlog("send", project, "--output", sent := project / "sent", tries=1)
    times["receive"] = weirlog("receive", new_project(project / "office"), sent, tries=1)[0]
    return times


def _pages(address, large, small):
    """The least milliseconds of each, taken in turn so that a busy spell slows both."""
    with Session(large) as one, Session(small) as other:
        gets = [functools.partial(server.create(each).test_client().get, address) for each in (one, other)]
        assert [get().text.count("<tr") for get in gets] == [101, 101]
        runs = [[1000 * seconds(get) for get in gets] for _ in range(25)]
    return map(min, zip(*runs, strict=True))


def tables(folder):
    """The largest real table seen has 10,000 rows."""
    for kind, lines in (("counts", _counts), ("captures", _captures)):
        large, small = (folder / f"{kind}-{rows}.csv" for rows in (100_000, 10_000))
        large.write_text("\n".join(lines(100_000)))
        small.write_text("\n".join(lines(10_000)))
        runs = [
            (
                weirlog("import", new_project(folder / f"{kind}-large-{n}"), kind, large, tries=1),
                weirlog("import", new_project(folder / f"{kind}-small-{n}"), kind, small, tries=1),
                cost(sys.executable, "-c", _PANDAS, large, folder / f"{kind}-{n}.db", tries=1),
            )
            for n in range(7)
        ]
        ours, tenth, theirs = map(min, zip(*runs, strict=True))
        yield Figure(f"Import of 100,000 rows of {kind}", ours[0], theirs[0], "pandas' `read_csv` and `to_sql`", "s", 2)
        yield Figure("Its time", ours[0], tenth[0], "10,000", "s", 10)
        yield Figure("Its memory", ours[1], tenth[1], "10,000", "MB", 10)
    pages = _pages("/records?kind=captures&day=2021-07-20", folder / "captures-large-0", folder / "captures-small-0")
    yield Figure("A day's page of 100,000 imported captures", *pages, "10,000", "ms")


def _counts(rows):
    yield "date,site,species,type,count"
    for day in (datetime.date(1950, 1, 1) + datetime.timedelta(n) for n in range(rows // 5)):
        for code in range(410, 460, 10):
            yield f"{day:%m/%d/%Y},Creek,{code},Counted,{day.day * 7}"


def _captures(rows):
    chance = random.Random(1)
    yield "date,site,species,tag,sex,length"
    for n in range(rows):
        day = datetime.date(2021, 6, 1) + datetime.timedelta(n * 100 // rows)
        yield f"{day},Weir,sockeye,T{n:06},{chance.choice('MF')},{chance.randint(400, 650)}"


def detections(folder):
    small, large = (_download(folder / f"{lines}.txt", lines, shuffled=False) for lines in (500_000, 5_000_000))
    tenth = min(_import(small, folder / f"small-{n}") for n in range(3))
    whole = _import(large, folder / "large")
    fates = [weirlog("estimate", "fates", folder / name, tries=1)[0] for name in ("large", "small-0")]
    yield Figure("Import of 5,000,000 Orion lines", whole[0], tenth[0], "500,000", "s", 12)
    yield Figure("Its memory", whole[1], tenth[1], "500,000", "MB", 1.1)
    yield Figure("`estimate fates` on them", *fates, "500,000", "s", 12)


def orion(folder):
    """Each is run in turn with its peers, so that a busy spell slows them all."""
    python = os.environ.get("WEIRLOG_PYMAST_PYTHON", sys.executable)  # It may need an environment of its own.
    if subprocess.run([python, "-c", "import pymast"], capture_output=True).returncode:
        raise Skipped("pymast")
    first_release.unpack(old := folder / "release 1")
    compileall.compile_dir(old, quiet=2)
    first = sys.executable, "-c", _FIRST_RELEASE, old
    for tags, target in (("clustered", 1 / 5), ("shuffled", 1 / 3)):
        path, runs = _download(folder / f"{tags}.txt", 500_000, shuffled=tags == "shuffled"), []
        for n in range(3):
            cost(*first, "init", project := folder / f"old-{tags}-{n}", tries=1)
            before = cost(*first, "import", project, "detections", path, tries=1)
            peer = cost(python, "-c", _PYMAST, path, folder / f"{tags}-{n}.h5", tries=1)
            runs.append((_import(path, folder / f"{tags}-{n}"), peer, before))
        ours, theirs, before = map(min, zip(*runs, strict=True))
        yield Figure(f"Import of 500,000 Orion lines, tags {tags}", ours[0], theirs[0], "pymast", "s", target)
        yield Figure("Its memory", ours[1], theirs[1], "pymast", "MB", 1 / 3)
        yield Figure("Its memory", ours[1], before[1], "the first release", "MB", 1)


def _import(path, project):
    return weirlog("import", new_project(project, _ZONES), "detections", path, tries=1)


def _download(path, lines, shuffled):
    """A hit a second from a hundred tags: any of them, or one of the handful that are in range at a time."""
    chance, start = random.Random(1), datetime.datetime(2021, 7, 1)
    with path.open("w") as file:
        file.write("Date        Time       Site   Ant    Freq   Type   Code   Power\n")
        for n in range(lines):
            tag = chance.randrange(100) if shuffled else (n // 5000 + chance.randrange(5)) % 100
            cells = f"{1 + tag % 2:<7}1    150.{400 + 20 * (tag % 5)}   LOTEK    {tag:<6}{-chance.randrange(60, 115)}"
            file.write(f"{start + datetime.timedelta(seconds=n):%Y-%m-%d   %H:%M:%S}   {cells}\n")
    return path
