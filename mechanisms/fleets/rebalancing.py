"""Sending idle vehicles towards recent unserved demand (after Alonso-Mora et al., 2017)."""

import numpy as np
import scipy

from ...runtime.arrays import TOLERANCE, Floats, Places
from .plans import Plans

RECENT = 10.0
"""For how many minutes an unserved request draws vehicles."""
_MOST_AT_ONCE = 500  # the newest so many, which bounds the size of a round's problem


def quickest_drives(minutes: Floats) -> list[tuple[int, int]]:
    """Pair as many rows (vehicles) with columns (places) as roads allow, with the least minutes in all."""
    has_road = np.isfinite(minutes)
    no_road = (minutes[has_road].max(initial=0.0) + 1.0) * minutes.shape[1]  # dearer than all real drives together
    rows, columns = scipy.optimize.linear_sum_assignment(np.where(has_road, minutes, no_road))
    return [(row, column) for row, column in zip(rows.tolist(), columns.tolist(), strict=True) if has_road[row, column]]


class Rebalancing:
    """Each unserved request draws one vehicle to its origin. As many go as can, with the least driving time in all."""

    def __init__(self) -> None:
        self._origins, self._times = np.empty(0, np.complex128), np.empty(0)

    def send(self, plans: Plans, unserved: Places, now: float) -> None:
        recent = self._times >= now - RECENT - TOLERANCE
        origins = np.concatenate([self._origins[recent], unserved])[-_MOST_AT_ONCE:]
        times = np.concatenate([self._times[recent], np.full(len(unserved), now)])[-_MOST_AT_ONCE:]
        waiting = np.ones(len(origins), np.bool_)
        if len(origins) and len((idle := plans.idle())[0]):
            numbers, places = idle
            for row, column in quickest_drives(plans.minutes_to_wait(numbers, origins)):
                waiting[column] = False
                if places[row] != origins[column]:
                    plans.send_to_wait(int(numbers[row]), complex(origins[column]))
        self._origins, self._times = origins[waiting], times[waiting]
