"""When to begin showing a day, so that its first frame has traffic."""

import numpy as np

from ...environment.demand.trips import Trips
from .watched import Record

_LIVELY, _PLENTY = 0.5, 60  # a share of the most trips that could be under way at once; and a number of them
_LATER = range(0, 31, 2)  # minutes, since a shared ride may leave later than its people would like


def openings(trips: Trips, dawn: float) -> tuple[list[float], float]:
    """Return the times to try, and how many moving cars are enough."""
    known = np.isfinite(trips.preferred + trips.duration)
    if not known.any():
        return [dawn], 0.0
    begins, ends = np.sort(trips.preferred[known]), np.sort((trips.preferred + trips.duration)[known])
    under_way = np.arange(1, len(begins) + 1) - np.searchsorted(ends, begins)
    enough = float(min(_LIVELY * under_way.max(), _PLENTY))
    first = max(float(begins[np.argmax(under_way >= enough)]), dawn)
    return [first + minutes for minutes in _LATER], enough


def moving_at(record: Record, time: float) -> int:
    legs = record.every_leg
    alone = (record.leaves_alone <= time) & (time < record.arrives_alone)
    return int(((legs["start"] <= time) & (time < legs["end"])).sum() + alone.sum())
