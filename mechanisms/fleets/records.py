"""The fleet's vehicles and stops, with what its search prunes by. A field `base_...` is `on_base_clock`."""

import numpy as np

from ..routes.records import STOP, VEHICLE, extended

TRACKED_VEHICLE = extended(
    VEHICLE,
    ("free_place", np.complex128),  # where and when it first has a free seat; never, if it takes no more riders
    ("base_free", np.float64),
    ("count", np.int64),  # of riders' stops
    ("gone", np.float64),  # how far into its leg it can first turn, and when
    ("base_begins", np.float64),
    ("base_ends", np.float64),
    ("base_shift_end", np.float64),
    ("last_call", np.float64),  # after this it takes nobody: its shift is over, or it is on its way home
    ("roaming", np.bool_),  # it has no riders' stops, and its first stop is where it was sent to wait
    ("withdrawn", np.bool_),
    ("stale", np.bool_),  # it has made stops since its bounds were worked out
)
PLANNED_STOP = extended(
    STOP,
    ("base_begins", np.float64),
    ("base_ends", np.float64),
    ("base_latest", np.float64),  # no later start keeps this deadline and all later ones
    ("base_due", np.float64),  # no later start keeps this one
    ("base_ready", np.float64),
)
