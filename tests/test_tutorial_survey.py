import re
import shlex
import shutil
from pathlib import Path

import pytest

import ridelab
from ridelab.cli import main

DOCS = Path(__file__).parents[1] / "docs"
SMALLER = ["--workers=1", "--reps=2", "--quick", "--option=days=3", "--set=demand.pool=800"]


def test_the_commands_give_what_the_tutorial_says(tmp_path, monkeypatch):
    page = (DOCS / "tutorial-survey.md").read_text(encoding="utf-8")
    monkeypatch.chdir(shutil.copytree(DOCS / "survey", tmp_path / "survey"))
    for command in re.findall(r"^ridelab (.*)", page, re.MULTILINE):
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(command) + SMALLER * command.startswith("study"))
        assert ended.value.code == 0, command

    small, willing = ridelab.load("small"), ridelab.load("willing").summary
    small.verify()
    assert "{all_trips:,} trips, {trips} ask for a ride and {served} get one".format(**small.summary) in page
    assert "{success_pct:.0f}% of trips are shared, which saves {distance_saved_pct:.0f}%".format(**willing) in page
    for folder in ("unpaid", "reward", "parking"):
        row = "| {share_scheme_pct:.1f}% | {from_carpool_pct:.0f}% | {car_distance_change_pct:+.1f}% |"
        assert row.format(**ridelab.load(folder).summary).replace("-", "−") in page
    assert Path("launch/report.html").is_file()
