"""The kernels that find a request's cheapest insertion.

Every pair of positions is first judged by lower bounds on the base clock, and only one that could be the best so far is
drafted and timed in full. Where the triangle inequality holds, the search gives up sooner.
"""

import numpy as np
from numba.extending import register_jitable

from ...environment.cities.metric import lower_bound
from ...runtime.arrays import TOLERANCE, Ints
from ...runtime.compiled import inner_kernel, kernel
from ..routes.promises import LEEWAY
from ..routes.records import Record, Records, Setting
from .drafts import insert, try_insertion


@kernel
def insert_in_turn(
    setting: Setting, vehicles: Records, stops: Records, requests: Records, trips: Ints, placed: Ints
) -> int:
    """Write each trip's vehicle and two positions to `placed`, or -1, and return how many trips were dealt with.

    It stops early when a vehicle's row of `stops` could not hold another rider.
    """
    numbers = np.arange(len(vehicles))
    for row, trip in enumerate(trips):
        number, before, after = best_vehicle(setting, vehicles, stops, requests[trip], numbers)
        placed[row, 0], placed[row, 1], placed[row, 2] = number, before, after
        if number >= 0:
            insert(setting, vehicles[number], stops, number, requests[trip], before, after)
            if vehicles[number].count + 2 > stops.shape[1]:
                return row + 1
    return len(trips)


@inner_kernel
def best_vehicle(
    setting: Setting, vehicles: Records, stops: Records, request: Record, numbers: Ints
) -> tuple[int, int, int]:
    """Return which of these vehicles a request adds least distance to, and its two positions there; -1 if none."""
    metric, _, rules = setting
    best, chosen, before, after = np.inf, -1, -1, -1
    for number in numbers:
        vehicle = vehicles[number]
        minutes = lower_bound(metric, vehicle.free_place, request.origin)[1] if rules.bounds_detours else 0.0
        if vehicle.base_free + minutes <= request.base_latest_departure + LEEWAY:
            cost, first, second = cheapest(setting, vehicle, stops, number, request, best)
            if first >= 0:
                best, chosen, before, after = cost, number, first, second
    return chosen, before, after


@inner_kernel
def cheapest(
    setting: Setting, vehicle: Record, stops: Records, number: int, request: Record, best: float
) -> tuple[float, int, int]:
    """Return the least added distance below `best`, and the stops ahead of which to pick up and drop off; else -1."""
    metric, _, rules = setting
    count, found, flat = vehicle.count, (-1, -1), rules.flat
    room, standing = vehicle.seats - request.heads, request.stop_time * request.slowest
    latest_departure = request.base_latest_departure + LEEWAY
    for before in range(0 if vehicle.aboard <= room else 1, count + 1):
        place, added = vehicle.turn_place, vehicle.gone if count else 0.0
        begins, ends = vehicle.base_begins, vehicle.base_ends
        if before:
            stop = stops[number, before - 1]
            if stop.aboard > room:
                continue
            place, begins, ends, added = stop.place, stop.base_begins, stop.base_ends, 0.0
        distance, minutes = lower_bound(metric, place, request.origin)
        there = _reached(begins, ends, minutes)
        if there > latest_departure:
            if rules.bounds_detours or begins > latest_departure:
                break
            continue
        begins, added = max(there, request.base_ready), added + distance
        ends = max(ends, begins + standing)
        onward = onward_minutes = 0.0
        if before < count:
            stop = stops[number, before]
            added -= stop.distance
            onward, onward_minutes = lower_bound(metric, request.origin, stop.place)
            if flat and (added + onward >= best or _reached(begins, ends, onward_minutes) > stop.base_latest + LEEWAY):
                continue

        distance, minutes, riding = request.distance, request.duration, 0.0
        for after in range(before, count + 1):
            least, alights = added + distance, _reached(begins, ends, minutes)
            in_time = alights <= min(request.base_latest_arrival, vehicle.base_shift_end) + LEEWAY
            if after < count:
                stop = stops[number, after]
                back, back_minutes = lower_bound(metric, request.destination, stop.place)
                least += back - (stop.distance if after > before else 0.0)
                in_time &= _reached(alights, alights + standing, back_minutes) <= stop.base_latest + LEEWAY
            if least < best - TOLERANCE / 2 and in_time and riding + minutes <= request.most_riding + LEEWAY:
                cost = try_insertion(setting, vehicle, stops, number, request, before, after)
                if cost < best - TOLERANCE:
                    best, found = cost, (before, after)
            if after == count:
                break
            stop = stops[number, after]  # the rider stays aboard past it
            if after == before:
                added += onward
            minutes = onward_minutes if after == before else stop.minutes
            begins, riding = max(_reached(begins, ends, minutes), stop.base_ready), riding + minutes
            ends = max(ends, begins + stop.stop_time * request.slowest)
            if stop.aboard > room or begins > stop.base_due + LEEWAY or riding > request.most_riding + LEEWAY:
                break
            distance, minutes = lower_bound(metric, stop.place, request.destination)
    return best, found[0], found[1]


@register_jitable(forceinline=True)
def _reached(begins: float, ends: float, minutes: float) -> float:
    """Return the soonest that the next stop could begin. With no way to go, it might share the present one."""
    return ends + minutes if minutes > 0 else begins
