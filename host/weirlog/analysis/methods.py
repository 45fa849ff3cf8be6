"""Every estimate by its name, and running one or all of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ..errors import BadInput
from ..estimates.petersen import plan
from ..estimates.result import NotEstimable, Result
from . import assessment, counts, mark_recapture, telemetry
from .data import Data

METHODS: dict[str, Callable[..., Result]] = {
    "escapement": counts.escapement,
    "passage": counts.passage,
    "run-timing": counts.run_timing,
    "projection": counts.projection,
    "goals": counts.goals,
    "petersen": mark_recapture.petersen,
    "darroch": mark_recapture.darroch,
    "selectivity": mark_recapture.selectivity,
    "jolly-seber": mark_recapture.jolly_seber,
    "smolts": mark_recapture.smolts,
    "fates": telemetry.fates,
    "residence": telemetry.residence,
    "fyke": telemetry.fyke,
    "age-composition": assessment.age_composition,
    "surveys": assessment.surveys,
    "peak-survey": assessment.peak_survey,
    "harvest": assessment.harvest,
    "hatchery": assessment.hatchery,
    "brood-table": assessment.brood_table,
    "stock-recruit": assessment.stock_recruit,
    "plan": lambda data, **options: plan(**options),
}


@dataclass(frozen=True)
class Answer:
    result: Result
    chosen: dict[str, Any]  # The species, stage and year.


def run(method: str, data: Data, **options: Any) -> Answer:
    """The result, with the warnings about its records added to its own."""
    try:
        result = METHODS[method](data, **options)
    except NotEstimable as error:
        raise BadInput(f"{data.name}: {error}" if data.name and data.files else str(error)) from None
    data.finish()
    warnings = tuple(dict.fromkeys([*result.warnings, *data.warnings]))
    return Answer(replace(result, warnings=warnings), {name: value for name, value in data.chosen.items() if value})
