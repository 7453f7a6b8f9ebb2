"""`verify`'s rules of the `[fleet]` table, in plain NumPy."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....runtime.arrays import Flags, Floats, Ints
from ...scenario.changes import changed
from ..tables.rows import SLACK, Rows, close

_DAY = 1440.0


def check_rides(riders: Rows, scenario: Mapping[str, Any]) -> None:
    """Check the length of each ride with the fleet."""
    if not len(riders := riders.take(riders["fleet"])):
        return
    ride, direct = riders["dropoff"] - riders["pickup"], riders["direct_time"]
    if riders.has("ride_time"):
        ride, direct = riders["ride_time"], riders["ride_time"] - riders["detour"]
    keys = "max_detour", "detour_allowance", "max_ride"
    max_detour, allowance, max_ride = _in_force(scenario, riders["day"], *keys)
    longest = (1 + np.where(allowance > 0, np.nan_to_num(max_detour), max_detour)) * direct + np.nan_to_num(allowance)
    riders.require(~(ride > longest + SLACK), "rides for longer than fleet.max_detour allows")
    riders.require(~(ride > max_ride + SLACK), "rides for longer than fleet.max_ride allows")


def check_vehicles(
    vehicles: Rows, riders: Rows, legs: Rows, first: Flags, last: Flags, scenario: Mapping[str, Any]
) -> None:
    """Check the fleet's legs, which stand car by car with `first` and `last` marked, against its vehicles."""
    by_fleet, riders = legs["fleet"], riders.take(riders["fleet"])
    legs, first, last = legs.take(by_fleet), first[by_fleet], last[by_fleet]
    vehicles.require(vehicles.find(vehicles, "id") == np.arange(len(vehicles)), "appears twice among the vehicles")
    whose = vehicles.find(legs, "vehicle")
    legs.require(whose >= 0, "drives a leg but is not in service")
    own = vehicles.take(whose)
    legs.require(legs["seats"] == own["seats"], "its legs and the vehicles table differ in its seats")
    legs.require(~first | _is_at_start(legs, "from", own), "does not set out from its start")

    start, end = _shifts(own, legs["start"])
    legs.require(~(legs["start"] < start - SLACK), "drives before its shift starts")
    legs.require(~(legs["stop_end"] > end + SLACK), "drives or stops after its shift ends")

    returns, cost, has_table = _in_force(scenario, vehicles["day"], "return_to_depot", "cost_per_day", "path")
    vehicles.require((has_table == 1) | close(vehicles["cost_per_day"], cost), "does not cost fleet.cost_per_day")
    is_home = _is_at_start(legs, "to", own)
    ends_shift = last | (np.roll(np.nan_to_num(end), -1) != np.nan_to_num(end))
    legs.require(is_home | ~ends_shift | (returns[whose] != 1), "does not return to its depot")
    is_away = np.bincount(whose, last & ~is_home, len(vehicles)) > 0
    vehicles.require(is_away | (vehicles["distance_to_depot"] == 0), "is at its depot, but has a distance to it")

    whom = riders.find(legs, "trip")
    begins = np.where(legs["stop"] == "pickup", *(np.append(riders[name], 0.0)[whom] for name in ("pickup", "dropoff")))
    waits_until = np.where(whom >= 0, begins, np.roll(legs["start"], -1))
    is_held = (legs["riders"] > 0) & (waits_until - legs["end"] > own["max_hold"] + SLACK)
    legs.require(~is_held, "waits with somebody on board for longer than fleet.max_hold allows")
    _check_totals(vehicles, riders, legs, whose)


def _check_totals(vehicles: Rows, riders: Rows, legs: Rows, whose: Ints) -> None:
    carrier, count = vehicles.find(riders, "vehicle"), len(vehicles)
    # Somebody is on board wherever a vehicle's pick-ups so far outnumber its drop-offs.
    moments, of_whom = np.r_[riders["pickup"], riders["dropoff"]], np.r_[carrier, carrier]
    order = np.lexsort((moments, of_whom))
    aboard = np.cumsum(np.where(order < len(riders), 1, -1))
    totals = {
        "trips": np.bincount(carrier, minlength=count),
        "distance": np.bincount(whose, legs["distance"], count),
        "empty_distance": np.bincount(whose, legs["distance"] * (legs["riders"] == 0), count),
        "occupied_time": np.bincount(of_whom[order], np.diff(moments[order], append=0.0) * (aboard > 0), count),
    }
    for name, total in totals.items():
        vehicles.require(close(vehicles[name], total), f"its {name} is not that of its legs and riders")
    vehicles.require(vehicles["occupied_time"] <= vehicles["service_time"] + SLACK, "is occupied beyond its service")


def _shifts(vehicles: Rows, moment: Floats) -> tuple[Floats, Floats]:
    """Return the shift that each moment belongs to, which in the small hours is last night's."""
    start, end = vehicles["shift_start"], vehicles["shift_end"]
    last_nights = (end > _DAY) & (end - start < _DAY) & (moment <= end - _DAY + SLACK)
    return start - _DAY * last_nights, end - _DAY * last_nights


def _is_at_start(legs: Rows, end: str, vehicles: Rows) -> Any:
    x, y = (close(legs[f"{end}_{axis}"], vehicles[f"start_{axis}"]) for axis in "xy")
    return (legs[end] == vehicles["start"]) & x & y


def _in_force(scenario: Mapping[str, Any], day: Ints, *keys: str) -> list[Floats]:
    """Return keys of `[fleet]` on each of these days, with launch policies: NaN where unset, and 1 for a path."""
    days, rows = np.unique(day, return_inverse=True)
    values = np.full((len(days), len(keys)), np.nan)
    for row, number in enumerate(days.tolist()):
        rules = {"fleet": scenario["fleet"]}
        for policy in scenario.get("launch", ()):
            if policy["from_day"] <= number <= policy["to_day"]:
                rules = changed(rules, {key: each for key, each in policy["set"].items() if key.startswith("fleet")})
        for column, key in enumerate(keys):
            if (value := rules.get("fleet", {}).get(key)) is not None:
                values[row, column] = 1 if key == "path" else value
    return list(values[rows].T)
