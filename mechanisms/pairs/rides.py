"""Turning chosen pairs into itineraries and fares."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ...environment.demand.trips import Trips
from ...runtime.arrays import TOLERANCE, Flags, Floats
from ..market import Market
from ..messages import CENTRE, DROPOFF, PICKUP, Charge, Itinerary, Stop
from ..terms import Terms
from .feasible import Pairs, known_from

Split = Literal["proportional", "equal", "tariff"]


def falls_due(pairs: Pairs, market: Market, terms: Terms) -> Flags:
    """Which planned pairs become final in this round (Wang, 2013, section 3.3.1)."""
    return (pairs.leave_by < market.next - TOLERANCE) | (terms.centre.commit == "immediate")


def shared_fares(trips: Market | Trips, pairs: Pairs, per_distance: float, split: Split) -> Floats:
    """What each rider pays the driver. A negative saving counts as 0, since the centre makes it good."""
    ridden, both = trips.distance[pairs.rider], trips.distance[pairs.rider] + trips.distance[pairs.driver]
    riders_part = 0.5 if split == "equal" else np.divide(ridden, both, out=np.zeros(len(pairs)), where=both > 0)
    return np.asarray(per_distance * (ridden - riders_part * np.maximum(pairs.saving, 0.0)))


class Timetable(NamedTuple):
    """When each pair's driver sets off, and when the pick-up and the drop-off begin."""

    departure: Floats
    pickup: Floats
    dropoff: Floats


def timetable(trips: Market | Trips, pairs: Pairs, terms: Terms, now: float) -> Timetable:
    """Return the times that these pairs would keep, if they became final now."""
    drivers, riders, timing = pairs.driver, pairs.rider, terms.city.timing
    known = np.maximum(known_from(trips, drivers, terms, now), known_from(trips, riders, terms, now))
    ready, earliest = np.maximum(known, trips.earliest[drivers]), trips.earliest[riders]
    approach = terms.city.travel_many(trips.origin[drivers], trips.origin[riders])[1]
    # The driver waits at home rather than at the rider's door.
    departure = np.maximum(ready, np.minimum(timing.leave_by_many(earliest, approach), pairs.leave_by))
    pickup = np.maximum(timing.arrive_many(departure, approach), earliest)
    return Timetable(departure, pickup, timing.arrive_many(pickup + trips.stop_time[riders], trips.duration[riders]))


def drivers_arrival(trips: Market | Trips, pairs: Pairs, terms: Terms, dropoff: Floats) -> Floats:
    """Return when each pair's driver reaches their own destination."""
    onward = terms.city.travel_many(trips.destination[pairs.rider], trips.destination[pairs.driver])[1]
    return terms.city.timing.arrive_many(dropoff + trips.stop_time[pairs.rider], onward)


def route_length(trips: Market | Trips, pairs: Pairs) -> Floats:
    """Return how far each pair's driver drives."""
    return np.asarray(trips.distance[pairs.driver] + trips.distance[pairs.rider] - pairs.saving)


def rides(
    trips: Market | Trips, pairs: Pairs, terms: Terms, now: float, fares: Floats, subsidies: Floats | None = None
) -> Iterator[Itinerary | Charge]:
    """For each pair the driver's itinerary, and the fare and any subsidy, which are due at the drop-off."""
    drivers, riders = pairs.driver, pairs.rider
    departure, pickup, dropoff = timetable(trips, pairs, terms, now)
    columns = (
        drivers,
        riders,
        departure,
        pickup,
        dropoff,
        # A ride of no length would otherwise end in the stop where it begins.
        np.where((trips.duration[riders] == 0) & (dropoff > pickup), dropoff, -np.inf),
        trips.origin[riders],
        trips.destination[riders],
        trips.destination[drivers],
        fares,
        np.zeros(len(pairs)) if subsidies is None else subsidies,
    )
    for driver, rider, leave, board, alight, wait, origin, destination, end, fare, subsidy in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        stops = Stop(origin, PICKUP, rider, board), Stop(destination, DROPOFF, rider, wait), Stop(end)
        yield Itinerary(driver, leave, stops)
        yield Charge(rider, driver, fare, alight)
        if subsidy > 0:
            yield Charge(CENTRE, driver, subsidy, alight, "subsidy")
