"""Branch and bound over the orders of a group's stops and the options at each. `plans.py` states the rule.

Member 0 drives. Member m boards at stop 2m and alights at stop 2m + 1, and a node is `stop * options + option`.
"""

import numpy as np

from ...environment.traffic.timing_kernel import Speeds, next_period, shares_stop
from ...runtime.arrays import TOLERANCE, Floats, Ints
from ...runtime.compiled import inner_kernel, kernel
from .start_kernel import STEP, best_start, best_steady_start, start_for_door, stop_begins
from .travellers import Travellers

_SLACK = TOLERANCE / 2


@inner_kernel
def _shortest_ways(legs: Floats, options: int, shortest: Floats) -> None:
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


@inner_kernel
def _still_to_pay(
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
        if clock + long > crew[member].latest_arrival + TOLERANCE:
            return np.inf
        distance, minutes = max(distance, far + near[dropoff, 1]), max(minutes, long + soon[dropoff, 1])
        riding += crew[member].per_hour * ride
    driver = crew[0]
    if clock + minutes > driver.latest_arrival + TOLERANCE:
        return np.inf
    return float(per_distance * distance + ((driver.per_hour + driver.driving_per_hour) * minutes + riding) / 60)


@kernel
def _top_factor(speeds: Speeds, start: float, end: float) -> float:
    change, top = next_period(speeds, start)
    while change < end:
        change, factor = next_period(speeds, change)
        top = max(top, factor)
    return top


@kernel
def best_routes(
    speeds: Speeds, crews: Travellers, legs: tuple[Floats, Floats], own_ways: tuple[Floats, Floats], per_distance: float
) -> tuple[Floats, Floats, Floats, Ints]:
    """For each crew: the least cost (infinite if there is no plan), its first and last start, and its nodes in order.

    `legs` are the distances and base minutes between nodes. `own_ways` are, by node, how far a rider drives between it
    and their door, and the base minutes of that drive or walk.
    """
    (groups, size), (distances, times), (own_driven, own_minutes), varies = crews.shape, legs, own_ways, len(speeds) > 0
    stops, nodes = 2 * size, distances.shape[1]
    options = nodes // stops
    least, first, last = np.full(groups, np.inf), np.zeros(groups), np.zeros(groups)
    routes, near, soon = np.zeros((groups, stops), np.int64), np.empty((stops, stops)), np.empty((stops, stops))
    steps, at_door = np.zeros(stops, STEP), np.zeros(stops)

    for group in range(groups):
        crew, known = crews[group], -np.inf
        for member in range(size):
            known = max(known, crew[member].known)
        driver, root = crew[0], steps[0]
        root.made, root.rate = 1, driver.per_hour + driver.driving_per_hour
        root.soonest, root.latest = max(driver.earliest, known), driver.latest_departure
        _shortest_ways(distances[group], options, near)
        _shortest_ways(times[group], options, soon)
        if varies:
            soon /= _top_factor(speeds, root.soonest, driver.latest_arrival)
        depth, steps[1].node = 1, 2 * options - 1
        while depth:
            step, before, is_end = steps[depth], steps[depth - 1], depth == stops - 1
            step.node = node = step.node + 1
            if node >= (options + 1 if is_end else nodes):
                depth -= 1
                continue
            stop = node // options
            if before.made >> stop & 1 or (stop & 1 and not before.made >> stop - 1 & 1):
                continue
            one, distance, leg = crew[stop // 2], distances[group, before.node, node], times[group, before.node, node]
            step.aboard = before.aboard + (-one.passengers if stop & 1 else one.passengers)
            if leg == np.inf or step.aboard > driver.seats:
                continue
            own, driven = own_minutes[group, node], own_driven[group, node]
            step.stop, step.made, step.leg = stop, before.made | 1 << stop, leg
            step.own, step.drives = own if stop & 1 else -own, driven > 0
            step.shared = not is_end and shares_stop(0.0, before.stand, distance, leg, -np.inf)
            step.stand = max(one.stop_time, before.stand if step.shared else 0.0)
            minutes = leg if step.shared else leg + before.stand
            step.elapsed = before.elapsed + minutes
            low, deadline = before.soonest, one.latest_arrival if stop & 1 else one.latest_departure
            if not stop & 1:
                low = max(low, start_for_door(speeds, steps, depth, max(one.earliest, known)))
            high = min(before.latest, start_for_door(speeds, steps, depth, deadline))
            if low > high + _SLACK:
                continue
            if varies:
                step.driven = before.driven + distance + driven
                bound = per_distance * step.driven
            else:  # the cost of time on the way does not depend on the start either
                own_cost = per_distance * driven + one.driving_per_hour * own / 60 if step.drives else 0.0
                bound = before.cost + per_distance * distance + own_cost
                bound += (before.rate * minutes + one.per_hour * own) / 60
            step.cost, at_door[stop] = bound, step.elapsed + step.own
            if not is_end:
                now = stop_begins(speeds, steps, depth, low)
                bound += _still_to_pay(crew, step.made, stop, now, per_distance, near, soon)
            if bound + before.start_cost >= least[group] - TOLERANCE:
                continue
            if varies:
                step.start_cost, start, last_start = best_start(speeds, crew, steps, depth, low, high)
            else:
                step.start_cost, start, last_start = best_steady_start(crew, at_door, step.made, low, high)
            if bound + step.start_cost >= least[group] - TOLERANCE:
                continue
            if is_end:
                least[group], first[group], last[group] = bound + step.start_cost, start, last_start
                for at in range(stops):
                    routes[group, at] = steps[at].node
                continue
            step.soonest, step.latest = low, high
            step.rate, depth = before.rate + (-one.per_hour if stop & 1 else one.per_hour), depth + 1
            steps[depth].node = (options if depth == stops - 1 else 2 * options) - 1
    return least, first, last, routes
