"""Each method's own kind of file, spoilt at random: it gives sound JSON or one message, never a traceback."""

import random

import pytest

from tests.support.command import weirlog

SLIPS = ["", "0", "-1", "1", "999999999999", "1e400", "nan", "0.5", "x", '"', "2008-02-30", "1900-01-01", "Total", "é"]
CASES = [
    ("petersen", "hugh-smith-2008-strata"),
    ("darroch", "mcdonald-2006-strata", "--auto-pool"),
    ("escapement", "hugh-smith-2008-strata", "--weir-count", 3588),
    ("jolly-seber", "klawock-2008-halfmile-histories", "--replicates", 50),
    ("run-timing", "klawock-2008-weir-counts", "--species", "sockeye"),
    ("passage", "klawock-2008-weir-counts", "--species", "sockeye"),
    ("age-composition", "hugh-smith-2008-ages"),
    ("surveys", "mcdonald-foot-surveys", "--year", 1980),
    ("peak-survey", "mcdonald-peak-surveys"),
    ("harvest", "klawock-2008-harvest"),
    ("hatchery", "klawock-2008-otoliths"),
    ("brood-table", "mcdonald-runs"),
    ("stock-recruit", "mcdonald-brood-table", "--replicates", 50),
    ("goals", "chilkoot-timing", "--goal", "10-20"),
]


def spoilt(text, chance):
    rows = [line.split(",") for line in text.splitlines()]
    for _ in range(chance.randint(1, 3)):
        row, slip, how = chance.choice(rows), chance.choice(SLIPS), chance.randrange(6)
        at = chance.randrange(len(row))
        if how == 0:
            rows = rows[: chance.randint(1, 9)]
        elif how == 1:
            rows.append(list(row))
        elif how == 2:
            rows[1:] = [[slip if n == at else cell for n, cell in enumerate(each)] for each in rows[1:]]
        else:
            row[at] = slip
    return "\n".join(map(",".join, rows))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_a_spoilt_file(case, study, write):
    (method, name, *flags), chance = case, random.Random(1)
    for _ in range(8):
        ran = weirlog("estimate", method, write(spoilt(study(name).read_text(), chance)), *flags, "--json")
        if ran.status:
            ran.refused("file.csv")
        else:
            assert ran.json["method"] == method
