"""Capture histories, as the estimates of an open population take them.

As a table they have `history` ("0110"), `count` (negative for fish not released at their last
capture) and optionally `stream` and `days` (of each event since the first, as "0,7,10").
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .inference import Array
from .result import NotEstimable

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Stream:
    """A row for each kind of history, and a column for each event."""

    name: str
    where: str  # What a message about it starts with.
    caught: Flags
    lost: Flags  # Whether such a fish was kept at its last capture.
    fish: Array  # How many there are of each kind.
    days: Array | None

    @property
    def events(self) -> int:
        return self.caught.shape[1]

    @property
    def seen_before(self) -> Flags:
        return self.caught.cumsum(1) > self.caught

    @property
    def seen_later(self) -> Flags:
        return self.caught[:, ::-1].cumsum(1)[:, ::-1] > self.caught

    @property
    def kept(self) -> Flags:
        return self.caught & self.lost[:, None] & ~self.seen_later

    @property
    def recaptures(self) -> Array:
        return self.fish @ (self.caught & self.seen_before)


def streams_of(histories: pd.DataFrame) -> Iterator[Stream]:
    if histories.empty:
        raise NotEstimable("There are no capture histories.")
    names = histories["stream"].to_numpy() if "stream" in histories else np.full(len(histories), "")
    codes, counts = histories["history"].to_numpy(), histories["count"].to_numpy(float)
    days = histories["days"].fillna("").to_numpy() if "days" in histories else np.full(len(histories), "")
    for name in dict.fromkeys(names):
        own = names == name
        where = f"{name}: " if name and len(set(names)) > 1 else ""
        yield _stream(name, where, codes[own], counts[own], days[own][0])


def _stream(name: str, where: str, codes: np.ndarray, counts: Array, days: str) -> Stream:
    if (
        not all(isinstance(code, str) for code in codes)
        or len(set(map(len, codes))) != 1
        or set("".join(codes)) - {*"01"}
    ):
        raise NotEstimable(f"{where}Capture histories must be strings of 0 and 1, all of one length.")
    tally: dict[tuple[str, bool], float] = {}
    for code, count in zip(codes, counts, strict=True):
        if "1" in code and count:
            tally[code, count < 0] = tally.get((code, count < 0), 0) + abs(count)
    kinds = sorted(tally)  # So that the order of the rows cannot change a bootstrap.
    return Stream(
        name,
        where,
        caught=np.array([[digit == "1" for digit in code] for code, _ in kinds], bool).reshape(-1, len(codes[0])),
        lost=np.array([lost for _, lost in kinds], bool),
        fish=np.array([tally[kind] for kind in kinds]),
        days=np.array(days.split(","), float) if days else None,
    )
