"""Expected values are recomputed from the reports' tables, or are the tables' own."""

import pytest
from pytest import approx

from tests.support.command import estimate, weirlog


def test_hugh_smiths_ages_weighted_by_week(study):
    ages = estimate("age-composition", study("hugh-smith-2008-ages"), "--year", 2008)["ages"]
    order = [ages[age] for age in ("1.2", "2.2", "1.3", "2.3", "1.4", "2.4")]
    assert [age["proportion"] for age in order] == approx([0.4003, 0.2382, 0.1973, 0.1239, 0.0359, 0.0045], abs=6e-5)
    assert [age["se"] for age in order] == approx([0.0251, 0.0214, 0.0214, 0.0167, 0.0097, 0.0043], abs=6e-5)
    assert (ages["1.2"]["brood_year"], ages["2.3"]["brood_year"]) == (2004, 2002)


def test_klawocks_table_6_from_a_row_a_fish(write):
    ages = ["1.1", "1.2", "2.1", "1.3", "2.2", "1.4", "2.3", "3.2"]
    samples = {"M": (58, 147, 1, 63, 45, 1, 4, 1), "F": (2, 98, 0, 69, 62, 2, 2, 1)}
    rows = [f"2008-08-19,{sex},{age}\n" * n for sex in samples for age, n in zip(ages, samples[sex], strict=True)]
    result = estimate("age-composition", write("date,sex,age\n" + "".join(rows) + "2008-08-19,M,R\n" * 9))
    cells = {(row["sex"], row["age"]): (row["proportion"], row["se"]) for row in result["by_sex"]}
    assert (result["aged"], result["unreadable"]) == (556, 9)
    assert [*cells["male", "1.2"], *cells["female", "1.3"]] == approx([0.264, 0.019, 0.124, 0.014], abs=0.0005)


def test_ages_read_later_join_their_captures_and_a_week_without_samples_is_pooled(project, write):
    fish = "".join(f"2027-07-05,F,{500 + 10 * n},7,{n}\n" for n in range(1, 7))
    weirlog("import", project, "captures", write("date,sex,length,card,scale\n" + fish))
    weirlog("import", project, "counts", write("date,sockeye\n2027-07-03,400\n2027-07-04,100\n2027-07-05,100\n"))
    weirlog("estimate", "age-composition", project).refused("No fish has an age yet")
    weirlog("import", project, "ages", write("card,scale,age\n7,1,1.2\n7,2,1.2\n7,3,1.3\n7,4,1.3\n7,5,1.3\n8,1,1.3\n"))
    result = estimate("age-composition", project)
    assert {age: row["number"] for age, row in result["ages"].items()} == approx({"1.2": 240, "1.3": 360})
    assert [row["mean_length"] for row in result["by_sex"]] == approx([515, 540])
    assert result["unreadable"] == 1
    assert all(said in " ".join(result["warnings"]) for said in ("pooled", "1 scale readings match no capture"))


def test_mcdonalds_foot_surveys(study):
    early, late = (
        estimate("surveys", study("mcdonald-foot-surveys"), "--year", y, "--stream-life", 10, "--expansion", 4 / 3)
        for y in (2005, 2006)
    )
    assert (early["estimate"], late["estimate"]) == approx((45952, 16760), abs=1)
    assert (late["fish_days"], late["area_estimate"]) == approx((120571, 12057.1), abs=0.5)


def test_the_two_surveys_missed_in_2005_are_refilled(study, write):
    table = study("mcdonald-foot-surveys").read_text().replace(",9839,", ",,").replace(",348\n", ",\n")
    scheduled = estimate("surveys", write(table), "--year", 2005)["scheduled"]
    assert [row["live"] for row in scheduled if row["filled"]] == approx([9306, 185], abs=1)


def test_observers_are_averaged_sections_summed_and_late_surveys_left_off_the_schedule(write):
    rows = "08-26,lower,A,100,4\n08-26,lower,B,120,6\n08-26,upper,A,50,0\n09-05,lower,A,999,0\n09-09,lower,A,40,9"
    path = write("date,section,observer,live,dead\n" + "".join(f"2027-{row}\n" for row in rows.split()))
    result = estimate("surveys", path, "--schedule", "08-23,09-10", "--expansion", 2)
    missed_in_the_upper = 50 * 40 / 110
    assert result["estimate"] == approx(2 * (110 + 50 + 40 + missed_in_the_upper))
    assert result["surveys"][0]["dead"] == 5


def test_mcdonalds_peak_survey_regression(study):
    result = estimate("peak-survey", study("mcdonald-peak-surveys"), "--year", 2007)
    assert (result["intercept"], result["per_fish"], result["per_rain"]) == approx((-32234, 4.763, 2367), 0.0003)
    assert result["estimate"] == approx(-32234 + 4.763 * 7100 + 2367 * 10, abs=15)
    assert result["ci"][1] > result["estimate"] + 1.96 * result["se"]


def test_klawocks_harvest_and_hatchery_share(study):
    result = estimate("harvest", study("klawock-2008-harvest"), "--escapement", 21165)
    assert (result["weeks"][0]["harvest"], result["weeks"][0]["se"]) == (628.75, approx(97, abs=0.5))
    assert (result["estimate"], result["total_run"]) == approx((6682, 27847), abs=0.5)
    assert result["harvest_rate"] == approx(0.24, abs=0.001)
    share = estimate("hatchery", study("klawock-2008-otoliths"), "--run", 27847)
    assert (share["estimate"], share["se"]) == approx((0.148, 0.014), abs=0.0005)
    assert share["hatchery_fish"] == approx(27847 * 93 / 629)


def test_a_missed_interview_is_given_its_days_mean(write):
    result = estimate("harvest", write("date,catch\n2027-07-05,10\n2027-07-05,30\n2027-07-05,NA\n"))
    assert (result["estimate"], result["se"] ** 2) == approx((60, 9 * (1 / 3) * 200 / 2))


def test_mcdonalds_brood_table_is_rebuilt_from_its_runs(study):
    rebuilt = estimate("brood-table", study("mcdonald-runs"), "--harvest-rate", 0.41)["broods"]
    broods = {row["year"]: row for row in rebuilt}
    assert [broods[year]["recruits"] for year in (1980, 1981, 1982)] == approx([251500, 196000, 189400], 0.01)
    assert (broods[1990]["prorated"], broods[2002]["prorated"]) == (False, True)


@pytest.mark.parametrize(
    ("stock", "alpha", "beta", "s_msy", "ends"),
    [("mcdonald", 1.659, 218079, 84036, (53914, 118765)), ("chilkoot", 1.670, 241642, 92931, (59599, 131394))],
)
def test_ricker(stock, alpha, beta, s_msy, ends, study):
    result = estimate("stock-recruit", study(f"{stock}-brood-table"), "--model", "ricker")
    assert [result[key] for key in ("alpha", "beta", "s_msy")] == approx([alpha, beta, s_msy], 0.0004)
    assert result["range"] == approx(ends, 0.001)
    assert result["ci"][0] < s_msy < result["ci"][1]
    assert max(result["profile"], key=lambda row: row["likelihood"])["spawners"] == approx(s_msy, 0.05)


def test_the_other_stock_recruit_models(study):
    def fit(stock, model):
        return estimate("stock-recruit", study(f"{stock}-brood-table"), "--model", model)

    mcdonald, chilkoot = fit("mcdonald", "ricker-ar1"), fit("chilkoot", "ricker-ar1")
    assert (mcdonald["phi"], chilkoot["phi"]) == approx((0.077, 0.65), abs=0.006)
    assert [mcdonald["s_msy"], *mcdonald["range"]] == approx([80000, 51200, 113400], 0.01)
    assert 54000 < chilkoot["s_msy"] < 55000
    assert fit("mcdonald", "ricker-fry")["s_msy"] == approx(83800, 0.005)
    linear = fit("mcdonald", "linear")
    assert (linear["s_msy"], linear["models"][0]["negative_log_likelihood"]) == (None, approx(22.69, abs=0.005))


def broods(write, recruits):
    rows = "".join(f"{2000 + n},{1000 + 100 * n},{fish}\n" for n, fish in enumerate(recruits))
    return write("year,spawners,recruits\n" + rows)


def test_little_contrast_no_density_dependence_and_a_missing_year_are_warned_of(write):
    result = estimate("stock-recruit", broods(write, [2000, 2300, "", 2700, 3100, 3200, 3700, 3800]))
    assert result["s_msy"] is None
    assert all(said in " ".join(result["warnings"]) for said in ("contrast", "no density dependence", "left out: 2002"))


@pytest.mark.parametrize(("recruits", "said"), [([900, 0, 800, 700, 900, 800], "2001 has zero"), ([9, 8], "Too few")])
def test_stock_recruit_refuses(recruits, said, write):
    weirlog("estimate", "stock-recruit", broods(write, recruits)).refused(said)


def test_chilkoots_table_6_of_weekly_targets(study):
    targets = estimate("goals", study("chilkoot-timing"), "--goal", "38000-86000")["targets"]
    weeks = {row["week"]: (row["low"], row["high"]) for row in targets}
    assert [*weeks[25], *weeks[30]] == approx([4593, 10396, 17689, 40032], abs=2)


@pytest.mark.parametrize(("third", "concern"), [(70, True), (150, False)])
def test_a_stock_is_of_concern_when_below_in_four_of_five_years(third, concern, write):
    path = write(f"year,escapement\n2001,300\n2002,50\n2003,60\n2004,{third}\n2005,100\n2006,99\n")
    result = estimate("goals", path, "--goal", "100-200")
    assert result["tally"] == {"below": 3 + concern, "within": 2 - concern, "above": 1}
    assert result["stock_of_concern"] is concern


def test_this_season_is_held_against_the_targets(study, write):
    counts = write("date,sockeye\n2027-06-18,1000\n2027-06-19,2000\n")  # Week 25 ends on the 19th.
    now = estimate("goals", study("chilkoot-timing"), counts, "--goal", "38000-86000")["this_season"]
    assert (now["so_far"], now["low"], now["standing"]) == (3000, approx(4593, abs=1), "below")
