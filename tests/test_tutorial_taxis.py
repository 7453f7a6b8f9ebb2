import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import ridelab
from ridelab.cli import main

DOCS = Path(__file__).parents[1] / "docs"


def test_the_commands_give_what_the_tutorial_says(tmp_path, monkeypatch, capsys):
    page = (DOCS / "tutorial-taxis.md").read_text(encoding="utf-8")
    monkeypatch.chdir(shutil.copytree(DOCS / "taxis", tmp_path / "taxis"))
    for command in re.findall(r"^ridelab (.*)", page, re.MULTILINE):
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(command) + ["--workers", "1"] * command.startswith("sweep"))
        assert ended.value.code == 0, command
    shown = capsys.readouterr().out
    assert all(f"{key} = " in shown for key in re.findall(r"^\| `(.*?)`", page, re.MULTILINE))
    assert "What looks wrong" not in shown
    assert 0.4 < tomllib.loads(Path("scenario.toml").read_text("utf-8"))["city"]["speed_by_time"]["0:00"] < 0.6

    first = ridelab.load("first")
    first.verify()
    assert (f"show {first.summary['trips']} trips" in page, first.summary["rows_skipped"]) == (True, 3)
    for figure, words in {
        "success_pct": r"serves about (\d+)%",
        "mean_wait": r"wait of about (\d+)",
        "net_distance_saved": r"is about (\d+) km",
    }.items():
        assert first.summary[figure] == pytest.approx(int(re.search(words, page)[1]), rel=0.1)
    assert abs(first.summary["distance_saved_pct"]) < 5
    served = ridelab.load("sizes").runs.groupby("fleet.vehicles")["success_pct"].mean()
    assert served.tolist() == pytest.approx([75, 90, 93], abs=5)
    assert all(Path(folder, "report.html").is_file() for folder in ("first", "sizes"))
