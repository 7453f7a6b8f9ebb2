"""The kernel that finds a request's cheapest insertion into one vehicle's stops.

Every pair of positions is first judged by lower bounds, and only one that could be the best so far is driven through
with true distances. `flat` says that the triangle inequality holds, which lets the search give up sooner.
"""

import numpy as np

from ...environment.arrays import TOLERANCE, Ints
from ...environment.cities.metric import Metric, lower_bound, travel
from ...environment.compiled import kernel
from .schedule import Record, Records

LEEWAY = 2 * TOLERANCE  # rounding must never prune what the full check would allow


@kernel
def best_vehicle(
    metric: Metric, flat: bool, seats: int, vehicles: Records, stops: Records, request: Record, numbers: Ints
) -> tuple[int, int, int]:
    """Return which of these vehicles a request adds least distance to, and its two positions there; -1 if none."""
    best, chosen, before, after = np.inf, -1, -1, -1
    for number in numbers:
        if in_reach(metric, flat, vehicles[number], request):
            cost, first, second = cheapest(metric, flat, seats, vehicles[number], stops, number, request, best)
            if first >= 0:
                best, chosen, before, after = cost, number, first, second
    return chosen, before, after


@kernel
def in_reach(metric: Metric, flat: bool, vehicle: Record, request: Record) -> bool:
    """False if the vehicle surely cannot be at the origin in time with a free seat."""
    minutes = lower_bound(metric, vehicle.free_place, request.origin)[1] if flat else 0.0
    return bool(vehicle.free_time + minutes <= request.latest_departure + LEEWAY)


@kernel
def cheapest(
    metric: Metric, flat: bool, seats: int, vehicle: Record, stops: Records, number: int, request: Record, best: float
) -> tuple[float, int, int]:
    """The least added distance below `best`, and the stops ahead of which to pick up and drop off; -1 if none."""
    count, found = vehicle.count, (-1, -1)
    for before in range(0 if vehicle.aboard < seats else 1, count + 1):
        place, time, added = vehicle.turn_place, vehicle.turn_time, vehicle.gone if count else 0.0
        if before:
            stop = stops[number, before - 1]
            if stop.aboard >= seats:
                continue
            place, time, added = stop.place, stop.done, 0.0
        distance, minutes = lower_bound(metric, place, request.origin)
        if time + minutes > request.latest_departure + LEEWAY:
            if flat or time > request.latest_departure + LEEWAY:
                break
            continue
        time, added = max(time + minutes, request.earliest), added + distance
        onward = onward_minutes = 0.0
        if before < count:
            stop = stops[number, before]
            added -= stop.distance
            onward, onward_minutes = lower_bound(metric, request.origin, stop.place)
            if flat and (added + onward >= best or time + onward_minutes > stop.latest + LEEWAY):
                continue

        distance, minutes, riding = request.distance, request.duration, 0.0
        for after in range(before, count + 1):
            least, in_time = added + distance, time + minutes <= request.latest_arrival + LEEWAY
            if after < count:
                stop = stops[number, after]
                back, back_minutes = lower_bound(metric, request.destination, stop.place)
                least += back - (stop.distance if after > before else 0.0)
                in_time &= time + minutes + back_minutes <= stop.latest + LEEWAY
            if least < best - TOLERANCE / 2 and in_time and riding + minutes <= request.longest_ride + LEEWAY:
                cost = try_insertion(metric, vehicle, stops, number, request, before, after)[0]
                if cost < best - TOLERANCE:
                    best, found = cost, (before, after)
            if after == count:
                break
            stop = stops[number, after]  # the rider stays aboard past it
            if after == before:
                added += onward
            minutes = onward_minutes if after == before else stop.minutes
            time, riding = max(time + minutes, stop.not_before), riding + minutes
            if stop.aboard >= seats or time > stop.deadline + LEEWAY or riding > request.longest_ride + LEEWAY:
                break
            distance, minutes = lower_bound(metric, stop.place, request.destination)
    return best, found[0], found[1]


@kernel
def try_insertion(
    metric: Metric, vehicle: Record, stops: Records, number: int, request: Record, before: int, after: int
) -> tuple[float, float, float]:
    """Return the distance that an insertion adds, infinite if it breaks a promise, and its pick-up and drop-off."""
    count = vehicle.count
    place, time, added = vehicle.turn_place, vehicle.turn_time, vehicle.gone if count else 0.0
    if before:
        place, time, added = stops[number, before - 1].place, stops[number, before - 1].done, 0.0
    distance, minutes = travel(metric, place, request.origin)
    place, time, added = request.origin, max(time + minutes, request.earliest), added + distance
    if time > request.latest_departure + TOLERANCE:
        return np.inf, np.inf, np.inf
    boards, alights, due = time, np.inf, min(request.latest_arrival, time + request.longest_ride)
    for position in range(before, count + 1):
        if position == after:
            distance, minutes = request.distance, request.duration
            if after > before:
                distance, minutes = travel(metric, place, request.destination)
            place, time, added = request.destination, time + minutes, added + distance
            alights = time
            if time > due + TOLERANCE:
                return np.inf, np.inf, np.inf
        if position == count:
            break
        stop = stops[number, position]
        minutes = stop.minutes
        if position in (before, after):
            distance, minutes = travel(metric, place, stop.place)
            added += distance - stop.distance
        place, time = stop.place, max(time + minutes, stop.not_before)
        stop.trial, deadline = time, stop.deadline
        if stop.longest_ride < np.inf:
            pickup = stops[number, stop.pickup]
            deadline = min(deadline, (pickup.trial if stop.pickup >= before else pickup.done) + stop.longest_ride)
        if time > deadline + TOLERANCE:
            return np.inf, np.inf, np.inf
    return float(added), boards, alights
