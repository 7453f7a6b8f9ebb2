"""Where each agent is at the model's clock. This is worked out only when somebody asks for a `pos`."""

import math

import numpy as np

from ..agents.cars import Journey
from ..agents.day import Day
from ..mechanisms.messages import NOBODY
from ..runtime.arrays import Place

Position = tuple[float, float] | None


class Positions:
    """Good until the next tick."""

    def __init__(self, day: Day) -> None:
        self._day, self._city, ledger = day, day.terms.city, day.ledger
        self._outcome = ledger.outcome(ledger.legs_by_car(), ledger.payments())
        self._journeys = {journey.car: journey for journey in day.cars}

    def of_person(self, person: int, home: Place) -> Position:
        """A person is at their first origin until they leave. One who is refused goes their own way, directly."""
        trips, outcome, now, set_off = self._day.trips, self._outcome, self._day.now, self._day.set_off
        own = sorted(self._day.trips_of(person), key=trips.earliest.item)
        place = trips.origin.item(own[0]) if own else home
        for trip in own:
            car = outcome.driver.item(trip) if outcome.vehicle[trip] == NOBODY else ~outcome.vehicle.item(trip)
            is_aboard = not math.isnan(outcome.pickup[trip]) and not outcome.served[trip]
            if (journey := self._journeys.get(car if is_aboard else trip)) and (is_aboard or journey.began <= now):
                return self.of_journey(journey)
            start, end = trips.origin.item(trip), trips.destination.item(trip)
            # A driver who is matched on the road keeps to the direct way until they can turn.
            is_alone = trip in self._day.ledger.reason or (trip in set_off and (journey or not outcome.served[trip]))
            if is_alone and math.isfinite(minutes := trips.duration.item(trip)):
                left = set_off.get(trip, trips.preferred.item(trip))
                if now < left:
                    break
                if (gone := self._city.timing.base_minutes(left, now)) < minutes:
                    return self._along(start, end, gone / minutes)
            elif not outcome.served[trip] or journey:
                break
            place = end
        return self.of_place(place)

    def of_journey(self, journey: Journey) -> Position:
        now = self._day.now
        if not journey.stops or now <= journey.since:
            return self.of_place(journey.place)
        if now >= journey.arrival:
            return self.of_place(journey.target)
        gone = self._city.timing.base_minutes(journey.since, now)
        return self._along(journey.place, journey.target, gone / journey.minutes)

    def of_place(self, place: Place) -> Position:
        return _position(self._city.points(np.array([place], np.complex128)).item(0))

    def _along(self, start: Place, end: Place, share: float) -> Position:
        corners, shares = self._city.path(start, end)
        return _position(complex(np.interp(share, shares, corners)))


def _position(point: complex) -> Position:
    return None if math.isnan(point.real) or math.isnan(point.imag) else (point.real, point.imag)
