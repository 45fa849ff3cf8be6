"""`weirlog demo`: replay each season, sync it over a serial port, and estimate from what was synced."""

import datetime
import itertools
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType

from .. import api
from ..analysis.held import Held
from ..analysis.picks import Picks
from ..errors import BadInput
from ..exchange.importing import import_files
from ..link.sync import sync_ports
from ..project import folder
from ..project.view import View
from ..readers.source import Source
from ..report import page
from ..season import Season
from . import process, station
from .seasons import hugh_smith, klawock, mcdonald
from .seasons.script import STUDIES

_MADE_BY_DEMO = "# Made by `weirlog demo`, which moves this project aside each time it runs.\n"
_SEASONS = {"klawock": klawock, "hugh-smith": hugh_smith, "mcdonald": mcdonald}


def run(where: Path, say: Callable[[str], None]) -> None:
    projects = {name: where / name for name in (*_SEASONS, "chilkoot")}
    for path in projects.values():
        _check_replaceable(path)
    say(f"Replaying three published seasons through the firmware, in {process.interpreter_name()}.")
    with ThreadPoolExecutor() as pool:
        for lines in pool.map(_replay, projects.values(), _SEASONS.values()):
            say("\n".join(lines))
    _create(projects["chilkoot"], 'site = "Chilkoot Lake"\n[species]\nsockeye = 420\n')
    with folder.Project(projects["chilkoot"]) as project:
        import_files(project, "broods", [Source(STUDIES / "chilkoot-brood-table.csv")], Picks())
    (where / "tables").mkdir(exist_ok=True)
    for table in STUDIES.iterdir():
        if not (where / "tables" / table.name).exists():
            shutil.copyfile(table, where / "tables" / table.name)
    for tell, path in zip((_klawock, _hugh_smith, _mcdonald, _chilkoot), projects.values(), strict=True):
        say("\n" + "\n  ".join(tell(path)))
        with folder.Project(path) as project:
            (path / "report.html").write_text(page.render(Season(Held(View(project)), Picks())), "utf-8")


def _check_replaceable(path: Path) -> None:
    study = path / folder.STUDY_FILE
    if path.exists() and not (study.is_file() and study.read_text("utf-8", "replace").startswith(_MADE_BY_DEMO)):
        raise BadInput(f"{path} exists and was not made by the demo. Nothing was changed; name another folder.")


def _create(path: Path, study: str) -> None:
    if path.exists():
        # Someone may have tried their own data in it, so it is moved aside and not deleted.
        path.rename(
            next(aside for n in itertools.count(1) if not (aside := path.with_name(f"{path.name}-old-{n}")).exists())
        )
    folder.create(path)
    with folder.Project(path) as project:
        head = f'format = 1\nid = "{project.study.id:08x}"\ntime_zone = "America/Juneau"\n'
    (path / folder.STUDY_FILE).write_text(_MADE_BY_DEMO + head + study.lstrip(), "utf-8")


def _replay(path: Path, season: ModuleType) -> list[str]:
    _create(path, season.STUDY)
    lines = []
    with folder.Project(path) as project:
        for name, script in season.scripts(project).items():
            with (
                station.start(project, project.study.station(name), script) as firmware,
                station.serving(firmware) as port,
            ):
                (synced,) = sync_ports(project, port, lambda done, total: None)
            lines.append(f'  {path.name}: synced {synced.new:,} records from station "{name}" on {port}')
        for kind, name in season.IMPORTS.items():
            file = next(file for file in (path / f"{name}.csv", STUDIES / f"{name}.csv") if file.exists())
            import_files(project, kind, [Source(file)], Picks())
    return lines


def _range(ends: tuple[float, float]) -> str:
    return f"{ends[0]:,.0f} to {ends[1]:,.0f}"


def _klawock(path: Path) -> Iterator[str]:
    timing = api.estimate("run-timing", path, species="sockeye", stage="all")
    half, streams = datetime.date.fromisoformat(timing.percentiles["50"]), api.estimate("jolly-seber", path)
    yield "Klawock 2008"
    yield f"Run timing: {timing.total:,} sockeye and jacks through the weir, half of them by {half.day} {half:%B}"
    for stream in streams.streams.itertuples():
        yield f"Jolly-Seber: {stream.estimate:,.0f} for {stream.stream}"
    yield f"All three streams: {streams.estimate:,.0f} (95% interval {_range(streams.ci)})"


def _hugh_smith(path: Path) -> Iterator[str]:
    marks, official = api.estimate("petersen", path), api.estimate("escapement", path)
    yield "Hugh Smith 2008 (the spread over days is synthetic)"
    yield f"Petersen: {marks.estimate:,.0f}, SE {marks.se:,.0f} (95% interval {_range(marks.ci)})"
    yield f"Escapement: {official.estimate:,.0f} by the {official.basis}, {official.standing} the goal"


def _mcdonald(path: Path) -> Iterator[str]:
    fates, marks = api.estimate("fates", path), api.estimate("petersen", path)
    yield "McDonald 2006 (the radio detections are synthetic, made to agree with the report's Table 4)"
    yield f"Petersen: {marks.unadjusted:,.0f} from {marks.marked:,} fish marked at the fyke net"
    yield "Fates: " + ", ".join(f"{row.fish} {row.fate}" for row in fates.fates.itertuples())
    yield f"Petersen with that handling mortality: {marks.estimate:,.0f}, SE {marks.se:,.0f}"


def _chilkoot(path: Path) -> Iterator[str]:
    fit = api.estimate("stock-recruit", path, model="ricker-ar1")
    low, high = (int(round(end, -3)) for end in fit.range)
    with (path / folder.STUDY_FILE).open("a", encoding="utf-8") as study:
        study.write(f"[goal]\nlow = {low}\nhigh = {high}\n")
    weekly = api.estimate("goals", path, STUDIES / "chilkoot-timing.csv", point=round(fit.s_msy)).targets
    yield "Chilkoot, from brood table to weekly targets"
    yield f"Ricker with AR(1) errors: S_MSY {fit.s_msy:,.0f}; goal range {_range((low, high))} (90% of MSY)"
    for row in weekly.iloc[2::4].itertuples():
        yield f"By the end of week {row.week}: {_range((row.low, row.high))}"
