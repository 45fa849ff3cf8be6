"""`status` and `report` for a folder of projects."""

import dataclasses
from pathlib import Path

from ..errors import BadInput
from . import show


def show_weirs(folder: Path, json: bool, output: Path | None = None, force: bool = False) -> None:
    from ..report import board

    weirs = board.weirs(folder)
    if output:
        from ..exchange.writers import replacing
        from ..report.page import render_office

        if output.suffix.lower() == ".txt":
            raise BadInput(f"End the name of {output} in .html.")
        with replacing(output, force) as scratch:
            scratch.write_text(render_office(folder, weirs), "utf-8")
        show.say(f"Wrote {output}.")
    if json:
        show.as_json({"output": output and str(output), "projects": list(map(dataclasses.asdict, weirs))})
        return
    rows = [weir.briefly() for weir in weirs]
    used = [at for at in range(len(board.HEADER)) if any(row[at] for row in rows)]
    show.table([board.HEADER[at] for at in used], [[row[at] for at in used] for row in rows])
    needs = [f"* {weir.site}: {show.in_flags(line)}" for weir in weirs for line in weir.attention]
    show.out("\n" + ("\n".join(needs) or "Nothing looks wrong."))
