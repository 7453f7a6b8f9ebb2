"""Kernels that change a solution. Each marks the vehicles that it has `touched`, so that the change can be undone."""

import numpy as np
from numba.extending import register_jitable

from ...environment.cities.zones.zones import Matrix
from ...environment.traffic.timing_kernel import leave_by, next_stop
from ...runtime.arrays import TOLERANCE, Flags, Ints
from ...runtime.compiled import inner_kernel
from ..routes.evaluator import time_route
from ..routes.promises import LEEWAY
from ..routes.records import NONE
from .records import DISTANCE, MINUTES, RANDOM, WORK, Problem, Solution

_MODULUS, _MULTIPLIER = 2**31 - 1, 48271


@register_jitable(forceinline=True)
def uniform(state: Ints) -> float:
    """Return a number between 0 and 1 (Park, Miller and Stockmeyer, 1993). Whole numbers are alike on any machine."""
    state[RANDOM] = state[RANDOM] * _MULTIPLIER % _MODULUS
    return float(state[RANDOM] / _MODULUS)


@register_jitable(forceinline=True)
def below(state: Ints, count: int) -> int:
    return int(uniform(state) * count)


@inner_kernel
def route_cost(problem: Problem, number: int, count: int) -> float:
    """Return the cost of the draft as this vehicle's route; infinity if it breaks a promise."""
    return _route_cost(problem, number, count)


@register_jitable(forceinline=True)  # `insert` is spared passing the whole problem for each position
def _route_cost(problem: Problem, number: int, count: int) -> float:
    legs, nodes, route, car = problem.legs, problem.nodes, problem.draft, problem.cars[number]
    setting = Matrix(legs[:, :, DISTANCE], legs[:, :, MINUTES]), problem.speeds, problem.rules[0]
    turns, home = not count or route[0] != car.first, len(nodes) + number
    holds, work = time_route(setting, car, nodes, route, count, turns, problem.puts_off)
    problem.state[WORK] += work
    if not holds:
        return np.inf
    cost = car.gone if turns else 0.0
    for position in range(count):
        node = nodes[route[position]]
        minutes = max(node.preferred - node.begins, 0.0) if node.heads > 0 else node.begins - node.preferred
        cost = cost + node.distance + problem.per_minute * minutes
    return float(cost + legs[route[count - 1] if count else home, home, DISTANCE])


@inner_kernel
def adopt(problem: Problem, solution: Solution, number: int, count: int, cost: float) -> None:
    """Make the draft the vehicle's route, and work out the bounds that insertions are pruned by."""
    speeds, legs, nodes, route, car = problem.speeds, problem.legs, problem.nodes, problem.draft, problem.cars[number]
    solution.counts[number], solution.costs[number] = count, cost
    problem.state[WORK] += count
    last, aboard = len(nodes) + number, car.aboard
    begins, ends = (car.begins, car.ends) if route[0] == car.first else (car.turn_begins, car.turn_ends)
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


@inner_kernel
def try_draft(problem: Problem, solution: Solution, touched: Flags, number: int, count: int) -> bool:
    """Make the draft the vehicle's route if it keeps every promise, and return whether it does."""
    cost = route_cost(problem, number, count)
    if cost < np.inf:
        adopt(problem, solution, number, count, cost)
        touched[number] = True
    return bool(cost < np.inf)


@inner_kernel
def insert(problem: Problem, solution: Solution, touched: Flags, pickup: int, blink: float) -> int:
    """Insert a rider where it costs least, and return the vehicle, or `NONE`.

    Each position is overlooked with the chance `blink` (Christiaens and Vanden Berghe, 2020).
    """
    speeds, legs, nodes, visits = problem.speeds, problem.legs, problem.nodes, solution.visits
    on, dropoff = nodes[pickup], nodes[pickup].partner
    off, best, chosen, work = nodes[dropoff], np.inf, (NONE, 0, 0), 0
    for number in range(len(problem.cars)):
        car, count, home = problem.cars[number], solution.counts[number], len(nodes) + number
        room = car.seats - on.heads
        for before in range(0 if car.is_fixed else count + 1):
            work += 1
            last, aboard, begins, ends, added = home, car.aboard, car.turn_begins, car.turn_ends, 0.0
            if before:
                visit = visits[number, before - 1]
                last, aboard, begins, ends = visit.node, visit.aboard, visit.begins, visit.ends
            elif count and visits[number, 0].node == car.first:
                added = car.gone
            if begins > on.due:
                break
            if aboard > room or (before < count and on.ready > visits[number, before].latest):
                continue
            distance, minutes = legs[last, pickup, DISTANCE], legs[last, pickup, MINUTES]
            begins, ends = next_stop(speeds, begins, ends, distance, minutes, on.ready, on.stop_time)
            if begins > on.due:
                continue
            added += distance - legs[last, visits[number, before].node if before < count else home, DISTANCE]
            last, riding = pickup, 0.0
            for after in range(before, count + 1):
                work += 2
                following = visits[number, after].node if after < count else home
                distance, minutes = legs[last, dropoff, DISTANCE], legs[last, dropoff, MINUTES]
                least = added + distance + legs[dropoff, following, DISTANCE]
                if least < best - TOLERANCE and riding + minutes <= on.most_riding + LEEWAY:
                    alights, leaves = next_stop(speeds, begins, ends, distance, minutes, off.ready, off.stop_time)
                    in_time = alights <= off.due
                    if in_time and after < count:
                        distance, minutes = legs[dropoff, following, DISTANCE], legs[dropoff, following, MINUTES]
                        there = next_stop(speeds, alights, leaves, distance, minutes, nodes[following].ready, 0.0)[0]
                        in_time = there <= visits[number, after].latest
                    if in_time and uniform(problem.state) >= blink:
                        _draft_insertion(problem, solution, number, pickup, before, after)
                        cost = _route_cost(problem, number, count + 2) - solution.costs[number]
                        if cost < best - TOLERANCE:
                            best, chosen = cost, (number, before, after)
                if after == count:
                    break
                node, visit = nodes[following], visits[number, after]  # the rider stays aboard past it
                distance, minutes = legs[last, following, DISTANCE], legs[last, following, MINUTES]
                begins, ends = next_stop(speeds, begins, ends, distance, minutes, node.ready, node.stop_time)
                onward = visits[number, after + 1].node if after + 1 < count else home
                last, riding, added = following, riding + minutes, added + distance - legs[following, onward, DISTANCE]
                if visit.aboard > room or begins > min(node.due, off.due) or riding > on.most_riding + LEEWAY:
                    break
    problem.state[WORK] += work
    number, before, after = chosen
    if number != NONE:
        _draft_insertion(problem, solution, number, pickup, before, after)
        adopt(problem, solution, number, solution.counts[number] + 2, solution.costs[number] + best)
        touched[number] = True
    return number


@register_jitable(forceinline=True)
def _draft_insertion(problem: Problem, solution: Solution, number: int, pickup: int, before: int, after: int) -> None:
    for position in range(solution.counts[number]):
        problem.draft[position + (position >= before) + (position >= after)] = solution.visits[number, position].node
    problem.draft[before], problem.draft[after + 1] = pickup, problem.nodes[pickup].partner


@inner_kernel
def drop_unassigned(problem: Problem, solution: Solution, touched: Flags, vehicle_of: Ints, number: int) -> bool:
    """Take out of a route the nodes that have no vehicle now, and return whether the rest keeps every promise."""
    count = 0
    for position in range(solution.counts[number]):
        node = solution.visits[number, position].node
        if vehicle_of[node] != NONE:
            problem.draft[count], count = node, count + 1
    return try_draft(problem, solution, touched, number, count)


@inner_kernel
def move_dropoff(problem: Problem, solution: Solution, touched: Flags, number: int) -> None:
    """Move the drop-off of a rider on board to a random position, if that keeps every promise."""
    count, route = solution.counts[number], problem.draft
    if count < 2:
        return
    old, new = below(problem.state, count), below(problem.state, count)
    if old != new and problem.nodes[solution.visits[number, old].node].partner == NONE:
        for position in range(count):
            without = position - (position > old)
            route[new if position == old else without + (without >= new)] = solution.visits[number, position].node
        try_draft(problem, solution, touched, number, count)


@inner_kernel
def swap_tails(problem: Problem, solution: Solution, old: Solution, touched: Flags, one: int, other: int) -> bool:
    """Let two vehicles swap all that they do after a moment at which each is empty. `old` is a copy of `solution`."""
    cut = below(problem.state, old.counts[one] + 1)
    while (old.visits[one, cut - 1].aboard if cut else problem.cars[one].aboard) > 0:
        cut += 1
    latest = old.visits[one, cut].latest if cut < old.counts[one] else np.inf
    other_cut = NONE
    for position in range(old.counts[other] + 1):
        if position and old.visits[other, position - 1].ends > latest:
            break
        is_empty = (old.visits[other, position - 1].aboard if position else problem.cars[other].aboard) == 0
        if is_empty and (other_cut == NONE or uniform(problem.state) < 0.7):
            other_cut = position
    if other_cut == NONE:
        return False
    touched[one] = touched[other] = True
    for number, head, giver, tail in ((one, cut, other, other_cut), (other, other_cut, one, cut)):
        for position in range(head):
            problem.draft[position] = old.visits[number, position].node
        for position in range(tail, old.counts[giver]):
            problem.draft[head + position - tail] = old.visits[giver, position].node
        if not try_draft(problem, solution, touched, number, head + old.counts[giver] - tail):
            return False
    return True
