"""What a crew sees and does, through the station's own inputs."""

import pytest

from tests.support.rig import COHO, DAY, HOUR, JACK, SOCKEYE, Rig, at, counted, problems
from weirlog.sim.virtual.crew import Refused
from weirlog_station import runner, selftest
from weirlog_station.switches import LOWER_BEAM, RAIN, UNDO, UPPER_BEAM

MARKING = """asks = ["length", "tag"]
[marking]
rate = 0.1
radio_every = 3
strata = [
    { mark = "right ventral", from = 2027-06-16, to = 2027-07-01 },
    { mark = "dorsal", from = 2027-07-02, to = 2027-08-15 },
]
"""


@pytest.fixture
def fitted(tmp_path):
    return lambda *parts: Rig(tmp_path / "p", f"parts = {['display', 'keypad', 'clock', *parts]}")


def edges(rig, *changes):
    """(channel, active, milliseconds to the next), with the main loop held up throughout."""
    for channel, active, then in changes:
        rig.board.on_edge(channel, active, rig.board.ticks())
        rig.board.milliseconds += then


def test_totals_survive_a_reboot_and_today_starts_again_at_local_midnight(rig):
    rig.press(SOCKEYE, 700)
    rig.until(at("2027-07-01 23:59"))
    rig.press(COHO, 2)
    rig.until(at("2027-07-02 00:01"))
    rig.press(SOCKEYE, 3)
    rig.reboot()
    assert [line.split() for line in rig.lines[:2]] == [["sockeye", "3", "703"], ["coho", "0", "2"]]
    assert rig.lines[3] == "2027-07-02 00:01"


def test_undo_takes_back_entries_in_turn_even_after_a_reboot(rig):
    rig.press(SOCKEYE, 2)
    rig.press(COHO)
    rig.press(UNDO)
    rig.reboot()
    rig.press(UNDO)
    assert rig.lines[0].split() == ["sockeye", "1", "1"]
    assert rig.synced("counts", "species") == [("sockeye",)]


def test_undo_with_nothing_to_undo_says_so(rig):
    with pytest.raises(Refused, match="NOTHING TO UNDO"):
        rig.press(UNDO)


def test_numbers_are_added_subtracted_and_sent_back_down(rig):
    rig.keys("B21250#B2210#B235#")
    assert rig.lines[1].split() == ["coho", "235", "235"]
    assert rig.synced("counts", "direction", "number") == [("up", 250), ("up", -10), ("down", 5)]
    assert counted(rig.project) == {("2027-07-01", "coho"): 235}


def test_a_bouncing_contact_counts_once_and_a_glitch_never(rig):
    edges(rig, *[(SOCKEYE, n % 2, 1) for n in range(1, 7)], (SOCKEYE, 1, 40), (SOCKEYE, 0, 2), (SOCKEYE, 1, 2))
    edges(rig, (SOCKEYE, 0, 50), (COHO, 1, 3), (COHO, 0, 50))
    rig.wait(0)
    assert rig.synced("counts", "species") == [("sockeye",)]


def test_ten_presses_a_second_on_three_buttons_outlast_slow_erases(rig):
    burst = [(button, level, 17) for _ in range(4) for level in (1, 0) for button in (SOCKEYE, COHO, JACK)]
    erase, bursts = rig.flash.erase, []
    rig.flash.erase = lambda sector: (erase(sector), bursts.append(edges(rig, *burst)))  # 400 ms each.
    for _ in range(100):
        edges(rig, *burst)
        rig.wait(0)
    assert len(bursts) >= 4
    assert len(rig.synced("counts")) == 12 * (100 + len(bursts))


def test_presses_beyond_the_queue_are_announced_and_logged(rig):
    edges(rig, *[(SOCKEYE, level, 50) for _ in range(200) for level in (1, 0)])
    with pytest.raises(Refused, match="PRESSES WERE MISSED"):
        rig.wait(0)
    rig.sync()
    assert "could not keep some inputs" in problems(rig.project)


def test_counting_goes_on_when_nobody_reads_the_port(rig):
    """micropython#9634: the board froze once the terminal closed."""
    write, rig.board.pipe.write = rig.board.pipe.write, lambda data: 0
    with pytest.raises(Exception, match="No station answers"):
        rig.sync()
    rig.press(SOCKEYE, 20)
    rig.board.pipe.write = write
    assert len(rig.synced("counts")) == 20


def test_beams_count_fish_with_their_direction_apart_from_hand_counts(fitted):
    rig = fitted("beams")
    for direction in (1, 1, 1, -1):
        rig.swim(direction)
    rig.press(SOCKEYE, 3)
    rig.sync()
    assert counted(rig.project) == {("2027-07-01", "beam"): 2, ("2027-07-01", "sockeye"): 3}


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param([(UPPER_BEAM, 1, 30), (UPPER_BEAM, 0, 90), (LOWER_BEAM, 1, 30), (LOWER_BEAM, 0, 90)], id="leaf"),
        pytest.param([(LOWER_BEAM, 1, 90), (UPPER_BEAM, 1, 90), (UPPER_BEAM, 0, 90), (LOWER_BEAM, 0, 90)], id="turns"),
        pytest.param([(UPPER_BEAM, 1, 90), (LOWER_BEAM, 1, 99000), (UPPER_BEAM, 0, 90), (LOWER_BEAM, 0, 90)], id="log"),
    ],
)
def test_beams_ignore(changes, fitted):
    rig = fitted("beams")
    edges(rig, *changes)
    rig.swim(1)
    assert rig.synced("counts", "direction") == [("up",)]


def test_a_blocked_beam_is_shown(fitted):
    rig = fitted("beams")
    edges(rig, (LOWER_BEAM, 1, 0))
    assert "BEAMS FAULT" in rig.shown(45)


def test_a_capture_defaults_to_the_last_fish_and_length_decides_jack_or_adult(rig):
    rig.keys("A2610#2#")
    rig.keys("A#399A")
    rig.keys("A1#25#A")
    assert rig.synced("captures", "species", "stage", "length", "sex", "number") == [
        ("coho", "adult", 610, "female", 1),
        ("coho", "jack", 399, "female", 1),
        ("sockeye", "adult", None, "unknown", 25),
    ]


def test_an_impossible_length_is_asked_again_and_a_form_can_be_stepped_back_or_left(rig):
    rig.keys("A15650A")
    assert rig.lines[0].startswith("5650 mm?")
    rig.keys("1565#1*2A")
    rig.keys("A1500#D")
    assert rig.synced("captures", "length", "sex") == [(565, "female")]


def test_the_station_knows_the_clip_the_next_tag_and_which_fish_gets_a_radio(tmp_path):
    rig = Rig(tmp_path / "p", MARKING)
    rig.fill("A", {"Length": "560#", "Tag": "4001#"})
    rig.until(at("2027-07-02 09:00"))
    rig.keys("A#570A")
    rig.keys("A#580A")
    assert "RADIO-TAG THIS ONE" in rig.lines
    rig.keys("150412#14#")
    assert rig.synced("captures", "applied", "tag_applied", "frequency", "code") == [
        ("right ventral", "4001", None, None),
        ("dorsal", "4002", None, None),
        ("dorsal", "4003", 150412, 14),
    ]
    rig.reboot()
    rig.keys("A#590###4002#")
    assert rig.lines[0].startswith("Tag used?")


def test_mark_this_one_holds_the_marking_rate(tmp_path):
    rig, asked = Rig(tmp_path / "p", MARKING.replace("radio_every = 3", "")), []
    for fish in range(1, 36):
        rig.press(SOCKEYE)
        if "MARK THIS ONE" in rig.lines:
            asked.append(fish)
            rig.keys("A#560A")
    assert asked == [10, 20, 30]


def test_effort_losses_and_the_gauge(rig):
    rig.keys("C123C1#3C14#C15#")
    rig.keys("C2213#C3415#")
    assert rig.synced("effort", "gear", "action") == [
        ("fyke net", "opened"),
        ("fyke net", "checked"),
        ("weir", "out"),
        ("weir", "back"),
    ]
    assert rig.synced("captures", "fate", "number") == [("egg take", 3)]
    assert rig.synced("readings", "quantity", "value") == [("water level", 0.415)]


def test_a_checked_weir_is_a_zero_and_a_day_nobody_came_is_missing(rig):
    """DFO-NOAA-Pacific/surveyjoin#60: days nobody sampled became zeros."""
    rig.press(SOCKEYE)
    rig.wait(1000 * DAY)
    rig.keys("C1##")
    rig.wait(2000 * DAY)
    rig.press(SOCKEYE)
    rig.sync()
    assert counted(rig.project) == {(f"2027-07-0{day}", "sockeye"): fish for day, fish in ((1, 1), (2, 0), (4, 1))}
    assert "missing and not zero: 2027-07-03" in problems(rig.project)


@pytest.mark.parametrize(
    ("line", "strengths", "expected"),
    [
        ("27,182,8,0,2,412,{},14,2,1,0,0,", (120, 141, 133), (150412, 14, 141, 2, 1, 6)),
        ("2027-07-01 08:00:01 3 1 149.38 LOTEK 27 {}", (-99, -80, -101), (149380, 27, -80, 1, 0, 3)),
        ("2027-07-01 08:00:01 3 1 149.380 27 {}", (-99, -80, -101), (149380, 27, -80, 1, 0, 3)),
        ("TAG: 01 0A 07/01/2027 08:00:0{}.120 3DD.003BF6BDA0", (1, 2, 3), (0, 0x3DD003BF6BDA0, 0, 10, 0, 3)),
        ("TAG: 01 07/01/2027 08:00:0{}.120 989.001006026144", (1, 2, 3), (0, 0x3DD003BF6BDA0, 0, 0, 0, 3)),
    ],
)
def test_a_receivers_repeats_are_folded_and_its_garbage_counted(line, strengths, expected, fitted):
    rig = fitted("receiver")
    for strength in strengths:
        rig.hear(line.format(strength))
        rig.hear("\xff\x00" + "x" * 300)
        rig.hear("MSG: 01 07/01/2027 08:00:00.000 Tuning")
    rig.wait(1000 * HOUR)
    assert rig.synced("detections", "frequency", "code", "signal", "antenna", "mortality", "hits") == [expected]
    assert ("garbled lines", 3) in rig.synced("events", "problem", "number")


R4500S = "Yr,Day,Hr,Mn,Ant,Fr,Sig,NumPls,PR,NumMatch"
OLDER = (
    "YY-Year,DDD-Day,HH-Hour,MM-Minute,A-Antenna,(FF)FFFF-Frequency,nn-Tag number,TTT-Signal Strength,"
    "ddd-Duplicate Count,t-Data Type,mmmm-Data Value(ms),MMM-Mortality Count"
)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["130,14,40,1,NA,NA"], [(14, 130, 0, 40)]),
        (["130,14,40,38,NA,NA"], [(14, 130, 1, 40)]),
        (["66,12,39,0,0,0,", "66,12,1,1,0,0,"], [(12, 66, 0, 40)]),
        (["130,17,40,16"], [(0, 130, 0, 17)]),
        ([R4500S, "130,17,40,18"], [(0, 130, 0, 17)]),
        (["14,120,20,0,0,19"], [(14, 120, 1, 20)]),
        ([OLDER, "75,120,20,0,0,0"], [(75, 120, 0, 20)]),
        (["14,120,20,0,0,0", "75,90,20,0,0,0"], [(14, 120, 0, 20), (75, 90, 0, 20)]),
        (["Yr,Day,Hr,Mn,Ant,Fr,Code,Sig,", "75,120,"], [(75, 120, 0, 1)]),
        ([R4500S, "85,46,20,0,NA,NA"], [(46, 85, 0, 20)]),
        (["14,120,2,0", "130,14", "130,14,2,0,0,0,1,2"], []),
    ],
)
def test_an_atss_row_is_read_by_its_header_or_else_by_its_shape(lines, expected, fitted):
    rig = fitted("receiver")
    for line in lines:
        rig.hear(line if line[0] == "Y" else f"25,220,10,5,1,150412,{line}")
    rig.wait(1000 * HOUR)
    assert sorted(rig.synced("detections", "code", "signal", "mortality", "hits")) == expected
    garbled = [number for problem, number in rig.synced("events", "problem", "number") if problem == "garbled lines"]
    assert garbled == ([] if expected else [3])


def test_a_header_that_noise_has_spoilt_is_not_believed(fitted):
    rig = fitted("receiver")
    rig.hear("Yr,Day,Hr,Mn,Ant,Fr,Sig,C#de,NumDet,NumMort,DataInd,Data")
    rig.hear("25,220,10,5,1,150412,130,14,40,0,NA,NA")
    rig.wait(1000 * HOUR)
    assert rig.synced("detections", "code") == [(14,)]


def test_receiver_lines_that_arrive_during_flash_writes_are_kept(fitted):
    """micropython#17236. The UART's buffer stands in for `heard`; the log's chip never masks interrupts."""
    rig, lines = fitted("receiver"), [b"27,182,8,0,1,412,120,14,1,0,0,0,\r\n"] * 40
    stream = bytearray(b"".join(lines))

    def arrive(_):
        rig.board.heard += bytes(stream[:13])
        del stream[:13]

    rig.flash.before_change = arrive
    rig.press(SOCKEYE, 60)
    rig.wait(61_000)
    assert rig.synced("detections", "hits") == [(40,)]


def test_readings_are_hourly_and_a_low_battery_is_shown(fitted):
    rig = fitted("battery", "rain")
    rig.press(RAIN, 7)
    rig.board.millivolts = 11500
    rig.wait(1000 * HOUR)
    assert rig.synced("readings", "quantity", "value") == [("battery", 12.6), ("battery", 11.5), ("rain", 1.4)]
    assert "BATTERY LOW" in rig.shown()
    assert "battery low" in problems(rig.project)


def test_a_failing_part_is_shown_and_logged_and_counting_goes_on(fitted):
    rig = fitted("thermometer")
    assert "THERMOMETER FAULT" in rig.shown()

    def unplugged(*_):
        raise OSError(5)

    rig.board.show = rig.board.key = unplugged
    rig.press(SOCKEYE, 5)
    failing = {part for part, problem in rig.synced("events", "part", "problem") if problem == "not working"}
    assert failing == {"thermometer", "display", "keypad"}
    assert len(rig.synced("counts")) == 5


def test_the_self_test_names_each_part_and_input_and_writes_nothing(rig, capsys):
    before, waiting = bytes(rig.flash.memory), [(COHO, 0, 50), (COHO, 1, 50)]

    def rest(busy):
        edges(rig, waiting.pop() if waiting else (RAIN, 0, 50))

    selftest.run(rig.board, ["flash", "battery", "thermometer"], rest, 1)
    said = capsys.readouterr().out
    assert all(line in said for line in ("ok    flash: 64 KiB", "12600 mV", "FAIL  thermometer", "ok    button 2"))
    assert rig.flash.memory == before


def test_an_exception_is_logged_with_the_presses_still_queued(rig):
    def bug(busy):
        edges(rig, (COHO, 1, 50), (COHO, 0, 50))
        raise ZeroDivisionError("a bug")

    assert runner.run(rig.station, bug, repr) is False
    rig.reboot()
    assert rig.synced("counts", "species") == [("coho",)]
    assert "restarted after an error: 2027-07-01 (ZeroDivisionError('a bug'))" in problems(rig.project)
