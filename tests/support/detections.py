"""Detections into a project, and out again."""

import csv

from tests.support.command import weirlog


def imported(project, path, *flags):
    return weirlog("import", project, "detections", path, *flags, "--json")


def exported(project, *columns, kind="detections"):
    """Its rows in order of time: whole, or as tuples of these columns."""
    assert weirlog("export", project, kind, "--output", project / "out.csv", "--force").status == 0
    rows = sorted(
        csv.DictReader((project / "out.csv").read_text("utf-8-sig").splitlines()), key=lambda row: row["date"]
    )
    return [tuple(row[name] for name in columns) for row in rows] if columns else rows


def times(project):
    return [when[:19] for (when,) in exported(project, "date")]


def orion(*moments, code=14):
    return "".join(f"{moment} 3 2 150.412 {code} -87\n" for moment in moments)


def set_rules(project, text):
    with (project / "study.toml").open("a") as study:
        study.write(f"\n[telemetry]\n{text}\n")
