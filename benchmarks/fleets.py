"""Fleets: the full setting of Shen et al. (2016), and `insertion` beside RidePy's C++ dispatcher."""

import json
import os
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import ridelab

from ..studies.shen.prices import PAPER_SETTING
from .runs import timed_run
from .workload import Baseline, Unavailable, Workload

# A city 10 km across, in blocks of 100 m, at 30 km/h. Requests are stamped to the minute, so that both dispatchers
# answer each at the moment it is made.
SIDE, BLOCKS_A_MINUTE, SEATS = 100, 5.0, 4
LONGEST_WAIT, DETOUR = 5.0, 0.5
REQUESTS, A_MINUTE_PER_VEHICLE = 20_000, 0.15


def shen(kind: str, scale: float) -> Callable[[], str]:
    size = {"demand.people": round(500_000 * scale), "demand.duration": 500 * scale, "mechanism.kind": kind}
    return timed_run("posted-price", PAPER_SETTING | size, {"demand.people": 20, "fleet.vehicles": 2})


def requests(vehicles: int, count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    places = rng.integers(SIDE, size=(count, 4))
    trips = pd.DataFrame(places, columns=["origin_x", "origin_y", "destination_x", "destination_y"])
    direct = np.abs(places[:, :2] - places[:, 2:]).sum(axis=1) / BLOCKS_A_MINUTE
    announce = np.floor(np.sort(rng.uniform(0, count / (A_MINUTE_PER_VEHICLE * vehicles), count)))
    return trips.assign(
        announce=announce,
        latest_departure=announce + LONGEST_WAIT,
        latest_arrival=announce + LONGEST_WAIT + (1 + DETOUR) * direct,
    )


def scenario(vehicles: int, count: int) -> dict[str, Any]:
    return {
        "city": {"kind": "grid", "unit": "block", "width": SIDE, "height": SIDE, "speed": 60 * BLOCKS_A_MINUTE},
        "demand": {"kind": "file", "path": requests(vehicles, count)},
        "mechanism": {"kind": "insertion"},
        "fleet": {"vehicles": vehicles, "seats": SEATS, "depot": "random"},
    }


def with_operations(vehicles: int, count: int) -> dict[str, Any]:
    """Return the same scenario with stops, speeds by time, parties, earliest arrivals, shifts and every limit."""
    whole, rng = scenario(vehicles, count), np.random.default_rng(2)
    trips, span = whole["demand"]["path"], whole["demand"]["path"]["announce"].max()
    trips["passengers"] = rng.choice([1, 2, 3], count, p=[0.8, 0.15, 0.05])
    trips["earliest_arrival"] = np.where(rng.random(count) < 0.1, trips["latest_arrival"] - 2 * LONGEST_WAIT, np.nan)
    late = np.arange(vehicles) % 10 == 0
    table = {"seats": rng.choice([SEATS, 2 * SEATS], vehicles), "shift_start": late * span / 3}
    table["shift_end"] = np.where(np.roll(late, 1), 2 / 3, 1) * span + 60
    whole["city"] |= {"stop_time": 0.5, "speed_by_time": {"0:30": 0.8, "1:00": 1.2, "1:30": 1.0}}
    whole["fleet"] |= {"path": pd.DataFrame(table), "return_to_depot": True, "cost_per_day": 100}
    whole["fleet"] |= {"max_detour": DETOUR, "detour_allowance": 2, "max_ride": 60, "max_hold": 5}
    return whole


def insertion(vehicles: int, scale: float, make: Callable[[int, int], dict[str, Any]] = scenario) -> Callable[[], str]:
    ridelab.run(make(2, 20))
    whole = make(vehicles, round(REQUESTS * scale))
    return lambda: f"{ridelab.run(whole).summary['success_pct']:.1f}% served"


def ridepy(vehicles: int, scale: float) -> Callable[[], str]:
    """Start RidePy in its own environment and let it read the same requests and starts; only its run is timed."""
    python = os.environ.get("RIDEPY_PYTHON", "")
    if not os.access(python, os.X_OK):
        raise Unavailable("set RIDEPY_PYTHON to the Python of an environment that has ridepy")
    whole = scenario(vehicles, round(REQUESTS * scale))
    starts = [vehicle.journey.place for vehicle in ridelab.RideModel(whole).population.vehicles if vehicle.journey]
    task = {
        "speed": BLOCKS_A_MINUTE,
        "seats": SEATS,
        "starts": [(place.real, place.imag) for place in starts],
        "requests": whole["demand"]["path"].to_numpy(float).tolist(),
    }
    script = Path(__file__).with_name("_ridepy.py")
    peer = subprocess.Popen([python, "-I", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert peer.stdin
    assert peer.stdout
    print(json.dumps(task), file=peer.stdin, flush=True)
    if not peer.stdout.readline():
        raise Unavailable(f"{python} could not start RidePy")
    return lambda: peer.communicate("go\n")[0].strip()


def beside_ridepy(vehicles: int, target: str) -> Workload:
    return Workload(
        f"insertion-{vehicles}",
        lambda scale: f"{vehicles:,} vehicles, {round(REQUESTS * scale):,} requests",
        target,
        partial(insertion, vehicles),
        [Baseline("RidePy, C++ dispatcher", partial(ridepy, vehicles))],
        scales=(1.0, 10.0),
    )


WORKLOADS = [
    Workload(
        "shen",
        lambda scale: f"1,000 vehicles, {round(500_000 * scale):,} requests",
        "60 s, 2 GB",
        partial(shen, "posted-price"),
        [Baseline("insertion", partial(shen, "insertion"))],
        is_profiled=True,
    ),
    beside_ridepy(100, "no slower than RidePy"),
    beside_ridepy(1000, "3 times as fast as RidePy"),
    Workload(
        "insertion-operations",
        lambda scale: f"1,000 vehicles, {round(REQUESTS * scale):,} requests",
        "1.5 times as long as with all off",
        partial(insertion, 1000, make=with_operations),
        [Baseline("no stops, speeds, parties, shifts or limits", partial(insertion, 1000))],
        scales=(1.0, 10.0),
    ),
]
