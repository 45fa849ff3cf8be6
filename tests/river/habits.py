"""What may be awkward about a season. A tidy one has none of it."""

import random

# At most one of each group.
EITHER = (
    ("winter run", "overwintering"),
    ("fallbacks", "kelts", "kelts in the run"),
    ("a row a fish", "zeros left out", "station"),
    ("tags alone", "tags and punches", "a punch alone", "clips and tags"),
    ("repeats punched", "repeats not known", "one punch for both", "carcasses", "carcasses called dead", "stream tags"),
    ("gilbert-rich ages", "total ages"),
)
ANY = (
    "other years",
    "other species",
    "jacks",
    "new goal",
    "named weir",
    "caught again at the weir",
    "tagged on the grounds",
    "marked by seine",
    "died at the weir",
    "egg take",
    "hatchery clips",
    "lost tags",
    "any case",
    "radio call",
    "late notes",
    "codes swapped",
    "extra file",
    "two crews",
    "mended header",
    "revised copy",
    "imported twice",
    "hatchery smolts",
    "Saturday releases",
    "a clip a week",
    "missed interviews",
    "harvest not known",
    "reaches on other days",
    "surveyed once",
)
_TIDY, _EITHER, _ANY = 0.2, 0.7, 0.3


def draw(chance: random.Random) -> frozenset[str]:
    if chance.random() < _TIDY:
        return frozenset()
    habits = {chance.choice(group) for group in EITHER if chance.random() < _EITHER}
    habits |= {habit for habit in ANY if chance.random() < _ANY}
    if habits & {"kelts", "kelts in the run"}:
        habits -= {"station", "jacks"}  # These are steelhead, and the station has no button for them.
    if "station" in habits:
        habits -= {"fallbacks", "extra file"}
    if "extra file" in habits:
        habits -= {"radio call", "late notes"}
    if "stream tags" in habits:
        habits -= {"marked by seine", "a punch alone", "tags and punches"}
    return frozenset(habits)
