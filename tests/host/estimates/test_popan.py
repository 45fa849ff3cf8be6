"""The super-population model, against histories whose expected numbers are worked out fish by fish."""

import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

from tests.benchmarks.designs.spawners import WHOLE_RUN, histories
from tests.support.command import estimate, weirlog
from weirlog import api

ENTERING = np.array([10, 30, 35, 20, 5]) * 10_000


def expected_histories(days, alive, capture, loss=0.0):
    """`alive(entered, day)` is the chance of lasting until then. The first wave enters on the first day."""
    events, tally = len(days), {}
    for wave, last in itertools.combinations_with_replacement(range(events), 2):

        def leaves_then(entered, last=last):
            return alive(entered, days[last]) - (alive(entered, days[last + 1]) if last + 1 < events else 0)

        share = leaves_then(0)
        if wave:
            share = integrate.quad(leaves_then, days[wave - 1], days[wave])[0] / (days[wave] - days[wave - 1])
        for fates in itertools.product("01x", repeat=last - wave + 1):  # Missed, released or kept.
            chances = [
                {"0": 1 - p, "1": p * (1 - loss), "x": p * loss}[each]
                for each, p in zip(fates, capture[wave:], strict=False)
            ]
            seen, kept, _ = ("0" * wave + "".join(fates)).partition("x")
            key = (seen + kept.replace("x", "1")).ljust(events, "0"), -1 if kept else 1
            tally[key] = tally.get(key, 0) + ENTERING[wave] * share * np.prod(chances)
    return pd.DataFrame([(code, sign * round(n)) for (code, sign), n in tally.items()], columns=["history", "count"])


def steady(entered, day):
    return np.exp(-0.1 * (day - entered))


WEEKLY, UNEVEN = [0, 7, 14, 21, 28], [0, 7, 10, 21, 28]


@pytest.mark.parametrize(
    ("days", "capture", "loss"),
    [
        (WEEKLY, [0.2] * 5, 0),
        (UNEVEN, [0.2] * 5, 0),
        (UNEVEN, [0.3] * 5, 0.25),
    ],
)
def test_it_finds_the_million_fish_of_an_exact_study(days, capture, loss):
    table = expected_histories(days, steady, capture, loss)
    result = api.popan(table, intervals=np.diff(days), survival="constant")
    assert result.estimate == approx(1_000_000, rel=0.002)
    assert list(result.events["capture"]) == approx(capture, rel=0.01)
    assert list(result.events["entered"]) == approx(ENTERING, rel=0.02)
    assert list(result.events["survival"][:-1]) == approx(np.exp(-0.1 * np.diff(days)), rel=0.01)


def test_capture_that_varies_is_found_but_for_the_first_events():
    result = api.popan(expected_histories(WEEKLY, steady, [0.1, 0.3, 0.15, 0.2, 0.3]), survival="constant")
    assert list(result.events["capture"][1:]) == approx([0.3, 0.15, 0.2, 0.3], rel=0.01)
    assert result.estimate == approx(1_000_000, rel=0.02)


def test_survival_that_falls_through_the_season_is_chosen_and_named():
    def alive(entered, day):
        deaths = np.cumsum([0, 0.3, 0.5, 1.0, 1.5])
        return np.exp(np.interp(entered, WEEKLY, deaths) - np.interp(day, WEEKLY, deaths))

    result = api.popan(expected_histories(WEEKLY, alive, [0.2] * 5))
    assert (result.estimate, "varying survival" in result.fitted[0]) == (approx(1_000_000, rel=0.02), True)


def test_fish_that_die_of_age_are_not_taken_to_die_between_two_events():
    table = expected_histories(WEEKLY, lambda entered, day: stats.norm.sf(day - entered, 14, 4), [0.2] * 5)
    result = api.popan(table)
    assert (result.estimate, "by age" in result.fitted[0]) == (approx(1_000_000, rel=0.02), True)
    assert api.popan(table, survival="constant").estimate > 1_200_000


def test_klawock_is_near_its_weir_count_where_jolly_seber_is_a_quarter_short(study):
    files = [study(f"klawock-2008-{name}-histories") for name in ("threemile", "inlet", "halfmile")]
    result = estimate("popan", *files)
    assert result["ci"][0] < 21_165 < result["ci"][1]
    assert result["estimate"] == approx(sum(estimate("popan", each)["estimate"] for each in files))


def test_auke_lakes_sizes_are_within_two_errors_of_fsas(field):
    sizes = [row["size"] for row in estimate("popan", field / "auke-cutthroat-histories.csv")["events"][1:-1]]
    printed = np.array([561.1, 394.2, 672.2, 301.0, 436.1, 553.7, 255.3])
    assert (np.abs(sizes - printed) < 2.5 * np.array([117.9, 44.2, 138.8, 21.8, 30.3, 84.3, 65.4])).all()


def test_every_study_with_a_recapture_has_an_answer():
    random, answered = np.random.default_rng(1), 0
    for _ in range(12):
        table = histories(random, 150, 0.15, WHOLE_RUN)
        if (table["history"].str.count("1") > 1).any():
            result = api.popan(table)
            assert table["count"].sum() <= result.ci[0] <= result.estimate <= result.ci[1] < 10_000
            answered += 1
    assert answered > 6


def test_a_stream_with_no_recaptures_takes_the_others_share_and_is_named():
    table = histories(np.random.default_rng(1), 3000, 0.2, WHOLE_RUN).assign(stream="Alder")
    birch = pd.DataFrame({"history": ["100", "010"], "count": [10, 20], "stream": "Birch"})
    alone, both = api.popan(table), api.popan(pd.concat([table, birch]))
    assert both.estimate == approx(alone.estimate * (1 + 30 / table["count"].sum()))
    assert both.warnings[-1].startswith("Birch: There are no recaptures")


def test_an_event_that_was_not_made_is_one_long_interval():
    table = expected_histories([0, 7, 21, 28, 35], steady, [0.2] * 5)
    table["history"] = table["history"].str[:2] + "0" + table["history"].str[2:]
    result = api.popan(table, survival="constant", capture="constant")
    assert (result.estimate, "event 3" in result.warnings[0]) == (approx(1_000_000, rel=0.002), True)


def test_the_intervals_come_from_a_flag_from_dated_columns_or_from_the_captures(write, project):
    table = histories(np.random.default_rng(1), 600, 0.35, (0.2, 0.4, 0.3, 0.1), life=12, gaps=(3, 11, 7))
    days = ["2027-08-01", "2027-08-04", "2027-08-15", "2027-08-22"]
    fish = table["history"].repeat(table["count"])
    wide = write(",".join(days) + "\n" + "".join(",".join(code) + "\n" for code in fish), "wide.csv")
    rows = [
        f"{day},seine,Creek,{tag + 1 if '1' not in code[:n] else ''},{tag + 1 if '1' in code[:n] else ''}"
        for tag, code in enumerate(fish)
        for n, day in enumerate(days)
        if code[n] == "1"
    ]
    weirlog("import", project, "captures", write("date,gear,place,tag applied,tag seen\n" + "\n".join(rows)))
    plain = write(table.to_csv(index=False), "plain.csv")
    said = estimate("popan", plain, "--intervals", "3,11,7")["estimate"]
    assert [estimate("popan", each)["estimate"] for each in (wide, project)] == approx([said, said])
    assert estimate("popan", plain)["estimate"] != approx(said, rel=0.002)
    weirlog("estimate", "popan", plain, "--intervals", "3,11").refused("3 intervals", "--intervals")


def test_fish_that_were_kept_are_read_from_their_fate_and_the_days_from_their_dates(write):
    table = histories(np.random.default_rng(1), 600, 0.35, (0.2, 0.4, 0.3, 0.1), life=12, loss=0.2, gaps=(3, 11, 7))
    said = api.popan(table, intervals=(3, 11, 7)).estimate
    days = ["8/1/2027", "8/4/2027", "8/15/2027", "8/22/2027"]
    fish = table.loc[table.index.repeat(table["count"].abs())].itertuples(index=False)
    wide, long = [f"{','.join(days)},Fate"], ["Tag,Occasion,Date,Fate"]
    for tag, (code, count) in enumerate(fish, 1):
        fate = "killed" if count < 0 else "released"
        wide.append(f"{','.join(code)},{fate}")
        long += [
            f"{tag},{n + 1},{days[n]},{'released' if '1' in code[n + 1 :] else fate}"
            for n in range(4)
            if code[n] == "1"
        ]
    assert [estimate("popan", write("\n".join(rows)))["estimate"] for rows in (wide, long)] == approx([said, said])


def test_streams_in_one_file_may_have_different_numbers_of_events(write):
    random = np.random.default_rng(1)
    streams = [histories(random, 600, 0.3, entering) for entering in (WHOLE_RUN, (0.3, 0.4, 0.2, 0.1))]
    path = write(
        pd.concat(each.assign(creek=name) for name, each in zip("AB", streams, strict=True)).to_csv(index=False)
    )
    assert estimate("popan", path)["estimate"] == approx(sum(api.popan(each).estimate for each in streams))


@pytest.mark.parametrize(("text", "said"), [("100,5\n010,7\n", "no recaptures"), ("10,50\n11,9\n01,40\n", "Petersen")])
def test_it_refuses(text, said, write):
    weirlog("estimate", "popan", write("history,count\n" + text)).refused(said)
