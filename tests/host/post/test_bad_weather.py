"""Synthetic weeks in which a camp sends at odd times and corrects its records, and the post is lost or late."""

import random
import shutil

import pytest

from tests.support.command import estimate, weirlog
from tests.support.rig import COHO, HOUR, SOCKEYE, Rig, counted, entries, problems

SLIPS = (["--void"], ["--set", "species=coho"], ["--set", "number=4"])


@pytest.mark.parametrize("seed", range(4))
def test_the_office_has_the_camps_totals_by_its_last_message_and_its_days_by_its_last_file(seed, tmp_path):
    chance, post = random.Random(seed), []
    rig = Rig(tmp_path / "camp", start="2027-12-28 08:00" if seed % 2 else "2027-07-01 08:00")
    camp, office = rig.project, shutil.copytree(rig.project, tmp_path / "weirs/office")

    def send(how):
        post.append(path := tmp_path / f"{how} {len(post)}")
        if how == "file":
            weirlog("send", camp, "--output", path)
        else:
            path.write_text(weirlog("send", camp, "--text").out)
        return path

    for hours, texting in [(4, 0.15), (20, 0.7)] * 7:
        rig.press(SOCKEYE, chance.randint(1, 9))
        rig.press(COHO, chance.randint(0, 2))
        rig.sync()
        if chance.random() < 0.15:
            weirlog(
                "correct", camp, chance.choice(entries(camp, "counts")).id, *chance.choice(SLIPS), "--why", "a slip"
            )
        for how, often in (("file", 0.12), ("text", texting)):
            if chance.random() < often:
                send(how)
        rig.wait(1000 * hours * HOUR)
    arriving = [*(each for each in post if chance.random() < 0.8), send("text")]
    for each in chance.sample(arriving, len(arriving)) + arriving[:2]:
        assert weirlog("receive", office, each).status == 0
    totals = weirlog("status", camp, "--json").json["counted"]
    assert weirlog("status", office.parent, "--json").json["projects"][0]["counted"] == totals
    assert estimate("passage", office, "--species", "sockeye")["estimate"] == pytest.approx(totals["sockeye"])
    weirlog("receive", office, send("file"))
    assert (counted(office), problems(office)) == (counted(camp), problems(camp))
