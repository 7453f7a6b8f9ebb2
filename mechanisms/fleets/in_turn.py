"""The kernel that gives each request in turn to the vehicle whose route it lengthens least."""

import numpy as np

from ...environment.arrays import Ints
from ...environment.cities.metric import Metric
from ...environment.compiled import kernel
from .schedule import Records, insert
from .search import best_vehicle


@kernel
def insert_in_turn(
    metric: Metric,
    flat: bool,
    seats: int,
    vehicles: Records,
    stops: Records,
    requests: Records,
    trips: Ints,
    placed: Ints,
) -> int:
    """Write each trip's vehicle and two positions to `placed`, or -1, and say how many trips were dealt with.

    It stops early when a vehicle's row of `stops` could not hold another rider.
    """
    numbers = np.arange(len(vehicles))
    for row, trip in enumerate(trips):
        chosen, before, after = best_vehicle(metric, flat, seats, vehicles, stops, requests[trip], numbers)
        placed[row, 0], placed[row, 1], placed[row, 2] = chosen, before, after
        if chosen >= 0:
            if vehicles[chosen].count + 2 > stops.shape[1]:
                return row
            insert(metric, seats, vehicles, stops, placed[row, 0], requests, trip, placed[row, 1], placed[row, 2])
    return len(trips)
