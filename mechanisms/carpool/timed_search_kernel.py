"""The search of `search_kernel.py` where speed varies through the day, so that a route's times depend on its start.

Every moment of a route is then a rising, piecewise linear function of the start. So the starts that keep all windows
are one interval, and the cost is least at a corner: an end of that interval, or a start at which somebody leaves or
arrives at a time that matters to them, or at which a drive begins or ends just as the speed changes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.traffic.timing_kernel import Speeds, arrive, leave_by, next_period, shares_stop
from ...runtime.arrays import TOLERANCE, Floats, Ints
from ...runtime.compiled import kernel
from .search_kernel import shortest_ways, still_to_pay
from .travellers import Travellers

_SLACK = TOLERANCE / 2

STEP = np.dtype(
    [
        ("stop", np.int64),
        ("leg", np.float64),  # base minutes from the stop before
        ("stand", np.float64),  # for how long the car stays, from when this stop begins
        ("own", np.float64),  # base minutes from this stop to the rider's door; negative before a pick-up
        ("drives", np.bool_),  # whether they drive that way, and do not walk it
        ("shared", np.bool_),  # whether this is one stop with the one before
    ],
    align=True,
)
Steps = NDArray[Any]
"""A route so far, as `STEP` records. The first is the driver's start."""


@kernel
def _begins(speeds: Speeds, steps: Steps, depth: int, start: float) -> float:
    """Return when the stop at this depth begins."""
    for at in range(1, depth + 1):
        if not steps[at]["shared"]:
            start = arrive(speeds, start + steps[at - 1]["stand"], steps[at]["leg"])
    return start


@kernel
def _start_for(speeds: Speeds, steps: Steps, depth: int, begins: float) -> float:
    """Return the start with which the stop at this depth begins at this moment."""
    for at in range(depth, 0, -1):
        if not steps[at]["shared"]:
            begins = leave_by(speeds, begins, steps[at]["leg"]) - steps[at - 1]["stand"]
    return begins


@kernel
def _start_for_door(speeds: Speeds, steps: Steps, depth: int, moment: float) -> float:
    """Return the start with which the member of the stop at this depth is at their own door at this moment."""
    own = steps[depth]["own"]
    return _start_for(speeds, steps, depth, leave_by(speeds, moment, own) if steps[depth]["drives"] else moment - own)


@kernel
def _time_cost(speeds: Speeds, crew: Travellers, steps: Steps, depth: int, start: float) -> float:
    """Return the cost of everybody's time up to the stop at this depth."""
    now, rate, cost = start, crew[0]["driving_per_hour"], 0.0
    for at in range(depth + 1):
        step = steps[at]
        one = crew[step["stop"] // 2]
        if at and not step["shared"]:
            before, now = now, arrive(speeds, now + steps[at - 1]["stand"], step["leg"])
            cost += rate * (now - before)
        door = arrive(speeds, now, step["own"]) if step["drives"] else now + step["own"]
        cost += (one["per_hour"] + step["drives"] * one["driving_per_hour"]) * abs(door - now)
        if step["stop"] & 1:
            cost += one["missed_per_hour"] * max(door - one["busy_from"], 0.0)
            rate -= one["per_hour"]
        else:
            cost += one["delay_per_hour"] * abs(door - one["preferred"])
            cost += one["missed_per_hour"] * max(one["busy_until"] - door, 0.0)
            rate += one["per_hour"]
    return float(cost / 60)


@kernel
def _best_start(
    speeds: Speeds, crew: Travellers, steps: Steps, depth: int, soonest: float, latest: float
) -> tuple[float, float, float]:
    """Return the least `_time_cost`, and the first and last start with it."""
    latest = max(latest, soonest)
    corners = [soonest, latest]
    for at in range(depth + 1):
        step = steps[at]
        one = crew[step["stop"] // 2]
        for moment in (one["busy_from"], np.inf) if step["stop"] & 1 else (one["preferred"], one["busy_until"]):
            if np.isfinite(moment):
                corners.append(_start_for_door(speeds, steps, at, moment))
        low, high = _begins(speeds, steps, at, soonest), _begins(speeds, steps, at, latest)
        change = next_period(speeds, min(low, arrive(speeds, low, step["own"])))[0]
        while change < max(high + step["stand"], arrive(speeds, high, step["own"])):
            corners.append(_start_for(speeds, steps, at, change))
            corners.append(_start_for(speeds, steps, at, change - step["stand"]))
            if step["drives"]:
                corners.append(_start_for_door(speeds, steps, at, change))
            change = next_period(speeds, change)[0]
    least, first, last = np.inf, soonest, soonest
    for start in corners:
        if soonest <= start <= latest:
            cost = _time_cost(speeds, crew, steps, depth, start)
            if cost < least - TOLERANCE:
                least, first, last = cost, start, start
            elif cost <= least + TOLERANCE:
                first, last = min(first, start), max(last, start)
    return least, first, last


@kernel
def _top_factor(speeds: Speeds, start: float, end: float) -> float:
    change, top = next_period(speeds, start)
    while change < end:
        change, factor = next_period(speeds, change)
        top = max(top, factor)
    return top


@kernel
def best_timed_routes(
    speeds: Speeds,
    crews: Travellers,
    distances: Floats,
    times: Floats,
    own_minutes: Floats,
    own_driven: Floats,
    per_distance: float,
) -> tuple[Floats, Floats, Floats, Ints]:
    """Return what `best_routes` does. `own_driven` is, by node, how far a rider drives between it and their door."""
    groups, size = crews.shape
    stops, nodes = 2 * size, distances.shape[1]
    options = nodes // stops
    least, first, last = np.full(groups, np.inf), np.zeros(groups), np.zeros(groups)
    routes, near, soon = np.zeros((groups, stops), np.int64), np.empty((stops, stops)), np.empty((stops, stops))
    # The stack, by depth.
    route, made, aboard = np.zeros(stops, np.int64), np.ones(stops, np.int64), np.zeros(stops, np.int64)
    steps, driven, spent = np.zeros(stops, STEP), np.zeros(stops), np.zeros(stops)
    soonest, latest = np.zeros(stops), np.zeros(stops)

    for group in range(groups):
        crew = crews[group]
        known = -np.inf
        for member in range(size):
            known = max(known, crew[member]["known"])
        soonest[0], latest[0] = max(crew[0]["earliest"], known), crew[0]["latest_departure"]
        shortest_ways(distances[group], options, near)
        shortest_ways(times[group], options, soon)
        soon /= _top_factor(speeds, soonest[0], crew[0]["latest_arrival"])
        depth, route[1] = 1, 2 * options - 1
        while depth:
            route[depth] += 1
            node, is_end = route[depth], depth == stops - 1
            if node >= (options + 1 if is_end else nodes):
                depth -= 1
                continue
            stop, before = node // options, depth - 1
            if made[before] >> stop & 1 or (stop & 1 and not made[before] >> stop - 1 & 1):
                continue
            one, step = crew[stop // 2], steps[depth]
            distance, leg = distances[group, route[before], node], times[group, route[before], node]
            aboard[depth] = aboard[before] + (-one["passengers"] if stop & 1 else one["passengers"])
            if leg == np.inf or aboard[depth] > crew[0]["seats"]:
                continue
            step["stop"], step["leg"], step["drives"] = stop, leg, own_driven[group, node] > 0
            step["own"] = own_minutes[group, node] if stop & 1 else -own_minutes[group, node]
            step["shared"] = not is_end and shares_stop(0.0, steps[before]["stand"], distance, leg, -np.inf)
            step["stand"] = max(one["stop_time"], steps[before]["stand"] if step["shared"] else 0.0)
            low, high, made[depth] = soonest[before], latest[before], made[before] | 1 << stop
            if not stop & 1:
                low = max(low, _start_for_door(speeds, steps, depth, max(one["earliest"], known)))
            deadline = one["latest_arrival"] if stop & 1 else one["latest_departure"]
            high = min(high, _start_for_door(speeds, steps, depth, deadline))
            if low > high + _SLACK:
                continue
            driven[depth] = driven[before] + distance + own_driven[group, node]
            bound = per_distance * driven[depth]
            if not is_end:
                now = _begins(speeds, steps, depth, low)
                bound += still_to_pay(crew, made[depth], stop, now, per_distance, near, soon)
            if bound + spent[before] >= least[group] - TOLERANCE:
                continue
            spent[depth], start, last_start = _best_start(speeds, crew, steps, depth, low, high)
            if bound + spent[depth] >= least[group] - TOLERANCE:
                continue
            if is_end:
                least[group], first[group], last[group] = bound + spent[depth], start, last_start
                for at in range(stops):
                    routes[group, at] = route[at]
                continue
            soonest[depth], latest[depth] = low, high
            depth += 1
            route[depth] = (options if depth == stops - 1 else 2 * options) - 1
    return least, first, last, routes
