"""The kernel that lists every request and vehicle whose rate that request would lower."""

import numpy as np

from ...environment.arrays import TOLERANCE, Flags, Floats, Ints
from ...environment.cities.metric import Metric
from ...environment.compiled import kernel
from ..fleets.schedule import Records
from ..fleets.search import cheapest, in_reach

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


@kernel
def eligible_pairs(
    metric: Metric,
    flat: bool,
    seats: int,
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

    Gives how many trips were dealt with and how many pairs were found: it stops when `pairs` might overflow.
    """
    found = 0
    for row, trip in enumerate(trips):
        if found + len(numbers) > len(pairs):
            return row, found
        request = requests[trip]
        for number in numbers:
            if not in_reach(metric, flat, vehicles[number], request):
                continue
            length = direct[number] + request.distance
            highest = ceiling[trip] + TOLERANCE
            if direct[number] > 0:
                highest = min(highest, cost[number] / direct[number] - TOLERANCE)
            if length <= 0:
                continue
            bound = highest * length - cost[number] + 2 * TOLERANCE
            added, before, after = cheapest(metric, flat, seats, vehicles[number], stops, number, request, bound)
            rate = max(cost[number] + added, 0.0) / length
            if before >= 0 and rate <= highest:
                pair = pairs[found]
                pair.trip, pair.rate, pair.added = trip, rate, added
                pair.vehicle, pair.before, pair.after = number, before, after
                found += 1
    return len(trips), found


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
