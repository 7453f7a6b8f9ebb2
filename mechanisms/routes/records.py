"""The records that `time_route` works on. A search adds fields of its own with `extended`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.cities.metric import Metric
from ...environment.traffic.timing_kernel import Speeds

Records = NDArray[Any]
Record = Any
Order = NDArray[np.integer[Any]]
"""A route, as indices of stops."""
Setting = tuple[Metric, Speeds, Record]
"""The city's metric and speeds, and the `RULES`."""
NONE = -1
NEVER = np.finfo(np.float64).max  # finite, so that a missing road exceeds it

RULES = np.dtype(
    [
        ("stretch", np.float64),  # 1 + max_detour. A limit that does not apply is infinite.
        ("allowance", np.float64),
        ("max_ride", np.float64),
        ("max_hold", np.float64),
        ("returns", np.bool_),  # to the depot
        ("flat", np.bool_),  # the triangle inequality holds
        ("bounds_detours", np.bool_),  # no way by other stops takes fewer minutes than `lower_bound`
    ],
    align=True,
)
VEHICLE = np.dtype(
    [
        ("aboard", np.int64),  # heads
        ("seats", np.int64),
        # Where it can first turn. The two times differ only at a stop that a new rider could still share.
        ("turn_place", np.complex128),
        ("turn_begins", np.float64),
        ("turn_ends", np.float64),
        # Where its leg starts, and when the stop there began and ends.
        ("place", np.complex128),
        ("begins", np.float64),
        ("ends", np.float64),
        ("depot", np.complex128),
        ("shift_end", np.float64),
    ]
)
STOP = np.dtype(
    [
        ("place", np.complex128),
        ("distance", np.float64),  # of the leg that leads here
        ("minutes", np.float64),
        ("has_leg", np.bool_),  # that leg is given, and is not looked up
        ("heads", np.int16),  # who get in; negative at a drop-off
        ("pickup", np.int32),  # at a drop-off: where the pick-up is among the stops; negative once it is done
        ("stop_time", np.float64),
        ("ready", np.float64),
        ("not_before", np.float64),  # later than `ready` if it has been put off
        ("deadline", np.float64),
        ("duration", np.float64),  # base minutes of the direct ride
        ("boarded", np.float64),  # at the drop-off of someone aboard: when their pick-up began and ended
        ("left", np.float64),
        ("trip", np.int32),
        # What `time_route` writes.
        ("aboard", np.int32),  # once it is done
        ("begins", np.float64),
        ("ends", np.float64),  # for this rider and those before them in the same stop
        ("leaves", np.float64),  # when the ride starts, at both of its stops
        ("waited", np.float64),  # by the vehicle with riders on board, up to and at this stop
    ],
    align=True,
)
REQUEST = np.dtype(
    [
        ("origin", np.complex128),
        ("base_latest_departure", np.float64),  # see `on_base_clock`
        ("distance", np.float64),
        ("destination", np.complex128),
        ("base_ready", np.float64),
        ("base_latest_arrival", np.float64),
        ("duration", np.float64),
        ("most_riding", np.float64),  # no ride that drives more base minutes keeps its limit
        ("slowest", np.float64),  # the least speed factor while the rider could be aboard
        ("stop_time", np.float64),
        ("heads", np.int64),
        ("ready", np.float64),  # the first moment for the pick-up
        ("latest_departure", np.float64),
        ("earliest_arrival", np.float64),
        ("latest_arrival", np.float64),
        ("trip", np.int64),
    ]
)


def extended(record: np.dtype[Any], *fields: tuple[str, type]) -> np.dtype[Any]:
    """Return a record with more fields. They come first, since a search reads them most."""
    return np.dtype([*fields, *((name, record[name]) for name in record.names or ())], align=True)
