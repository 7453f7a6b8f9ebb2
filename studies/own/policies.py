"""The launch policies that make sense for a scenario, compared by the regulars that are left after they end."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...agents.adoption.membership import REGULAR_WITHIN
from ...environment.demand import Demand
from ...experiments.sweeps.intervals import estimate
from ...reports.parts import Bars, Lines, Part, Table
from ...runtime.limits import MOST_DAYS
from ...runtime.streams import Streams
from ...simulation.results.labels import counted
from ...simulation.scenario.scenario import Scenario
from ...simulation.vehicles import vehicles_of
from ..lab import Lab
from .fleet_cost import full_cost, full_cost_words
from .takeoff import SHARE

_PEOPLE_A_VEHICLE = 10


def compare_policies(
    lab: Lab, scenario: Scenario, demand: Demand, reps: int, lasts: int, quitting: int, asking: int
) -> Iterator[Part]:
    """Try policies that last `lasts` days, where about `asking` people want a ride.

    Quitting takes `quitting` days, so regulars are counted no sooner after a policy's end.
    """
    offered = {
        f"{name} for {counted(lasts, 'day')}": [{"to_day": lasts, "set": each}]
        for name, each in _policies(scenario, demand, asking).items()
    }
    available, wait = demand.days if demand.days > 1 else MOST_DAYS, max(REGULAR_WITHIN, quitting)
    ended, own_end = lasts, max((each.to_day for each in scenario.launch), default=0)
    if 0 < own_end <= available - wait:
        offered["the scenario's own"], ended = scenario.tables()["launch"], max(lasts, own_end)
    elif own_end:
        yield "The scenario's own policy is left out, since it does not end in time to see what is left after it."
    if ended + wait > available:
        yield f"None is compared: a policy is judged {wait} days or more after its end, and the trips end too soon."
        return
    days = min(max(scenario.days or 0, ended + max(ended, wait)), available)
    priced, runs, costs = full_cost(scenario, demand), {}, {}
    launches: dict[str, list[Any]] = {"none": [], **offered}
    for name, launch in launches.items():
        tried = scenario.with_settings({"launch": launch, "days": days})
        has_fleet = any(tried.on_day(day).uses_fleet for day in tried.rule_changes() if day <= days)
        runs[name] = lab.sweep(tried.with_settings(priced if has_fleet else {}), [{}], reps=reps)
        campaigns = sum(each.cost_per_day * (each.to_day - each.from_day + 1) for each in tried.launch)
        costs[name] = campaigns - runs[name].samples("centre_balance", 0)
    shares = {name: each.estimate(SHARE, 0) for name, each in runs.items()}
    rows: list[dict[str, Any]] = [{"policy": name, "regulars (%)": share} for name, share in shares.items()]
    for row, name in zip(rows[1:], offered, strict=True):
        extra = estimate(runs[name].samples("regulars", 0) - runs["none"].samples("regulars", 0))
        cost = estimate(costs[name] - costs["none"])
        row |= {"extra regulars": extra, "cost": cost}
        row["cost an extra regular"] = cost.mean / extra.mean if extra.low > 0 else None
    yield Table(
        f"Launch policies for a pool of {scenario.demand.pool:,}, on day {days}",
        rows,
        note=f"Every policy has ended by day {ended}. Cost is all that the centre is out of pocket, against no policy "
        "on the same people: rewards, subsidies, campaigns and vehicles, less fares. "
        f"{full_cost_words(scenario.with_settings(priced))} "
        "The last column is blank where the extra regulars could be chance.",
    )
    curves = {name: each.by_day(SHARE, 0) for name, each in runs.items()}
    yield Lines("Regulars, by policy", "Day", "Regulars (%)", curves)
    yield Bars(f"Regulars on day {days}", "Regulars (%)", shares)


def _policies(scenario: Scenario, demand: Demand, asking: int) -> dict[str, dict[str, Any]]:
    """Return the keys that each policy sets."""
    changes: dict[str, dict[str, Any]] = {}
    keys, paid, distances = dict(scenario.mechanism), scenario.incentives, demand.trips(1).distance
    half_a_trip = distances[np.isfinite(distances)].mean() / 2 if np.isfinite(distances).any() else 0.0
    is_weighed = scenario.weighs_offers or dict(scenario.adoption or {}).get("credit") == "gain"
    if is_weighed and (reward := float(f"{half_a_trip * scenario.costs.per_distance:.2g}")):
        both = {"incentives.rider": paid.rider + reward, "incentives.driver": paid.driver + reward}
        changes[f"reward of {reward:g} a ride"] = both
    if "subsidy" in keys and (extra := float(f"{half_a_trip:.2g}")):
        changes[f"subsidy of {extra:g} {scenario.city.unit}"] = {"mechanism.subsidy": keys["subsidy"] + extra}
    if keys.get("max_detour") is not None:
        changes["detour cap three times as loose"] = {"mechanism.max_detour": 3 * keys["max_detour"]}
    vehicles = max(asking // _PEOPLE_A_VEHICLE, 1)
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
    return changes
