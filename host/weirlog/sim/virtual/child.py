"""The firmware's process. Until its input closes, it takes a line of JSON actions and answers with
what the station sent, as lines of ">" and hexadecimal, then a line of JSON."""

import json
import sys

from .board import FileFlash, VirtualBoard
from .crew import Crew


def main() -> None:
    flash, time, settings = json.loads(sys.stdin.readline())
    crew = Crew(VirtualBoard([FileFlash(flash)], time, lambda data: print(">" + data.hex())), settings)
    while line := sys.stdin.readline():
        print(json.dumps(crew.perform(json.loads(line))))
        sys.stdout.flush()
