"""The form of a message. The counts are synthetic."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from weirlog.errors import BadInput
from weirlog.post import text
from weirlog.project.messages import Message, Tally
from weirlog.project.senders import Edition, Sender

TALLIES = (Tally("sockeye", "adult", 120, 3588), Tally("sockeye", "jack", None, 41), Tally("coho", "adult", -2, 12))
MESSAGE = Message(Sender("Hugh Smith Lake", "4821"), Edition(37, "52"), "2027-07-04", TALLIES)
SPECIES = [
    "chinook",
    "sockeye",
    "coho",
    "pink",
    "chum",
    "steelhead",
    "dolly varden",
    "cutthroat trout",
    "öring",
    "горбуша",
]


def by_the_manual(weir, *fields):
    """The check as docs/log-and-protocol.md gives it."""
    joined = "|".join([weir.replace(" ", ""), *fields]).lower()
    return sum(code * 131**place for place, code in enumerate(reversed([1, *joined.encode()]))) % 9973


def test_it_reads_as_a_person_would_say_it():
    fields = "sockeye", "120", "3588", "sockeye jack", "uncounted", "41", "coho", "-2", "12"
    check = by_the_manual("Hugh Smith Lake", "2027-07-04", *fields, "", "", "4821-37-52")
    assert text.write(MESSAGE, []) == (
        "Weirlog Hugh Smith Lake 2027-07-04: sockeye 120 total 3588, sockeye jack uncounted total 41, "
        f"coho -2 total 12. Ref 4821-37-52 check {check:04}"
    )


def understood(written):
    try:
        found = [text.read(each) for each in text.find(written)]
    except BadInput:
        return []
    return [replace(each, sender=MESSAGE.sender) if each.sender.is_same(MESSAGE.sender) else each for each in found]


def test_no_one_slip_gives_other_figures():
    written, slips = text.write(MESSAGE, []), set()
    for at, character in enumerate(written):
        before, after = written[:at], written[at + 1 :]
        slips |= {before + other + after for other in ("", character * 2, *"0123456789-o ")}
        slips |= {before + after[:1] + character + after[1:], before}
    assert len(slips) > 1800
    assert [slip for slip in slips if understood(slip) not in ([], [MESSAGE])] == []
    digits = [at for at, character in enumerate(written) if character.isdigit()]
    wrong = [
        written[:at] + other + written[at + 1 :] for at in digits for other in "0123456789" if other != written[at]
    ]
    assert not any(map(understood, wrong))


@pytest.mark.parametrize(
    "retyped",
    [
        str.upper,
        lambda written: f"Here is the weirlog message for 2027-07-03, please check 2 things.\n{written}",
        lambda written: written.replace("-52", "-52<tel:4821-37-52>").replace("Weirlog", "Weir log"),
        lambda written: f"(1/2) {written[:58]}\n(2/2) {written[58:-2]} {written[-2:]}",
        lambda written: f"Again:\n{written}\n> {written.replace('120', '210')}",
        lambda written: written.replace(",", "").replace(":", "").replace(".", ""),
        lambda written: written.replace("3588", "3,588").replace(" total ", "/"),
        lambda written: "> > " + written.replace(" ", "\r\n> > "),
        lambda written: written.replace("-", "\u2011").replace(" ", "\xa0"),
        lambda written: (
            f"Subject: weirlog: {written[:50]}...\n\nYour ref 2027-07-04,\n{written} inreachlink.example/x Lat 55"
        ),
    ],
)
def test_how_it_is_typed_or_wrapped_does_not_matter(retyped):
    assert understood(retyped(text.write(MESSAGE, []))) == [MESSAGE]


def test_a_message_that_is_cut_short_is_not_passed_over_for_a_whole_one():
    other = text.write(Message(MESSAGE.sender, MESSAGE.edition, "2027-07-05", TALLIES), [])
    for damaged in (other[:-12], other[10:]):
        with pytest.raises(BadInput, match="damaged"):
            text.find(f"{damaged}\n{text.write(MESSAGE, [])}")


@given(
    st.dictionaries(
        st.tuples(st.sampled_from(SPECIES), st.sampled_from(["adult", "jack", "smolt"])),
        st.tuples(st.none() | st.integers(-99, 999_999), st.integers(-99, 99_999_999)),
        min_size=1,
        max_size=12,
    ),
    st.sampled_from(["weir", "Weir 2", "2027 Upper Hugh Smith La"]),
    st.sampled_from([1.0, 0.5]),
)
def test_any_day_fits_and_what_is_left_out_is_counted(figures, weir, coverage):
    tallies = tuple(Tally(*series, *fish) for series, fish in figures.items())
    written = text.write(Message(Sender(weir, "0042"), Edition(12345, "07"), "2027-07-04", tallies, coverage), SPECIES)
    assert len(written) <= 160 and written.isascii()
    (found,) = text.find(written)
    back = text.read(found, SPECIES)
    assert back.sender.is_same(Sender(weir, "0042")) and back.coverage == coverage
    assert set(back.tallies) <= set(tallies)
    assert back.more == sum(bool(tally.day) for tally in set(tallies) - set(back.tallies))


def test_a_large_rivers_six_buttons_all_fit():
    tallies = tuple(Tally(name, "adult", 12345, 1234567) for name in SPECIES[:5])
    tallies += (Tally("chinook", "jack", 12, 345),)
    sent = Message(Sender("Kvichak River Tower Left", "4821"), Edition(370, "52"), "2027-07-04", tallies)
    assert text.read(text.write(sent, SPECIES)).tallies == tallies
