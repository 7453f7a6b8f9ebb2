"""The arrays that the fleet's kernels work on.

A field whose name starts with `base_` is a moment on the *base clock*, which counts the base minutes that a vehicle
could have driven since midnight. On that clock a leg takes its base minutes at any hour, so the search prunes without
looking up speeds. Where speed does not vary it is the ordinary clock.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
Record = Any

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
        # Where and when it first has a free seat; never, if it takes no more riders.
        ("free_place", np.complex128),
        ("base_free", np.float64),
        ("count", np.int64),  # of riders' stops
        ("aboard", np.int64),  # heads
        ("seats", np.int64),
        # Where it can first turn, and how far into its leg that is. The two times differ only at a stop that a new
        # rider could still share.
        ("turn_place", np.complex128),
        ("gone", np.float64),
        ("base_begins", np.float64),
        ("base_ends", np.float64),
        ("base_shift_end", np.float64),
        ("turn_begins", np.float64),
        ("turn_ends", np.float64),
        # Where its leg starts, and when the stop there began and ends.
        ("place", np.complex128),
        ("begins", np.float64),
        ("ends", np.float64),
        ("depot", np.complex128),
        ("shift_end", np.float64),
        ("last_call", np.float64),  # after this it takes nobody: its shift is over, or it is on its way home
        ("roaming", np.bool_),  # it has no riders' stops, and its first stop is where it was sent to wait
        ("withdrawn", np.bool_),
        ("stale", np.bool_),  # it has made stops since its bounds were worked out
    ],
    align=True,
)
STOP = np.dtype(
    [
        ("place", np.complex128),
        ("aboard", np.int64),  # once it is done
        ("distance", np.float64),  # of the leg that leads here; NaN for a new leg
        ("minutes", np.float64),
        ("base_begins", np.float64),
        ("base_ends", np.float64),
        ("base_latest", np.float64),  # no later start keeps this deadline and all later ones
        ("base_due", np.float64),  # no later start keeps this one
        ("base_ready", np.float64),
        ("stop_time", np.float64),
        ("not_before", np.float64),
        ("deadline", np.float64),
        ("begins", np.float64),
        ("ends", np.float64),  # for this rider and those before them in the same stop
        ("leaves", np.float64),  # when the ride starts, at both of its stops
        ("duration", np.float64),  # base minutes of the direct ride
        ("boarded", np.float64),  # at the drop-off of someone aboard: when their pick-up began
        ("trip", np.int32),
        ("heads", np.int16),  # who get in; negative at a drop-off
        ("pickup", np.int32),  # at a drop-off: where the pick-up is among the stops; negative once it is done
    ],
    align=True,
)
REQUEST = np.dtype(
    [
        ("origin", np.complex128),
        ("base_latest_departure", np.float64),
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
    ]
)
