"""Which release a marked fish belongs to."""

from collections import Counter

import pandas as pd

from ..estimates.seasons import week_number
from ..words import UNREAD
from .marks import Marks


class Releases:
    """The marked fish by stratum, which is a set of marks, or a week for fish with only a tag."""

    def __init__(self, marked: pd.DataFrame, study_marks: Marks) -> None:
        self.marks = study_marks
        batch = marked["given"].map(study_marks.intersection)
        batches = list(dict.fromkeys(each for each in batch if each))
        common = frozenset.intersection(*batches) if len(batches) > 1 else frozenset()
        self._names = {each: "+".join(sorted(each - common or each)) for each in batches}
        weeks = "week " + week_number(marked["date"]).astype(str)
        self.fish = marked.assign(release=batch.map(lambda each: self._names.get(each, "")), batch=batch.map(bool))
        self.fish["release"] = self.fish["release"].where(self.fish["batch"], weeks)
        self.sizes = self.fish.groupby("release", sort=False)["number"].sum()
        tagged = self.fish[self.fish["tag_applied"] != ""]
        self.by_tag = dict(zip(tagged["tag_applied"], tagged["release"], strict=True))

    def possible(self, tag: str, borne: Marks) -> list[str]:
        """The strata that a fish can be of: none if it is unmarked, several if it has lost a mark."""
        found = borne & self.marks
        if tag in self.by_tag:
            return [self.by_tag[tag]]
        if found in self._names:
            return [self._names[found]]
        if tag == UNREAD and not found:
            return list(dict.fromkeys(self.by_tag.values()))
        within = [name for batch, name in self._names.items() if found and found <= batch]
        within = within or [name for batch, name in self._names.items() if found & batch]
        return within or (list(self.sizes.index) if found else [])

    def of(self, fish: pd.DataFrame, warnings: list[str]) -> pd.Series:
        """Each fish's stratum. Those that could be of several are shared among them by their size."""
        shared: Counter[str] = Counter()
        names = []
        for tag, borne, number in zip(fish["tag_seen"], fish["borne"], fish["number"], strict=True):
            possible = self.possible(tag, borne)
            names.append(max(possible, key=lambda name: self.sizes[name] / (shared[name] + 1), default=""))
            if len(possible) > 1:
                shared[names[-1]] += number
        if shared.total():
            warnings.append(
                f"{shared.total():,} fish had marks that fit several releases. They count as marked, and are shared "
                "among those releases. If hatchery fish can bear those marks alone, mend their records."
            )
        return pd.Series(names, fish.index, dtype=str)

    def follow_new_tags(self, caught_again: pd.DataFrame) -> None:
        """A marked fish that is given another tag stays in its stratum."""
        for row in caught_again[caught_again["tag_applied"] != ""].itertuples():
            if possible := self.possible(row.tag_seen, row.borne):
                self.by_tag.setdefault(row.tag_applied, possible[0])
