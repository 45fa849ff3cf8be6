"""Two-event mark-recapture tables from a row for each capture."""

from dataclasses import dataclass

import pandas as pd

from ..estimates.result import NotEstimable
from ..estimates.seasons import statistical_week
from ..words import some


@dataclass(frozen=True, eq=False)
class TwoEvents:
    strata: pd.DataFrame
    marked: pd.DataFrame
    examined: pd.DataFrame
    recaptured: pd.DataFrame
    tag_loss: tuple[int, int] | None
    tag_only: float  # The share of marked fish that would be lost with their tag.
    warnings: list[str]

    def unmeasured_loss(self) -> str:
        """A warning, if tags could be lost unseen."""
        if self.tag_only and not self.tag_loss:
            return "Some fish have only a tag, and there is no second mark to measure tag loss."
        return ""


def two_events(captures: pd.DataFrame) -> TwoEvents:
    """Fish are marked at the station's own site, and examined at recovery areas or as carcasses.

    A release stratum is a fin clip, or for fish with only a tag, a week. A punch or a tag seen
    before means that a fish was examined already, and it counts once.
    """
    fish = captures.assign(clip=captures["applied"].map(_clips), found=captures["seen"].map(_clips))
    marking = (fish["clip"].map(bool) | (fish["tag_applied"] != "")) & (fish["fate"] == "released")
    places = {""} if (marking & (fish["place"] == "")).any() else set(fish.loc[marking, "place"])
    at_site = fish["place"].isin(places)
    marked = fish[marking & at_site & ~fish["found"].map(bool) & (fish["tag_seen"] == "")]
    if marked.empty:
        raise NotEstimable("No fish were marked and released, so there is no mark-recapture estimate.")
    second = ~at_site | (fish["gear"].isin(["carcass", "seine"]) & ~fish["gear"].isin(marked["gear"]))
    clips = list(dict.fromkeys(clip for clip in marked["clip"] if clip))
    common = frozenset.intersection(*clips) if len(clips) > 1 else frozenset()
    names = {clip: "+".join(sorted(clip - common or clip)) for clip in clips}
    weeks = "week " + statistical_week(marked["date"]).astype(str)
    marked = marked.assign(release=marked["clip"].map(lambda clip: names.get(clip)).fillna(weeks))
    tagged = marked[marked["tag_applied"] != ""]
    by_tag = dict(zip(tagged["tag_applied"], tagged["release"], strict=True))

    def release(tag: str, found: frozenset[str]) -> str:
        telling = [name for clip, name in names.items() if found - common and found - common <= clip]
        return by_tag.get(tag) or names.get(found) or (telling[0] if len(telling) == 1 else "")

    fish["release"] = [release(tag, found) for tag, found in zip(fish["tag_seen"], fish["found"], strict=True)]
    died = fish[~second & fish["fate"].isin(["mortality", "egg take"]) & (fish["release"] != "")]
    examined = fish[second & ~fish["seen"].str.contains("punch")]
    examined = examined[(examined["tag_seen"] == "") | ~examined["tag_seen"].duplicated()]
    if examined.empty:
        raise NotEstimable("No fish have been examined for marks at a recovery area or as carcasses.")
    recaptured = examined[examined["release"] != ""]
    warnings = []
    if len(odd := examined[(examined["release"] == "") & (examined["found"].map(bool) | (examined["tag_seen"] != ""))]):
        which = some(sorted(set(odd["seen"]) | set(odd["tag_seen"]) - {""}))
        warnings.append(f"{odd['number'].sum()} fish bore marks that match no release, and count as unmarked: {which}.")

    releases = marked.groupby("release", sort=False)["number"].sum()
    releases -= died.groupby("release")["number"].sum().reindex(releases.index, fill_value=0)
    days = examined["date"].dt.strftime("%Y-%m-%d").rename(None)
    cells = examined.groupby([examined["release"].replace("", "unmarked"), days])["number"].sum().unstack(fill_value=0)
    strata = cells.reindex([*releases.index, "unmarked"], fill_value=0)
    strata.insert(0, "marked", releases)
    tag_only = marked.loc[~marked["clip"].map(bool), "number"].sum() / marked["number"].sum()
    # Loss shows only among clips whose every fish was also tagged.
    doubled = set(tagged.loc[tagged["clip"].map(bool), "release"]) - set(
        marked.loc[marked["tag_applied"] == "", "release"]
    )
    checked = recaptured[recaptured["release"].isin(doubled)]
    loss = int(checked.loc[checked["tag_seen"] == "", "number"].sum()), int(checked["number"].sum())
    table = strata.rename_axis("release").reset_index()
    return TwoEvents(table, marked, examined, recaptured, loss if loss[1] else None, float(tag_only), warnings)


def trap_weeks(smolts: pd.DataFrame) -> pd.DataFrame:
    """A smolt trap's catch, releases and recaptures by week. Smolts are marked from the catch."""
    seen = (smolts["seen"] != "") | (smolts["tag_seen"] != "")
    marked = ((smolts["applied"] != "") | (smolts["tag_applied"] != "")) & (smolts["fate"] == "released")
    numbers = pd.DataFrame({"unmarked": ~seen, "marked": marked, "recaptured": seen}).mul(smolts["number"], axis=0)
    return numbers.groupby(statistical_week(smolts["date"]).rename("week")).sum().reset_index()


def _clips(marks: str) -> frozenset[str]:
    return frozenset(mark for mark in marks.split("+") if mark and not mark.startswith("punch"))
