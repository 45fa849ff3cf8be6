"""Escapement from stream surveys (Heinl and others 2008)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..calendars import Calendar
from ..questions import Ask, Question
from .area import REACH, Area, Divisor, area_under, fish_days
from .inference import Array
from .result import Estimate, NotEstimable
from .seasons import calendar_of, season

_WITHIN_DAYS = 3
_WHOLE = re.compile(
    r"(grand |stream )?totals?|sum|combined|(all|entire|whole)( (stream|creek|river|reache?|section)s?)?", re.I
)
_MCDONALD_EXPANSION = 1 / 0.75
_LONG_TAILS = 0.2  # Of the area.


@dataclass(frozen=True, kw_only=True, eq=False)
class Surveys(Estimate):
    year: int
    basis: str
    peak: float
    sum_of_surveys: float | None
    expansion: float | None
    fish_days: float | None
    stream_life: float | None
    stream_life_se: float | None
    observer_efficiency: float | None
    observer_efficiency_se: float | None
    area_estimate: float | None
    in_tails: float | None  # The spawners that the tails add to it.
    count_cv: float | None
    taken_as_known: tuple[str, ...]  # What the interval has no doubt of.
    surveys: pd.DataFrame
    sections: pd.DataFrame | None  # Each one's own counts, if any are named.
    scheduled: pd.DataFrame | None


def surveys(
    counts: pd.DataFrame,
    year: int,
    *,
    schedule: Sequence[str] = (),
    expansion: float | None = None,
    stream_life: float | None = None,
    calendar: Calendar | None = None,
    tails: bool = False,
    stream_life_se: float | None = None,
    observer_efficiency: float | None = None,
    observer_efficiency_se: float | None = None,
) -> Surveys:
    """From rows of `date`, `stream`, `section`, `observer`, `live` and `dead`, of any years.

    Observers are averaged, and each section of each stream has its own curve. With a `schedule`
    ("08-23", ...), the surveys within three days of those dates are summed and expanded; one that was
    missed is filled in from the other curves. With a `stream_life` in days, the area under each curve
    of live fish is divided by it and by any `observer_efficiency`, and has an interval; `tails` adds the
    fish before the first survey and after the last. A section with no curve adds the fish that were seen there.
    """
    if min(value for value in (expansion, stream_life, 1) if value is not None) <= 0:
        raise NotEstimable("An expansion or a stream life must be above zero.")
    if observer_efficiency is not None and not 0 < observer_efficiency <= 1:
        raise NotEstimable("An observer efficiency is the share of the fish that are seen: above zero, and 1 at most.")
    if min(stream_life_se or 0, observer_efficiency_se or 0) < 0:
        raise NotEstimable("A standard error cannot be below zero.")
    calendar = calendar or calendar_of(counts, "live")
    warnings: list[str] = []
    walks = _walks(counts, year, calendar, warnings)
    own = walks[walks["season"] == year]
    if own.empty:
        raise NotEstimable(f"There are no live counts in {year}.")
    scheduled = total = None
    if schedule:
        curves = _on_schedule(walks, year, schedule, calendar)
        scheduled = curves.groupby(["stream", "date"], as_index=False).agg({"live": "sum", "filled": "any"})
        scheduled, total = scheduled[["date", "live", "filled", "stream"]], float(curves["live"].sum())
        if missed := int(scheduled["filled"].sum()):
            warnings.append(f"{missed} scheduled surveys were missed, and filled in from the timing of the others.")
        if expansion is None and stream_life is None:
            expansion = _MCDONALD_EXPANSION
            reason = "No expansion was given, so McDonald Lake's is used (sum ÷ 0.75). It suits no other stream."
            warnings.append(Question(reason, "Give yours with {}.", Ask("expansion")))
    else:
        curves = own[own.duplicated(REACH, keep=False)]
        times = curves.groupby(REACH).size()
        if len(seldom := times.index[times < times.groupby("stream").transform("max")]):
            warnings.append(
                f"{_names(seldom)} had fewer surveys than other sections. A curve runs straight between its own, "
                "and sections must not overlap."
            )
    without_curve = own[~pd.MultiIndex.from_frame(own[REACH]).isin(pd.MultiIndex.from_frame(curves[REACH]))]
    seen_only = without_curve.groupby(REACH)["live"].max()
    seen, days = float(seen_only.sum()), fish_days(curves)
    area = None
    if days is not None and stream_life:
        life, efficiency = (
            Divisor(stream_life, stream_life_se),
            Divisor(observer_efficiency or 1, observer_efficiency_se),
        )
        area = area_under(curves, life, efficiency, tails=tails, peak=_peak_of_all(curves))
        warnings += _of_the_ends(curves, area)
    estimate = se = ci = None
    basis, known = "none", []
    if total is not None and expansion:
        estimate, basis = total * expansion + seen, "expanded sum"
    elif area:
        estimate, basis = area.spawners + seen, "area under the curve"
        se, ci = area.se, (area.ci[0] + seen, area.ci[1] + seen)
        errors = {"stream life": stream_life_se, "observer efficiency": observer_efficiency_se}
        known = [name for name, error in errors.items() if error is None]
    if estimate is None:
        reason = "An escapement needs a schedule and an expansion, or two surveys and a stream life."
        warnings.append(
            Question(reason, "Give {} and {}, or {}.", Ask("schedule"), Ask("expansion"), Ask("stream_life"))
        )
    else:
        for reach, fish in seen_only[seen_only > 0].items():
            why = "had no survey near a scheduled date" if schedule else "was surveyed only once"
            warnings.append(
                f"{_names([reach])} {why}, so it adds only the {fish:,.0f} fish seen. It held at least those."
            )
    if basis == "expanded sum":
        warnings.append("An expanded sum has no interval: its expansion and the observers' error are taken as known.")
    return Surveys(
        method="surveys",
        estimate=estimate,
        se=se,
        ci=ci,
        year=year,
        basis=basis,
        peak=_peak_of_all(pd.concat([curves, without_curve])),
        sum_of_surveys=total,
        expansion=expansion,
        fish_days=days,
        stream_life=stream_life,
        stream_life_se=stream_life_se,
        observer_efficiency=observer_efficiency,
        observer_efficiency_se=observer_efficiency_se,
        area_estimate=area.spawners + seen if area else None,
        in_tails=area.in_tails if area else None,
        count_cv=area.count_cv if area and ci else None,
        taken_as_known=tuple(known),
        surveys=_by_day(own),
        sections=own[[*REACH, "date", "live", "dead"]] if (own["section"] != "").any() else None,
        scheduled=scheduled,
        warnings=tuple(warnings),
    )


def due_dates(dates: pd.Series, schedule: Sequence[str], calendar: Calendar) -> pd.Series:
    """The scheduled date that each survey serves for, if it is near one."""
    due = pd.DatetimeIndex([day for year in season(dates, calendar).unique() for day in _due(schedule, year, calendar)])
    apart = np.abs(dates.to_numpy("datetime64[D]")[:, None] - due.to_numpy("datetime64[D]")).astype(int)
    return pd.Series(due[apart.argmin(1)], dates.index).where(apart.min(1) <= _WITHIN_DAYS)


def are_totals(rows: pd.DataFrame) -> pd.Series:
    """The rows named "Total" or the like, beside the sections or streams that they add up."""
    stream, section = (rows[name].map(_is_whole).astype(bool) for name in REACH)
    has_streams = (~stream).groupby(rows["date"]).transform("any")
    has_sections = (~section).groupby([rows["date"], rows["stream"]]).transform("any")
    return (stream & has_streams) | (section & has_sections)


def _is_whole(name: str) -> bool:
    return bool(_WHOLE.fullmatch(name.strip()))


def _due(schedule: Sequence[str], year: int, calendar: Calendar) -> pd.DatetimeIndex:
    try:
        if any(len(day) != len("08-23") for day in schedule):
            raise ValueError
        return pd.DatetimeIndex(np.unique(np.array([calendar.date(year, day) for day in schedule], "datetime64[D]")))
    except ValueError:
        reason = f"The schedule must be months and days like 08-23, and is {', '.join(schedule)}."
        raise NotEstimable(Question(reason, "Mend {}.", Ask("schedule"))) from None


def _walks(counts: pd.DataFrame, year: int, calendar: Calendar, warnings: list[str]) -> pd.DataFrame:
    """A row for each time that a section was walked. A stream that was also counted whole can only be one curve."""
    rows = counts.reindex(columns=[*REACH, "date", "live", "dead"]).astype({"live": float, "dead": float})
    rows = rows.assign(
        date=pd.to_datetime(rows["date"]), **{name: rows[name].astype(object).fillna("") for name in REACH}
    )
    rows = rows[~are_totals(rows)]
    rows["section"] = rows["section"].mask(rows["section"].map(_is_whole), "")
    observers = rows.groupby([*REACH, "date"])
    walks = observers.mean().assign(disagreement=observers["live"].sem() ** 2).reset_index().dropna(subset="live")
    walks = walks.assign(season=season(walks["date"], calendar), sections=1)
    named = (walks["section"] != "").groupby([walks["stream"], walks["season"]])
    mixed = named.transform("any") & ~named.transform("all")
    for stream in walks.loc[mixed & (walks["season"] == year), "stream"].unique():
        warnings.append(
            f"Only some surveys of {stream or 'the stream'} name a section, so each day's counts are summed and taken "
            "for the whole stream. Name the section in every row, or in none."
        )
    walks = walks.assign(section=walks["section"].mask(mixed, ""))
    return walks.groupby([*REACH, "season", "date"], as_index=False).sum(min_count=1)


def _by_day(walks: pd.DataFrame) -> pd.DataFrame:
    return walks.groupby(["stream", "date"], as_index=False)[["live", "dead", "sections"]].sum(min_count=1)


def _of_the_ends(curves: pd.DataFrame, area: Area) -> list[str]:
    if area.in_tails is not None:
        if area.in_tails <= _LONG_TAILS * area.spawners:
            return []
        return [
            f"The tails are {area.in_tails / area.spawners:.0%} of the area under the curve. They are a guess at the "
            "fish before the first survey and after the last."
        ]
    if not (cut := _cut_short(curves)):
        return []
    where = f" of {_names(cut)}" if curves.groupby(REACH).ngroups > 1 else ""
    reason = f"Fish were present at the first or last survey{where}, so the area under the curve is too small."
    return [Question(reason, "Add {} to allow for those before and after.", Ask("tails", True))]


def _cut_short(curves: pd.DataFrame) -> list[tuple[str, str]]:
    """The sections that began or ended with over a tenth of their stream's peak, counting all such together."""
    found = []
    for _, stream in curves.groupby("stream"):
        ends = stream.groupby(REACH)["live"].agg(["first", "last"])
        if ends.sum().max() > 0.1 * _peak(stream):
            found += list(ends.index[ends.max(axis=1) > 0])
    return found


def _peak_of_all(walks: pd.DataFrame) -> float:
    return float(sum(_peak(stream) for _, stream in walks.groupby("stream")))


def _peak(stream: pd.DataFrame) -> float:
    """The most in one round of its sections, which may take some days. With no whole round, each one's own peak."""
    rounds: list[dict[str, float]] = []
    began = pd.Timestamp.min
    for date, walks in stream.groupby("date"):
        if not rounds or (date - began).days > _WITHIN_DAYS or rounds[-1].keys() & set(walks["section"]):
            rounds.append({})
            began = date
        rounds[-1] |= dict(zip(walks["section"], walks["live"], strict=True))
    if max(map(len, rounds)) < stream["section"].nunique():
        return stream.groupby("section")["live"].max().sum()
    return max(sum(each.values()) for each in rounds)


def _names(reaches: Sequence[tuple[str, str]]) -> str:
    return "; ".join(", ".join(filter(None, reach)) or "the stream with no name" for reach in reaches)


def _on_schedule(walks: pd.DataFrame, year: int, schedule: Sequence[str], calendar: Calendar) -> pd.DataFrame:
    """Each section's count on each scheduled date. A gap is filled from its own stream, or failing that from all."""
    due = _due(schedule, year, calendar)
    days = due.strftime("%m-%d")
    near = walks.assign(day=due_dates(walks["date"], schedule, calendar).dt.strftime("%m-%d")).dropna(subset="day")
    if year not in set(near["season"]):
        raise NotEstimable(f"No survey of {year} is within {_WITHIN_DAYS} days of a scheduled date.")
    table = near.groupby([*REACH, "season", "day"])["live"].mean().unstack().reindex(columns=days)
    if table.isna().all().any():
        day = table.isna().all().idxmax()
        raise NotEstimable(
            f"No survey within {_WITHIN_DAYS} days of {day} in {year}, and too few others to fill it in from."
        )
    curves = []
    for stream, section, _ in table.loc[:, :, [year]].index:
        like = table.loc[[stream]] if table.loc[[stream]].notna().any().all() else table
        at = like.index.get_loc((stream, section, year))
        curve = {"date": due, "live": _fill(like.to_numpy())[at], "filled": like.iloc[at].isna().to_numpy()}
        curves.append(pd.DataFrame(curve).assign(stream=stream, section=section))
    return pd.concat(curves, ignore_index=True)


def _fill(table: Array) -> Array:
    """Set each missed cell to its curve's total times its date's share, until nothing moves."""
    missed, table = np.isnan(table), np.nan_to_num(table)
    for _ in range(10_000):
        guess = np.outer(table.sum(1), table.sum(0)) / max(table.sum(), 1e-9)
        if np.allclose(guess[missed], table[missed], rtol=1e-9):
            break
        table[missed] = guess[missed]
    return table
