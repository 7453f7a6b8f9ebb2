"""A small sweep for tests, and a mechanism that misbehaves on request."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from ridelab.mechanisms.greedy import Greedy, GreedySettings

VARY = {"centre.interval": [2, 10], "mechanism.split": ["equal", "proportional"]}
FLAGS = ["--vary", "centre.interval=2,10", "--vary", "mechanism.split=equal,proportional"]
TABLES = ("runs.csv", "summary.csv", "differences.csv", "days.csv", "reasons.csv", "gains.csv")
RIDELAB = [sys.executable, "-c", "from ridelab.cli import main; main()"]

SCENARIO = """
seed = 5
days = 2
[city]
kind = "grid"
width = 8
height = 8
[demand]
kind = "file"
path = "trips.csv"
drivers = { share = 0.5 }
[mechanism]
kind = "greedy"
"""


def trips(count=40):
    rng = np.random.default_rng(0)
    ends = {"origin_x": (0, 3), "origin_y": (0, 8), "destination_x": (5, 8), "destination_y": (0, 8)}
    places = {name: rng.integers(*span, count) for name, span in ends.items()}
    return pd.DataFrame(places | {"earliest": rng.integers(400, 430, count)})


def write_scenario(folder):
    """A scenario with an input file, in which the seed decides who drives."""
    trips().to_csv(folder / "trips.csv", index=False)
    (folder / "scenario.toml").write_text(SCENARIO)
    return folder / "scenario.toml"


def tables_in(folder):
    return {name: (folder / name).read_bytes() for name in TABLES}


def stored(folder):
    """When each stored run was written."""
    return {path.name: path.stat().st_mtime_ns for path in (folder / "store").glob("[!.]*.json")}


def wait_until(condition):
    for _ in range(30_000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def in_background(*words, **options):
    return subprocess.Popen([str(word) for word in words], stdout=subprocess.DEVNULL, **options)


class MoodySettings(GreedySettings):
    kind: str = "moody"
    mood: str = "calm"
    flag: str = ""


class Moody(Greedy):
    """Greedy, unless it raises an error, or kills its process. With a flag, it does so only while that file exists."""

    Settings = MoodySettings

    def plan(self, market, choices):
        mood, flag = self.settings.mood, Path(self.settings.flag)
        if mood == "raise" and flag.exists():
            raise ZeroDivisionError("=cross")
        if mood == "die" and flag.exists():
            if flag.is_file():
                flag.unlink(missing_ok=True)
            os.kill(os.getpid(), signal.SIGKILL)
        return super().plan(market, choices)
