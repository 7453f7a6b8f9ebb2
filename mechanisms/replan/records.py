"""The arrays that the search works on. Its places are indices, so its kernels are compiled once for all cities.

A *node* is one pick-up or drop-off. After the nodes, the matrix of legs has one more index for each vehicle: as a row
it is where the vehicle can first turn, and as a column it is the vehicle's depot.
"""

from typing import NamedTuple

import numpy as np

from ...environment.traffic.timing_kernel import Speeds
from ...runtime.arrays import Floats, Ints
from ..routes.records import STOP, VEHICLE, Order, Records, extended

DISTANCE, MINUTES = range(2)
WORK, RANDOM = range(2)

NODE = extended(
    STOP,
    ("due", np.float64),  # no later start keeps the deadline and the limit on the ride
    ("partner", np.int64),  # the trip's other node; NONE if the rider is on board
    ("most_riding", np.float64),
    ("preferred", np.float64),  # waiting counts from here
    ("is_booked", np.bool_),  # so that the rider must stay in the plan
)
CAR = extended(
    VEHICLE,
    ("first", np.int64),  # the node that it is heading for
    ("gone", np.float64),  # the distance driven in vain if it turns to another
    ("is_fixed", np.bool_),  # the search leaves its route alone
)
VISIT = np.dtype(
    [
        ("node", np.uint32),  # an index that cannot be negative is quicker
        ("aboard", np.int32),  # once it is done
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
    draft: Order  # room for one route's nodes
    state: Ints  # the WORK done so far, and the RANDOM generator's


class Solution(NamedTuple):
    visits: Records  # [vehicle, position]
    counts: Ints
    costs: Floats


def empty_solution(vehicles: int, nodes: int) -> Solution:
    return Solution(np.zeros((vehicles, nodes), VISIT), np.zeros(vehicles, np.int64), np.zeros(vehicles))
