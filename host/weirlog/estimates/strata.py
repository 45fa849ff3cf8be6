"""The table of a two-event study: marks by release stratum, and where they turned up.

As a table it has columns `release`, `marked` and one for each recovery stratum, a row for each
release stratum, and a last row "unmarked".
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..questions import Ask, Question
from .inference import Array, span_name
from .proportions import homogeneity_p
from .result import NotEstimable

Pooling = list[list[int]]


@dataclass(frozen=True, eq=False)
class Strata:
    releases: list[str]
    recoveries: list[str]
    marked: Array
    recaptured: Array  # releases by recoveries
    unmarked: Array

    @classmethod
    def of(cls, table: pd.DataFrame, repeats: bool = False) -> "Strata":
        """With `repeats`, a fish is in the table as often as it was examined."""
        cells = table.drop(columns=["release", "marked"])
        values = cells.to_numpy(float)
        names = [str(name) for name in table["release"]]
        strata = cls(names[:-1], list(map(str, cells)), table["marked"].to_numpy(float)[:-1], values[:-1], values[-1])
        if names[-1] != "unmarked" or not (np.r_[values.ravel(), strata.marked] >= 0).all():
            raise NotEstimable('A strata table needs a count in each cell, and a last row named "unmarked".')
        for name, marked, back in zip(strata.releases, strata.marked, strata.recaptured.sum(1), strict=True):
            if back > marked and not repeats:
                raise NotEstimable(
                    f'Release stratum "{name}" has more recaptures ({back:,.0f}) than marks ({marked:,.0f}). '
                    "Check for misread marks or fish examined twice."
                )
        return strata

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(np.vstack([self.recaptured, self.unmarked]), columns=self.recoveries)
        table.insert(0, "marked", [*self.marked, np.nan])
        table.insert(0, "release", [*self.releases, "unmarked"])
        return table

    def totals(self) -> tuple[int, int, int]:
        """Marked, examined, recaptured."""
        recaptured = int(self.recaptured.sum())
        return int(self.marked.sum()), recaptured + int(self.unmarked.sum()), recaptured

    def tests(self) -> dict[str, float | None]:
        """The p-values of SPAS's two tests. Either passing justifies pooling everything."""
        back = self.recaptured.sum(1)
        return {
            "complete_mixing": homogeneity_p(back, np.maximum(self.marked - back, 0)),
            "equal_proportions": homogeneity_p(self.recaptured.sum(0), self.unmarked),
        }

    def pooled(self, releases: Pooling, recoveries: Pooling) -> "Strata":
        rows = np.array([[n in group for n in range(len(self.releases))] for group in releases], float)
        columns = np.array([[n in group for n in range(len(self.recoveries))] for group in recoveries], float)
        return Strata(
            _names(self.releases, releases),
            _names(self.recoveries, recoveries),
            rows @ self.marked,
            rows @ self.recaptured @ columns.T,
            columns @ self.unmarked,
        )

    def pooled_as(self, releases: str | None, recoveries: str | None) -> "Strata":
        return self.pooled(
            parse_pooling(releases, len(self.releases), "release"),
            parse_pooling(recoveries, len(self.recoveries), "recovery"),
        )


def parse_pooling(text: str | None, size: int, what: str) -> Pooling:
    """ "1-2,3,4+6,5" as groups counted from 0. No text pools nothing."""
    if not text:
        return [[n] for n in range(size)]
    groups: Pooling = []
    for part in text.replace(" ", "").split(","):
        ends = [re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", piece) for piece in part.split("+")]
        groups.append([n - 1 for e in ends for n in (range(int(e[1]), int(e[2] or e[1]) + 1) if e else [0])])
    if sorted(n for group in groups for n in group) != list(range(size)) or not all(groups):
        reason = f'The pooling "{text}" must name each {what} stratum from 1 to {size} once, like 1-2,3,4-6.'
        ask = Ask("pool_releases" if what == "release" else "pool_recoveries")
        raise NotEstimable(Question(reason, "Mend {}.", ask))
    return groups


def pooling_text(groups: Pooling) -> str:
    return ",".join(
        f"{g[0] + 1}-{g[-1] + 1}" if _is_run(g) and len(g) > 1 else "+".join(str(n + 1) for n in g) for g in groups
    )


def joined_or_split(groups: Pooling, after: int) -> str:
    """The pooling of neighbours with the boundary after one stratum removed, or put in."""
    ends = sorted({max(group) for group in groups} ^ {after})
    return pooling_text([list(range(before + 1, end + 1)) for before, end in zip([-1, *ends], ends, strict=False)])


def _is_run(group: list[int]) -> bool:
    return group == list(range(group[0], group[-1] + 1))


def _names(names: list[str], groups: Pooling) -> list[str]:
    return [span_name([names[n] for n in g]) if _is_run(g) else " + ".join(names[n] for n in g) for g in groups]
