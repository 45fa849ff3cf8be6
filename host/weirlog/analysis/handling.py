"""One season's captures as every estimate with marks takes them: the marking, the recovery and the losses."""

import pandas as pd

from ..estimates.result import NotEstimable
from ..meanings import OfMarks
from . import deaths, events, marks
from .book import Book, fish_in
from .two_events import TwoEvents, two_events


class Handling:
    def __init__(
        self, book: Book, said: OfMarks, since: str | None, counted_until: pd.Timestamp | None, warnings: list[str]
    ) -> None:
        """`since` is the day on which the user says that the recovery began."""
        book.left = self._fish = marks.described(book.left)
        self._book, self._said, self._since, self._warnings = book, said, since, warnings
        before = self._fish[self._fish["date"] < since] if since and not said.marked_at else self._fish
        self._sites = events.marking_sites(self._fish if said.examined_at else before, said, warnings)
        self._carcass = deaths.carcasses(
            self._fish, self._sites, marks.places_said(said.examined_at, self._fish), since, counted_until, warnings
        )
        self._lost = deaths.is_loss(self._fish, self._carcass)

    def has_marks(self) -> bool:
        """Punches alone that are never seen again are a crew's note that it has sampled a fish."""
        given = self._fish[marks.gets_mark(self._fish)]
        return bool(marks.gets_mark(self._fish, punches=False).any() or marks.bears_marks_of(self._fish, given).any())

    def two_events(self, only_if_sure: bool = False) -> TwoEvents:
        """If it raises, the book and the warnings are as they were."""
        warnings: list[str] = []
        found = events.events(self._fish, self._sites, self._carcass, self._said, self._since, warnings)
        if found.doubt and only_if_sure:
            raise NotEstimable(found.doubt)
        with self._book.attempt():
            result = two_events(self._book, found, self._lost, self._said, warnings)
        self._warnings += [*warnings, found.doubt] if found.doubt else warnings
        return result

    def losses(self, but_for_the_marked: bool) -> tuple[int, int]:
        """Mortalities and egg takes. What no estimate from marks has accounted for is accounted for here."""
        deaths.take_losses(self._book, self._lost)
        self._book.take("carcass", "spawned carcasses", self._carcass)
        self._book.take("released", lambda rows: f"handled {marks.at(rows)} and released")
        lost, marked = self._fish[self._lost], marks.marked_at(self._fish, self._sites)
        if but_for_the_marked:
            lost = lost[~(marks.bears_marks_of(lost, marked) & lost["where"].isin(marked["where"]))]
        elif len(below := lost[self._below_the_weir(lost, marked)]):
            lost = lost.drop(below.index)
            self._warnings.append(
                f"The {fish_in(below):,} fish lost {marks.at(below)} never reached the weir, where that place's marks "
                "were found, and are not subtracted from its count."
            )
        eggs = lost["fate"] == "egg take"
        return fish_in(lost[~eggs]), fish_in(lost[eggs])

    def _below_the_weir(self, lost: pd.DataFrame, marked: pd.DataFrame) -> pd.Series:
        fish = self._fish
        at_weir = fish[marks.named_as_weir(fish) & (fish["how"] == marks.FIXED) & fish["alive"]]
        recovered_there = marks.bears_marks_of(at_weir, marked).any() and not marks.named_as_weir(marked).any()
        return lost["where"].isin(marked["where"]) & recovered_there
