"""What a user can say of a file and those imported before it."""

from dataclasses import dataclass
from typing import Annotated

from ..errors import BadInput
from ..kinds import KEYS, KINDS
from ..options import SWITCH, TEXT, Option
from ..questions import no_effect


@dataclass(frozen=True)
class Relation:
    """Needed only where its name and rows leave doubt."""

    separate: Annotated[
        bool, Option("Separate", "It holds other fish than any earlier file, however alike their rows.", SWITCH)
    ] = False
    replaces: Annotated[
        str | None, Option("Replaces", "The name of the earlier file that this is a revised copy of.", TEXT)
    ] = None

    def check(self, kind: str, files: int) -> None:
        if self.separate and (self.replaces or kind not in KINDS or (kind in KEYS and kind != "counts")):
            reason = (
                "A file cannot be both separate and a copy." if self.replaces else f"Two files' {kind} never add up."
            )
            raise BadInput(no_effect(reason, "separate"))
        if self.replaces and (kind not in (*KINDS, "detections") or files > 1):
            raise BadInput(no_effect("Only one table of records can replace another.", "replaces"))
