"""A two-event study's table from a row for each capture. Each rule takes its fish from the book in turn."""

from dataclasses import dataclass

import pandas as pd

from ..estimates.result import NotEstimable, Share
from ..meanings import OfMarks
from ..questions import Ask, Question, which
from ..words import UNCHECKED, UNREAD, some
from . import cautions, deaths, marks
from .book import Book, fish_in
from .events import Events
from .marks import Marks, all_of, any_of, at, is_punch
from .releases import Releases

_A_FEW = 0.05  # Of the fish examined.


@dataclass(frozen=True, eq=False)
class TwoEvents:
    strata: pd.DataFrame
    marked: pd.DataFrame
    examined: pd.DataFrame
    recaptured: pd.DataFrame
    tag_loss: Share | None
    tag_only: float  # The share of marked fish that would be lost with their tag.
    repeats: bool  # Whether a fish counts as often as it was examined.
    double_tags: dict[str, int] | None = None  # The fish of each history, if some had two numbered tags.

    def fish(self) -> pd.DataFrame:
        """As `estimates.groups` takes them."""
        unmarked = self.examined.drop(self.recaptured.index)
        kinds = {"marked": self.marked, "recaptured": self.recaptured, "unmarked": unmarked}
        fish = pd.concat([rows.assign(kind=kind) for kind, rows in kinds.items()], ignore_index=True)
        return (
            fish
            if "tag" in fish
            else fish.assign(tag=fish["tag_applied"].where(fish["kind"] == "marked", fish["tag_seen"]))
        )

    def tag_only_by_release(self) -> list[float]:
        only_tagged = (~self.marked["batch"]).groupby(self.marked["release"]).mean()
        return list(only_tagged[self.strata["release"].iloc[:-1]])

    def unmeasured_loss(self) -> str:
        """A warning, if tags could be lost unseen."""
        if self.tag_only and not self.tag_loss:
            return "Some fish have only a tag, and there is no second mark to measure tag loss."
        return ""


def two_events(book: Book, events: Events, lost: pd.Series, said: OfMarks, warnings: list[str]) -> TwoEvents:
    """`book` holds `marks.described` captures, and `lost` are those that died before spawning."""
    fish = book.left
    giving = fish[events.marking & marks.gets_mark(fish)]
    if giving.empty:
        raise NotEstimable("No live fish were marked and released, so there is no mark-recapture estimate.")
    recovery = events.recovery & (fish["date"] >= giving["date"].min()) & (fish["seen"] != UNCHECKED)
    recovery &= ~_only_losses(fish[recovery], lost[recovery], giving).reindex(fish.index, fill_value=False)
    if not fish_in(fish[recovery]):
        raise NotEstimable("No fish have been examined for marks at a recovery area or as carcasses.")
    study_marks = _study_marks(giving, fish[recovery], said)
    releases = _take_marked(book, events.marking, giving, study_marks)
    died = _take_losses(book, lost & ~recovery, releases, warnings)
    _take_others(book, events, recovery, giving, warnings)
    repeats = _take_examined_before(book, releases, said, warnings)
    examined = book.left.assign(release=releases.of(book.left, warnings))
    _take_examined(book, examined, lost)
    recaptured = examined[examined["release"] != ""]
    strange = cautions.strange_marks(examined)
    warnings += [*strange, *cautions.given_on_the_grounds(fish[recovery], study_marks)]
    warnings += cautions.seen_before_given(fish[events.marking], giving, study_marks)
    if not said.punch and not said.marks:
        warnings += cautions.punches_never_given(fish[recovery], giving)
        warnings += cautions.punches_never_seen(giving, study_marks)
    if not said.marks:
        _refuse_more_found_than_given(releases, recaptured, repeats)
    if recaptured.empty and strange:
        raise NotEstimable(f"No marks were recaptured. {strange[0]}")
    if not said.examined_at:
        warnings += cautions.places_without_marks(examined)
    at_large = releases.sizes - died.reindex(releases.sizes.index, fill_value=0)
    tag_only = fish_in(releases.fish[~releases.fish["batch"]]) / fish_in(releases.fish)
    loss = _tag_loss(releases.fish, recaptured, tag_only)
    return TwoEvents(_strata(at_large, examined), releases.fish, examined, recaptured, loss, tag_only, repeats)


def _study_marks(giving: pd.DataFrame, recovered: pd.DataFrame, said: OfMarks) -> Marks:
    """Every clip given at the marking, and each punch given there that the recovery looked for."""
    given, seen, given_later = all_of(giving["given"]), all_of(recovered["borne"]), all_of(recovered["given"])
    if said.marks:
        return frozenset(mark for mark in given | seen if mark in said.marks.split("+") or mark.startswith("tag "))
    clips = frozenset(mark for mark in given if not is_punch(mark))
    punches = given - clips
    if (clips or marks.tags_of(giving)) and said.punch != "marked":
        punches &= seen
    if both := sorted(punch for punch in punches & given_later if _could_mean_examined(punch, recovered)):
        if not said.punch:
            reason = (
                f"{some(both).capitalize()} was given both at the marking and in the recovery, so it could mean either."
            )
            raise NotEstimable(which(reason, "punch", ("marked", "examined")))
        if said.punch == "examined":
            punches -= set(both)
    if said.punch == "marked":
        punches |= marks.unrecorded_punches(recovered, giving)
    return clips | punches


def _could_mean_examined(mark: str, recovered: pd.DataFrame) -> bool:
    """If the recovery gave it to more than a few, and saw it on a later day."""
    given, seen = (recovered[any_of(recovered[name], frozenset([mark]))] for name in ("given", "borne"))
    return fish_in(given) > _A_FEW * fish_in(recovered) and bool((seen["date"] > given["date"].min()).any())


def _only_losses(recovered: pd.DataFrame, lost: pd.Series, giving: pd.DataFrame) -> pd.Series:
    """A site that only noted its dead took no sample. Nor did one that took eggs and found no mark."""
    looking = ~lost | ((recovered["fate"] == "egg take") & marks.bears_marks_of(recovered, giving))
    return ~looking.groupby(recovered["site"]).transform("any").astype(bool)


def _take_marked(book: Book, marking: pd.Series, giving: pd.DataFrame, study_marks: Marks) -> Releases:
    """A fish is marked once, however often it is caught there and whatever more it is given."""
    fish = book.left
    own_tag = fish["tag_seen"] == fish["tag_applied"]  # Some crews write a new tag in both columns.
    retagged = giving["tag_applied"].duplicated().reindex(fish.index, fill_value=False)
    known = (
        any_of(fish["borne"], study_marks)
        | (fish["tag_seen"] == UNREAD)
        | (fish["tag_seen"].isin(marks.tags_of(giving)) & (~own_tag | retagged))
    )
    new = marking & fish["alive"] & ~known & (any_of(fish["given"], study_marks) | (fish["tag_applied"] != ""))
    marked = book.take("marked", lambda rows: f"marked {at(rows)} and released", new)
    if not fish_in(marked):
        raise NotEstimable("Every fish that was marked bore a mark already. Check the marks seen and applied.")
    releases = Releases(marked, study_marks)
    again = book.take(
        "caught_again", lambda rows: f"marked already, and caught again {at(rows)}", marking & fish["alive"] & known
    )
    releases.follow_new_tags(again)
    return releases


def _take_losses(book: Book, lost: pd.Series, releases: Releases, warnings: list[str]) -> pd.Series:
    """The marks that they take out of each stratum."""
    fish = book.left[lost[book.left.index]]
    release = releases.of(fish, warnings)
    marked = deaths.take_losses(book, (release != "").reindex(lost.index, fill_value=False), ", with a mark", "marked_")
    deaths.take_losses(book, lost)
    return marked["number"].groupby(release).sum()


def _take_others(book: Book, events: Events, recovery: pd.Series, giving: pd.DataFrame, warnings: list[str]) -> None:
    fish = book.left
    book.take("not_marked", lambda rows: f"handled {at(rows)}, and not marked", events.marking)
    book.leave_out("not_checked", "not checked for marks", events.recovery & (fish["seen"] == UNCHECKED))
    early = book.leave_out("too_early", "examined before any fish was marked", events.recovery & ~recovery)
    if found := fish_in(early[marks.bears_marks_of(early, giving)]):
        reason = f"{found:,} marked fish were found before this season's first was marked, and that sample is left out."
        warnings.append(Question(reason, "If it belongs to the season before, give {}.", Ask("season_start")))
    book.leave_out("elsewhere", lambda rows: f"caught {at(rows)}, in neither event", ~recovery)


def _take_examined_before(book: Book, releases: Releases, said: OfMarks, warnings: list[str]) -> bool:
    """A fish counts once if the crew could know an unmarked one again. If not, every fish counts each time."""
    fish = book.left
    given_here = all_of(fish["given"]) - releases.marks
    telling = given_here | {mark for mark in all_of(fish["borne"]) - releases.marks if is_punch(mark)}
    known_by_mark = any_of(fish["borne"], telling)
    tag = fish["tag_seen"]
    tagged_here = tag.isin(marks.tags_of(fish[fish["tag_applied"] != tag]))
    first_time = fish[~known_by_mark & ~tagged_here & marks.has_number(fish)]
    same_day = first_time.duplicated(["tag_seen", "date", "site"])
    again = first_time["tag_seen"].duplicated() & ~same_day
    unmarked = fish[~known_by_mark & (tag == "") & ~any_of(fish["borne"], releases.marks)]
    noted = fish_in(unmarked[any_of(unmarked["given"], given_here) | (unmarked["tag_applied"] != "")])
    skipped = known_by_mark.any() or 2 * noted > fish_in(unmarked)
    repeats = bool(again.any()) and (said.repeats == "counted" if said.repeats else not skipped)
    book.take("examined_before", lambda rows: f"examined before, by their {_kinds(rows, telling)}", known_by_mark)
    if repeats:
        book.take("seen_before", "examined before, by their tag", same_day)
        if not said.repeats:
            reason = (
                f"{fish_in(first_time[again]):,} tagged fish were examined again, and unmarked fish were given nothing "
                "to know them by. So every fish counts each time that it was examined."
            )
            warnings.append(
                Question(reason, "If the crew skipped unmarked repeats, give {}.", Ask("repeats", "skipped"))
            )
    else:
        book.take(
            "seen_before",
            "examined before, by their tag",
            tagged_here | (same_day | again).reindex(fish.index, fill_value=False),
        )
    return repeats


def _kinds(fish: pd.DataFrame, telling: Marks) -> str:
    return " or ".join(sorted({"punch" if is_punch(mark) else "mark" for mark in all_of(fish["borne"]) & telling}))


def _take_examined(book: Book, examined: pd.DataFrame, lost: pd.Series) -> None:
    marked = examined["release"] != ""
    book.take("recaptured", lambda rows: f"examined {at(rows)}, and found marked", marked & ~lost[examined.index])
    book.take("unmarked", lambda rows: f"examined {at(rows)}, and found unmarked", ~lost)
    deaths.take_losses(book, marked.reindex(lost.index, fill_value=False), ", and found marked", "recaptured_")
    deaths.take_losses(book, lost, ", and found unmarked", "unmarked_")


def _refuse_more_found_than_given(releases: Releases, recaptured: pd.DataFrame, repeats: bool) -> None:
    found = recaptured.groupby("release")["number"].sum()
    for name in found.index[found > releases.sizes[found.index]] if not repeats else ():
        reason = f'More fish were found with "{name}" ({found[name]:,}) than were given it ({releases.sizes[name]:,}).'
        advice = "Check for fish examined twice. If others can bear it, name the study's own marks with {}."
        raise NotEstimable(Question(reason, advice, Ask("marks")))


def _tag_loss(marked: pd.DataFrame, recaptured: pd.DataFrame, tag_only: float) -> Share | None:
    """Loss shows only in the strata whose every fish had both a tag and another mark."""
    doubled = ((marked["tag_applied"] != "") & marked["batch"]).groupby(marked["release"]).all()
    checked = recaptured[recaptured["release"].isin(doubled.index[doubled])]
    lost, of = fish_in(checked[checked["tag_seen"] == ""]), fish_in(checked)
    return (lost, of) if of and (lost < of or tag_only) else None


def _strata(at_large: pd.Series, examined: pd.DataFrame) -> pd.DataFrame:
    days = examined["date"].dt.strftime("%Y-%m-%d").rename(None)
    cells = examined.groupby([examined["release"].replace("", "unmarked"), days])["number"].sum().unstack(fill_value=0)
    strata = cells.reindex([*at_large.index, "unmarked"], fill_value=0)
    strata.insert(0, "marked", at_large)
    return strata.rename_axis("release").reset_index()
