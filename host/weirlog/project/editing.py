"""Changes settings in study.toml and keeps its comments. A file that would not load is never written."""

import hashlib
import re
import threading
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Table

from ..errors import BadInput
from . import study
from .folder import STUDY_FILE, write_whole

_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#[^\n]*)''', re.S
)
_saving = threading.Lock()


class Editor:
    def __init__(self, text: str) -> None:
        self._before, self._document = text, tomlkit.parse(text)

    def set(self, path: Sequence[str], value: object) -> None:
        """None takes the setting away, and with it any table that it leaves empty."""
        *above, key = path
        table = self._table(above)
        if value is None:
            table.pop(key, None)
            if above and not table:
                self.set(above, None)
        elif key not in table:
            _add(table, key, _as_item(value))
        else:
            _change(table, key, value)

    def set_all(self, path: Sequence[str], values: Mapping[str, object], in_order: bool = False) -> None:
        """Make a table hold just these."""
        table = self._table(path)
        for key in [key for key in table if key not in values]:
            del table[key]
        for key, value in values.items():
            self.set([*path, key], value)
        if in_order and list(table) != list(values):
            for key in values:
                item = table.item(key) if isinstance(table, Table) else table[key]  # With the comment beside it.
                del table[key]
                _add(table, key, item)

    def text(self) -> str:
        """A comment that stood beside a setting that is gone is kept at the end."""
        text = tomlkit.dumps(self._document)
        try:
            is_as_meant = tomllib.loads(text) == self._document.unwrap()
        except tomllib.TOMLDecodeError:
            is_as_meant = False
        if not is_as_meant:
            raise BadInput(f"{STUDY_FILE} is laid out in a way that this page cannot change. Edit the whole file.")
        if orphans := list((_comments(self._before) - _comments(text)).elements()):
            text = "\n".join([text.rstrip("\n"), "", *orphans, ""])
        return text

    def _table(self, path: Sequence[str]) -> Any:
        table: Any = self._document
        for key in path:
            if key not in table:
                table[key] = (
                    tomlkit.table() if isinstance(table, Table | tomlkit.TOMLDocument) else tomlkit.inline_table()
                )
            table = table[key]
        return table


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def save(folder: Path, text: str, seen: str) -> None:
    """`seen` is the `digest` of the text that the changes were made to."""
    path = folder / STUDY_FILE
    study.parse(text, Path(STUDY_FILE))
    with _saving:
        if digest(study.read(path)) != seen:
            raise BadInput(
                f"{STUDY_FILE} has been changed since this page was opened, in another tab or an editor. "
                "Nothing was saved. Open the page again, and make your change there."
            )
        newline = "\r\n" if b"\r" in path.read_bytes() else "\n"
        write_whole(path, text.replace("\n", newline).encode())


def _add(table: Any, key: str, item: object) -> None:
    """After the table's last setting. tomlkit would put it below the comments that lead into the next table."""
    below = []
    while isinstance(table, Table) and table.value.body and table.value.body[-1][0] is None:
        if not table.value.body[-1][1].as_string():
            break  # The place of a setting that was removed.
        below.append(table.value.body.pop())
    table[key] = item
    if below:
        table.value.body.extend(reversed(below))


def _change(within: Any, key: str | int, value: object) -> None:
    """As little as it can, so that the comments within a list stay there."""
    old = within[key]
    if isinstance(value, list) and isinstance(old, list) and len(value) >= len(old) > 0:
        for at, each in enumerate(value[: len(old)]):
            _change(old, at, each)
        old.extend(value[len(old) :])
    elif isinstance(value, dict) and isinstance(old, dict) and value.keys() == old.keys():
        for name, each in value.items():
            _change(old, name, each)
    elif old != value:
        within[key] = _as_item(value)


def _as_item(value: object) -> object:
    """A list of tables has one on each line, as in the file's own examples."""
    if not (isinstance(value, list) and value and isinstance(value[0], dict)):
        return value
    array = tomlkit.array()
    for row in value:
        array.append(line := tomlkit.inline_table())
        line.update(row)
    return array.multiline(True)


def _comments(text: str) -> Counter[str]:
    return Counter(comment.strip() for comment in _TEXT_OR_COMMENT.findall(text) if comment)
