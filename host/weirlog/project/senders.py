"""Which weir a text message or a file is from, and how recent it is."""

import hashlib
import re
import sqlite3
import struct
import zlib
from typing import NamedTuple

from .. import words
from .folder import Project
from .study import Study

_LONGEST_NAME = 24


class Sender(NamedTuple):
    weir: str  # In ASCII, and perhaps cut short.
    code: str  # Four digits

    def is_same(self, other: "Sender") -> bool:
        shorter, longer = sorted((words.letters(self.weir), words.letters(other.weir)), key=len)
        return self.code == other.code and longer.startswith(shorter)

    def is_named_as(self, other: "Sender") -> bool:
        return words.letters(self.weir) == words.letters(other.weir)

    def __str__(self) -> str:
        return f'"{self.weir}" (ref {self.code})'


class Edition(NamedTuple):
    """How far a project had got when it sent something."""

    serial: int  # Its changes so far. Of two sendings, the later has the larger.
    mark: str  # The last one's digits, which tell this copy of the project from another that has gone its own way.

    @classmethod
    def of(cls, history: str) -> "Edition":
        return cls(len(history) // 2, history[-2:] or "00")

    def is_passed_by(self, history: str) -> bool:
        return len(history) > 2 * self.serial and Edition.of(history[: 2 * self.serial]) == self


def of_study(study: Study) -> Sender:
    """The code is from the name as well as the id, since a new weir's project may begin as a copy of another's."""
    digest = hashlib.sha256(f"{study.id:08x} {words.letters(study.site)}".encode()).digest()
    name = re.sub(r"(?i)(weir ?)+(?=log)", "", words.in_ascii(study.site))  # That would begin another message.
    name = words.cut(name, _LONGEST_NAME) or "weir"
    return Sender(name, f"{int.from_bytes(digest[:4]) % 10_000:04}")


def known(project: Project) -> list[Sender]:
    """The project's own, and any that it has been told to take."""
    taken = project.db.execute("SELECT weir, code FROM messages UNION SELECT weir, code FROM arrivals")
    return [of_study(project.study), *(Sender(*row) for row in taken)]


def changes(db: sqlite3.Connection) -> list[float]:
    """The time of each sync, import and correction, in order. None is ever removed."""
    query = "SELECT at FROM syncs UNION ALL SELECT at FROM imports UNION ALL SELECT at FROM corrections ORDER BY at"
    return [at for (at,) in db.execute(query)]


def history(db: sqlite3.Connection) -> str:
    """Two digits for each change."""
    return "".join(f"{zlib.crc32(struct.pack('<d', at)) % 100:02}" for at in changes(db))
