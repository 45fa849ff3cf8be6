"""What each estimate is called, how it was made, and the sentence that gives its answer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_HUGH_SMITH = "Piston 2009 (Hugh Smith Lake)"
_MCDONALD = "Heinl and others 2008 (McDonald Lake)"
_KLAWOCK = "Conitz 2010 (Klawock Lake)"
_STATUS = "Eggers and others 2009 (McDonald and Chilkoot lakes)"


@dataclass(frozen=True)
class Wording:
    title: str
    headline: Callable[[Any], str]
    facts: str  # The result's fields that are worth a line, in order.
    tables: str  # Those that are worth a table.
    method: str
    source: str
    records: str = ""  # The kind of record behind it.


def _with_interval(result: Any, unit: str, form: str = ",.0f") -> str:
    if result.estimate is None:
        return "No estimate"
    exact = not result.ci or result.ci[0] == result.ci[1]
    return f"{result.estimate:{form}} {unit}" + (
        "" if exact else f" (95% interval {result.ci[0]:{form}} to {result.ci[1]:{form}})"
    )


def _fish(unit: str = "fish", form: str = ",.0f") -> Callable[[Any], str]:
    return lambda result: _with_interval(result, unit, form)


def _goal(result: Any) -> str:
    told = f"{result.goal[0]:,.0f} to {result.goal[1]:,.0f} spawners"
    if now := result.this_season:
        told += f"; on {now['through']} the run is {now['standing']} its target"
        told += f" of {now['low']:,.0f} to {now['high']:,.0f}"
    return told


def _yield(result: Any) -> str:
    if result.range is None:
        return "No escapement of maximum yield"
    low, high = result.range
    return f"{result.s_msy:,.0f} spawners give the most yield; {low:,.0f} to {high:,.0f} give 90% of it"


WORDING = {
    "escapement": Wording(
        "Escapement",
        lambda r: _with_interval(r, "spawners") + (f", {r.standing} the goal" if r.goal else ""),
        "basis weir_count mark_recapture mortalities egg_takes goal",
        "",
        "The weir count stands unless it is below the mark-recapture interval. Fish killed at the weir are subtracted.",
        _HUGH_SMITH,
        "counts",
    ),
    "passage": Wording(
        "Daily passage",
        _fish(),
        "counted expanded agency_estimated filled days_missed se",
        "days",
        "Missed days are filled by a Gaussian process on the counted ones, whose errors there give the interval.",
        "weirlog's own; the agency's linear rule is an option",
        "counts",
    ),
    "run-timing": Wording(
        "Run timing",
        lambda r: f"{r.total:,} fish counted, half of them by {r.percentiles['50']}",
        "percentiles mean_day spread_days peak_day peak_count first_day last_day days_missed "
        "with_estimates days_later_than_usual",
        "weeks earlier",
        "A percentile is the first day on which the running total reaches that share. Nothing is filled in.",
        _HUGH_SMITH,
        "counts",
    ),
    "projection": Wording(
        "Projection",
        _fish("fish by the season's end"),
        "through so_far usual_share ratio_estimate seasons goal chance_of_goal",
        "",
        "The ratio method, averaged with a regression of the fish still to come on the last five days' count.",
        "weirlog's own",
        "counts",
    ),
    "goals": Wording(
        "Goal",
        _goal,
        "point tally stock_of_concern",
        "targets years",
        "Weekly targets are the goal times the mean share passed by that week in earlier years.",
        _STATUS,
        "counts",
    ),
    "petersen": Wording(
        "Petersen mark-recapture",
        _fish(),
        "se cv marked examined recaptured mortality tag_loss marks_at_large unadjusted tests",
        "strata",
        "Chapman's estimate, with a mid-p hypergeometric interval that carries the uncertainty of any loss of marks.",
        f"{_MCDONALD}; Seber 1982",
        "captures",
    ),
    "darroch": Wording(
        "Darroch stratified mark-recapture",
        _fish(),
        "se cv petersen pool_releases pool_recoveries stratified_by goodness_of_fit tests",
        "strata",
        "Maximum likelihood, with a chance of capture for each stratum. Thin strata are pooled with their neighbours.",
        "Darroch 1961; Plante and others 1998, as in SPAS",
        "captures",
    ),
    "selectivity": Wording(
        "Size and sex selectivity",
        lambda r: f"{(r.tests['p'] < 0.05).sum()} of {r.tests['p'].count()} tests show selectivity",
        "",
        "tests",
        "Recaptures are compared with the fish marked and those examined, by Kolmogorov-Smirnov and chi-square tests.",
        "Seber 1982",
        "captures",
    ),
    "jolly-seber": Wording(
        "Jolly-Seber",
        _fish(),
        "se cv percentile_ci left_out replicates failed_replicates",
        "streams events",
        "Seber's estimators and Schwarz's total of all entrants, with a bootstrap over capture histories.",
        _KLAWOCK,
        "captures",
    ),
    "smolts": Wording(
        "Smolts",
        _fish("smolts"),
        "se cv",
        "weeks",
        "Each week's catch is divided by the trap's efficiency, from that week's marked releases.",
        "Carlson and others 1998",
        "captures",
    ),
    "fates": Wording(
        "Fates of radio-tagged fish",
        lambda r: (
            _with_interval(r, "never spawned", ".0%") if r.ci else f"{r.detections:,} detections of {r.tracked} fish"
        ),
        "tracked lost detections set_aside",
        "fates efficiency fish",
        "Detections are cleaned by the rules in study.toml, and each fish is given one of the report's four fates.",
        _MCDONALD,
        "detections",
    ),
    "residence": Wording(
        "Travel time and stream life",
        _fish("days of stream life", ".1f"),
        "",
        "stages",
        "Kaplan-Meier means, in which a fish last heard alive lasted at least that long.",
        "Kaplan and Meier 1958",
        "detections",
    ),
    "fyke": Wording(
        "Fyke-net catch",
        lambda r: f"{r.catch:,} fish in {r.hours_fished:,.0f} hours fished, or {r.per_hour:.2f} an hour",
        "",
        "days",
        "Hours run from setting to pulling the net, less the time that it was out of action.",
        _MCDONALD,
        "effort",
    ),
    "age-composition": Wording(
        "Age, sex and length",
        lambda r: f"{r.aged:,} fish aged; {r.ages['proportion'].max():.0%} are age {r.ages['proportion'].idxmax()}",
        "fish females males mean_length unreadable no_freshwater_age passage",
        "ages by_sex",
        "Each statistical week's samples are weighted by its passage.",
        f"{_HUGH_SMITH}, Appendix A",
        "captures",
    ),
    "surveys": Wording(
        "Stream surveys",
        lambda r: (
            _with_interval(r, f"spawners, by {r.basis}") if r.estimate is not None else f"Peak count {r.peak:,.0f}"
        ),
        "peak sum_of_surveys expansion fish_days stream_life area_estimate",
        "surveys scheduled",
        "Scheduled surveys are summed and expanded, or the area under the curve is divided by stream life.",
        _MCDONALD,
        "surveys",
    ),
    "peak-survey": Wording(
        "Escapement from the peak survey",
        _fish("spawners"),
        "year intercept per_fish per_rain",
        "years",
        "Known escapements are regressed on the peak count and September rain. The interval is for a prediction.",
        _STATUS,
        "peaks",
    ),
    "harvest": Wording(
        "Harvest",
        _fish(),
        "se cv total_run total_run_se harvest_rate harvest_rate_se",
        "weeks",
        "Interviews are expanded to all sets of the day, and sampled days to all open days of the week.",
        _KLAWOCK,
        "harvest",
    ),
    "hatchery": Wording(
        "Hatchery share",
        _fish("hatchery fish", ".1%"),
        "read marked hatchery_fish hatchery_fish_se",
        "samples",
        "The binomial share of marked otoliths, with Wilson's interval.",
        _KLAWOCK,
        "otoliths",
    ),
    "brood-table": Wording(
        "Brood table",
        lambda r: f"Recruits of {r.broods['recruits'].count()} broods",
        "",
        "broods runs",
        "Each year's run is split by age and credited to its brood years. Unfinished broods are prorated.",
        _STATUS,
        "runs",
    ),
    "stock-recruit": Wording(
        "Stock and recruitment",
        _yield,
        "model alpha beta phi gamma sigma ci msy u_msy u_msy_ci contrast",
        "models",
        "Ricker's curve by maximum likelihood, corrected for log-normal bias, with a bootstrap of its residuals.",
        _STATUS,
        "broods",
    ),
    "plan": Wording(
        "Mark-recapture plan",
        lambda r: f"Any of these gives a CV of {r.wanted_cv:.0%} for {r.population:,} fish",
        "",
        "designs",
        "The hypergeometric variance of Petersen's estimate, solved for the fish to examine.",
        "Seber 1982",
    ),
}
