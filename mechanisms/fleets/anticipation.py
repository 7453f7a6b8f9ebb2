"""Sending idle vehicles to where demand was at this hour on earlier days."""

import math
from typing import Any

import numpy as np

from ...runtime.arrays import TOLERANCE, Floats, Places
from .plans import Plans
from .rebalancing import quickest_drives

LOOK_AHEAD, REVIEW = 60.0, 10.0
"""How many minutes of earlier days' demand draw vehicles, and the minutes between two reviews."""
_DAYS, _MOST_AT_ONCE, _KEY = 7, 500, "fleet.anticipate"
_NEAR = 2.0  # base minutes; a vehicle that is so near stays where it is


class Anticipation:
    """Each of the next requests of an average day draws one idle vehicle, with the least driving time in all."""

    def __init__(self, memory: dict[str, Any]) -> None:
        earlier = memory.get(_KEY, [])[-_DAYS:]
        self._today: list[tuple[Floats, Places]] = []
        memory[_KEY] = [*earlier, self._today]
        times = np.concatenate([np.empty(0), *(times for day in earlier for times, _ in day)])
        origins = np.concatenate([np.empty(0, np.complex128), *(origins for day in earlier for _, origins in day)])
        average_day = np.argsort(times, kind="stable")[:: max(len(earlier), 1)]
        self._times, self._origins = times[average_day], origins[average_day]
        self.next_review = self._review_from(-math.inf)

    def note(self, earliest: Floats, origins: Places) -> None:
        """Remember requests, served or not."""
        self._today.append((earliest, origins))

    def send(self, plans: Plans, now: float) -> None:
        if now < self.next_review - TOLERANCE:
            return
        self.next_review = self._review_from(now + REVIEW)
        numbers, places = plans.idle()
        first, last = np.searchsorted(self._times, [now + TOLERANCE, now + LOOK_AHEAD + TOLERANCE])
        heading_for = plans.stops["place"][np.flatnonzero(plans.vehicles["roaming"]), 0]
        origins = self._origins[first:last][: min(len(numbers) + len(heading_for), _MOST_AT_ONCE)]
        if not len(numbers) or not len(origins):
            return
        # A vehicle that is on its way to wait counts as being there.
        minutes = np.vstack([plans.minutes_to_wait(numbers, origins), plans.minutes_between(heading_for, origins)])
        for row, column in quickest_drives(minutes):
            if row < len(places) and minutes[row, column] > _NEAR:
                plans.send_to_wait(int(numbers[row]), complex(origins[column]))

    def _review_from(self, moment: float) -> float:
        """Return the first time from this moment at which any demand is in view."""
        row = np.searchsorted(self._times, moment - TOLERANCE)
        return max(moment, self._times.item(row) - LOOK_AHEAD) if row < len(self._times) else math.inf
