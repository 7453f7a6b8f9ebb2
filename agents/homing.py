"""The drive back to the depot, which vehicles make of their own accord."""

import heapq
import math

import numpy as np

from ..environment.cities import City
from ..environment.vehicles import Vehicles
from ..mechanisms.messages import Stop
from ..runtime.arrays import TOLERANCE, Place
from .cars import Cars, Journey


class Homing:
    """An idle vehicle stays put until the day's work is done, or it must leave to be back by its shift's end."""

    def __init__(self, vehicles: Vehicles, city: City, cars: Cars) -> None:
        self._vehicles, self._city, self._cars = vehicles, city, cars
        self._away: dict[int, Journey] = {}
        """By number: the vehicles that have been idle away from their depots."""
        self._departures: list[tuple[float, int, float]] = []
        """When a vehicle must leave, its number, and when it fell idle."""
        self._depots: list[Place] = vehicles.start.tolist()
        self._has_shift_end = np.isfinite(vehicles.shift_end).tolist()

    def note_idle(self, number: int, journey: Journey) -> None:
        if journey.place == (depot := self._depots[number]):
            return
        self._away[number] = journey
        if self._has_shift_end[number]:
            shift_end = self._vehicles.shift_at(number, journey.began)[1]
            leave = self._city.timing.leave_by(shift_end, self._city.travel(journey.place, depot)[1])
            heapq.heappush(self._departures, (leave, number, journey.since))

    def end_shifts(self, now: float) -> None:
        """Set off, at the last moment, those who had to leave before now."""
        while self._departures and self._departures[0][0] < now - TOLERANCE:
            leave, number, since = heapq.heappop(self._departures)
            if (journey := self._away.get(number)) and journey.since == since and leave > -math.inf:
                self._send(number, journey, max(leave, since))
        self._cars.move(now)

    def end_day(self, now: float) -> None:
        """Set off all the others. The centre has nothing more to say to them, so they do not report."""
        for number, journey in sorted(self._away.items()):
            journey.on_stop = None
            self._send(number, journey, now)
        self._away.clear()

    def _send(self, number: int, journey: Journey, leave: float) -> None:
        if not journey.stops and journey.place != self._depots[number]:
            self._cars.route(journey, [Stop(self._depots[number])], leave)
