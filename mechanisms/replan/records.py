"""The arrays that the search works on. They hold no places, so its kernels are compiled once for all cities.

A *node* is one pick-up or drop-off. After the nodes, the matrix of legs has one more index for each vehicle: as a row
it is where the vehicle can first turn, and as a column it is the vehicle's depot.
"""

from typing import NamedTuple

import numpy as np

from ...environment.traffic.timing_kernel import Speeds
from ...runtime.arrays import Floats, Ints
from ..fleets.records import Records

DISTANCE, MINUTES = range(2)
WORK, RANDOM = range(2)
NONE = -1

NODE = np.dtype(
    [
        ("ready", np.float64),
        ("deadline", np.float64),
        ("due", np.float64),  # no later start keeps the deadline and the limit on the ride
        ("stop_time", np.float64),
        ("heads", np.int64),  # who get in; negative at a drop-off
        ("partner", np.int64),  # the trip's other node; NONE if the rider is on board
        ("duration", np.float64),  # base minutes of the direct ride
        ("most_riding", np.float64),
        ("preferred", np.float64),  # waiting counts from here
        ("boarded", np.float64),  # for a rider on board: when their pick-up began and ended
        ("left", np.float64),
        ("is_booked", np.int64),  # so that the rider must stay in the plan
        # As `route_cost` last timed it.
        ("not_before", np.float64),
        ("begins", np.float64),
        ("leaves", np.float64),
        ("waited", np.float64),  # by the vehicle, up to and at this node
    ]
)
CAR = np.dtype(
    [
        ("seats", np.int64),
        ("aboard", np.int64),
        ("first", np.int64),  # the node that it is heading for
        ("begins", np.float64),  # of the stop at which that leg starts
        ("ends", np.float64),
        ("turn_begins", np.float64),  # the same, if it turns to another
        ("turn_ends", np.float64),
        ("gone", np.float64),  # the distance driven in vain if it does
        ("shift_end", np.float64),
        ("is_fixed", np.int64),  # the search leaves its route alone
    ]
)
VISIT = np.dtype(
    [
        ("node", np.int64),
        ("aboard", np.int64),  # once it is done
        ("begins", np.float64),  # if no pick-up is put off
        ("ends", np.float64),
        ("latest", np.float64),  # no later start keeps this node and all later ones in time
    ]
)


class Problem(NamedTuple):
    speeds: Speeds
    rules: Records  # one row
    legs: Floats  # [from, to, DISTANCE or MINUTES]
    nodes: Records
    cars: Records
    per_minute: float  # a minute of a rider's time, in units of distance
    puts_off: bool  # whether a pick-up may be put off to keep a ride or a wait on board short
    draft: Ints  # room for one route's nodes
    state: Ints  # the WORK done so far, and the RANDOM generator's


class Solution(NamedTuple):
    visits: Records  # [vehicle, position]
    counts: Ints
    costs: Floats


def empty_solution(vehicles: int, nodes: int) -> Solution:
    return Solution(np.zeros((vehicles, nodes), VISIT), np.zeros(vehicles, np.int64), np.zeros(vehicles))
