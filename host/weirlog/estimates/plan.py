"""How many fish to mark and examine for a Petersen estimate."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .result import NotEstimable, Result


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan(Result):
    population: int
    wanted_cv: float
    designs: pd.DataFrame


def plan(population: int, cv: float = 0.15, marked: int | None = None) -> Plan:
    """Fish to mark and examine for a CV, from CV² = (N - n1)(N - n2) / (n1 n2 (N - 1))."""
    if population < 20 or not 0 < cv < 1 or not 0 < (marked or 1) <= population:
        raise NotEstimable("A plan needs a population of 20 or more, no more marks than fish, and a CV like 0.15.")
    balanced = math.ceil(population / (1 + cv * math.sqrt(population - 1)))
    choices = [marked] if marked else [balanced, *(math.ceil(population * s) for s in (0.02, 0.05, 0.1, 0.2))]
    marks = np.unique(choices)
    examined = np.maximum(
        np.ceil(population / (1 + cv**2 * (population - 1) * marks / np.maximum(population - marks, 1e-9))), 1
    )
    designs = pd.DataFrame({"mark": marks, "examine": examined.astype(int)})
    designs = designs.assign(handled=marks + designs["examine"], recaptures=marks * examined / population)
    return Plan(method="plan", population=population, wanted_cv=cv, designs=designs)
