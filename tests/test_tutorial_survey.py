import re
import shlex
import shutil
from pathlib import Path

import pytest

import ridelab
from ridelab.cli import main

DOCS = Path(__file__).parents[1] / "docs"
SMALLER = ["--workers=1", "--reps=2", "--option=max_days=12", "--option=goodwills=[]"]


def test_the_commands_give_what_the_tutorial_says(tmp_path, monkeypatch, capsys):
    page = (DOCS / "tutorial-survey.md").read_text(encoding="utf-8")
    for name in ("staff.csv", "scenario.toml"):
        shutil.copy(DOCS / "survey" / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    for command in re.findall(r"^ridelab (.*)", page, re.MULTILINE):
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(command) + SMALLER * command.startswith("study"))
        assert ended.value.code == 0, command

    everyone = ridelab.load("everyone")
    everyone.verify()
    assert "240 people, {trips} trips".format(**everyone.summary) in page
    assert (
        "{success_pct:.0f}% of trips are shared, which saves {distance_saved_pct:.0f}%".format(**everyone.summary)
        in page
    )
    stated, found = (re.search(r"critical mass is about (\d+)", text) for text in (page, capsys.readouterr().out))
    assert int(found[1]) == pytest.approx(int(stated[1]), rel=0.2)
    assert Path("everyone/report.html").is_file()
    assert Path("launch/report.html").is_file()
