"""Turning chosen pairs into itineraries and fares."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ...environment.arrays import TOLERANCE, Flags, Floats
from ...environment.demand.trips import Trips
from ..market import Market
from ..messages import CENTRE, DROPOFF, NOBODY, PICKUP, Accept, Charge, Itinerary, Proposal, Reply, Stop
from ..terms import Terms
from .feasible import Pairs, known_from

Split = Literal["proportional", "equal"]

_ASKED = -2  # no trip's number: whoever is still open after a final proposal is told afresh


def falls_due(pairs: Pairs, market: Market, terms: Terms) -> Flags:
    """Which planned pairs become final in this round (Wang, 2013, section 3.3.1)."""
    return (pairs.leave_by < market.next - TOLERANCE) | (terms.centre.commit == "immediate")


def both_agree(pairs: Pairs, market: Market, replies: Sequence[Reply]) -> Flags:
    """Which pairs were accepted by a driver and a rider who are both still open."""
    willing = {reply.trip for reply in replies if isinstance(reply, Accept)}
    couples = zip(pairs.driver.tolist(), pairs.rider.tolist(), strict=True)
    accepted = np.fromiter(map(willing.issuperset, couples), np.bool_, len(pairs))
    return np.asarray(accepted & market.is_open[pairs.driver] & market.is_open[pairs.rider])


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
    # The driver waits at home rather than at the rider's door.
    departure = np.maximum(ready, np.minimum(timing.leave_by_many(earliest, pairs.approach), pairs.leave_by))
    pickup = np.maximum(timing.arrive_many(departure, pairs.approach), earliest)
    return Timetable(departure, pickup, timing.arrive_many(pickup + trips.stop_time[riders], trips.duration[riders]))


def drivers_arrival(trips: Market | Trips, pairs: Pairs, terms: Terms, dropoff: Floats) -> Floats:
    """Return when each pair's driver reaches their own destination."""
    onward = terms.city.travel_many(trips.destination[pairs.rider], trips.destination[pairs.driver])[1]
    return terms.city.timing.arrive_many(dropoff + trips.stop_time[pairs.rider], onward)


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


class Proposals:
    """Tells people of the centre's plan, and troubles only those for whom it has changed or become final."""

    def __init__(self) -> None:
        self._told = np.empty(0, np.int64)

    def of(self, market: Market, plan: Pairs, final: Flags) -> list[Proposal]:
        if not len(self._told):
            self._told = np.full(len(market), NOBODY)
        trips, partners = np.concatenate([plan.driver, plan.rider]), np.concatenate([plan.rider, plan.driver])
        is_final = np.concatenate([final, final])
        news = is_final | (self._told[trips] != partners)
        self._told[trips] = NOBODY
        dropped = market.open[self._told[market.open] != NOBODY]
        self._told[dropped], self._told[trips] = NOBODY, np.where(is_final, _ASKED, partners)
        drives = np.arange(len(trips)) < len(plan)
        columns = trips, partners, np.concatenate([plan.saving, plan.saving]), is_final, drives
        return [
            *(Proposal(trip, NOBODY, 0.0, False) for trip in dropped.tolist()),
            *map(Proposal, *(column[news].tolist() for column in columns)),
        ]
