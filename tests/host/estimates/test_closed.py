"""Two tags, groups and Schnabel's census. The peers are R's Petersen and FSA packages."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from tests.support.command import estimate, weirlog
from weirlog import api

# 10,000 fish, of which a fifth are examined. 500 have one tag and 500 two, and each tag lasts with a chance of 0.8.
TWO_TAGS = {"1000": 420, "1010": 80, "1100": 404, "1111": 64, "111X": 32, "0010": 1824}
STRATA = "release,marked,a,b\nearly,500,60,28\nlate,500,28,60\nunmarked,,912,912\n"


def chapman(marked, examined, recaptured):
    return (marked + 1) * (examined + 1) / (recaptured + 1) - 1


def histories(fish):
    return "history,count\n" + "".join(f"{history},{count}\n" for history, count in fish.items())


def test_metolius_as_the_petersen_package_gives_it(field):
    """It has no correction of Chapman's, and nor has Darroch's estimate."""
    path = field / "metolius-two-tags.csv"
    assert estimate("darroch", path)["estimate"] == approx(102_970, rel=0.001)
    result = estimate("petersen", path)
    assert result["estimate"] == approx(102_970 * 277 / 278, rel=0.002)
    assert result["se"] == approx(8930, rel=0.04)
    assert result["unadjusted"] == approx(135_816, abs=1)


@pytest.mark.parametrize(
    ("fish", "kept"),
    [
        (TWO_TAGS, [0.8]),
        ({"1100": 820, "1111": 80, "1110": 80, "1101": 20, "0010": 1820}, [0.8, 0.5]),
        ({"1000": 420, "1010": 80, "1P00": 400, "1P1P": 80, "1P0P": 20, "0010": 1820}, [0.8]),
    ],
)
def test_each_kind_of_second_tag_gives_the_population_of_an_exact_table(fish, kept, write):
    result = estimate("petersen", path := write(histories(fish)))
    assert result["tag_retention"] == approx(kept, abs=0.003)
    assert estimate("darroch", path)["estimate"] == approx(10_000, rel=0.002)


def test_two_tags_after_excel_has_dropped_the_zeros(write):
    result = estimate("petersen", write(histories(TWO_TAGS).replace("0010", "10")))
    assert result["estimate"] == approx(chapman(880, 2000, 176), rel=0.001)


def test_tag_loss_is_carried_into_strata(write):
    strata, tags = write(STRATA, "strata.csv"), write(histories(TWO_TAGS), "tags.csv")
    assert estimate("darroch", strata, tags)["estimate"] == approx(10_000, rel=0.001)
    given = estimate("darroch", strata, "--tag-loss", "12/100")
    assert given["estimate"] == approx(10_000)
    assert given["cv"] ** 2 == approx(estimate("darroch", strata)["cv"] ** 2 + 0.12 / 0.88 / 100)


@pytest.mark.parametrize(
    ("change", "said"),
    [({"1111": 0, "111X": 0, "1P00": 1}, "not known"), ({"1111": 0}, "both its tags"), ({"12X1": 3}, "line 8")],
)
def test_two_tags_that_cannot_measure_a_loss_are_refused(change, said, write):
    fish = {"1100": 404, "111X": 32, "0010": 1824, "1111": 64, "1000": 0, "1010": 0} | change
    weirlog("estimate", "petersen", write(histories(fish))).refused(said)


def test_pike_by_sex_as_the_petersen_package_gives_it(field):
    path = field / "pike-by-sex.csv"
    result = estimate("petersen", path, "--by", "sex")
    assert result["estimate"] == approx(chapman(4045, 613, 89) + chapman(2777, 527, 68))
    assert result["se"] == approx(3616, rel=0.03)
    assert sum(row["marked"] * row["examined"] / row["recaptured"] for row in result["groups"]) == approx(49_382, abs=1)
    assert result["marked"] * result["examined"] / result["recaptured"] == approx(49_536, abs=1)


BY_SEX = chapman(300, 400, 60) + chapman(100, 200, 10)
FISH = [("M", 650, 240, 60, 340), ("F", 500, 90, 10, 190)]  # Caught first only, both times and second only.


def as_captures():
    lines = ["date,gear,place,sex,length,number,applied,seen"]
    for sex, length, first, both, second in FISH:
        lines.append(f"2027-07-01,weir trap,,{sex},{length},{first + both},dorsal,")
        lines.append(f"2027-09-01,carcass,Creek,{sex},{length},{both},,dorsal")
        lines.append(f"2027-09-01,carcass,Creek,{sex},{length},{second},,")
    return "\n".join(lines)


def as_histories():
    rows = [(code, sex, size, n) for sex, size, *fish in FISH for code, n in zip(("10", "11", "01"), fish, strict=True)]
    return "cap_hist,Sex,length,freq\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("text", [as_captures(), as_histories()])
@pytest.mark.parametrize("flags", [("--by", "sex"), ("--by", "length"), ("--lengths", 600)])
def test_groups_from_a_row_for_each_fish(text, flags, write):
    result = estimate("petersen", write(text), *flags)
    assert (result["estimate"], result["pooled"]) == approx((BY_SEX, chapman(400, 600, 70)))


def test_groups_from_totals_from_strata_and_from_a_project(project, write):
    totals = write("sex,marked,examined,recaptured\nM,300,400,60\nF,100,200,10\n", "totals.csv")
    weirlog("estimate", "petersen", totals).refused("--by")
    strata = write("release,marked,a,b\nM,300,60,0\nF,100,0,10\nunmarked,,340,190\n", "strata.csv")
    weirlog("import", project, "captures", write(as_captures()))
    for source in (totals, strata, project):
        assert estimate("petersen", source, "--by", "sex")["estimate"] == approx(BY_SEX)
    weirlog("estimate", "petersen", write(STRATA), "--by", "sex").refused("not by sex")


def test_fish_of_unknown_sex_are_shared_out_and_named(write):
    result = estimate("petersen", write(as_captures() + "\n2027-09-01,carcass,Creek,,,530,,"), "--by", "sex")
    assert result["estimate"] == approx(chapman(300, 740, 60) + chapman(100, 390, 10))
    assert "530 of 1,530 fish have no sex" in result["warnings"][0]


def test_a_row_that_sums_the_groups_is_no_group_and_one_of_unknowns_is_shared_out(write):
    totals = "sex,marked,examined,recaptured\nM,300,400,60\nF,100,200,10\n"
    assert estimate("petersen", write(totals + "Both,400,600,70"), "--by", "sex")["estimate"] == approx(BY_SEX)
    shared = estimate("petersen", write(totals + "Unknown,0,530,0"), "--by", "sex")
    assert shared["estimate"] == approx(chapman(300, 740, 60) + chapman(100, 390, 10))


def test_tagged_fish_that_change_group_between_the_events_are_named(write):
    first = "tag,length\n" + "".join(f"{tag},{500 + tag}\n" for tag in range(1, 201))
    second = "tag,length\n" + "".join(f"{tag},{450 + tag}\n" for tag in range(1, 201, 2)) + ",500\n,640\n" * 50
    result = estimate("petersen", write(first, "a.csv"), write(second, "b.csv"), "--lengths", 600)
    assert "25 of 100 tagged fish were in another group" in result["warnings"][-1]


def test_two_columns_of_tags_measure_their_loss(write):
    """Of 1,000 fish with two tags that each last with a chance of 0.8, a tenth are among the 1,000 examined."""
    first = "Tag 1,Tag 2\n" + "".join(f"{tag},{tag + 5000}\n" for tag in range(1, 1001))
    found = [f"{tag},{tag + 5000}" for tag in range(1, 65)] + [f"{tag}," for tag in range(65, 81)]
    found += [f",{tag + 5000}" for tag in range(81, 89)] + [f"{tag + 5000}," for tag in range(89, 97)] + [","] * 904
    second = "Tag 1,Tag 2,Sex\n" + "".join(f"{row},F\n" for row in found)
    result = estimate("petersen", write(first, "a.csv"), write(second, "b.csv"))
    assert (result["estimate"], result["warnings"]) == (approx(chapman(960, 1000, 96), rel=0.002), [])


def test_a_group_with_no_recaptures_is_named(write):
    weirlog(
        "estimate", "petersen", write(as_captures() + "\n2027-09-01,carcass,Creek,M,720,5,,"), "--lengths", "600,700"
    ).refused("700 and over", "--lengths")


def test_sunfish_as_fsa_gives_them(field):
    result = estimate("schnabel", field / "sunfish-schnabel.csv")
    figures = result["estimate"], result["unadjusted"], result["schumacher_eschmeyer"]
    assert figures == approx((430, 448, 423), abs=0.5)


SCHNABEL = (40 * 30 + 50 * 62) / (6 + 14 + 1)


@pytest.mark.parametrize(
    "text",
    [
        "sample,caught,recaps,retmarks\n1,30,0,30\n2,40,6,38\n3,50,14,0\n",
        "Date,Number caught,Recaptures,Newly marked\n5/1/2027,30,0,30\n5/8/2027,40,6,32\n5/15/2027,50,14,0\n",
        "Day,Catch,Recaptured,Deaths\n1,30,0,0\n2,40,6,2\n3,50,14,0\nTotal,120,20,2\n",
        "Day,Caught,Recaptured,Tags applied\n3,50,14,0\n2,40,6,32\n1,30,0,30\nOverall,120,20,62\n",
        "Day,Unmarked,Marked,Deaths\n#REF!,30,0,0\n2,34,6,2\n3,36,14,0\n",
        "C,R,M\n30,0,0\n40,6,30\n50,14,62\n",
        "n,m,R\n30,0,30\n40,6,38\n50,14,50\n",
        "pass,catch,recaptures,marked\n1,30,0,0\n2,40,6,30\n3,50,14,62\n",
        "pass,catch,recaptures,marked\n1,30,0,30\n2,40,6,32\n3,50,14,36\n",
        "history,count\n100,18\n110,5\n111,1\n101,6\n010,25\n010,-2\n011,7\n001,36\n",
        "date,place,number,applied,seen,fate\n2027-05-01,Lake,30,adipose,,released\n2027-05-08,Lake,6,,adipose,released\n"
        "2027-05-08,Lake,32,adipose,,released\n2027-05-08,Lake,2,,,mortality\n2027-05-15,Lake,14,,adipose,released\n"
        "2027-05-15,Lake,36,,,released\n",
    ],
)
def test_schnabel_from_each_form_of_one_study(text, write):
    assert estimate("schnabel", write(text))["estimate"] == approx(SCHNABEL)


def test_schnabels_limits_are_where_the_recaptures_are_1_96_deviations_from_those_expected():
    result = api.schnabel(pd.DataFrame({"caught": [300, 400, 500], "recaptured": [0, 60, 140]}))
    for limit, deviations in zip(result.ci, (-1.96, 1.96), strict=True):
        draws = [stats.hypergeom(round(limit), marks, caught) for marks, caught in ((300, 400), (640, 500))]
        mean, variance = np.sum([each.stats() for each in draws], axis=0)
        assert (200 - mean) / np.sqrt(variance) == approx(deviations, abs=0.01)


def test_schnabel_warns_of_a_population_that_turns_over(write):
    result = estimate("schnabel", write("caught,recaptured\n300,0\n" + "300,30\n" * 6))
    assert "popan" in result["warnings"][0]


def test_schnabel_refuses_more_recaptures_than_marks(write):
    weirlog("estimate", "schnabel", write("caught,recaptured\n5,0\n30,9\n")).refused("Sample 2", "marks at large")
