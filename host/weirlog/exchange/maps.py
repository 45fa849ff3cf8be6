"""Writes tracked fish's positions for a mapping program."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd

from ..errors import BadInput


def write_geojson(path: Path, visits: pd.DataFrame) -> None:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [fix.longitude, fix.latitude]},
            "properties": {
                "fish": fix.fish,
                "date": fix.day,
                "zone": fix.zone,
                "signal": fix.signal,
                "dead": bool(fix.mortality),
            },
        }
        for fix in _fixes(visits).itertuples()
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), "utf-8")


def write_kml(path: Path, visits: pd.DataFrame) -> None:
    add = ElementTree.SubElement
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    for fish, fixes in _fixes(visits).groupby("fish"):
        folder = add(document, "Folder")
        add(folder, "name").text = fish
        for fix in fixes.itertuples():
            mark = add(folder, "Placemark")
            add(mark, "name").text = f"{fish} {fix.day} (dead)" if fix.mortality else f"{fish} {fix.day}"
            add(add(mark, "TimeStamp"), "when").text = fix.day
            add(add(mark, "Point"), "coordinates").text = f"{fix.longitude},{fix.latitude}"
    ElementTree.ElementTree(root).write(path, "utf-8", xml_declaration=True)


def _fixes(visits: pd.DataFrame) -> pd.DataFrame:
    if visits["latitude"].isna().all():
        raise BadInput("No detection has a position, so there is nothing to map. Import mobile tracking with GPS.")
    return visits.dropna(subset="latitude")
