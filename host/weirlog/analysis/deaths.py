"""Which dead fish are carcasses that spawned, and which are losses from the run."""

import pandas as pd

from . import marks
from .book import Book, fish_in
from .marks import CARCASS, FIXED, NET

_BEFORE_SPAWNING = pd.Timedelta(days=7)  # Before the first sample on the grounds.
_AS_CARCASSES = "If they had spawned, give their gear and their fate as carcass."
_AS_LOSSES = "If they died before spawning, give their place as the weir and their fate as mortality."


def carcasses(
    fish: pd.DataFrame,
    sites: set[str],
    examined_at: set[str],
    since: str | None,
    counted_until: pd.Timestamp | None,
    warnings: list[str],
) -> pd.Series:
    """`sites` are those of the marking. `examined_at` and `since` are where and when the user says the recovery was."""
    dead = ~fish["alive"] & (fish["fate"] != "egg take")
    traps = fish.loc[fish["site"].isin(sites) & (fish["how"] == FIXED), "where"]
    at_weir = (marks.named_as_weir(fish) | fish["where"].isin(traps)) & (fish["how"] != NET)
    netted = fish["site"].isin(sites) & (fish["how"] == NET) & (fish["fate"] == "mortality")
    at_weir &= ~fish["where"].isin(examined_at - set(traps))
    if since:
        at_weir &= fish["date"] < since
    ended = pd.Series(False, fish.index) if sites or counted_until is None else fish["date"] > counted_until
    grounds = fish[~at_weir & ~fish["site"].isin(sites) & (fish["number"] > 0)]
    on_grounds = _on_the_grounds(fish[~at_weir & ~netted], dead, bool(sites), ended, warnings)
    washed_up = _washed_up(fish[at_weir & dead], grounds, bool(sites), ended, warnings)
    return pd.Series(fish.index.isin(on_grounds.union(washed_up)), fish.index)


def is_loss(fish: pd.DataFrame, carcass: pd.Series) -> pd.Series:
    return ~fish["alive"] & ~carcass


def take_losses(book: Book, lost: pd.Series, note: str = "", rule: str = "") -> pd.DataFrame:
    eggs = book.left["fate"] == "egg take"
    taken = book.take(f"{rule}egg_take", lambda rows: f"taken for eggs {marks.at(rows)}{note}", lost & eggs)
    died = book.take(f"{rule}mortality", lambda rows: f"died {_at(rows)} before spawning{note}", lost)
    return pd.concat([taken, died])


def _at(fish: pd.DataFrame) -> str:
    return marks.at(fish.assign(gear=fish["gear"].replace("carcass", "weir")))


def _on_the_grounds(
    fish: pd.DataFrame, dead: pd.Series, marked: bool, ended: pd.Series, warnings: list[str]
) -> pd.Index:
    """A sample that is all or mostly "dead" is of carcasses. A few deaths in a net are the crew's doing."""
    dead = dead[fish.index]
    plainly = dead & ((fish["how"] == CARCASS) | (fish["fate"] == "carcass"))
    days = fish.assign(dead=fish["number"].where(dead, 0)).groupby(["site", "date"])
    mostly = 2 * days["dead"].transform("sum") > days["number"].transform("sum")
    no_gear = fish["gear"] == "weir"  # Away from any weir, that is what a blank becomes.
    likely = dead & ~plainly & (mostly | no_gear)
    if not marked:  # Then nothing says that this place is not the weir.
        unsure = fish[likely & (fish["how"] == FIXED) & ~ended[fish.index]]
        if fish_in(unsure):
            warnings.append(f"{_dead(unsure)} are taken for losses from the run. {_AS_CARCASSES}")
        likely[unsure.index] = False
    if fish_in(doubtful := fish[likely & ~(no_gear & mostly)]):
        warnings.append(f"{_dead(doubtful)} are taken for spawned carcasses. {_AS_LOSSES}")
    return fish.index[plainly | likely]


def _washed_up(
    dead: pd.DataFrame, grounds: pd.DataFrame, marked: bool, ended: pd.Series, warnings: list[str]
) -> pd.Index:
    """Of the dead at the weir, those that had spawned. With no other place, the records may just name none."""
    gear, fate = dead["how"] == CARCASS, dead["fate"] != "mortality"
    if grounds.empty:
        only_sample = fate & marked & (not gear.any()) & (dead["borne"].map(bool) | (dead["tag_seen"] != "")).any()
        spawned = (gear & (fate | (dead["place"] == ""))) | only_sample | (fate & ended[dead.index])
        unsure = ~spawned & (gear | (fate & (not marked)))
    else:
        spawning = dead["date"] >= grounds["date"].min() - _BEFORE_SPAWNING
        spawned = gear & fate & spawning
        unsure = ~spawned & ((gear & fate) | (spawning & (gear | fate)))
    if fish_in(lost := dead[unsure]):
        advice = (
            "If they had spawned, name a place on the grounds for them."
            if (gear & fate & unsure).any()
            else _AS_CARCASSES
        )
        warnings.append(f"{_dead(lost)} are taken for losses from the run. {advice}")
    return dead.index[spawned]


def _dead(fish: pd.DataFrame) -> str:
    return f"The {fish_in(fish):,} dead fish {_at(fish)}"
