"""Which driver can carry which rider (Wang, 2013, section 3.2).

With `t` the time from which the pair can act, `e` an earliest departure and `l` a latest arrival:

    pickup  = max(arrive(max(t, e_driver), T(o_driver, o_rider)), e_rider)
    dropoff = arrive(pickup + stop, T(o_rider, d_rider))              <= l_rider
    arrive(dropoff + stop, T(d_rider, d_driver))                      <= l_driver
    saving  = D(o_driver, d_driver) - D(o_driver, o_rider) - D(d_rider, d_driver)

`arrive(t, T)` is `t + T` unless speed varies through the day, and `stop` is the rider's stop time. The rider's party
must fit the driver's spare seats.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.arrays import TOLERANCE, Flags, Floats, Ints
from ...environment.cities import City
from ...environment.cities.flat import FlatCity
from ...environment.cities.metric import Metric
from ...environment.demand.trips import DRIVER, RIDER, Trips, spare_seats
from ...environment.timing import Timing
from ...environment.timing_kernel import Speeds
from ..market import Market
from ..terms import Terms
from .kernel import Side, check_each, search, still_open

_PAIRS_AT_ONCE = 1 << 16


@dataclass(frozen=True, slots=True)
class Pairs:
    """Feasible pairs, one a row."""

    driver: Ints
    rider: Ints
    saving: Floats
    approach: Floats
    """Base minutes from the driver's origin to the rider's."""
    leave_by: Floats
    """The last moment at which the driver can set off."""

    def __len__(self) -> int:
        return len(self.driver)

    def take(self, rows: Ints | Flags) -> "Pairs":
        if rows.dtype == np.bool_:  # one pass over the flags serves every column
            rows = rows.nonzero()[0]
        return Pairs(self.driver[rows], self.rider[rows], self.saving[rows], self.approach[rows], self.leave_by[rows])

    def joined(self, *others: "Pairs") -> "Pairs":
        if not others:
            return self
        return Pairs(*map(np.concatenate, zip(*(part._columns() for part in (self, *others)), strict=True)))

    def without(self, others: "Pairs") -> "Pairs":
        """Return the pairs that are not among the others, whichever of the two drives."""
        if not len(others):
            return self
        involved = np.concatenate([others.driver, others.rider])
        suspects = np.flatnonzero(np.isin(self.rider, involved, kind="table"))
        suspects = suspects[np.isin(self.driver[suspects], involved, kind="table")]
        keys = np.concatenate([others.driver << 32 | others.rider, others.rider << 32 | others.driver])
        keeps = np.ones(len(self), np.bool_)
        keeps[suspects] = ~np.isin(self.driver[suspects] << 32 | self.rider[suspects], keys)
        return self.take(keeps)

    def _columns(self) -> tuple[NDArray[Any], ...]:
        return self.driver, self.rider, self.saving, self.approach, self.leave_by


def no_pairs() -> Pairs:
    return Pairs(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0))


def known_from(trips: Market | Trips, rows: Ints, terms: Terms, now: float) -> Floats:
    """The rule's `t` for each trip; a pair's is the later of its two."""
    return trips.announce[rows] if terms.centre.horizon == "posteriori" else np.full(len(rows), now)


def feasible_pairs(
    trips: Market | Trips, drivers: Ints, riders: Ints, terms: Terms, now: float, least_saving: float = 0.0
) -> Pairs:
    """Every pair of these drivers and riders that fits the times and saves more than `least_saving`."""
    if not len(drivers) or not len(riders):
        return no_pairs()
    areas = terms.city.neighbourhoods(trips.origin[riders])
    order = np.lexsort((trips.earliest[riders], areas.group))
    riders, first = riders[order], np.searchsorted(areas.group[order], np.arange(len(areas.centre) + 1))

    driving = _driving(trips, drivers, known_from(trips, drivers, terms, now))
    riding = _riding(trips, riders, known_from(trips, riders, terms, now), terms.city.timing)
    question = *_about(terms.city), driving, riding, first, *areas[1:]
    room = np.empty((min(len(drivers) * len(riders), len(riders) + _PAIRS_AT_ONCE), 5))
    done, parts = 0, []
    while done < len(drivers):
        done, count = search(*question, float(least_saving), done, room)
        driver, rider = drivers[room[:count, 0].astype(np.int64)], riders[room[:count, 1].astype(np.int64)]
        parts.append(Pairs(driver, rider, *room[:count, 2:].T).take(trips.person[driver] != trips.person[rider]))
    return parts[0].joined(*parts[1:])


def feasible_among(trips: Market | Trips, driver: Ints, rider: Ints, city: City) -> Pairs:
    """Return those of these very pairs that are feasible and save distance, in order, whenever they are announced."""
    known, room = np.full(len(driver), -np.inf), np.empty((len(driver), 5))
    driving, riding = _driving(trips, driver, known), _riding(trips, rider, known, city.timing)
    found = room[: check_each(*_about(city), driving, riding, room)]
    rows = found[:, 0].astype(np.int64)
    return Pairs(driver[rows], rider[rows], *found[:, 2:].T.copy())


def _about(city: City) -> tuple[Metric, bool, Speeds, float]:
    return city.metric, isinstance(city, FlatCity), city.timing.speeds, 1 / city.timing.top_factor


def _driving(trips: Market | Trips, rows: Ints, known: Floats) -> Side:
    return _side(trips, rows, known, spare_seats(trips.seats[rows]))


def _riding(trips: Market | Trips, rows: Ints, known: Floats, timing: Timing) -> Side:
    side = _side(trips, rows, known, trips.passengers[rows])
    if timing.varies or np.count_nonzero(side.stop_time):
        in_time = timing.leave_by_many(side.latest_arrival, side.duration) - side.stop_time
        np.minimum(side.latest_departure, in_time, out=side.latest_departure)
    return side


def _side(trips: Market | Trips, rows: Ints, known: Floats, heads: Ints) -> Side:
    return Side(
        trips.origin[rows],
        trips.destination[rows],
        known,
        trips.earliest[rows],
        trips.latest_departure[rows],
        trips.latest_arrival[rows],
        trips.distance[rows],
        trips.duration[rows],
        trips.stop_time[rows],
        heads,
    )


class OpenPairs:
    """The feasible pairs among a market's open trips. Each round searches only for what its new trips add."""

    def __init__(self, terms: Terms, least_saving: float = 0.0) -> None:
        self._terms, self._least_saving = terms, least_saving
        self.pairs = no_pairs()
        """A pair that is taken out of these is not found again."""
        self._is_old = np.empty(0, np.bool_)

    def update(self, market: Market) -> Pairs:
        """Call this once in every round."""
        pairs, is_open = self.pairs, market.is_open
        if len(pairs):
            pairs = pairs.take(still_open(pairs.driver, pairs.rider, pairs.leave_by, is_open, market.now - TOLERANCE))
        if len(new := market.new):
            if not len(self._is_old):
                self._is_old = np.zeros(len(market), np.bool_)
            self._is_old[market.open], self._is_old[new] = True, False
            parts = [pairs]
            for drivers, riders in ((new, market.open), (market.open[self._is_old[market.open]], new)):
                drivers, riders = drivers[market.role[drivers] != RIDER], riders[market.role[riders] != DRIVER]
                parts.append(feasible_pairs(market, drivers, riders, self._terms, market.now, self._least_saving))
            first, *others = [part for part in parts if len(part)] or [pairs]
            pairs = first.joined(*others)
        self.pairs = pairs
        return pairs
