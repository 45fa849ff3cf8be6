"""Files that a page has sent, kept in a scratch folder under a token until they have been used."""

import os
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from werkzeug.datastructures import FileStorage

from .session import session


def keep(files: Iterable[FileStorage], token: str = "") -> str:
    """Return their token: a new one, or if no file was chosen the one given."""
    if not (chosen := [file for file in files if file.filename]):
        return token
    token = os.urandom(8).hex()
    for at, file in enumerate(chosen):
        (folder := session().scratch / token / f"{at:04}").mkdir(parents=True)
        file.save(folder / _safe(file.filename or ""))
    return token


def kept(token: str) -> list[Path]:
    return sorted(session().scratch.glob(f"{token}/*/*")) if re.fullmatch("[0-9a-f]{16}", token) else []


def discard(token: str) -> None:
    if kept(token):
        shutil.rmtree(session().scratch / token)


def _safe(name: str) -> str:
    """Only its last part, and nothing that Windows would refuse."""
    return re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")[-80:] or "file"
