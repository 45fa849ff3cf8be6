"""`weirlog estimate METHOD`. Each function here only turns its flags into that method's options."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from ..errors import BadInput
from ..readers.picks import Picks
from . import options, show
from .options import Json, Stream

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Estimate from a project or from bare files. `weirlog demo` leaves the examples' files in weirlog-demo/tables."
    "\n\nExample: weirlog estimate run-timing my-weir",
)

Options = dict[str, Any]
Sources = Annotated[
    list[Path] | None, Argument(metavar="SOURCE...", help="A project, or bare files.", show_default=False)
]
Seed = Annotated[int, Option(min=0, help="The seed of anything random.")]
Replicates = Annotated[int, Option(help="Bootstrap replicates.")]
Goal = Annotated[str | None, Option(help="Like 8000-18000. Default: the study's.")]
Through = Annotated[str | None, Option(help="Use the counts up to this day, like 07-20.")]
Mortality = Annotated[
    str | None, Option(metavar="DEAD/TRACKED", help="Handling mortality, or none. Default: from radio tags.")
]
Releases = Annotated[str | None, Option(help="Release strata to pool, like 1-2,3,4-6.")]
Recoveries = Annotated[str | None, Option(help="Recovery strata to pool, like 1,2,3-5.")]
Number = Annotated[int | None, Option(min=0, help="Given here instead of read from a source.")]
_SEED = 2008


def method(flags: Callable[..., Options]) -> Callable[..., Options]:
    name = flags.__name__.replace("_", "-")

    def command(sources: list[Path] | None, json: bool, picks: Picks, **given: Any) -> None:
        from ..analysis import methods
        from ..analysis.data import Data
        from ..report.plain import as_json
        from ..report.summary import summarise

        chosen = flags(**given)
        with Data.open(sources or [], picks) as data:
            answer = methods.run(name, data, **chosen)
        show.say(*data.notes)
        show.as_json(as_json(answer)) if json else show.summary(summarise(answer))

    app.command(name)(
        options.with_picks(options.with_options(flags, command, sources=(Sources, None), json=(Json, False)))
    )
    return flags


def _together(**numbers: int | None) -> tuple[int, ...] | None:
    given = tuple(value for value in numbers.values() if value is not None)
    if 0 < len(given) < len(numbers):
        raise BadInput(f"Give all of {', '.join('--' + name for name in numbers)}, or none of them.")
    return given or None


@method
def escapement(
    weir_count: Number = None,
    mortalities: Number = None,
    egg_takes: Number = None,
    mortality: Mortality = None,
    goal: Goal = None,
    seed: Seed = _SEED,
) -> Options:
    """The official figure: the weir count, checked by mark-recapture, against the goal.

    Example: weirlog estimate escapement hugh-smith-2008-strata.csv --weir-count 3588 --goal 8000-18000
    """
    losses = {"mortalities": mortalities, "egg_takes": egg_takes, "mortality": options.share("--mortality", mortality)}
    return {"weir_count": weir_count, **losses, "goal": options.goal(goal), "seed": seed}


@method
def run_timing() -> Options:
    """Percentile days, peak and statistical weeks of the fish counted.

    Example: weirlog estimate run-timing klawock-2008-weir-counts.csv --species sockeye --stage all
    """
    return {}


@method
def passage(
    fill: Annotated[str, Option(help="smooth, or linear for the agency's rule.")] = "smooth",
    refill: Annotated[
        bool, Option("--refill", help="Ignore the file's own estimates, and fill those days too.")
    ] = False,
    seed: Seed = _SEED,
) -> Options:
    """The total with missed days and hours filled in.

    Example: weirlog estimate passage klawock-2008-weir-counts.csv --species sockeye
    """
    return {"fill": fill, "refill": refill, "seed": seed}


@method
def projection(through: Through = None, goal: Goal = None) -> Options:
    """The season's total, from the count so far and earlier years.

    Example: weirlog estimate projection my-weir --through 07-20
    """
    return {"through": through, "goal": options.goal(goal)}


@method
def goals(
    goal: Goal = None,
    point: Annotated[int | None, Option(min=1, help="The point goal. Default: mid-range.")] = None,
    through: Through = None,
) -> Options:
    """Weekly targets, where this season stands, and past years against the goal.

    Example: weirlog estimate goals chilkoot-timing.csv chilkoot-brood-table.csv --goal 38000-86000
    """
    return {"goal": options.goal(goal), "point": point, "through": through}


@method
def petersen(
    marked: Number = None,
    examined: Number = None,
    recaptured: Number = None,
    mortality: Mortality = None,
    tag_loss: Annotated[
        str | None, Option(metavar="LOST/CHECKED", help="Tags lost among double-marked recaptures.")
    ] = None,
    interval: Annotated[str, Option(help="mid-p, hypergeometric, or normal for the agency's.")] = "mid-p",
    pool_releases: Releases = None,
    pool_recoveries: Recoveries = None,
) -> Options:
    """Pooled two-event mark-recapture.

    Example: weirlog estimate petersen --marked 358 --examined 659 --recaptured 50
    """
    lost = options.share("--tag-loss", tag_loss)
    return {
        "totals": _together(marked=marked, examined=examined, recaptured=recaptured),
        "mortality": options.share("--mortality", mortality),
        "tag_loss": lost if lost and lost[1] else None,
        "interval": interval,
        "pool_releases": pool_releases,
        "pool_recoveries": pool_recoveries,
    }


@method
def darroch(
    pool_releases: Releases = None,
    pool_recoveries: Recoveries = None,
    auto_pool: Annotated[bool, Option("--auto-pool", help="Pool thin strata until the fit is sound.")] = False,
    mortality: Mortality = None,
) -> Options:
    """Stratified two-event mark-recapture, as in SPAS.

    Example: weirlog estimate darroch mcdonald-2006-strata.csv --auto-pool
    """
    pooling = {"pool_releases": pool_releases, "pool_recoveries": pool_recoveries, "auto_pool": auto_pool}
    return pooling | {"mortality": options.share("--mortality", mortality)}


@method
def selectivity() -> Options:
    """Whether marking or recovery favoured one size or sex.

    Example: weirlog estimate selectivity my-weir
    """
    return {}


@method
def plan(
    population: Annotated[int, Option(help="Your best guess at the run.")],
    cv: Annotated[float, Option(help="The CV wanted.")] = 0.15,
    marked: Annotated[int | None, Option(min=1, help="The marks out, if that is settled.")] = None,
) -> Options:
    """How many fish to mark and examine for a wanted CV.

    Example: weirlog estimate plan --population 10000 --cv 0.1
    """
    return {"population": population, "cv": cv, "marked": marked}


@method
def jolly_seber(
    stream: Stream = None,
    replicates: Replicates = 1000,
    interval: Annotated[str, Option(help="log, or percentile for the report's.")] = "log",
    seed: Seed = _SEED,
) -> Options:
    """Spawners from repeated tagging. Several streams or files are summed.

    Example: weirlog estimate jolly-seber klawock-2008-threemile-histories.csv
    """
    return {"stream": stream, "replicates": replicates, "interval": interval, "seed": seed}


@method
def smolts() -> Options:
    """Smolts past a trap, from weekly efficiency releases.

    Example: weirlog estimate smolts my-weir
    """
    return {}


@method
def fates() -> Options:
    """What became of each radio-tagged fish, and each fixed station's efficiency.

    Example: weirlog estimate fates weirlog-demo/mcdonald
    """
    return {}


@method
def residence() -> Options:
    """Travel time, time in the lake and stream life.

    Example: weirlog estimate residence weirlog-demo/mcdonald
    """
    return {}


@method
def fyke() -> Options:
    """A fyke net's catch by day and per hour fished, beside rain and water level.

    Example: weirlog estimate fyke weirlog-demo/mcdonald
    """
    return {}


@method
def age_composition(
    least: Annotated[int | None, Option(min=2, help="Pool weeks with fewer aged fish than this.")] = None,
) -> Options:
    """Age, sex and length, weighted by week.

    Example: weirlog estimate age-composition hugh-smith-2008-ages.csv
    """
    return {"least": least}


@method
def surveys(
    schedule: Annotated[str | None, Option(help="Scheduled dates, like 08-23,08-31,09-10.")] = None,
    expansion: Annotated[float | None, Option(help="Escapement for each fish in the sum of the surveys.")] = None,
    stream_life: Annotated[float | None, Option(help="Days, for the area under the curve.")] = None,
) -> Options:
    """Escapement from stream surveys.

    Example: weirlog estimate surveys mcdonald-foot-surveys.csv --year 2006 --expansion 1.3333
    """
    return {"schedule": schedule, "expansion": expansion, "stream_life": stream_life}


@method
def peak_survey() -> Options:
    """Escapement from the peak count and September rain.

    Example: weirlog estimate peak-survey mcdonald-peak-surveys.csv --year 2008
    """
    return {}


@method
def harvest(
    escapement: Number = None, escapement_se: Annotated[float, Option(min=0, help="Its standard error.")] = 0
) -> Options:
    """Harvest from interviews, with the total run and the harvest rate.

    Example: weirlog estimate harvest klawock-2008-harvest.csv --escapement 21165
    """
    return {"escapement": escapement, "escapement_se": escapement_se}


@method
def hatchery(marked: Number = None, examined: Number = None, run: Number = None) -> Options:
    """The hatchery's share, from otoliths.

    Example: weirlog estimate hatchery --marked 93 --examined 629 --run 27847
    """
    return {"totals": _together(marked=marked, examined=examined), "run": run}


@method
def brood_table(
    harvest_rate: Annotated[float | None, Option(min=0, max=0.99, help="In distant fisheries, for every year.")] = None,
) -> Options:
    """Recruits by brood year, from each year's escapement, harvest and ages.

    Example: weirlog estimate brood-table mcdonald-runs.csv --harvest-rate 0.41
    """
    return {"harvest_rate": harvest_rate}


@method
def stock_recruit(
    model: Annotated[str, Option(help="linear, ricker, ricker-fry or ricker-ar1.")] = "ricker",
    replicates: Replicates = 1000,
    seed: Seed = _SEED,
) -> Options:
    """The escapements that give the most yield.

    Example: weirlog estimate stock-recruit chilkoot-brood-table.csv --model ricker-ar1
    """
    return {"model": model, "replicates": replicates, "seed": seed}
