"""When to begin showing a day, so that its first frame has traffic."""

import numpy as np

from ...environment.demand.trips import Trips
from .town import TownDay, under_way
from .watched import Record

_LIVELY, _PLENTY = 0.5, 60  # a share of the most trips that could be under way at once; and a number of them
_LATER = range(0, 31, 2)  # minutes, since a shared ride may leave later than its people would like


def openings(trips: Trips, dawn: float, town: TownDay | None) -> tuple[list[float], float]:
    """Return the times to try, and how many of the scheme's cars on the move are enough."""
    begins, counts = under_way(trips.preferred, trips.preferred + trips.duration)
    enough = busy = float(min(_LIVELY * counts.max(initial=0), _PLENTY))
    if town:  # those who ask may be too few to tell when the town is busy
        begins, counts = under_way(town.leaves, town.arrives)
        busy = _LIVELY * counts.max(initial=0)
    if not len(begins):
        return [dawn], 0.0
    first = max(float(begins[np.argmax(counts >= busy)]), dawn)
    return [first + minutes for minutes in _LATER], enough


def moving_at(record: Record, time: float) -> int:
    legs = record.every_leg
    alone = (record.leaves_alone <= time) & (time < record.arrives_alone)
    return int(((legs["start"] <= time) & (time < legs["end"])).sum() + alone.sum())
