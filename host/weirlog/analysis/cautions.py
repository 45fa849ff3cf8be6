"""Warnings of what looks wrong in a two-event study's marks."""

import pandas as pd

from ..questions import Ask, Question
from ..words import some
from . import marks
from .book import fish_in
from .marks import HATCHERY, SURELY_SEEN, Marks, all_of, any_of, at

_SEVERAL = 5


def strange_marks(examined: pd.DataFrame) -> list[str]:
    """A hatchery's clip is no surprise."""
    unmarked = examined[examined["release"] == ""]
    clips = all_of(unmarked["borne"]) - HATCHERY - all_of(examined["given"])
    tags = set(unmarked["tag_seen"]) - {""} - marks.tags_of(examined)
    if not (fish := fish_in(unmarked[any_of(unmarked["borne"], clips) | unmarked["tag_seen"].isin(tags)])):
        return []
    return [f"{fish:,} fish bore marks that match no release, and count as unmarked: {some(sorted(clips | tags))}."]


def seen_before_given(marking: pd.DataFrame, giving: pd.DataFrame, study_marks: Marks) -> list[str]:
    found = []
    for mark in sorted(study_marks & all_of(marking["borne"])):
        first = giving.loc[any_of(giving["given"], frozenset([mark])), "date"].min()
        if early := fish_in(marking[any_of(marking["borne"], frozenset([mark])) & (marking["date"] < first)]):
            found.append(
                f"{early:,} fish bore the mark {mark} before the crew had given it. Any such fish in the recovery "
                "pass for recaptures, which makes the estimate low."
            )
    return found


def given_on_the_grounds(recovered: pd.DataFrame, study_marks: Marks) -> list[str]:
    told_apart = (recovered["tag_applied"] != "") | recovered["given"].map(lambda given: bool(given - study_marks))
    given = recovered[recovered["alive"] & any_of(recovered["given"], study_marks) & ~told_apart]
    given = given[~any_of(given["borne"], study_marks)]
    if not fish_in(given) or given["date"].min() == recovered["date"].max():
        return []
    return [
        f"{fish_in(given):,} fish were given the marking event's own mark {at(given)}, and are not among the marks. "
        "Any that were found again count as recaptures, which makes the estimate low."
    ]


def places_without_marks(examined: pd.DataFrame) -> list[str]:
    marked = examined["release"] != ""
    bare = examined[~marked.groupby(examined["site"]).transform("any").astype(bool)]
    share = fish_in(examined[marked]) / max(fish_in(examined) - fish_in(bare), 1)
    bare = bare[share * bare.groupby("site")["number"].transform("sum") >= SURELY_SEEN]
    if bare.empty:
        return []
    reason = f"None of the {fish_in(bare):,} fish caught {at(bare)} was marked, yet they count as examined."
    return [
        Question(
            reason, "If they were not checked, or are another stock, name the right places with {}.", Ask("examined_at")
        )
    ]


def punches_never_given(recovered: pd.DataFrame, giving: pd.DataFrame) -> list[str]:
    """One that says "examined before" is on unmarked fish as often as on marked, and on none at the first visit."""
    found: list[str] = []
    marked = marks.bears_marks_of(recovered, giving)
    for punch in sorted(marks.unrecorded_punches(recovered, giving)):
        bearing = any_of(recovered["borne"], frozenset([punch]))
        on_marked, on_all = fish_in(recovered[bearing & marked]), fish_in(recovered[bearing])
        if on_all >= _SEVERAL and 2 * on_marked > on_all and 2 * fish_in(recovered[marked]) < fish_in(recovered):
            reason = f'{on_all:,} fish with {punch} are taken as "examined before", though most of them were marked.'
            found.append(Question(reason, "If it was given at the marking, give {}.", Ask("punch", "marked")))
    return found


def punches_never_seen(giving: pd.DataFrame, study_marks: Marks) -> list[str]:
    """Fish that were given nothing else are not among the marks, as the recovery may not have looked for it."""
    only = giving[~any_of(giving["given"], study_marks) & (giving["tag_applied"] == "")]
    if not fish_in(only):
        return []
    reason = (
        f"{fish_in(only):,} fish given only {some(sorted(all_of(only['given'])))} count as unmarked, as none was found."
    )
    return [Question(reason, "If the recovery looked for it, give {}.", Ask("punch", "marked"))]
