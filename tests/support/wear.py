"""Run under MicroPython: the flash work of confirming counts, by our log and by a littlefs file."""

import json
import sys

import vfs

from weirlog.sim.virtual.board import FileFlash, VirtualBoard
from weirlog.sim.virtual.crew import Crew

path, settings, counts = json.loads(sys.stdin.readline())


class Counting(FileFlash):
    erases = pages = moved = 0

    def erase(self, sector):
        self.erases += 1
        super().erase(sector)

    def program(self, address, data):
        self.pages += (address + len(data) - 1) // 256 - address // 256 + 1
        super().program(address, data)  # Its own read counts the bytes.

    def read(self, address, into):
        self.moved += len(into)
        super().read(address, into)

    def work(self):
        return [self.erases / counts, self.pages / counts, self.moved / counts]

    def readblocks(self, block, into, offset=0):
        self.read(block * 4096 + offset, into)

    def writeblocks(self, block, data, offset=0):
        self.program(block * 4096 + offset, data)

    def ioctl(self, command, block):
        if command == 6:
            self.erase(block)
        return {4: self.sectors, 5: 4096}.get(command, 0)


ours = Counting(path + "-ours", 352)
Crew(VirtualBoard([ours], 1814457600, len), settings).press(0, counts)

theirs = Counting(path + "-littlefs", 352)
vfs.VfsLfs2.mkfs(theirs, progsize=256)  # As a Pico's _boot.py does.
with vfs.VfsLfs2(theirs, progsize=256).open("log", "ab") as file:
    for _ in range(counts):
        file.write(bytes(20))
        file.flush()
print(json.dumps([ours.work(), theirs.work()]))
