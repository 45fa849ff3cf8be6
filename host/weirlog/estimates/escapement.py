"""The official escapement, decided as at Hugh Smith Lake (Piston 2009)."""

from dataclasses import dataclass

from .inference import Z
from .result import Estimate, Interval, NotEstimable

_WANTED_CV = 0.15


@dataclass(frozen=True, kw_only=True, eq=False)
class Escapement(Estimate):
    basis: str
    weir_count: float | None
    mark_recapture: float | None
    mark_recapture_ci: Interval | None
    mortalities: int
    egg_takes: int
    goal: Interval | None
    standing: str | None
    reasons: tuple[str, ...]


def standing(fish: float, goal: Interval) -> str:
    return "below" if fish < goal[0] else "above" if fish > goal[1] else "within"


def escapement(
    weir: Estimate | float | None,
    mark_recapture: Estimate | None,
    *,
    mortalities: int = 0,
    egg_takes: int = 0,
    goal: Interval | None = None,
) -> Escapement:
    """Spawners: the weir count unless mark-recapture shows that fish got past it, less fish killed.

    The rule uses the agency's interval, the estimate ± 1.96 SE, and warns where the estimate's own
    interval would decide otherwise.
    """
    count = Estimate(method="weir count", estimate=float(weir)) if isinstance(weir, int | float) else weir
    count = count if count and count.estimate is not None else None
    marks = mark_recapture if mark_recapture and mark_recapture.estimate is not None else None
    chosen, reasons, warnings, limits = count or marks, [], [], None
    if chosen is None or chosen.estimate is None:
        raise NotEstimable("An escapement needs a weir count or a mark-recapture estimate, and there is neither.")
    if marks and marks.estimate is not None and marks.se is not None:
        low, high = limits = max(marks.estimate - Z * marks.se, 0), marks.estimate + Z * marks.se
        told = f"the mark-recapture interval of {low:,.0f} to {high:,.0f} (estimate {marks.estimate:,.0f} ± 1.96 SE)"
        fish = chosen.estimate
        if not count:
            reasons.append("There is no usable weir count, so the mark-recapture estimate is used.")
        elif fish < low:
            chosen = marks
            reasons.append(
                f"The weir count of {fish:,.0f} is below {told}: fish got past uncounted, so the estimate is used."
            )
        elif fish > high:
            reasons.append(f"The weir count of {fish:,.0f} is above {told}. Those fish were seen, so the count stands.")
            warnings.append(
                "The weir count is not verified. Look for fish counted twice, or for marks found too easily."
            )
        else:
            reasons.append(f"The weir count of {fish:,.0f} lies inside {told}, so the count stands.")
        if count and marks.ci and (fish < low) != (fish < marks.ci[0]):
            warnings.append(
                f"This is a close call: the more exact interval, {marks.ci[0]:,.0f} to {marks.ci[1]:,.0f}, "
                "would have decided it the other way."
            )
        if marks.cv is not None:
            met = marks.cv <= _WANTED_CV
            line = f"The mark-recapture CV of {marks.cv:.1%} {'meets' if met else 'misses'} the objective of 15%."
            if met:
                reasons.append(line)
            else:
                warnings.append(line)
    else:
        reasons.append("The weir count is used. There is no mark-recapture estimate to verify it.")
    assert chosen.estimate is not None
    removed = mortalities + egg_takes
    spawners = chosen.estimate - removed
    if spawners < 0 or min(mortalities, egg_takes) < 0:
        raise NotEstimable(f"{removed:,} mortalities and egg takes cannot come from {chosen.estimate:,.0f} fish.")
    if removed:
        reasons.append(f"{mortalities:,} mortalities and {egg_takes:,} fish taken for eggs are subtracted.")
    if goal:
        reasons.append(
            f"{spawners:,.0f} spawners is {standing(spawners, goal)} the goal of {goal[0]:,.0f} to {goal[1]:,.0f}."
        )
    low, high = chosen.ci or (chosen.estimate, chosen.estimate)
    return Escapement(
        method="escapement",
        estimate=spawners,
        se=chosen.se or 0.0,
        ci=(max(low - removed, 0), high - removed),
        basis="weir count" if chosen is count else "mark-recapture",
        weir_count=count.estimate if count else None,
        mark_recapture=marks.estimate if marks else None,
        mark_recapture_ci=limits,
        mortalities=mortalities,
        egg_takes=egg_takes,
        goal=goal,
        standing=standing(spawners, goal) if goal else None,
        reasons=tuple(reasons),
        warnings=(
            *warnings,
            *(line for part in (weir, mark_recapture) if isinstance(part, Estimate) for line in part.warnings),
        ),
    )
