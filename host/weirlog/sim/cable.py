"""The simulated station's serial port: a pty, or a loopback socket where there are none."""

import contextlib
import os
import select
import socket
import sys
import time
from collections.abc import Callable, Iterator
from typing import Protocol

from .process import Action, Firmware, Shown

_POLL_SECONDS = 0.05


class Cable(Protocol):
    port: str

    def read(self) -> bytes:
        """What has arrived, after a short wait at most."""

    def write(self, data: bytes) -> None:
        """Send what fits. What nobody reads is lost, as on USB."""

    def close(self) -> None: ...


class Pty:
    def __init__(self) -> None:
        assert sys.platform != "win32"
        import tty

        self._ours, self._theirs = os.openpty()  # Theirs stays open, or our end would hang up.
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.port = os.ttyname(self._theirs)

    def read(self) -> bytes:
        return os.read(self._ours, 512) if select.select([self._ours], [], [], _POLL_SECONDS)[0] else b""

    def write(self, data: bytes) -> None:
        while data and select.select([], [self._ours], [], _POLL_SECONDS)[1]:
            with contextlib.suppress(BlockingIOError):
                data = data[os.write(self._ours, data) :]

    def close(self) -> None:
        os.close(self._ours)
        os.close(self._theirs)


class Loopback:
    """One laptop at a time; a second waits its turn."""

    def __init__(self) -> None:
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._laptop: socket.socket | None = None
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def read(self) -> bytes:
        if not select.select([self._laptop or self._listener], [], [], _POLL_SECONDS)[0]:
            return b""
        if not self._laptop:
            self._laptop = self._listener.accept()[0]
            self._laptop.settimeout(_POLL_SECONDS)
            self._laptop.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return b""
        with contextlib.suppress(OSError):
            if data := self._laptop.recv(512):
                return data
        self._laptop.close()
        self._laptop = None
        return b""

    def write(self, data: bytes) -> None:
        if self._laptop and data:
            with contextlib.suppress(OSError):
                self._laptop.sendall(data)

    def close(self) -> None:
        self._listener.close()
        if self._laptop:
            self._laptop.close()


def plug_in() -> "contextlib.closing[Cable]":
    like_windows = sys.platform == "win32" or "WEIRLOG_NO_MICROPYTHON" in os.environ
    return contextlib.closing(Loopback() if like_windows else Pty())


def serve(firmware: Firmware, cable: Cable, by_hand: Callable[[], list[Action]] = list) -> Iterator[Shown]:
    """Run the station in real time, for as long as the caller keeps taking what it shows."""
    while True:
        data = cable.read()
        shown = firmware.perform([["until", round(time.time())], ["serial", data.hex()], *by_hand()])
        cable.write(shown.sent)
        yield shown
