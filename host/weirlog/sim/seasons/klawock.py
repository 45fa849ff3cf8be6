"""Klawock 2008: the weir's daily counts, and every tagged fish of three streams."""

from ...project.folder import Project
from ...readers import counts
from ...readers.source import Source
from .. import station
from ..process import Action
from .script import STUDIES, Timetable, capture, move, published

STUDY = """
site = "Klawock Lake (replay)"
[species]
sockeye = 420
steelhead = 540
[stations.weir]
buttons = ["sockeye", "sockeye jack", "steelhead"]
parts = ["flash", "clock", "display", "keypad", "battery"]
[stations.streams]
buttons = ["sockeye"]
asks = ["tag"]
[recovery_areas]
"Threemile Creek" = 1
"Inlet Creek" = 2
"Halfmile Creek" = 3
"""
IMPORTS = {"harvest": "klawock-2008-harvest", "otoliths": "klawock-2008-otoliths"}
_EVENTS = {
    "threemile": ("08-26", "09-04", "09-10", "09-18", "09-23", "10-06"),
    "inlet": ("08-25", "09-02", "09-08", "09-15", "09-22"),
    "halfmile": ("08-27", "09-05", "09-11", "09-19", "09-25"),
}


def scripts(project: Project) -> dict[str, list[Action]]:
    days_counted = station.days_counted(counts.read(Source(STUDIES / "klawock-2008-weir-counts.csv")).rows)
    streams = Timetable(project)
    for place, (name, days) in enumerate(_EVENTS.items(), 1):
        fish = [row["history"] for row in published(f"klawock-2008-{name}-histories") for _ in range(int(row["count"]))]
        fish.sort(key=lambda history: history.index("1"))  # Tags are handed out in order.
        for event, day in enumerate(days):
            caught = [(1000 + 2000 * place + n, history) for n, history in enumerate(fish) if history[event] == "1"]
            entries = [capture(Tag_seen=tag) if "1" in history[:event] else capture(Tag=tag) for tag, history in caught]
            streams.add(f"2008-{day}", 9, move(place, "seine"), *entries)
    return {"weir": station.tally(project, project.study.station("weir"), days_counted), "streams": streams.script()}
