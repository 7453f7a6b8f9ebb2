"""The launch policies that make sense for a scenario, each as its `[[launch]]` entries."""

from typing import Any

import numpy as np

from ..environment.demand import Demand
from ..environment.streams import Streams
from ..simulation.results.labels import counted
from ..simulation.scenario.scenario import Scenario
from ..simulation.vehicles import vehicles_of

_PEOPLE_A_VEHICLE = 10


def policies(scenario: Scenario, pool: int, days: int, demand: Demand) -> dict[str, list[dict[str, Any]]]:
    changes: dict[str, dict[str, Any]] = {}
    keys, distances = dict(scenario.mechanism), demand.trips(1).distance
    distances = distances[np.isfinite(distances)]
    if "subsidy" in keys and len(distances):
        extra = float(f"{distances.mean() / 2:.2g}")
        changes[f"subsidy of {extra:g} {scenario.city.unit}"] = {"mechanism.subsidy": keys["subsidy"] + extra}
    if keys.get("max_detour") is not None:
        changes["detour cap three times as loose"] = {"mechanism.max_detour": 3 * keys["max_detour"]}
    vehicles = max(pool // _PEOPLE_A_VEHICLE, 1)
    if scenario.uses_fleet:
        present = len(vehicles_of(scenario.fleet, demand, Streams(scenario.seed)))
        changes[counted(vehicles, "more vehicle")] = {"fleet.vehicles": present + vehicles}
    else:
        changes[f"guaranteed ride by {counted(vehicles, 'vehicle')}"] = {
            "fallback.kind": "insertion",
            "fallback.fare_per_distance": scenario.costs.per_distance,  # the rider pays what driving would have cost
            "fleet.vehicles": vehicles,
            "fleet.depot": "random",
        }
    offered = {f"{name} for {counted(days, 'day')}": [{"to_day": days, "set": each}] for name, each in changes.items()}
    return offered | ({"the scenario's own": scenario.tables()["launch"]} if scenario.launch else {})
