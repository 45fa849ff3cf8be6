"""A smolt trap's catch and efficiency trials, by week, from a row for each capture."""

import numpy as np
import pandas as pd

from ..estimates.result import NotEstimable
from ..estimates.seasons import week_number, week_start
from ..questions import Ask, Question, which
from ..words import some
from . import marks
from .book import Book, fish_in
from .marks import HATCHERY, SURELY_SEEN, Marks, all_of, any_of, at
from .outages import stretches

_BUSY = 20  # Smolts in a day.
_MOST_DAYS_WITHOUT = 1 / 3  # A row, at a trap that is emptied daily.
_WEEK = pd.Timedelta(days=7)
_STILL_PASSING = pd.Timedelta(days=3)  # After a release.


def trap_weeks(book: Book, trap: str | None, said_marks: str | None, warnings: list[str]) -> pd.DataFrame:
    """Smolts are marked from the catch. A recapture counts in the week of its own release."""
    if trap:
        _leave_out_other_traps(book, trap)
    fish = book.left
    trials = _trials(fish, warnings) if not said_marks else _trials_with(fish, frozenset(said_marks.split("+")))
    trial_marks = all_of(trials["given"])
    released_on = _released_on(fish, trials)
    back = released_on.notna()
    early = book.leave_out(
        "too_early",
        "bearing a trial's mark before its release",
        ~back
        & marks.bears_marks_of(fish, trials)
        & (fish["tag_seen"] != fish["tag_applied"]).where(fish["tag_seen"] != "", True),
    )
    if fish_in(early):
        warnings.append(
            f"{fish_in(early):,} smolts bore a trial's mark before any was released with it, and are left out."
        )
    book.take("recaptured", "recaptured from a trial", back)
    in_trial = pd.Series(fish.index.isin(trials.index), fish.index) & ~back
    hatchery = _leave_out_hatchery(book, in_trial, trial_marks, warnings)
    away = _leave_out_other_places(book, fish[back], in_trial, trap, warnings)
    caught = book.left
    book.take("marked", "caught, marked and released for a trial", in_trial)
    book.take("unmarked", "caught, and in no trial")
    if unknown := fish_in(caught[(caught["tag_seen"] != "") & (caught["tag_seen"] != caught["tag_applied"])]):
        warnings.append(f"{unknown:,} smolts had tags that match no release, and count as unmarked.")
    marked = pd.concat([caught, hatchery, away])
    marked = marked[in_trial[marked.index]]
    return _table(fish, caught, marked, fish[back].assign(released=released_on[back]))


def _table(fish: pd.DataFrame, caught: pd.DataFrame, marked: pd.DataFrame, recaptured: pd.DataFrame) -> pd.DataFrame:
    """As `estimates.trap` takes it."""
    handled = fish.groupby("date")["number"].sum().asfreq("D")
    dates = handled.index.to_series()
    catch = caught.groupby("date")["number"].sum().reindex(dates, fill_value=0).mask(_not_fished(handled))
    table = stretches(catch, week_number(dates))
    if handled.isna().mean() > _MOST_DAYS_WITHOUT:  # Then a row may hold several days' catch.
        table["days"] = 7

    def row_of(days: pd.Series) -> np.ndarray:
        return table["first_day"].searchsorted(days, "right") - 1

    released_in = row_of(recaptured["released"])
    slow = recaptured["date"] - recaptured["released"] > _STILL_PASSING  # The others met their release's conditions.
    later = np.where(slow, row_of(recaptured["date"]) - released_in, 0)
    table["marked"] = np.bincount(row_of(marked["date"]), marked["number"], len(table))
    table["recaptured"] = np.bincount(released_in, recaptured["number"], len(table))
    for lag in np.unique(later[later > 0]):
        table[f"later_{lag}"] = np.bincount(released_in, recaptured["number"] * (later == lag), len(table))
    return table.drop(columns="first_day")


def _not_fished(handled: pd.Series) -> pd.Series:
    """A whole week with no row; and where most days have rows, a day with none in the thick of the run."""
    absent = handled.isna()
    whole_week = absent.groupby(week_start(handled.index.to_series())).transform("all")
    if absent.mean() > _MOST_DAYS_WITHOUT:
        return whole_week
    return whole_week | (absent & (handled.ffill() >= _BUSY) & (handled.bfill() >= _BUSY))


def _leave_out_other_traps(book: Book, trap: str) -> None:
    """Another trap is one with recaptures of its own. Any other place may be where the trials are released."""
    fish, places = book.left, marks.places_said(trap, book.left)
    if places - set(fish["where"]):
        raise NotEstimable(
            which(f'Not all of "{trap}" are places where smolts were caught.', "trap", marks.place_names(fish))
        )
    if marks.gets_mark(fish[fish["where"].isin(places)]).any():
        book.leave_out("other_trap", lambda rows: f"caught {at(rows)}", ~fish["where"].isin(places))


def _trials(fish: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """The releases. A mark that is never seen again, as on smolts tagged and let go below the trap, is no trial's."""
    released = fish[marks.gets_mark(fish)]
    if _adipose_is_the_hatcherys(fish, released, warnings):
        released = released.assign(given=released["given"].map(lambda given: given - HATCHERY))
        released = released[marks.gets_mark(released)]
    seen, tags_seen = all_of(fish["borne"]), fish["tag_seen"].isin(marks.tags_of(released)).any()
    tried = any_of(released["given"], seen) | ((released["tag_applied"] != "") & tags_seen)
    efficiency = fish_in(fish[marks.bears_marks_of(fish, released)]) / max(fish_in(released[tried]), 1)
    untried = released[~tried]
    never = untried[efficiency * untried.groupby("applied")["number"].transform("sum") >= SURELY_SEEN]
    if len(never):
        named = some(sorted({text or "tags" for text in never["applied"]}))
        warnings.append(
            f"None of the {fish_in(never):,} smolts given {named} was caught again, so they are taken for no trial."
        )
    return released.drop(never.index)


def _trials_with(fish: pd.DataFrame, wanted: Marks) -> pd.DataFrame:
    released = fish[marks.gets_mark(fish)]
    released = released.assign(given=released["given"].map(wanted.intersection))
    return released[any_of(released["given"], wanted) | (("none" in wanted) & (released["tag_applied"] != ""))]


def _adipose_is_the_hatcherys(fish: pd.DataFrame, released: pd.DataFrame, warnings: list[str]) -> bool:
    """Even if the crew gives it too: beside every trial's own mark, or if it comes back unlike the other marks."""
    alone = released["given"] == HATCHERY
    others = released[~alone].assign(given=released["given"].map(lambda given: given - HATCHERY))
    if not alone.any() or not (back := fish_in(fish[marks.bears_marks_of(fish, others)])):
        return not alone.any()
    clipped = fish[(fish["borne"] == HATCHERY) & (fish["tag_seen"] == "")]
    given_on = released.loc[alone, "date"]
    timely = clipped["date"].map(lambda day: given_on.between(day - _WEEK, day).any()).astype(bool)
    rate = fish_in(clipped) / fish_in(released[alone]) / (back / fish_in(others))
    if clipped.empty:
        return False
    hatchery = 10 * fish_in(clipped[~timely]) > fish_in(clipped) or not 2 / 3 <= rate <= 3 / 2
    taken = "a hatchery's" if hatchery else "a trial's recaptures"
    reason = (
        f"The crew gave adipose clips too, and the {fish_in(clipped):,} smolts caught with one are taken for {taken}."
    )
    warnings.append(Question(reason, "Name the trials' marks with {}.", Ask("trial_marks")))
    return hatchery


def _released_on(fish: pd.DataFrame, trials: pd.DataFrame) -> pd.Series:
    """For each recapture, the day of its release: its tag's, or else the latest with its mark."""
    by_tag = trials[trials["tag_applied"] != ""].groupby("tag_applied")["date"].min()
    days = (
        fish["tag_seen"].where(fish["tag_seen"] != fish["tag_applied"]).map(by_tag.to_dict()).astype(fish["date"].dtype)
    )
    found = fish["borne"].map(all_of(trials["given"]).intersection)
    choices = {}
    for at_row in fish.index[days.isna() & found.map(bool).astype(bool)]:
        earlier = trials[trials["date"] <= fish.at[at_row, "date"]]
        alike = earlier[earlier["given"] == found[at_row]]
        if alike.empty:
            alike = earlier[any_of(earlier["given"], found[at_row])]
        if len(alike):
            choices[at_row] = list(alike["date"].unique()[-2:])
    same_day = [at_row for at_row, latest in choices.items() if latest[-1] == fish.at[at_row, "date"]]
    either = {
        at_row
        for at_row in same_day
        if len(choices[at_row]) > 1 and choices[at_row][1] - choices[at_row][0] <= _STILL_PASSING
    }
    back_within_a_day = len(either) < len(same_day)  # Which shows where no other release could explain it.
    for at_row, latest in choices.items():
        days[at_row] = latest[0] if at_row in either and not back_within_a_day else latest[-1]
    return days


def _leave_out_hatchery(book: Book, in_trial: pd.Series, trial_marks: Marks, warnings: list[str]) -> pd.DataFrame:
    """Smolts that came with a mark are not the river's own, though they may serve in a trial."""
    fish = book.left
    foreign = all_of(fish["borne"]) - trial_marks
    if odd := fish_in(fish[any_of(fish["borne"], foreign - HATCHERY) & ~any_of(fish["borne"], HATCHERY)]):
        warnings.append(
            f"{odd:,} smolts bore marks that no trial gave, and are left out: {some(sorted(foreign - HATCHERY))}."
        )
    bearing = any_of(fish["borne"], foreign)
    used = book.take(
        "hatchery_marked", "hatchery smolts, released for a trial and not in the catch", bearing & in_trial[fish.index]
    )
    book.leave_out("hatchery", "hatchery smolts, or others with a mark that no trial gave", bearing)
    return used


def _leave_out_other_places(
    book: Book, recaptured: pd.DataFrame, in_trial: pd.Series, trap: str | None, warnings: list[str]
) -> pd.DataFrame:
    """The catch is that of the trap whose efficiency was measured."""
    fish = book.left
    traps = marks.places_said(trap, fish) or set(recaptured["where"]) or set(fish["where"])
    away = ~fish["where"].isin(traps)
    marked = book.take(
        "marked_elsewhere",
        lambda rows: f"marked {at(rows)} for a trial, and not in the catch",
        away & in_trial[fish.index],
    )
    others = book.leave_out("elsewhere", lambda rows: f"caught {at(rows)}", away)
    if not trap and (len(traps) > 1 or fish_in(marked) or fish_in(others)) and fish_in(recaptured):
        reason = f"Smolts were handled at several places, and the catch is taken to be that {at(recaptured)}."
        warnings.append(Question(reason, "Name the trap with {}.", Ask("trap", choices=tuple(marks.place_names(fish)))))
    return marked
