"""Drivers who set off alone, and take bids on the way (Kleiner et al., 2011, sections 2 and 3.1).

To the auction, such a driver's trip starts where and when they can next turn, and is as long as the way that is left.
"""

from typing import NamedTuple

import numpy as np

from ...environment.cities import City
from ...environment.demand.trips import DRIVER
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, Place
from ..market import Market
from ..messages import Directions, Ride
from .revisions import Revisions


class Drive(NamedTuple):
    """A driver's whole way, from their own origin."""

    departure: float
    origin: Place
    distance: float


class EnRoute:
    """Every `market` here is the revised one."""

    def __init__(self, city: City, revisions: Revisions) -> None:
        self._city, self._revisions = city, revisions
        self._drives: dict[int, Drive] = {}

    def advance(self, market: Market) -> tuple[Ints, Ints]:
        """Move the open drivers who have left. Return them, and those of them who can turn before they arrive."""
        timing, now = self._city.timing, market.now
        moving = np.array([trip for trip in market.open.tolist() if trip in self._drives], np.int64)
        for trip in moving.tolist():
            departure, origin, whole = self._drives[trip]
            elapsed = timing.base_minutes(departure, now)
            place, gone, minutes = self._city.turning_point(origin, market.destination.item(trip), elapsed)
            # With one moment to start from, a driver who is early waits at the rider's door and not in the road.
            there = max(timing.arrive(departure, minutes), now)
            self._revisions.revise(trip, origin=place, distance=whole - gone, earliest=there, latest_departure=there)
        self._revisions.revise(
            moving, duration=self._city.travel_many(market.origin[moving], market.destination[moving])[1]
        )
        can_turn = (market.origin[moving] != market.destination[moving]) & (market.distance[moving] > TOLERANCE)
        return moving, moving[can_turn]

    def cannot_wait(self, market: Market, trips: Ints) -> Flags:
        """Return which trips are drivers who will be on the road by the next clearing."""
        has_left = np.fromiter(map(self._drives.__contains__, trips.tolist()), np.bool_, len(trips))
        leaves = _departures(market, trips) < market.next - TOLERANCE
        return np.asarray(has_left | (leaves & (market.role[trips] == DRIVER)))

    def send_off(self, market: Market, waiting: Ints) -> list[Directions]:
        """Return directions for those who still have no rider, and leave before the next clearing."""
        trips = waiting[self.cannot_wait(market, waiting)]
        trips = np.array([trip for trip in trips.tolist() if trip not in self._drives], np.int64)
        departures = _departures(market, trips)
        self._revisions.keep_open(trips, self._city.timing.arrive_many(departures, market.duration[trips]))
        drives = map(Drive, departures.tolist(), market.origin[trips].tolist(), market.distance[trips].tolist())
        self._drives.update(zip(trips.tolist(), drives, strict=True))
        return list(map(Directions, trips.tolist(), departures.tolist()))

    def from_origin(self, market: Market, driver: int, ride: Ride) -> Ride:
        """Return a ride's terms with the way already driven, since people weigh a whole trip."""
        if (drive := self._drives.get(driver)) is None:
            return ride
        driven = ride.driven + drive.distance - market.distance.item(driver)
        return ride._replace(leave=drive.departure, driven=driven, at_wheel=ride.arrive - drive.departure)


def _departures(market: Market, trips: Ints) -> Floats:
    preferred = np.clip(market.preferred[trips], market.earliest[trips], market.latest_departure[trips])
    return np.asarray(np.maximum(preferred, market.now))
