"""Capture histories from a row for each capture: by tag number, and by punches where a tag was lost."""

from collections import Counter
from dataclasses import dataclass, field

import pandas as pd

from ..estimates.result import NotEstimable


@dataclass(eq=False)
class _Fish:
    events: set[int] = field(default_factory=set)
    tag: str = ""
    at_large: bool = True


def capture_histories(captures: pd.DataFrame, event_days: int = 1) -> tuple[pd.DataFrame, list[str]]:
    """Each place where fish were tagged or punched is a stream, and each sampling day there an event."""
    live = captures[captures["gear"] != "carcass"]
    marking = (live["tag_applied"] != "") | live["applied"].str.contains("punch")
    rows, warnings = [], []
    for place in live.loc[marking, "place"].unique():
        stream = live[live["place"] == place].sort_values("date", kind="stable")
        starts: list[pd.Timestamp] = []
        for day in stream["date"].unique():
            if not starts or (day - starts[-1]).days >= event_days:
                starts.append(day)
        fish, rebuilt, strangers = _follow(
            stream.assign(event=pd.Index(starts).searchsorted(stream["date"], "right") - 1)
        )
        tally = Counter(("".join("01"[n in each.events] for n in range(len(starts))), each.at_large) for each in fish)
        rows += [(history, count if free else -count, place) for (history, free), count in sorted(tally.items())]
        where = f"{place}: " if place else ""
        if rebuilt:
            warnings.append(f"{where}{rebuilt} recaptures had no tag, and their histories were rebuilt from punches.")
        if strangers:
            warnings.append(
                f"{where}{strangers} fish had a tag or punches that match no earlier capture there, and count as new."
            )
    if not rows:
        raise NotEstimable("No fish were tagged or punched, so there are no capture histories.")
    return pd.DataFrame(rows, columns=["history", "count", "stream"]), warnings


def _follow(stream: pd.DataFrame) -> tuple[list[_Fish], int, int]:
    punched = {
        punch: event
        for marks, event in zip(stream["applied"], stream["event"], strict=True)
        for punch in marks.split("+")
        if "punch" in punch
    }
    kept_tag = set(stream["tag_seen"]) - {""}
    last_seen = stream[stream["tag_seen"].isin(kept_tag)].groupby("tag_seen")["event"].max().to_dict()
    fish: list[_Fish] = []
    by_tag: dict[str, _Fish] = {}
    rebuilt = strangers = 0
    for row in stream.itertuples():
        earlier = {punched[mark] for mark in row.seen.split("+") if mark in punched}
        for _ in range(row.number):
            known = by_tag.get(row.tag_seen)
            if not known and earlier:
                if row.event in earlier:
                    continue  # Netted twice in one event.
                # Any fish with this past whose tag is never seen again will do: the estimate cannot tell them apart.
                alike = (f for f in fish if f.events == earlier and f.at_large and last_seen.get(f.tag, -1) < row.event)
                known = next(alike, None)
                rebuilt += known is not None
            if not known:
                strangers += bool(row.tag_seen or earlier)
                fish.append(known := _Fish())
            known.events.add(row.event)
            known.tag = row.tag_applied or row.tag_seen or ""
            # One let go with no mark cannot be known again, which for the estimate is a loss on capture.
            known.at_large = row.fate == "released" and bool(known.tag or "punch" in row.applied)
            if known.tag:
                by_tag[known.tag] = known
    return fish, rebuilt, strangers
