"""`replan` on Cordeau's (2006) dial-a-ride instances, on FleetPy's Munich, and with a large fleet."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import ridelab

from . import fleets
from .runs import public_data
from .workload import Baseline, Workload

OPTIMA = {
    **{"a2-16": 294.25, "a2-20": 344.83, "a2-24": 431.12, "a3-24": 344.83, "a3-30": 494.85, "a3-36": 583.19},
    **{"a4-32": 485.50, "b2-16": 309.41, "b2-20": 332.64, "b2-24": 444.71, "b3-24": 394.51, "b3-30": 531.44},
}
"""The least distance with everybody served (Ho et al., 2018)."""


def _dial_a_ride(effort: float, scale: float) -> Callable[[], str]:
    paths = [public_data(f"dial-a-ride/{name}/scenario.toml") for name in OPTIMA]
    ridelab.run(paths[0], set={"mechanism.effort": 0.01})

    def timed() -> str:
        results = [ridelab.run(path, set={"mechanism.effort": effort * scale}) for path in paths]
        if unserved := sum(int((~result.trips["served"]).sum()) for result in results):
            return f"{unserved} trips unserved"
        gaps = 100 * (np.array([result.summary["fleet_distance"] for result in results]) / [*OPTIMA.values()] - 1)
        return f"everybody served, {gaps.mean():.2f}% above the optimum on average, {gaps.max():.2f}% at worst"

    return timed


def _munich(kind: str, scale: float) -> Callable[[], str]:
    warnings.simplefilter("ignore", ridelab.InputWarning)
    changes = {"mechanism.kind": kind} | ({"mechanism.effort": scale} if kind == "replan" else {})

    def served_and_driven(vehicles: int, starts: str) -> tuple[float, float]:
        table = {"fleet.path": str(public_data(f"munich/vehicles-{vehicles}-{starts}.csv").resolve())}
        summary = ridelab.run(public_data("munich/beside-fleetpy.toml"), set=changes | table).summary
        return summary["success_pct"], summary["fleet_distance"]

    def mean_of(vehicles: int) -> str:
        served, driven = np.mean([served_and_driven(vehicles, starts) for starts in "abc"], axis=0)
        return f"{vehicles} vehicles: {served:.1f}% served, {driven:.0f} km"

    served_and_driven(4, "a")
    return lambda: "; ".join(map(mean_of, (4, 7, 10)))


def _large(kind: str, scale: float) -> Callable[[], str]:
    rule: dict[str, Any] = {"mechanism": {"kind": kind}}
    ridelab.run(fleets.scenario(2, 20) | rule)
    whole = fleets.scenario(1000, round(fleets.REQUESTS * scale)) | rule
    return lambda: "{success_pct:.1f}% served, {fleet_distance:,.0f} blocks".format_map(ridelab.run(whole).summary)


WORKLOADS = [
    Workload(
        "replan-dial-a-ride",
        lambda scale: f"12 instances, effort {scale:g}",
        "0.5% above the optimum on average, 2% at worst, 10 s each",
        partial(_dial_a_ride, 1.0),
        [Baseline("effort 0", partial(_dial_a_ride, 0.0))],
    ),
    Workload(
        "replan-munich",
        lambda scale: f"9 runs, effort {scale:g}",
        "as good as FleetPy's Alonso-Mora, in 10 times insertion's time",
        partial(_munich, "replan"),
        [Baseline("insertion", partial(_munich, "insertion"))],
        scales=(1.0, 10.0),
    ),
    Workload(
        "replan-1000",
        lambda scale: f"1,000 vehicles, {round(fleets.REQUESTS * scale):,} requests",
        "better than insertion, faster than RidePy",
        partial(_large, "replan"),
        [
            Baseline("insertion", partial(_large, "insertion")),
            Baseline("RidePy, C++ dispatcher", partial(fleets.ridepy, 1000)),
        ],
        scales=(1.0, 0.1),
    ),
]
