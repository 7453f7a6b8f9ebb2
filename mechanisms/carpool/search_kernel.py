"""Branch and bound over the orders of a group's stops and the options at each. `plans.py` states the rule.

Member 0 drives. Member m boards at stop 2m and alights at stop 2m + 1, and a node is `stop * options + option`.
Times are minutes after the driver sets off, so speed must not vary: `timed_search_kernel.py` is for when it does.
"""

import numpy as np

from ...environment.traffic.timing_kernel import shares_stop
from ...runtime.arrays import TOLERANCE, Floats, Ints
from ...runtime.compiled import kernel
from .travellers import Travellers

_SLACK = TOLERANCE / 2


@kernel
def _best_start(
    crew: Travellers, left: Floats, arrived: Floats, made: int, soonest: float, latest: float
) -> tuple[float, float, float]:
    """The least cost of delays and missed appointments at the stops `made`, and the first and last start with it.

    The cost is convex and piecewise linear in the start, so only its corners are tried.
    """
    latest = max(latest, soonest)
    least, first, last = np.inf, soonest, soonest
    for corner in range(-2, 3 * len(crew)):
        start = soonest if corner == -2 else latest
        if corner >= 0:
            member, kind = corner // 3, corner % 3
            if not made >> (2 * member + (kind == 2)) & 1:
                continue
            one = crew[member]
            if kind == 2:
                start = one["busy_from"] - arrived[member]
            else:
                start = (one["busy_until"] if kind else one["preferred"]) - left[member]
            if not soonest < start < latest:
                continue
        cost = 0.0
        for member in range(len(crew)):
            one = crew[member]
            if made >> 2 * member & 1:
                cost += one["delay_per_hour"] * abs(start + left[member] - one["preferred"])
                cost += one["missed_per_hour"] * max(one["busy_until"] - start - left[member], 0.0)
            if made >> 2 * member + 1 & 1:
                cost += one["missed_per_hour"] * max(start + arrived[member] - one["busy_from"], 0.0)
        if cost < least - TOLERANCE:
            least, first, last = cost, start, start
        elif cost <= least + TOLERANCE:
            first, last = min(first, start), max(last, start)
    return least / 60, first, last


@kernel
def shortest_ways(legs: Floats, options: int, shortest: Floats) -> None:
    """The least from each stop to each other by any way, which is a bound even with no triangle inequality."""
    stops = len(shortest)
    shortest[:] = np.inf
    for one in range(len(legs)):
        for other in range(len(legs)):
            shortest[one // options, other // options] = min(
                shortest[one // options, other // options], legs[one, other]
            )
    for via in range(2, stops):
        for one in range(stops):
            for other in range(stops):
                shortest[one, other] = min(shortest[one, other], shortest[one, via] + shortest[via, other])


@kernel
def still_to_pay(
    crew: Travellers, made: int, here: int, clock: float, per_distance: float, near: Floats, soon: Floats
) -> float:
    """At most the cost of the rest of the route; infinite if somebody must be late. `clock` is the earliest now."""
    distance, minutes, riding = near[here, 1], soon[here, 1], 0.0
    for member in range(1, len(crew)):
        pickup, dropoff = 2 * member, 2 * member + 1
        if made >> dropoff & 1:
            continue
        if made >> pickup & 1:
            far, ride = near[here, dropoff], soon[here, dropoff]
            long = ride
        else:
            far, ride = near[here, pickup] + near[pickup, dropoff], soon[pickup, dropoff]
            long = soon[here, pickup] + ride
        if clock + long > crew[member]["latest_arrival"] + TOLERANCE:
            return np.inf
        distance, minutes = max(distance, far + near[dropoff, 1]), max(minutes, long + soon[dropoff, 1])
        riding += crew[member]["per_hour"] * ride
    driver = crew[0]
    if clock + minutes > driver["latest_arrival"] + TOLERANCE:
        return np.inf
    return float(per_distance * distance + ((driver["per_hour"] + driver["driving_per_hour"]) * minutes + riding) / 60)


@kernel
def best_routes(
    crews: Travellers, distances: Floats, times: Floats, own_minutes: Floats, own_costs: Floats, per_distance: float
) -> tuple[Floats, Floats, Floats, Ints]:
    """For each crew: the least cost (infinite if there is no plan), its first and last start, and its nodes in order.

    `own_minutes` and `own_costs` are, by node, a rider's own way between it and their door.
    """
    groups, size = crews.shape
    stops, nodes = 2 * size, distances.shape[1]
    options = nodes // stops
    least, first, last = np.full(groups, np.inf), np.zeros(groups), np.zeros(groups)
    routes = np.zeros((groups, stops), np.int64)
    near, soon, left, arrived = np.empty((stops, stops)), np.empty((stops, stops)), np.zeros(size), np.zeros(size)
    # The stack, by depth.
    route, made = np.zeros(stops, np.int64), np.zeros(stops, np.int64)
    elapsed, spent, waiting, rate = np.zeros(stops), np.zeros(stops), np.zeros(stops), np.zeros(stops)
    soonest, latest, stands, aboard = np.zeros(stops), np.zeros(stops), np.zeros(stops), np.zeros(stops, np.int64)

    for group in range(groups):
        crew = crews[group]
        shortest_ways(distances[group], options, near)
        shortest_ways(times[group], options, soon)
        known = -np.inf
        for member in range(size):
            known = max(known, crew[member]["known"])
        made[0], rate[0] = 1, crew[0]["per_hour"] + crew[0]["driving_per_hour"]
        soonest[0], latest[0] = max(crew[0]["earliest"], known), crew[0]["latest_departure"]
        depth, route[1] = 1, 2 * options - 1
        while depth:
            route[depth] += 1
            node, is_end = route[depth], depth == stops - 1
            if node >= (options + 1 if is_end else nodes):
                depth -= 1
                continue
            stop, before = node // options, depth - 1
            member = stop // 2
            if made[before] >> stop & 1 or (stop & 1 and not made[before] >> stop - 1 & 1):
                continue
            leg = times[group, route[before], node]
            if leg == np.inf:
                continue
            one, own, distance = crew[member], own_minutes[group, node], distances[group, route[before], node]
            heads = aboard[before] + (-one["passengers"] if stop & 1 else one["passengers"])
            if heads > crew[0]["seats"]:
                continue
            stand = one["stop_time"]
            if not is_end and shares_stop(0.0, stands[before], distance, leg, -np.inf):
                stand = max(stand, stands[before])
            else:
                leg += stands[before]
            time = elapsed[before] + leg
            low, high, done = soonest[before], latest[before], made[before] | 1 << stop
            if stop & 1:
                arrived[member] = time + own
                high = min(high, one["latest_arrival"] - arrived[member])
            else:
                left[member] = time - own
                low = max(low, max(one["earliest"], known) - left[member])
                high = min(high, one["latest_departure"] - left[member])
            if low > high + _SLACK:
                continue
            cost = spent[before] + per_distance * distance + own_costs[group, node]
            cost += (rate[before] * leg + one["per_hour"] * own) / 60
            bound = cost if is_end else cost + still_to_pay(crew, done, stop, low + time, per_distance, near, soon)
            if bound + waiting[before] >= least[group] - TOLERANCE:
                continue
            timing, start, last_start = _best_start(crew, left, arrived, done, low, high)
            if bound + timing >= least[group] - TOLERANCE:
                continue
            if is_end:
                least[group], first[group], last[group] = cost + timing, start, last_start
                for step in range(stops):
                    routes[group, step] = route[step]
                continue
            made[depth], elapsed[depth], spent[depth], waiting[depth] = done, time, cost, timing
            rate[depth] = rate[before] + (-one["per_hour"] if stop & 1 else one["per_hour"])
            soonest[depth], latest[depth], stands[depth], aboard[depth] = low, high, stand, heads
            depth += 1
            route[depth] = (options if depth == stops - 1 else 2 * options) - 1
    return least, first, last, routes
