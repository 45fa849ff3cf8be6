"""Escapement from the peak survey."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..declaring import common
from ..declaring.method import Example, Method, NoOptions
from ..declaring.wording import (
    Description,
    figure,
    table,
    with_interval,
)

if TYPE_CHECKING:
    from ..analysis.tables import Tables
    from ..estimates.peak_survey import PeakSurvey


def estimate(tables: Tables, options: NoOptions) -> PeakSurvey:
    from ..estimates.peak_survey import peak_survey

    peaks = tables.every("peaks").astype({"escapement": float}).sort_values("year", ignore_index=True)
    book = tables.book_of_years("peaks", peaks)
    book.take("fitted", "with a known escapement, to which the line is fitted", peaks["escapement"].notna())
    book.take("predicted", "with only a peak count")
    return peak_survey(peaks, tables.year)


def describe(result: PeakSurvey) -> Description:
    return Description(
        headline=with_interval(result, "spawners"),
        facts=[
            ("Year", str(result.year)),
            ("Intercept", figure(result.intercept)),
            ("Per fish", figure(result.per_fish)),
            ("Per rain", figure(result.per_rain)),
        ],
        tables=[table("Years", result.years)],
    )


METHOD = Method(
    name="peak-survey",
    title="Escapement from the peak survey",
    purpose="Escapement from the peak count and September rain.",
    example=Example("mcdonald-peak-surveys.csv", year=2008),
    how="Known escapements are regressed on the peak count and September rain. The interval is for a prediction.",
    source=common.STOCK_STATUS,
    records=("peaks",),
    options=NoOptions,
    estimate=estimate,
    describe=describe,
)
