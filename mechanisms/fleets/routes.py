"""Kernels that draft a change to one vehicle's route, time it exactly as it would be driven, and adopt it.

`stops` has a row for each vehicle, and a last row for the draft. Any search is built from these steps: draft a route,
ask whether it keeps every promise, and adopt it or not.
"""

import numpy as np
from numba.extending import register_jitable

from ...environment.cities.metric import Metric, travel
from ...environment.traffic.timing_kernel import Speeds, arrive, leave_by, next_stop
from ...runtime.arrays import TOLERANCE
from ...runtime.compiled import kernel
from .promises import LEEWAY, longest_ride, on_base_clock
from .records import Record, Records

DRAFT = -1
_NEVER = np.finfo(np.float64).max  # finite, so that a missing road exceeds it


@kernel
def try_insertion(
    metric: Metric,
    speeds: Speeds,
    rules: Record,
    vehicle: Record,
    stops: Records,
    number: int,
    request: Record,
    before: int,
    after: int,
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
            added, stop.distance = added - stop.distance, np.nan
    pickup, dropoff = stops[DRAFT, before], stops[DRAFT, after + 1]
    pickup.place, pickup.heads, pickup.pickup = request.origin, request.heads, -1
    pickup.not_before, pickup.deadline = request.ready, request.latest_departure
    dropoff.place, dropoff.heads, dropoff.pickup = request.destination, -request.heads, before
    dropoff.not_before, dropoff.deadline = request.earliest_arrival, request.latest_arrival
    pickup.stop_time = dropoff.stop_time = request.stop_time
    pickup.distance, dropoff.distance, dropoff.duration = np.nan, np.nan, request.duration
    if after == before:
        dropoff.distance, dropoff.minutes, added = request.distance, request.duration, added + request.distance
    return float(added + time_draft(metric, speeds, rules, vehicle, stops, count + 2, before == 0))


@kernel
def try_removal(
    metric: Metric, speeds: Speeds, rules: Record, vehicle: Record, stops: Records, number: int, first: int, second: int
) -> float:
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
            added, stop.distance = added - stop.distance, np.nan
    return float(added + time_draft(metric, speeds, rules, vehicle, stops, vehicle.count - 2, first == 0))


@kernel
def time_draft(
    metric: Metric, speeds: Speeds, rules: Record, vehicle: Record, stops: Records, count: int, turns: bool
) -> float:
    """Time the draft, and return the distance of its new legs; infinity if it breaks a promise.

    The vehicle `turns` if its first stop is another than before.
    """
    place, begins, ends = vehicle.place, vehicle.begins, vehicle.ends
    if turns:
        place, begins, ends = vehicle.turn_place, vehicle.turn_begins, vehicle.turn_ends
    aboard, distance = vehicle.aboard, 0.0
    sharing_from = -1  # the first position in the stop being made; -1 for the one where the vehicle stands
    standing_since, standing_until = begins, ends
    for position in range(count):
        stop = stops[DRAFT, position]
        if np.isnan(stop.distance):
            stop.distance, stop.minutes = travel(metric, place, stop.place)
            distance += stop.distance
        began, left = begins, ends
        begins, ends = next_stop(speeds, begins, ends, stop.distance, stop.minutes, stop.not_before, stop.stop_time)
        if begins > min(stop.deadline, _NEVER) + TOLERANCE:
            return np.inf
        if stop.distance or stop.minutes or begins > began + TOLERANCE:
            sharing_from = position
            may_wait = aboard and stop.not_before > left + rules.max_hold
            if may_wait and begins - arrive(speeds, left, stop.minutes) > rules.max_hold + TOLERANCE:
                return np.inf
        elif ends > left:  # the rides of all who get in at this stop start when it ends
            standing_until = ends if sharing_from < 0 else standing_until
            for earlier in range(max(sharing_from, 0), position):
                if stops[DRAFT, earlier].heads > 0:
                    stops[DRAFT, earlier].leaves = ends
        place, aboard = stop.place, aboard + stop.heads
        stop.begins, stop.ends, stop.aboard = begins, ends, aboard
        if stop.heads > 0:
            stop.leaves = ends
            if aboard > vehicle.seats:
                return np.inf
            continue
        if stop.pickup >= 0:
            stop.leaves = stops[DRAFT, stop.pickup].leaves
        elif stop.boarded == standing_since:
            stop.leaves = standing_until
        if begins - stop.leaves > longest_ride(rules, speeds, stop.leaves, stop.duration) + TOLERANCE:
            return np.inf
    if rules.returns or vehicle.shift_end < np.inf:
        done = arrive(speeds, ends, minutes_home(metric, rules, vehicle, place))
        if done > min(vehicle.shift_end, _NEVER) + TOLERANCE:
            return np.inf
    return distance


@kernel
def adopt_draft(
    metric: Metric, speeds: Speeds, rules: Record, vehicle: Record, stops: Records, number: int, count: int, turns: bool
) -> None:
    """Make the draft, which has been timed, the vehicle's route."""
    if turns:
        vehicle.place, vehicle.begins, vehicle.ends = vehicle.turn_place, vehicle.turn_begins, vehicle.turn_ends
        vehicle.gone, vehicle.roaming = 0.0, False
    vehicle.count = count
    for position in range(count):
        stops[number, position] = stops[DRAFT, position]
        stop = stops[number, position]
        stop.base_begins, stop.base_ends = on_base_clock(speeds, stop.begins), on_base_clock(speeds, stop.ends)
        stop.base_ready = on_base_clock(speeds, stop.not_before)
    bound(metric, speeds, rules, vehicle, stops, number)
    find_free_seat(vehicle, stops, number)


@kernel
def insert(
    metric: Metric,
    speeds: Speeds,
    rules: Record,
    vehicles: Records,
    stops: Records,
    number: int,
    request: Record,
    trip: int,
    before: int,
    after: int,
) -> None:
    """Make an insertion that keeps every promise."""
    vehicle = vehicles[number]
    try_insertion(metric, speeds, rules, vehicle, stops, number, request, before, after)
    stops[DRAFT, before].trip = stops[DRAFT, after + 1].trip = trip
    adopt_draft(metric, speeds, rules, vehicle, stops, number, vehicle.count + 2, before == 0)


@kernel
def bound(metric: Metric, speeds: Speeds, rules: Record, vehicle: Record, stops: Records, number: int) -> None:
    """Work out how late each stop could begin, which the search prunes by, and the vehicle's `last_call`."""
    count, must_leave, vehicle.stale = vehicle.count, vehicle.shift_end, False
    if rules.returns and must_leave < np.inf:
        last = stops[number, count - 1].place if count else vehicle.place
        must_leave = leave_by(speeds, must_leave, minutes_home(metric, rules, vehicle, last))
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
def minutes_home(metric: Metric, rules: Record, vehicle: Record, place: complex) -> float:
    """Return the base minutes of the drive back to the depot; 0 if there is none to make."""
    return travel(metric, place, vehicle.depot)[1] if rules.returns and place != vehicle.depot else 0.0


@register_jitable(forceinline=True)
def find_free_seat(vehicle: Record, stops: Records, number: int) -> None:
    if vehicle.aboard < vehicle.seats:
        vehicle.free_place, vehicle.base_free = vehicle.turn_place, vehicle.base_begins
    else:  # a full vehicle's next stop is a drop-off
        vehicle.free_place, vehicle.base_free = stops[number, 0].place, stops[number, 0].base_begins
    if vehicle.withdrawn:
        vehicle.base_free = np.inf
