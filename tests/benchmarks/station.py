"""The station's flash, heap and link."""

import contextlib
import os
import queue
import random
import select
import struct
import subprocess
import sys
import threading
import time
import tty

from tests.support import in_micropython
from tests.support.nor import Nor
from tests.support.rig import JACK, SOCKEYE, Rig, entries, new_project, station_settings
from weirlog.sim.cable import Pty
from weirlog.sim.process import has_micropython, micropython
from weirlog_station.log import Log
from weirlog_wire import frames, records, sectors

from .measure import Figure, Skipped, cost, weirlog

_ERASE_MS, _PAGE_MS, _BYTE_MS = 45, 0.4, 0.001  # A W25Q128's typical times, on an 8 MHz bus.
_BYTES_A_SECOND = 11520
_SEASON = 10_000


def _need_micropython():
    if not has_micropython():
        raise Skipped("MicroPython")


def flash(folder):
    _need_micropython()
    ours, theirs = in_micropython.run("wear.py", str(folder / "wear"), station_settings(), 5000)
    yield Figure("Flash erases a count", ours[0], theirs[0], "littlefs", "erases", 1 / 200)
    times = [erases * _ERASE_MS + pages * _PAGE_MS + moved * _BYTE_MS for erases, pages, moved in (ours, theirs)]
    yield Figure("Flash time a count, by the data sheet", *times, "littlefs", "ms", 1 / 20)


def heap(folder):
    _need_micropython()
    early, late = in_micropython.heap(folder, 1_000_000)
    yield Figure("Heap after a million events", late, early, "after three thousand", "B", 1)


def boot(folder):
    log = Log(chip := Nor(4096), 7)
    while log.free_slots() > 300:
        log.append(records.COUNT, 1814457600, records.pack(records.COUNT, 420, 0, 1, 1))
    rig = Rig(folder / "boot", flashes=[chip])
    rig.press(SOCKEYE, 250)
    chip.bytes_read = 0
    rig.reboot()
    yield Figure("Flash read at boot, chip full", chip.bytes_read, len(chip.memory), "the chip", "B", 0.01)


def link(folder):
    rig = Rig(folder / "link", sectors=64, start=time.strftime("%Y-%m-%d %H:%M", time.gmtime(time.time() - 86400)))
    chance = random.Random(1)
    for _ in range(_SEASON):  # Klawock's share of jacks, in no order.
        rig.press(JACK if chance.random() < 0.15 else SOCKEYE, gap=chance.randrange(100, 9000))
    rig.reboot(round(time.time()))
    client, in_records = rig.cable.client(), 0
    (log, end), seq = client.hello()["logs"][0], 0
    while seq < end:
        body = client.ask(frames.READ, struct.pack(frames.READ_REQUEST, log, seq, 4096))[8:]
        items = list(frames.items(body, seq))
        in_records += len(body) - 2 * sum(item[2] == sectors.UNUSED for item in items)
        seq = items[-1][0] + items[-1][1]
    rig.cable.carried = 0
    rig.sync(new_project(folder / "link-copy"))
    yield Figure("Bytes on the wire in a sync", rig.cable.carried, in_records, "those of its records", "B", 1 / 0.9)

    def from_station():
        if not rig.cable.in_waiting:
            with contextlib.suppress(queue.Empty):
                rig.cable.write(requests.get(timeout=0.05))
        return rig.cable.read(64)

    requests = queue.SimpleQueue()
    with _throttled(from_station, requests.put) as port:
        ours = weirlog("sync", rig.project, "--port", port, tries=1)[0]
    assert len(entries(rig.project, "counts")) == _SEASON
    _need_micropython()
    stamp = time.strftime("%Y-%m-%d %H:%M:%S")
    (table := folder / "log.csv").write_text("".join(f"{n},{stamp},count,sockeye,adult,up,1\n" for n in range(_SEASON)))
    command, environment = micropython("-i")
    ours_end, theirs_end = os.openpty()
    tty.setraw(theirs_end)
    with subprocess.Popen(command, env=environment, stdin=theirs_end, stdout=theirs_end, cwd=folder) as board:

        def from_board():
            return os.read(ours_end, 64) if select.select([ours_end], [], [], 0.05)[0] else b""

        try:
            time.sleep(1)
            with _throttled(from_board, lambda data: os.write(ours_end, data)) as port:
                mpremote = [sys.executable, "-m", "mpremote", "connect", port, "resume"]
                theirs = cost(*mpremote, "cp", f":{table.name}", folder / "got.csv", tries=1)[0]
        finally:
            board.kill()
    assert (folder / "got.csv").read_bytes() == table.read_bytes()
    yield Figure(f"Sync of {_SEASON:,} counts at 115,200 baud", ours, theirs, "`mpremote cp` of a CSV", "s", 1 / 5)


@contextlib.contextmanager
def _throttled(read, write):
    """Yields a port whose bytes take as long as at 115,200 baud, each way."""
    stop, pty = threading.Event(), Pty()

    def carry(source, sink):
        due = 0
        while not stop.is_set():
            if data := source():
                due = max(due, time.perf_counter() - 0.003) + len(data) / _BYTES_A_SECOND  # Makes up for oversleeping.
                time.sleep(max(due - time.perf_counter(), 0))
                sink(data)

    threads = [threading.Thread(target=carry, args=ends) for ends in ((read, pty.write), (pty.read, write))]
    for thread in threads:
        thread.start()
    try:
        yield pty.port
    finally:
        stop.set()
        for thread in threads:
            thread.join()
        pty.close()
