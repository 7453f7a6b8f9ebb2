"""Kernels that keep the centre's copy of each vehicle's stops, timed exactly as the vehicle will drive them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.arrays import TOLERANCE, Flags, Floats, Ints, Place, Places
from ...environment.cities.metric import Metric, travel, turning_point
from ...environment.compiled import kernel
from ..messages import DROPOFF, PASS, PICKUP

Records = NDArray[Any]
Record = Any

VEHICLE = np.dtype(
    [
        # Where and when it first has a free seat.
        ("free_place", np.complex128),
        ("free_time", np.float64),
        ("count", np.int64),  # of riders' stops
        ("aboard", np.int64),
        # Where and when it can first turn, and how far into its leg that is.
        ("turn_place", np.complex128),
        ("turn_time", np.float64),
        ("gone", np.float64),
        # Where and when its leg began.
        ("place", np.complex128),
        ("since", np.float64),
        ("roaming", np.bool_),  # it has no riders' stops, and its first stop is where it was sent to wait
    ],
    align=True,
)
STOP = np.dtype(
    [
        ("place", np.complex128),
        ("done", np.float64),
        ("aboard", np.int64),  # once it is done
        ("distance", np.float64),  # of the leg that leads here
        ("minutes", np.float64),
        ("latest", np.float64),  # the last arrival that keeps this deadline and all later ones
        ("deadline", np.float64),
        ("not_before", np.float64),
        ("longest_ride", np.float64),  # for the drop-off of someone not yet aboard; else infinite
        ("pickup", np.int64),  # where that ride's pick-up is among the stops
        ("action", np.int64),
        ("trip", np.int64),
        ("trial", np.float64),  # when it would be done under the insertion being checked
    ]
)
REQUEST = np.dtype(
    [
        ("origin", np.complex128),
        ("latest_departure", np.float64),
        ("distance", np.float64),
        ("destination", np.complex128),
        ("earliest", np.float64),
        ("latest_arrival", np.float64),
        ("duration", np.float64),
        ("longest_ride", np.float64),
    ]
)


@kernel
def note_requests(
    requests: Records,
    trips: Ints,
    origin: Places,
    destination: Places,
    earliest: Floats,
    latest_departure: Floats,
    latest_arrival: Floats,
    arrival_stated: Flags,
    distance: Floats,
    duration: Floats,
    max_detour: float,
) -> None:
    """Write down what must be promised to these trips. A limit that does not apply is infinite."""
    for trip in trips:
        request = requests[trip]
        request.origin, request.destination = origin[trip], destination[trip]
        request.earliest, request.latest_departure = earliest[trip], latest_departure[trip]
        request.distance, request.duration = distance[trip], duration[trip]
        request.latest_arrival = latest_arrival[trip] if arrival_stated[trip] else np.inf
        request.longest_ride = (1 + max_detour) * duration[trip] if max_detour < np.inf else np.inf


@kernel
def strike_off(vehicles: Records, stops: Records, reporting: Ints) -> None:
    """Remove the first stop of each of these vehicles, which has reported it done."""
    for number in reporting:
        vehicle, plan = vehicles[number], stops[number]
        first = plan[0]
        vehicle.place, vehicle.since, vehicle.aboard = first.place, first.done, first.aboard
        vehicle.turn_time = -np.inf
        if vehicle.roaming:
            vehicle.roaming = False
            continue
        trip, vehicle.count = first.trip, vehicle.count - 1
        for position in range(vehicle.count):
            plan[position] = plan[position + 1]
            stop = plan[position]
            stop.pickup -= 1
            if stop.trip == trip:  # the ride has begun, so its limit is now a deadline
                stop.deadline, stop.longest_ride = min(stop.deadline, vehicle.since + stop.longest_ride), np.inf


@kernel
def locate(metric: Metric, seats: int, vehicles: Records, stops: Records, now: float) -> None:
    """Find where each vehicle can first turn, and where it first has a free seat."""
    for number in range(len(vehicles)):
        vehicle, first = vehicles[number], stops[number, 0]
        if vehicle.turn_time < now and vehicle.aboard < seats:
            place, gone, minutes = vehicle.place, 0.0, 0.0
            if (vehicle.count or vehicle.roaming) and now > vehicle.since + TOLERANCE:
                place, gone, minutes = first.place, first.distance, first.minutes
                if now < vehicle.since + minutes:
                    place, gone, minutes = turning_point(metric, vehicle.place, place, now - vehicle.since)
            vehicle.turn_place, vehicle.gone, vehicle.turn_time = place, gone, max(vehicle.since + minutes, now)
        _find_free_seat(seats, vehicle, stops, number)


@kernel
def insert(
    metric: Metric,
    seats: int,
    vehicles: Records,
    stops: Records,
    number: int,
    requests: Records,
    trip: int,
    before: int,
    after: int,
) -> None:
    """Put the pick-up ahead of the present stop `before`, and the drop-off ahead of the present stop `after`."""
    vehicle, plan, request = vehicles[number], stops[number], requests[trip]
    if before == 0:
        vehicle.place, vehicle.since, vehicle.gone, vehicle.roaming = vehicle.turn_place, vehicle.turn_time, 0.0, False
    for position in range(vehicle.count - 1, before - 1, -1):
        stop = plan[position]
        stop.pickup += (stop.pickup >= before) + (stop.pickup >= after)
        plan[position + 1 + (position >= after)] = stop
    vehicle.count += 2
    pickup, dropoff = plan[before], plan[after + 1]
    _fill(pickup, request.origin, PICKUP, trip, request.earliest, request.latest_departure)
    _fill(dropoff, request.destination, DROPOFF, trip, -np.inf, request.latest_arrival)
    dropoff.longest_ride, dropoff.pickup = request.longest_ride, before
    for position in (before + 1, after + 2):
        if position < vehicle.count:
            plan[position].distance = np.nan
    _retime(metric, seats, vehicle, stops, number)


@kernel
def remove(metric: Metric, seats: int, vehicles: Records, stops: Records, number: int, first: int, second: int) -> bool:
    """Take out a pick-up and its drop-off, and return whether every promise to the other riders still holds."""
    vehicle, plan = vehicles[number], stops[number]
    if first == 0:
        vehicle.place, vehicle.since, vehicle.gone = vehicle.turn_place, vehicle.turn_time, 0.0
    for position in range(first + 1, vehicle.count):
        stop = plan[position]
        stop.pickup -= (stop.pickup > first) + (stop.pickup > second)
        if position - 1 in (first, second):
            stop.distance = np.nan
        if position != second:
            plan[position - 1 - (position > second)] = stop
    vehicle.count -= 2
    _retime(metric, seats, vehicle, stops, number)
    for position in range(vehicle.count):
        stop = plan[position]
        deadline = min(stop.deadline, np.finfo(np.float64).max)  # finite, so that a missing road exceeds it
        if stop.longest_ride < np.inf:
            deadline = min(deadline, plan[stop.pickup].done + stop.longest_ride)
        if stop.done > deadline + TOLERANCE:
            return False
    return True


@kernel
def _retime(metric: Metric, seats: int, vehicle: Record, stops: Records, number: int) -> None:
    """Time a vehicle's stops anew. A leg whose distance is NaN is new."""
    plan, place, time, aboard = stops[number], vehicle.place, vehicle.since, vehicle.aboard
    for position in range(vehicle.count):
        stop = plan[position]
        if np.isnan(stop.distance):
            stop.distance, stop.minutes = travel(metric, place, stop.place)
        place, time = stop.place, max(time + stop.minutes, stop.not_before)
        aboard += 1 if stop.action == PICKUP else -1
        stop.done, stop.aboard = time, aboard
    latest = np.inf
    for position in range(vehicle.count - 1, -1, -1):
        stop = plan[position]
        stop.latest = min(latest, stop.deadline)
        latest = stop.latest - stop.minutes
    _find_free_seat(seats, vehicle, stops, number)


def send_to_wait(vehicle: Record, stop: Record, place: Place, leg: tuple[float, float], now: float) -> None:
    """Start an idle vehicle on an empty drive of this distance and minutes."""
    vehicle["since"], vehicle["roaming"], vehicle["turn_time"] = max(vehicle["since"], now), True, -np.inf
    stop["place"], stop["action"], stop["aboard"] = place, PASS, 0
    stop["distance"], stop["minutes"], stop["done"] = *leg, vehicle["since"] + leg[1]


@kernel
def _fill(stop: Record, place: Place, action: int, trip: int, not_before: float, deadline: float) -> None:
    stop.place, stop.action, stop.trip, stop.not_before, stop.deadline = place, action, trip, not_before, deadline
    stop.longest_ride, stop.pickup, stop.distance = np.inf, -1, np.nan


@kernel
def _find_free_seat(seats: int, vehicle: Record, stops: Records, number: int) -> None:
    if vehicle.aboard < seats:
        vehicle.free_place, vehicle.free_time = vehicle.turn_place, vehicle.turn_time
    else:  # a full vehicle's next stop is a drop-off
        vehicle.free_place, vehicle.free_time = stops[number, 0].place, stops[number, 0].done
