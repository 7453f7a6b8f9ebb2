"""The guide's mechanism, installed as a package of its own and used by the guide's commands."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import ridelab

GUIDE = (Path(__file__).parent.parent / "docs/own-mechanism.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"\n\n```{language}\n(.*?)```", GUIDE.partition("## A whole mechanism")[2], re.DOTALL)[1]


def test_the_guides_mechanism_installs_and_is_everywhere(tmp_path):
    assert len(block("python").splitlines()) < 60
    package = tmp_path / "nearest-driver"
    package.mkdir()
    (package / "nearest_driver.py").write_text(block("python"))
    (package / "pyproject.toml").write_text(block("toml"))
    install = ["-m", "pip", "install", "--quiet", "--no-build-isolation", "--no-deps", "--no-index", "--target", "site"]
    subprocess.run([sys.executable, *install, package], cwd=tmp_path, check=True)

    commands = [["list"], *(shlex.split(line)[1:] for line in block("").splitlines())]
    commands[1] += ["--out", "run"]
    commands[2] += ["--workers", "1"]
    script = f"""
from ridelab.cli import main
for words in {commands!r}:
    try:
        main(words)
    except SystemExit as end:
        assert not end.code, words
"""
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(tmp_path / "site"), os.environ.get("PYTHONPATH", "")])
    }
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert re.search(r"nearest +Each rider gets the nearest driver", done.stdout)
    assert "for 3 of 20 people" in done.stdout
    result = ridelab.load(tmp_path / "run")
    result.verify()
    assert result.summary["mean_fare"] == 3
    riders = result.trips.query("role == 'rider'")
    assert (riders["value"] < 3).any()
    assert not riders.loc[riders["value"] < 3, "served"].any()
    assert ridelab.load(tmp_path / "results/nearest").estimate("mean_fare", {"mechanism.kind": "nearest"}).mean == 2
