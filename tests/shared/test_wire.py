import struct
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from weirlog_wire import frames, records, sectors

FRAMES = st.tuples(st.integers(0, 255), st.integers(0, 255), st.binary(max_size=60))


def test_a_count_is_the_sixteen_bytes_that_the_docs_give():
    body = bytes.fromhex("01 00e1f505 a401 00 01 0100")
    checksum = zlib.crc32(bytes.fromhex("07000000 02010000 01") + body)
    payload = records.pack(records.COUNT, 420, 0, 1, 1)
    assert sectors.pack_record(7, 258, 1, 100_000_000, payload) == b"\x81" + body + struct.pack("<I", checksum)


def test_a_frame_is_the_bytes_that_the_docs_give():
    head = bytes.fromhex("a757 02 09 0200")
    body = head + bytes([zlib.crc32(head) & 255]) + b"hi"
    assert frames.encode(2, 9, b"hi") == body + struct.pack("<I", zlib.crc32(body))


@pytest.mark.parametrize("kind", records.LAYOUTS)
def test_each_layout_names_all_its_fields(kind):
    _, layout, names = records.LAYOUTS[kind]
    assert len(struct.unpack(layout, bytes(struct.calcsize(layout)))) == len(set(names))


@given(st.lists(st.tuples(st.binary(max_size=30), FRAMES), max_size=5), st.integers(1, 40))
def test_the_decoder_finds_every_frame_among_noise_however_it_is_cut_up(parts, step):
    stream = b"".join(noise + b"\xa7W" + frames.encode(*frame) for noise, frame in parts) + bytes(80)
    decoder = frames.Decoder(60)
    found = [frame for at in range(0, len(stream), step) for frame in decoder.feed(stream[at : at + step])]
    assert found == [frame for _, frame in parts]


@given(FRAMES, st.integers(0), st.integers(1, 255))
def test_the_decoder_takes_no_frame_with_a_spoilt_byte(frame, at, change):
    data = bytearray(frames.encode(*frame))
    data[at % len(data)] ^= change
    assert frames.Decoder().feed(bytes(data)) == []


@given(st.lists(st.tuples(st.integers(32, 4095), st.binary(min_size=1, max_size=40)), max_size=8))
def test_the_log_reader_accounts_for_every_slot_of_a_spoilt_sector_and_invents_nothing(spoils):
    written = {2 + 3 * n: (n, bytes([n]) * 38) for n in range(60)}
    sector = bytearray(b"\xff" * 4096)
    for slot, record in written.items():
        sector[slot * 16 : slot * 16 + 48] = sectors.pack_record(7, slot, 4, *record)
    for at, noise in spoils:
        sector[at : at + len(noise)] = noise[: 4096 - at]
    found = list(sectors.scan(7, 0, sector, 0, 256))
    read = {slot: sectors.unpack_record(sector, slot, size) for slot, size, kind in found if kind not in (0, 255)}
    assert sum(size for _, size, _ in found) == 254
    assert read.items() <= written.items()
    assert len(read) >= 60 - 2 * len(spoils)


def test_a_record_from_another_lap_or_log_is_not_taken():
    record = sectors.pack_record(7, 2, 1, 0, bytes(6))
    assert [sectors.valid_slots(log, seq, record, 0) for log, seq in ((7, 2), (8, 2), (7, 258))] == [1, 0, 0]
