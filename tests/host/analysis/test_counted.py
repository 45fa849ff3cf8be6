import datetime

import pytest

from tests.support.command import estimate, weirlog


def days(first, *columns):
    start = datetime.date.fromisoformat(first)
    return "".join(
        f"{start + datetime.timedelta(n)},{','.join(map(str, row))}\n"
        for n, row in enumerate(zip(*columns, strict=True))
    )


def both_ways(species, up, down):
    return "date,species,up,down\n" + days("2027-04-01", [species] * len(up), up, down)


RUN = [0, 5, 10, 20, 30, 20, 10, 5, 0, 0]


@pytest.mark.parametrize(
    ("species", "down", "right", "warned"),
    [
        ("steelhead", [0] * 30 + [6] * 10, 100, False),
        ("", [0] * 30 + [6] * 10, 100, False),
        ("steelhead", [0, 0, 1, 2, 3, 2, 1] + [0] * 33, 91, True),
        ("steelhead", [0, 0, 1, 2, 3, 2, 1] + [0] * 23 + [6] * 10, 91, True),
        ("sockeye", [0, 0, 1, 2, 3, 2, 1] + [0] * 33, 91, False),
        ("", [0, 0, 1, 2, 3, 2, 1] + [0] * 33, 91, False),
        ("sockeye", [0] * 30 + [6] * 10, 40, True),
    ],
)
def test_kelts_and_fallbacks(species, down, right, warned, write):
    text = both_ways(species, RUN + [0] * 30, down)
    result = estimate("passage", write(text if species else text.replace("species,", "").replace(",,", ",")))
    assert (result["estimate"], any("--downstream" in line for line in result["warnings"])) == (right, warned)


@pytest.mark.parametrize(("said", "right"), [("kelts", 100), ("fallbacks", 90), ("04-06", 95)])
def test_the_user_says_what_went_down(said, right, write):
    result = estimate("passage", write(both_ways("steelhead", RUN, [1] * 10)), "--downstream", said)
    assert (result["estimate"], result["warnings"]) == (right, [])


def test_kelts_outlast_an_export_and_stay_out_of_the_radio_total(project, write, tmp_path):
    weirlog("import", project, "counts", write(both_ways("steelhead", RUN, [1] * 10)))
    weirlog("export", project, "counts", "--output", tmp_path / "out.csv")
    assert estimate("passage", tmp_path / "out.csv", "--downstream", "kelts")["estimate"] == 100
    assert "total 100" in weirlog("report", project, "--option", "downstream=kelts").out


@pytest.mark.parametrize(
    ("chinook", "missed", "warned"),
    [
        ([3, 3, "ND", 3, 3, 3, 3, 3, 3, 3], 1, False),
        ([3, 0, "", 3, 3, 3, 3, 3, 3, 3], 1, False),
        ([3, 3, "", 3, 3, 3, 3, 3, 3, 3], 1, True),
        ([3, "", 3, "", "", 3, "", 3, "", 3], 0, True),
    ],
)
def test_a_blank_beside_another_species(chinook, missed, warned, write, project):
    path = write("date,chinook,sockeye\n" + days("2027-07-01", chinook, [50] * 10))
    weirlog("import", project, "counts", path)
    for source in (path, project):
        result = estimate("passage", source, "--species", "chinook")
        assert (result["days_missed"], any("--unlisted" in line for line in result["warnings"])) == (missed, warned)


def test_a_zero_in_the_thick_of_the_run_is_named_and_a_day_with_no_count_at_all_is_missed(write):
    rows = [f"2027-07-{day:02},{name},80" for day in range(1, 21) for name in ("coho", "pink") if day != 15]
    path = write("date,species,count\n" + "\n".join(row for row in rows if row != "2027-07-05,coho,80"))
    result = estimate("passage", path, "--species", "coho")
    assert (result["days_missed"], any("2027-07-05" in line for line in result["warnings"])) == (1, True)
    assert estimate("passage", path, "--species", "coho", "--unlisted", "missing")["days_missed"] == 2


def test_a_zero_on_a_leap_day_is_a_count(write):
    assert estimate("passage", write("date,count\n" + days("2028-02-27", [4, 4, 0, 4, 4])))["days_missed"] == 0


def test_a_run_all_year_round_is_asked_about_and_the_start_settles_it(write):
    fish = [
        10 if month in (11, 12, 1, 2) else 1
        for n in range(730)
        if (month := (datetime.date(2025, 7, 1) + datetime.timedelta(n)).month)
    ]
    path = write("date,count\n" + days("2025-07-01", fish))
    assert any("--season-start" in line for line in estimate("run-timing", path, "--year", 2025)["warnings"])
    assert estimate("run-timing", path, "--year", 2025, "--season-start", "07-01")["total"] == 120 * 10 + 245


def test_each_year_is_held_against_its_own_goal(project, write):
    with (project / "study.toml").open("a") as file:
        file.write("[goal]\nlow = 100\nhigh = 200\n[goal.2026]\nlow = 300\nhigh = 400\n")
    weirlog("import", project, "counts", write("date,count\n2025-07-01,150\n2026-07-01,150\n2027-07-01,350\n"))
    assert [estimate("escapement", project, "--year", year)["standing"] for year in (2025, 2026)] == ["within", "below"]
    assert [(row["goal_low"], row["standing"]) for row in estimate("goals", project)["years"]] == [
        (100, "within"),
        (300, "below"),
    ]
    assert estimate("goals", project, "--goal", "1-2")["tally"]["above"] == 2


def test_weekly_targets_run_on_through_new_year(write):
    timing = write("week,count\n1,25\n2,25\n51,25\n52,25\n", "timing.csv")
    counts = write("date,count\n" + days("2022-12-11", [10] * 28))  # To the Saturday that ends week 1.
    now = estimate("goals", counts, timing, "--goal", "400-800")["this_season"]
    assert (now["so_far"], now["low"]) == (280, 400 * 0.75)


@pytest.mark.parametrize("header", ["sockeye,fallbacks", "upstream,fall backs", "sockeye,down"])
def test_a_column_of_fallbacks_is_subtracted(header, write):
    assert (
        estimate("passage", write(f"date,{header}\n" + days("2027-07-01", RUN, [0, 0, 1, 2, 3, 2, 1, 0, 0, 0])))[
            "estimate"
        ]
        == 91
    )


def test_a_column_a_winter(write):
    path = write("date,2016-17,2017/18\n30-Dec,1,10\n31-Dec,2,20\n1-Jan,3,30\n")
    assert [estimate("run-timing", path, "--year", year)["total"] for year in (2016, 2017)] == [6, 60]


@pytest.mark.parametrize("down", [0, 1])
def test_a_day_with_no_count_going_up_is_missed_whatever_came_down(down, write):
    path = write(both_ways("sockeye", [20] * 5 + ["ND"] + [20] * 5, [0] * 5 + [down] + [0] * 5))
    result = estimate("passage", path, "--fill", "linear")
    assert (result["days_missed"], result["estimate"]) == (1, pytest.approx(220, abs=2))


def test_an_autumn_run_keeps_its_spring_kelts_and_misses_no_winter(write):
    def spell(first, up, down):
        return days(first, ["steelhead"] * 80, [up] * 80, [down] * 80)

    path = write(
        "date,species,up,down\n" + spell("2024-04-01", 0, 2) + spell("2024-08-20", 10, 0) + spell("2025-04-01", 0, 5)
    )
    result = estimate("passage", path, "--year", 2024)
    assert (result["estimate"], result["days_missed"]) == (800, 0)
    assert [(line["rule"], line["number"]) for line in result["account"][0]["lines"]] == [
        ("counted", 800),
        ("kelts", 400),
    ]


@pytest.mark.parametrize("column", ["section", "stream"])
def test_a_surveys_total_is_not_another_reach(column, write):
    parts = ("Lower", 1), ("Upper", 2), ("Total", 3)
    rows = "".join(
        f"2027-09-{day},{name},{fish * times}\n"
        for day, fish in (("01", 0), ("11", 50), ("21", 0))
        for name, times in parts
    )
    assert estimate("surveys", write(f"date,{column},live\n" + rows), "--stream-life", 10)["estimate"] == 150
