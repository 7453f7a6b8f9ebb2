"""The tutorials' commands work, one after another, on few people and with the least budget."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import ridelab
from ridelab.cli import main

DOCS = Path(__file__).parents[1] / "docs"


def commands(page):
    text = (DOCS / page).read_text(encoding="utf-8").replace("\\\n", "")
    return [shlex.split(line) for line in re.findall(r"^ridelab (.*)", text, re.MULTILINE)]


def call(words, runs, *changes):
    """Of two equal flags, the later counts."""
    with pytest.raises(SystemExit, match="0"):
        main([*words, "--workers=1", f"--runs={runs}", *changes])
    return ridelab.load(words[words.index("--out") + 1])


@pytest.fixture(autouse=True)
def survey(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DOCS / "survey", tmp_path / "survey"))


@pytest.mark.slow
def test_from_a_pilot_to_a_launch_plan():
    fit, optimise, sensitivity = commands("tutorial-pilot.md")
    pilot = Path("pilot.csv")
    pilot.write_text("\n".join(pilot.read_text().splitlines()[:5]))  # the first two days
    fitted = call(fit, 50, "--forecast=1")
    stranger = fitted.parameters["choice.stranger"]
    assert fitted.fits
    assert stranger.low < 0.7 < stranger.high < stranger.low + 1.3  # the pilot was simulated with 0.7
    staff = Path("hospital.csv")
    staff.write_text("\n".join(staff.read_text().splitlines()[:1200]))
    assert call([word.replace(">=100", ">=1") for word in optimise], 20, "--set=days=1").feasible
    assert call(sensitivity, 48, "--set=days=1").indices["total"].between(0, 1).all()


def test_sizing_a_fleet():
    size, price = commands("tutorial-fleet.md")
    stated = re.search(r"fleet.vehicles = (\d+)", (DOCS / "tutorial-fleet.md").read_text(encoding="utf-8"))
    assert call(size, 30).best["fleet.vehicles"] == pytest.approx(int(stated[1]), abs=4)
    assert set(call(price, 20).figures) == {"fleet_cost", "success_pct", "mean_detour"}
