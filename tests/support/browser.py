"""`weirlog ui` and a real browser. WEIRLOG_CHROMIUM may name one that is not on the path."""

import contextlib
import os
import shutil
import subprocess
import threading

from weirlog.web import server

from .command import WEIRLOG

CHROMIUM = os.environ.get("WEIRLOG_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@contextlib.contextmanager
def serving(folder, port=0):
    """In this process, which is quicker. Yields the address."""
    with server.listen(folder, port) as listening:
        threading.Thread(target=listening.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{listening.port}/"
        finally:
            listening.shutdown()


@contextlib.contextmanager
def running_ui(*arguments, **options):
    """The command itself. Yields the address."""
    command = [*WEIRLOG, "ui", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as ui:
        try:
            yield ui.stdout.readline().split()[3]
        finally:
            ui.kill()
