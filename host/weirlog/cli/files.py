"""Commands that read or write files."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import BadInput
from ..kinds import KINDS
from ..readers.picks import Picks
from . import show
from .options import Force, Json, OtherStudy, ProjectPath, Species, Stage, Station, Stream, Who, Year, with_picks


@with_picks
def import_(
    project: ProjectPath,
    kind: Annotated[str, Argument(help=f"{', '.join(KINDS)}, detections, or flash for a dump of a board.")],
    files: Annotated[list[Path], Argument(metavar="FILE...", help="CSV, workbooks or receivers' downloads.")],
    dry_run: Annotated[bool, Option("--dry-run", help="Show how it would be read, and import nothing.")] = False,
    who: Who = None,
    station: Station = None,
    other_study: OtherStudy = False,
    json: Json = False,
    *,
    picks: Picks,
) -> None:
    """Import files as they are: all of them, or none. The same file twice adds nothing.

    Example: weirlog import my-weir counts counts.csv --dry-run
    """
    from ..exchange.importing import import_files
    from ..project import listing
    from ..project.folder import Project

    with Project(project) as opened, show.progress("Importing") as progress:
        result = import_files(
            opened,
            kind,
            files,
            picks,
            dry_run=dry_run,
            who=who,
            station=station,
            other_study=other_study,
            progress=progress,
        )
    show.say(*result.notes)
    if json:
        show.as_json({key: value for key, value in vars(result).items() if key != "preview"} | {"dry_run": dry_run})
    else:
        if dry_run and result.preview:
            show.table(*listing.as_text(result.preview))
        show.out(result.sentence(dry_run))
        for name in result.imports:
            show.say(f"To take it back: weirlog correct {project} {name} --withdraw --why ...")
    show.warn(result.warnings)


def export(
    project: ProjectPath,
    kind: Annotated[
        str,
        Argument(
            help="counts, weekly, captures, detections, corrections, estimates, histories, strata, spas, positions, ..."
        ),
    ],
    output: Annotated[
        Path, Option("--output", "-o", help="A .csv or .xlsx file; .inp for histories; .geojson or .kml for positions.")
    ],
    year: Year = None,
    species: Species = None,
    stage: Stage = None,
    stream: Stream = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Write a table for Excel, R, MARK, SPAS or a map.

    Example: weirlog export my-weir counts --output daily.xlsx
    """
    from ..exchange.exporting import export as write
    from ..project import checks
    from ..project.folder import Project
    from ..project.view import View

    with Project(project) as opened:
        view = View(opened)
        write(view, kind, output, Picks(year=year, species=species, stage=stage), stream=stream, overwrite=force)
        warnings = list(checks.losses(view))
    show.as_json({"output": str(output), "warnings": warnings}) if json else show.say(f"Wrote {output}.")
    show.warn(warnings)


def report(
    project: ProjectPath,
    output: Annotated[
        Path | None, Option("--output", "-o", help="An .html file. Without it, print the radio message.")
    ] = None,
    plots: Annotated[Path | None, Option(metavar="DIR", help="Also save each plot here, as SVG and PNG.")] = None,
    year: Year = None,
    species: Species = None,
    stage: Stage = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Write the season on one page. The default is the latest season of the study's main species.

    Example: weirlog report my-weir --output season.html
    """
    from ..analysis.season import Season
    from ..exchange.writers import replacing
    from ..project.folder import Project
    from ..project.view import View
    from ..report import page
    from ..report import plots as figures
    from ..report.bulletin import bulletin

    if output and output.suffix.lower() not in (".html", ".htm", ".txt"):
        raise BadInput(f"End the name of {output} in .html, or in .txt for the radio message.")
    with Project(project) as opened:
        season = Season(View(opened), Picks(year=year, species=species, stage=stage))
        message = bulletin(season)
        if output:
            with replacing(output, force) as scratch:
                scratch.write_text(message + "\n" if output.suffix.lower() == ".txt" else page.render(season), "utf-8")
            show.say(f"Wrote {output}.")
        if plots:
            plots.mkdir(parents=True, exist_ok=True)
            for name in (name for method in ["", *season.answers()] for name in figures.available(season, method)):
                for form in ("svg", "png"):
                    with replacing(plots / f"{name}.{form}", force) as scratch:
                        scratch.write_bytes(figures.draw(season, name, form))
    show.as_json({"output": output and str(output), "message": message}) if json else show.out(message)
