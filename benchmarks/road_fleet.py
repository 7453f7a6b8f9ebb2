"""`insertion` for a large fleet on a large road network. Loading the network is not timed."""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import ridelab

from . import roads
from .workload import Baseline, Workload

_SIDE, _VEHICLES, _REQUESTS, _MINUTES = 274, 10_000, 20_000, 20


def scenario(side: int, vehicles: int, count: int, on_roads: bool) -> dict[str, Any]:
    """Return trips between random nodes, with a wait of at most 5 minutes and a detour of at most half."""
    rng = np.random.default_rng(1)
    trips = pd.DataFrame(rng.integers(side * side, size=(count, 2)), columns=["origin", "destination"])
    trips["announce"] = np.floor(np.sort(rng.uniform(0, _MINUTES, count)))
    if not on_roads:
        for end in ("origin", "destination"):
            trips[f"{end}_x"], trips[f"{end}_y"] = np.divmod(trips.pop(end), side)
    grid = {"kind": "grid", "unit": "block", "width": side, "height": side, "speed": 270}
    return {
        "city": roads.town(side) if on_roads else grid,
        "demand": {"kind": "file", "path": trips.assign(latest_departure=trips["announce"] + 5)},
        "mechanism": {"kind": "insertion"},
        "fleet": {"vehicles": vehicles, "depot": "random", "max_detour": 0.5},
    }


def _prepare(scale: float, on_roads: bool = True) -> Callable[[], str]:
    warnings.simplefilter("ignore", ridelab.InputWarning)
    ridelab.run(scenario(100, 5, 50, on_roads))
    count = round(_REQUESTS * scale)
    model = ridelab.RideModel(scenario(_SIDE, round(_VEHICLES * scale), count, on_roads))

    def timed() -> str:
        start = time.process_time()
        while model.running:
            model.step()
        each, summary = 1000 * (time.process_time() - start) / count, model.result().summary
        return f"{summary['success_pct']:.2f}% served, {summary['fleet_distance']:,.1f} driven, {each:.2f} ms a request"

    return timed


WORKLOADS = [
    Workload(
        "insertion-roads",
        lambda scale: f"75,076 nodes, {_VEHICLES * scale:,.0f} vehicles, {_REQUESTS * scale:,.0f} requests",
        "3 times as fast as release 0.1.0",
        _prepare,
        [Baseline("the same on a grid", partial(_prepare, on_roads=False))],
    )
]
