"""Kernels that time a route of nodes. The rules are those of `fleets.routes.time_draft`, which checks the outcome."""

import numpy as np
from numba.extending import register_jitable

from ...environment.traffic.timing_kernel import arrive, leave_by, next_stop
from ...runtime.arrays import TOLERANCE
from ...runtime.compiled import inner_kernel
from ..fleets.promises import longest_ride
from ..fleets.records import Record
from .records import DISTANCE, MINUTES, NONE, WORK, Problem, Solution

NEVER = np.finfo(np.float64).max  # finite, so that a missing road exceeds it


@inner_kernel
def route_cost(problem: Problem, number: int, count: int) -> float:
    """Return the cost of the draft as this vehicle's route; infinity if it breaks a promise.

    Every stop begins as soon as it can. Where pick-ups may be put off, one whose ride is too long is put off by the
    excess, and the route is timed again from where the vehicle was last empty. With constant speeds and no shared
    stops this finds the earliest timetable that keeps all limits on rides, if there is one.
    """
    speeds, rules, legs, nodes, route = problem.speeds, problem.rules[0], problem.legs, problem.nodes, problem.draft
    car = problem.cars[number]
    last, begins, ends, cost = len(nodes) + number, car.begins, car.ends, 0.0
    if not count or route[0] != car.first:
        if car.aboard >= car.seats:  # where a full vehicle could turn is not tracked
            return np.inf
        begins, ends, cost = car.turn_begins, car.turn_ends, car.gone
    for position in range(count):
        nodes[route[position]].not_before = nodes[route[position]].ready
    standing_since, standing_until, sharing_from = begins, ends, -1
    position, aboard, waited, last_pickup, tries = 0, car.aboard, 0.0, NONE, 8 * count
    when_empty = position, last, begins, ends, cost
    while position < count:
        problem.state[WORK] += 1
        if not aboard:
            when_empty = position, last, begins, ends, cost
        here = route[position]
        node, distance, minutes = nodes[here], legs[last, here, DISTANCE], legs[last, here, MINUTES]
        began, left = begins, ends
        begins, ends = next_stop(speeds, begins, ends, distance, minutes, node.not_before, node.stop_time)
        if begins > node.deadline + TOLERANCE:
            return np.inf
        too_soon, excess = NONE, 0.0  # a pick-up, and by how much
        if distance or minutes or begins > began + TOLERANCE:
            sharing_from = position
            if aboard and node.not_before > left:
                wait = begins - arrive(speeds, left, minutes)
                if wait > rules.max_hold + TOLERANCE:
                    if not problem.puts_off:
                        return np.inf
                    too_soon, excess = last_pickup, wait - rules.max_hold + waited - nodes[last_pickup].waited
                waited += wait
        elif ends > left:  # the rides of all who get in at this stop start when it ends
            standing_until = ends if sharing_from < 0 else standing_until
            for earlier in range(max(sharing_from, 0), position):
                nodes[route[earlier]].leaves = ends
        node.begins, node.leaves, node.waited = begins, ends, waited
        last, aboard, cost, position = here, aboard + node.heads, cost + distance, position + 1
        if node.heads > 0:
            if aboard > car.seats:
                return np.inf
            last_pickup = here
            cost += problem.per_minute * max(node.preferred - begins, 0.0)
        elif too_soon == NONE:
            leaves = standing_until if node.boarded == standing_since else node.left
            if node.partner != NONE:
                leaves = nodes[node.partner].leaves
            longest = longest_ride(rules, speeds, leaves, node.duration)
            if begins - leaves > longest + TOLERANCE:
                too_soon, excess = node.partner, begins - leaves - longest
                if not problem.puts_off or excess > waited - nodes[too_soon].waited + TOLERANCE:
                    return np.inf
            cost += problem.per_minute * (begins - node.preferred)
        if too_soon != NONE:
            tries -= 1
            if not tries:
                return np.inf
            nodes[too_soon].not_before = nodes[too_soon].begins + excess
            position, last, begins, ends, cost = when_empty
            aboard, sharing_from = 0, position
    home = len(nodes) + number
    if arrive(speeds, ends, legs[last, home, MINUTES]) > car.shift_end + TOLERANCE:
        return np.inf
    return float(cost + legs[last, home, DISTANCE])


@inner_kernel
def adopt(problem: Problem, solution: Solution, number: int, count: int, cost: float) -> None:
    """Make the draft the vehicle's route, and work out the bounds that insertions are pruned by."""
    speeds, legs, nodes, route, car = problem.speeds, problem.legs, problem.nodes, problem.draft, problem.cars[number]
    solution.counts[number], solution.costs[number] = count, cost
    problem.state[WORK] += count
    last, aboard = len(nodes) + number, car.aboard
    begins, ends = start_times(car, route[0])
    for position in range(count):
        here, visit = route[position], solution.visits[number, position]
        node, distance, minutes = nodes[here], legs[last, here, DISTANCE], legs[last, here, MINUTES]
        begins, ends = next_stop(speeds, begins, ends, distance, minutes, node.ready, node.stop_time)
        last, aboard = here, aboard + node.heads
        visit.node, visit.aboard, visit.begins, visit.ends = here, aboard, begins, ends
    following, latest = len(nodes) + number, car.shift_end
    for position in range(count - 1, -1, -1):
        here = route[position]
        minutes = legs[here, following, MINUTES]
        if minutes > 0:
            latest = leave_by(speeds, latest, minutes) - nodes[here].stop_time
        latest = min(latest, nodes[here].due)
        following = here
        solution.visits[number, position].latest = latest


@register_jitable(forceinline=True)
def start_times(car: Record, first: int) -> tuple[float, float]:
    """Return when the stop begins and ends from which a vehicle drives to this first node."""
    return (car.begins, car.ends) if first == car.first else (car.turn_begins, car.turn_ends)
