"""Kernels that draft a change to one vehicle's route, have it timed, and adopt it.

`stops` has a row for each vehicle, and a last row for the draft. Any search is built from these steps: draft a route,
ask whether it keeps every promise, and adopt it or not.
"""

import numpy as np
from numba.extending import register_jitable

from ...environment.traffic.timing_kernel import Speeds, arrive, leave_by
from ...runtime.compiled import inner_kernel
from ..routes.evaluator import minutes_home, time_route
from ..routes.promises import LEEWAY, longest_ride, on_base_clock, write_stops
from ..routes.records import Record, Records, Setting

DRAFT = -1


@inner_kernel
def try_insertion(
    setting: Setting, vehicle: Record, stops: Records, number: int, request: Record, before: int, after: int
) -> float:
    """Draft the pick-up ahead of the present stop `before`, and the drop-off ahead of the present stop `after`.

    Return the distance that this adds; infinity if it breaks a promise.
    """
    count, added = vehicle.count, vehicle.gone if vehicle.count and before == 0 else 0.0
    for position in range(count):
        moved = position + (position >= before) + (position >= after)
        stops[DRAFT, moved] = stops[number, position]
        stop = stops[DRAFT, moved]
        stop.pickup += (stop.pickup >= before) + (stop.pickup >= after)
        if position in (before, after):
            added, stop.has_leg = added - stop.distance, False
    write_stops(request, stops[DRAFT], before, after + 1)
    if after == before:
        dropoff, added = stops[DRAFT, after + 1], added + request.distance
        dropoff.distance, dropoff.minutes, dropoff.has_leg = request.distance, request.duration, True
    return float(added + time_draft(setting, vehicle, stops, count + 2, before == 0))


@inner_kernel
def try_removal(setting: Setting, vehicle: Record, stops: Records, number: int, first: int, second: int) -> float:
    """Draft the route without a pick-up and its drop-off.

    Return the distance that this adds, which is usually negative; infinity if it breaks a promise to another rider.
    """
    added = vehicle.gone if first == 0 else 0.0
    for position in range(vehicle.count):
        if position in (first, second):
            added -= stops[number, position].distance
            continue
        moved = position - (position > first) - (position > second)
        stops[DRAFT, moved] = stops[number, position]
        stop = stops[DRAFT, moved]
        stop.pickup -= (stop.pickup > first) + (stop.pickup > second)
        if position - 1 in (first, second):
            added, stop.has_leg = added - stop.distance, False
    return float(added + time_draft(setting, vehicle, stops, vehicle.count - 2, first == 0))


@inner_kernel
def time_draft(setting: Setting, vehicle: Record, stops: Records, count: int, turns: bool) -> float:
    """Time the draft, and return the distance of its new legs; infinity if it breaks a promise."""
    if not time_route(setting, vehicle, stops[DRAFT], None, count, turns, False)[0]:
        return np.inf
    distance = 0.0
    for position in range(count):
        distance += 0.0 if stops[DRAFT, position].has_leg else stops[DRAFT, position].distance
    return distance


@inner_kernel
def adopt_draft(setting: Setting, vehicle: Record, stops: Records, number: int, count: int, turns: bool) -> None:
    """Make the draft, which has been timed, the vehicle's route."""
    if turns:
        vehicle.place, vehicle.begins, vehicle.ends = vehicle.turn_place, vehicle.turn_begins, vehicle.turn_ends
        vehicle.gone, vehicle.roaming = 0.0, False
    speeds, vehicle.count = setting[1], count
    for position in range(count):
        stops[number, position] = stops[DRAFT, position]
        stop = stops[number, position]
        stop.base_begins, stop.base_ends = on_base_clock(speeds, stop.begins), on_base_clock(speeds, stop.ends)
        stop.base_ready, stop.has_leg, stop.left = on_base_clock(speeds, stop.not_before), True, stop.leaves
    bound(setting, vehicle, stops, number)
    find_free_seat(vehicle, stops, number)


@inner_kernel
def insert(
    setting: Setting, vehicle: Record, stops: Records, number: int, request: Record, before: int, after: int
) -> None:
    """Make an insertion that keeps every promise."""
    try_insertion(setting, vehicle, stops, number, request, before, after)
    adopt_draft(setting, vehicle, stops, number, vehicle.count + 2, before == 0)


@inner_kernel
def bound(setting: Setting, vehicle: Record, stops: Records, number: int) -> None:
    """Work out how late each stop could begin, which the search prunes by, and the vehicle's `last_call`."""
    _, speeds, rules = setting
    count, must_leave, vehicle.stale = vehicle.count, vehicle.shift_end, False
    if rules.returns and must_leave < np.inf:
        last = stops[number, count - 1].place if count else vehicle.place
        must_leave = leave_by(speeds, must_leave, minutes_home(setting, vehicle, last))
    vehicle.last_call = vehicle.shift_end if count or vehicle.roaming else must_leave
    following = on_base_clock(speeds, must_leave + LEEWAY)
    for position in range(count - 1, -1, -1):
        stop = stops[number, position]
        due = stop.deadline
        if stop.heads < 0 and stop.pickup < 0:
            if stop.boarded >= vehicle.turn_begins:  # somebody could still join that stop, and so put off the ride
                vehicle.stale = True
            else:
                due = min(due, stop.leaves + longest_ride(rules, speeds, stop.leaves, stop.duration))
        stop.base_due = on_base_clock(speeds, due + LEEWAY)
        if stop.stop_time and (position == count - 1 or stops[number, position + 1].minutes > 0):
            following = _before_standing(speeds, following, stop.stop_time)
        stop.base_latest = min(stop.base_due, following)
        following = stop.base_latest - stop.minutes


@register_jitable(forceinline=True)
def _before_standing(speeds: Speeds, base_moment: float, minutes: float) -> float:
    return on_base_clock(speeds, arrive(speeds, 0.0, base_moment) - minutes)


@register_jitable(forceinline=True)
def find_free_seat(vehicle: Record, stops: Records, number: int) -> None:
    if vehicle.aboard < vehicle.seats:
        vehicle.free_place, vehicle.base_free = vehicle.turn_place, vehicle.base_begins
    else:  # a full vehicle's next stop is a drop-off
        vehicle.free_place, vehicle.base_free = stops[number, 0].place, stops[number, 0].base_begins
    if vehicle.withdrawn:
        vehicle.base_free = np.inf
