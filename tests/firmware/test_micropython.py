import subprocess
from types import SimpleNamespace

import mpy_cross
import pytest

from tests.support import in_micropython
from weirlog.link.deploy import firmware_files
from weirlog.sim.process import has_micropython
from weirlog_station import clock
from weirlog_station.switches import Switches

needs_micropython = pytest.mark.skipif(not has_micropython(), reason="there is no MicroPython for this machine")


@pytest.mark.parametrize("name", firmware_files())
def test_each_deployed_file_compiles_with_mpy_cross(name, write):
    source = write(firmware_files()[name], "source.py")
    compiler = mpy_cross.run("-march=armv6m", str(source), stderr=subprocess.PIPE)
    assert (compiler.communicate()[1], compiler.returncode) == (b"", 0)


def test_what_an_interrupt_runs_uses_only_numbers_that_a_pico_keeps_off_the_heap():
    for function in (clock.ticks_diff, Switches.edge, Switches.settle):
        used = [*function.__code__.co_consts, *map(function.__globals__.get, function.__code__.co_names)]
        assert all(abs(value) < 2**30 for value in used if isinstance(value, int))


@needs_micropython
def test_a_pins_interrupt_runs_with_the_heap_locked():
    assert in_micropython.run("interrupt.py") == [[2, 1, 50], [2, 0, 100], [2, 1, 150]]


@needs_micropython
@pytest.mark.slow
def test_the_heap_does_not_grow(tmp_path):
    """micropython#2057: out of memory after days. `make bench` goes on to a million events."""
    early, late = in_micropython.heap(tmp_path, 40_000)
    assert late <= early + 256 < 180 * 1024


def test_control_c_is_turned_off_before_the_firmware_is_even_imported():
    """A frame may hold byte 3. The emulator's test sends it all through a boot."""
    done = []

    def load(name, *_):
        done.append(name)
        return SimpleNamespace(path=[], kbd_intr=done.append, pico=SimpleNamespace(main=lambda: done.append("main")))

    exec(firmware_files()["main.py"], {"__builtins__": {"__import__": load}})
    assert done == ["sys", "micropython", -1, "weirlog_station.drivers", "main"]
