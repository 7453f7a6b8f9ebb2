"""What a trip costs the person who makes it (Kamar and Horvitz, 2009, sections 2 and 3.2)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.arrays import Floats

COST_SUBJECTS = ("per_hour", "delay_per_hour", "driving_per_hour", "missed_per_hour", "busy_until", "busy_from")


def trip_cost(
    own: Mapping[str, Floats] | NDArray[Any],
    per_distance: float,
    preferred: Floats,
    left: Floats,
    arrived: Floats,
    driven: Floats,
    at_wheel: Floats,
) -> Floats:
    """The cost from door to door. `own` has a column for each of `COST_SUBJECTS`; `at_wheel` is in minutes."""
    missed = np.maximum(own["busy_until"] - left, 0.0) + np.maximum(arrived - own["busy_from"], 0.0)
    by_the_hour = (
        own["per_hour"] * (arrived - left)
        + own["delay_per_hour"] * np.abs(left - preferred)
        + own["missed_per_hour"] * missed
        + own["driving_per_hour"] * at_wheel
    )
    return np.asarray(per_distance * driven + by_the_hour / 60)


def cost_alone(
    own: Mapping[str, Floats] | NDArray[Any], per_distance: float, preferred: Floats, distance: Floats, duration: Floats
) -> Floats:
    """The cost of driving straight there at the preferred time."""
    return trip_cost(own, per_distance, preferred, preferred, preferred + duration, distance, duration)
