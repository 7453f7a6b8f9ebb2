"""Nobody can make two trips at once."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...runtime.arrays import TOLERANCE, Floats
from .trips import Trips


def one_at_a_time(trips: Trips) -> tuple[Trips, int]:
    """The trips with none starting before its traveller's previous one must have ended, and how many were moved."""
    if (most := np.bincount(trips.person).max(initial=0)) < 2:
        return trips, 0
    order = np.lexsort((trips.earliest, trips.person))
    person = trips.person[order]
    over: Floats = trips.latest_arrival[order]
    if most > 2:
        over = np.asarray(pd.Series(over).groupby(person).cummax(), np.float64)
    free = np.full(len(trips), -np.inf)
    free[order[1:]] = np.where(person[1:] == person[:-1], over[:-1], -np.inf)
    moved = free > trips.earliest + TOLERANCE
    earliest = np.where(moved, free, trips.earliest)
    preferred = np.where(moved, np.maximum(trips.preferred, earliest), trips.preferred)
    return replace(trips, earliest=earliest, preferred=preferred), int(moved.sum())
