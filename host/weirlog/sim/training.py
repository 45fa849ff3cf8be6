"""Lets a person work the simulated station from the keyboard."""

import contextlib
import os
import queue
import sys
import threading
from collections.abc import Callable, Iterator

from weirlog_station import switches
from weirlog_station.entries import ATTENTION_MS, REFUSED_MS, STORED_MS

from ..project.study import Station
from ..words import series_name
from .process import Action, Shown

_BUTTON_KEYS = "qwerty"
_OTHERS: dict[str, Action] = {
    "u": ["press", switches.UNDO],
    ">": ["swim", 1],
    "<": ["swim", -1],
    "x": ["reboot"],
    **{key: ["keys", "#"] for key in "\r\n"},
    **{key: ["keys", "*"] for key in "\b\x7f"},
}
_BEEPS = {STORED_MS: "beep: stored", ATTENTION_MS: "longer beep: look", REFUSED_MS: "LONG BEEP: not stored"}


def legend(station: Station) -> str:
    buttons = [f"{key} {series_name(*button)}" for key, button in zip(_BUTTON_KEYS, station.buttons, strict=False)]
    return (
        f"Buttons: {', '.join(buttons)}, u undo\n"
        "Keypad:  0-9, a b c d, Enter for #, Backspace for *\n"
        "Also:    > and < send a fish through the beams, x cuts the power, Ctrl-C stops"
    )


def action(key: str) -> list[Action]:
    key = key.lower()
    if key in _BUTTON_KEYS:
        return [["press", _BUTTON_KEYS.index(key)]]
    if key in "0123456789abcd*#":
        return [["keys", key.upper()]]
    return [_OTHERS[key]] if key in _OTHERS else []


def picture(shown: Shown) -> str:
    edge = "+" + "-" * 20 + "+"
    return "\n".join([edge, *(f"|{line:<20}|" for line in shown.lines), edge, _BEEPS.get(shown.beep, "")])


@contextlib.contextmanager
def keyboard() -> Iterator[Callable[[], list[Action]]]:
    """Yields a function that gives the action of the next key typed, without waiting."""
    typed: queue.SimpleQueue[str] = queue.SimpleQueue()
    with _single_keys() as read:

        def listen() -> None:
            while key := read():
                typed.put(key)

        def next_action() -> list[Action]:
            key = "" if typed.empty() else typed.get()
            if key == "\x03":
                raise KeyboardInterrupt  # Windows hands Ctrl-C over as a key.
            return action(key) if key else []

        threading.Thread(target=listen, daemon=True).start()
        yield next_action


@contextlib.contextmanager
def _single_keys() -> Iterator[Callable[[], str]]:
    def read() -> str:
        return os.read(sys.stdin.fileno(), 1).decode("latin-1")

    if not sys.stdin.isatty():
        yield read
    elif sys.platform == "win32":
        import msvcrt

        yield msvcrt.getwch
    else:
        import termios
        import tty

        before = termios.tcgetattr(sys.stdin)
        tty.setcbreak(sys.stdin)
        try:
            yield read
        finally:
            termios.tcsetattr(sys.stdin, termios.TCSADRAIN, before)
