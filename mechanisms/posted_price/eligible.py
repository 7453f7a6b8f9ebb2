"""The kernel that lists every request and vehicle whose rate that request would lower."""

import numpy as np

from ...environment.cities.metric import Metric, lower_bound
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.compiled import kernel
from ..fleets.search import cheapest
from ..routes.promises import LEEWAY
from ..routes.records import Record, Records, Setting

PAIR = np.dtype(
    [
        ("trip", np.int64),
        ("rate", np.float64),  # the vehicle's, with this rider
        ("added", np.float64),
        ("vehicle", np.int32),
        ("before", np.int32),
        ("after", np.int32),
    ]
)
BLOCK = 256
"""Requests are screened so many at a time, in loops that the processor can run several abreast."""

_X, _Y, _EARLIEST, _LATEST, _DISTANCE, _CEILING, _BOUND = range(7)


@kernel
def eligible_pairs(
    setting: Setting,
    vehicles: Records,
    stops: Records,
    requests: Records,
    trips: Ints,
    numbers: Ints,
    cost: Floats,
    direct: Floats,
    ceiling: Floats,
    pairs: Records,
) -> tuple[int, int]:
    """Fill `pairs` from these trips and vehicle numbers, leaving out any whose rate is above the trip's `ceiling`.

    Return how many trips were dealt with and how many pairs were found: it stops when `pairs` might overflow.
    """
    metric, _, rules = setting
    done = found = 0
    block, hopeful = np.empty((7, BLOCK)), np.empty(BLOCK, np.int64)
    while done < len(trips) and found + len(numbers) <= len(pairs):
        size = min(BLOCK, len(trips) - done, (len(pairs) - found) // len(numbers))
        for row in range(size):
            request = requests[trips[done + row]]
            block[_X, row], block[_Y, row] = request.origin.real, request.origin.imag
            block[_EARLIEST, row], block[_LATEST, row] = request.base_ready, request.base_latest_departure
            block[_DISTANCE, row], block[_CEILING, row] = request.distance, ceiling[trips[done + row]] + TOLERANCE
        for number in numbers:
            vehicle = vehicles[number]
            if vehicle.base_free == np.inf:
                continue
            owed, length = cost[number], direct[number]
            lower = owed / length - TOLERANCE if length > 0 else np.inf
            for row in range(size):  # the added distance at which the new rate would be too high
                highest = min(block[_CEILING, row], lower)
                block[_BOUND, row] = highest * (length + block[_DISTANCE, row]) - owed + 2 * TOLERANCE
            _screen(metric, rules.flat, vehicle, stops, number, block, size, hopeful)
            for row in range(size):
                if not hopeful[row]:
                    continue
                trip, shared = trips[done + row], length + block[_DISTANCE, row]
                bound = block[_BOUND, row]
                added, before, after = cheapest(setting, vehicle, stops, number, requests[trip], bound)
                if before < 0 or shared <= 0:
                    continue
                rate, highest = max(owed + added, 0.0) / shared, min(block[_CEILING, row], lower)
                if rate <= highest:
                    pair = pairs[found]
                    pair.trip, pair.rate, pair.added = trip, rate, added
                    pair.vehicle, pair.before, pair.after = number, before, after
                    found += 1
        done += size
    return done, found


@kernel
def _screen(
    metric: Metric, flat: bool, vehicle: Record, stops: Records, number: int, block: Floats, size: int, hopeful: Ints
) -> None:
    """Mark the requests for which some position might take the pick-up."""
    hopeful[:size] = 0
    for before in range(vehicle.count + 1):
        place, time, aboard, saved = vehicle.turn_place, vehicle.base_begins, vehicle.aboard, -vehicle.gone
        if before:
            last = stops[number, before - 1]
            place, time, aboard, saved = last.place, last.base_begins, last.aboard, 0.0
        if aboard >= vehicle.seats:
            continue
        if flat and before < vehicle.count:
            stop = stops[number, before]
            following, latest, saved = stop.place, stop.base_latest + LEEWAY, saved + stop.distance
            for row in range(size):
                origin = complex(block[_X, row], block[_Y, row])
                distance, minutes = lower_bound(metric, place, origin)
                onward, onward_minutes = lower_bound(metric, origin, following)
                in_time = time + minutes <= block[_LATEST, row] + LEEWAY
                in_time &= max(time + minutes, block[_EARLIEST, row]) + onward_minutes <= latest
                hopeful[row] |= in_time & (distance + onward - saved < block[_BOUND, row])
        else:
            is_last = before == vehicle.count
            for row in range(size):
                distance, minutes = lower_bound(metric, place, complex(block[_X, row], block[_Y, row]))
                too_dear = is_last & (distance + block[_DISTANCE, row] >= block[_BOUND, row])
                hopeful[row] |= (time + minutes <= block[_LATEST, row] + LEEWAY) & (not too_dear)


@kernel
def first_come(pairs: Records, order: Ints, taken: Flags, vehicles: int) -> Ints:
    """Go through the pairs in this order, and keep each whose trip is not yet `taken` and whose vehicle has none."""
    busy, kept, count = np.zeros(vehicles, np.bool_), np.empty(vehicles, np.int64), 0
    for row in order:
        pair = pairs[row]
        if not (busy[pair.vehicle] or taken[pair.trip]):
            busy[pair.vehicle] = taken[pair.trip] = True
            kept[count], count = row, count + 1
    return kept[:count]


@kernel
def highest_rates(pairs: Records, quoted: Floats, highest: Floats) -> None:
    """Raise `highest`, by trip, to the rate of each pair whose trip has not been quoted."""
    for pair in pairs:
        if quoted[pair.trip] == np.inf:
            highest[pair.trip] = max(highest[pair.trip], pair.rate, 0.0)
