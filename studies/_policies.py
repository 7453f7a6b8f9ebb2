"""The launch policies that make sense for a scenario, each as its `[[launch]]` entries."""

from typing import Any

from ..environment.arrays import Floats
from ..simulation.results.labels import counted
from ..simulation.scenario.scenario import Scenario

_PEOPLE_A_VEHICLE = 10


def policies(scenario: Scenario, pool: int, days: int, distances: Floats) -> dict[str, list[dict[str, Any]]]:
    changes: dict[str, dict[str, Any]] = {}
    keys = dict(scenario.mechanism)
    if "subsidy" in keys and len(distances):
        extra = float(f"{distances.mean() / 2:.2g}")
        changes[f"subsidy of {extra:g} {scenario.city.unit}"] = {"mechanism.subsidy": keys["subsidy"] + extra}
    if keys.get("max_detour") is not None:
        changes["detour cap three times as loose"] = {"mechanism.max_detour": 3 * keys["max_detour"]}
    vehicles = max(pool // _PEOPLE_A_VEHICLE, 1)
    if scenario.uses_fleet:
        changes[counted(vehicles, "more vehicle")] = {"fleet.vehicles": scenario.fleet.vehicles + vehicles}
    else:
        changes[f"guaranteed ride by {counted(vehicles, 'vehicle')}"] = {
            "fallback.kind": "insertion",
            "fallback.fare_per_distance": scenario.costs.per_distance,  # the rider pays what driving would have cost
            "fleet.vehicles": vehicles,
            "fleet.depot": "random",
        }
    offered = {f"{name} for {counted(days, 'day')}": [{"to_day": days, "set": each}] for name, each in changes.items()}
    return offered | ({"the scenario's own": scenario.tables()["launch"]} if scenario.launch else {})
