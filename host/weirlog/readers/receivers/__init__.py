"""Reads detections: a receiver's download, a PTAGIS history, or a sheet of tracking."""

from collections.abc import Iterator

from ...hits import Batch
from .. import finding
from . import columns, fixes, flights, streaming
from .download import Download


def read(download: Download) -> Iterator[Batch]:
    """Once the last batch is taken, the download can say how it was read."""
    if streaming.suits(download.source):
        yield from streaming.read(download)
        return
    what = "a receiver's download or a table of detections"
    with finding.opened(download.source, columns.recognise, what) as table:
        form = flights if table.layout.has("flight") else fixes
        yield from download.take(table, form.read(table, download))
