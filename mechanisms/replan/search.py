"""Ruin and recreate (Schrimpf et al., 2000): take riders out, insert them again, keep what is not much worse."""

import numpy as np
from numba.extending import register_jitable

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.compiled import inner_kernel
from ..routes.records import NONE
from .moves import adopt, below, drop_unassigned, insert, move_dropoff, route_cost, swap_tails, uniform
from .records import WORK, Problem, Solution

_MOST_REMOVED = 12
_BLINKS = 0.01, 0.1, 0.4
_SWAPS = 0.2  # the share of steps that begin by swapping two routes' tails
_STEP = 40  # the work that a step counts as, beyond its insertions


@inner_kernel
def search(
    problem: Problem,
    best: Solution,
    current: Solution,
    trial: Solution,
    related: Ints,
    vehicle_of: Ints,
    taken: Ints,
    keys: Floats,
    touched: Flags,
    work: float,
    margin: float,
) -> None:
    """Improve `best` until so much work is done: more riders served, and then less cost.

    At first a step may cost `margin` times a rider's share of the cost more, and in the end nothing more.
    Each row of `related` lists the pick-ups of all riders who can be moved, by their likeness to one of them. The other
    arguments are room to work in. `vehicle_of` is by node, and starts as `NONE`.
    """
    cars, state = problem.cars, problem.state
    for number in range(len(cars)):
        count = best.counts[number]
        for position in range(count):
            problem.draft[position] = best.visits[number, position].node
        cost = route_cost(problem, number, count)
        cars[number].is_fixed = cost == np.inf
        adopt(problem, best, number, count, 0.0 if cost == np.inf else cost)
        _assign(best, vehicle_of, number, number)
    _fill(problem, best, touched, vehicle_of, related)
    for number in range(len(cars)):
        _copy(best, current, number)
        _copy(best, trial, number)
        touched[number] = False
    stops, cost = _totals(best)
    most, least, heat = stops, cost, margin * 2 * cost / max(stops, 1)
    while state[WORK] < work:
        state[WORK] += _STEP + len(cars)
        is_kept = _step(problem, trial, current, touched, vehicle_of, related, taken, keys)
        if is_kept:
            new_stops, new_cost = _totals(trial)
            left = max(1 - state[WORK] / work, 0.0)
            allowed = cost + heat * left * left * uniform(state)
            is_kept = new_stops > stops or (new_stops == stops and new_cost < allowed)
            if is_kept:
                stops, cost = new_stops, new_cost
        _end_step(trial, current, touched, vehicle_of, is_kept)
        if stops > most or cost < least - 1000 * TOLERANCE:
            most, least = stops, cost
            for number in range(len(cars)):
                _copy(current, best, number)
    for node in range(len(vehicle_of)):
        vehicle_of[node] = NONE
    for number in range(len(cars)):
        _assign(best, vehicle_of, number, number)
    _fill(problem, best, touched, vehicle_of, related)


@inner_kernel
def _step(
    problem: Problem,
    trial: Solution,
    current: Solution,
    touched: Flags,
    vehicle_of: Ints,
    related: Ints,
    taken: Ints,
    keys: Floats,
) -> bool:
    """Change the trial, and return whether it keeps every promise and every booked rider."""
    cars, nodes, state = problem.cars, problem.nodes, problem.state
    one, other = below(state, len(cars)), below(state, len(cars))
    if one != other and not (cars[one].is_fixed or cars[other].is_fixed) and uniform(state) < _SWAPS:
        if not swap_tails(problem, trial, current, touched, one, other):
            return False
        _assign(trial, vehicle_of, one, one)
        _assign(trial, vehicle_of, other, other)
        if uniform(state) < 0.5:
            return True
    count = _ruin(problem, touched, vehicle_of, related, taken)
    for number in range(len(cars)):
        if touched[number] and not drop_unassigned(problem, trial, touched, vehicle_of, number):
            return False
        if cars[number].aboard and (touched[number] or number == one) and not cars[number].is_fixed:
            move_dropoff(problem, trial, touched, number)
    _order(problem, taken, keys, count)
    blink = _BLINKS[below(state, len(_BLINKS))]
    for row in range(count):
        pickup, node = taken[row], nodes[taken[row]]
        vehicle_of[pickup] = vehicle_of[node.partner] = insert(problem, trial, touched, pickup, blink)
        if vehicle_of[pickup] == NONE and node.is_booked:
            return False
    return True


@inner_kernel
def _ruin(problem: Problem, touched: Flags, vehicle_of: Ints, related: Ints, taken: Ints) -> int:
    """Write some riders to `taken`, with or without a seat, and return how many. Most often they are alike."""
    state, riders = problem.state, len(related)
    if not riders:
        return 0
    seed, wanted = below(state, riders), 1 + below(state, min(riders, _MOST_REMOVED))
    chance = 1.0 / (1 + below(state, 3)) if uniform(state) < 0.8 else wanted / riders
    count = seated = 0
    for rank in range(riders):
        pickup = related[seed, rank]
        number = vehicle_of[pickup]
        if (rank and uniform(state) > chance) or (number != NONE and problem.cars[number].is_fixed):
            continue
        if number != NONE:
            vehicle_of[pickup] = vehicle_of[problem.nodes[pickup].partner] = NONE
            touched[number], seated = True, seated + 1
        elif count - seated >= wanted:
            continue
        taken[count], count = pickup, count + 1
        if seated == wanted:
            break
    return count


@inner_kernel
def _order(problem: Problem, taken: Ints, keys: Floats, count: int) -> None:
    """Sort the riders at random, by deadline, or with the longest or shortest ride first."""
    rule = below(problem.state, 8)
    for row in range(count):
        pickup, node = taken[row], problem.nodes[taken[row]]
        key = (node.due, -node.due, node.duration, -node.duration)[rule] if rule < 4 else uniform(problem.state)
        slot = row
        while slot and keys[slot - 1] > key:
            keys[slot], taken[slot], slot = keys[slot - 1], taken[slot - 1], slot - 1
        keys[slot], taken[slot] = key, pickup


@inner_kernel
def _fill(problem: Problem, solution: Solution, touched: Flags, vehicle_of: Ints, related: Ints) -> None:
    """Insert every rider who has no seat and fits."""
    for row in range(len(related)):
        pickup = related[0, row]
        if vehicle_of[pickup] == NONE:
            number = insert(problem, solution, touched, pickup, 0.0)
            vehicle_of[pickup] = vehicle_of[problem.nodes[pickup].partner] = number


@inner_kernel
def _end_step(trial: Solution, current: Solution, touched: Flags, vehicle_of: Ints, is_kept: bool) -> None:
    """Make the two solutions equal again."""
    for number in range(len(touched)):
        if touched[number]:
            _assign(trial, vehicle_of, number, NONE)
    source, target = (trial, current) if is_kept else (current, trial)
    for number in range(len(touched)):
        if touched[number]:
            _copy(source, target, number)
            _assign(source, vehicle_of, number, number)
            touched[number] = False


@register_jitable(forceinline=True)
def _assign(solution: Solution, vehicle_of: Ints, number: int, value: int) -> None:
    for position in range(solution.counts[number]):
        vehicle_of[solution.visits[number, position].node] = value


@register_jitable(forceinline=True)
def _copy(source: Solution, target: Solution, number: int) -> None:
    target.counts[number], target.costs[number] = source.counts[number], source.costs[number]
    for position in range(source.counts[number]):
        target.visits[number, position] = source.visits[number, position]


@register_jitable(forceinline=True)
def _totals(solution: Solution) -> tuple[int, float]:
    stops, cost = 0, 0.0
    for number in range(len(solution.counts)):
        stops, cost = stops + solution.counts[number], cost + solution.costs[number]
    return stops, cost
