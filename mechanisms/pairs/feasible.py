"""Which driver can carry which rider (Wang, 2013, section 3.2).

With `t` the time from which the pair can act, `e` an earliest departure and `l` a latest arrival:

    pickup  = max(arrive(max(t, e_driver), T(o_driver, o_rider)), e_rider)
    dropoff = arrive(pickup + stop, T(o_rider, d_rider))              <= l_rider
    arrive(dropoff + stop, T(d_rider, d_driver))                      <= l_driver
    saving  = D(o_driver, d_driver) - D(o_driver, o_rider) - D(d_rider, d_driver)

`arrive(t, T)` is `t + T` unless speed varies through the day, and `stop` is the rider's stop time. The rider's party
must fit the driver's spare seats.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...environment.cities import City
from ...environment.cities.flat import FlatCity
from ...environment.demand.trips import DRIVER, RIDER, Trips, spare_seats
from ...environment.traffic.timing import Timing
from ...environment.traffic.timing_kernel import Speeds
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.two_cores import LONG, in_parts
from ..market import Market
from ..terms import Terms
from .kernel import Columns, Side, check_each, search, still_open

_PAIRS_AT_ONCE = 1 << 16
_UNEVEN_PARTS = 12  # drivers differ, so halves would leave one thread idle


@dataclass(frozen=True, slots=True)
class Pairs:
    """Feasible pairs, as arrays with one pair to a row."""

    driver: Ints
    """The number of the trip that would drive."""
    rider: Ints
    """The number of the trip that would ride."""
    saving: Floats
    """The two direct distances, less the length of the shared route."""
    leave_by: Floats
    """The last moment at which the driver can set off."""

    def __len__(self) -> int:
        return len(self.driver)

    def take(self, rows: Ints | Flags) -> "Pairs":
        if rows.dtype == np.bool_:  # one pass over the flags serves every column
            rows = rows.nonzero()[0]
        if len(rows) >= LONG:
            return Pairs(*(_gather(column, rows, np.empty(len(rows), column.dtype)) for column in self._columns()))
        return Pairs(self.driver[rows], self.rider[rows], self.saving[rows], self.leave_by[rows])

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

    def _columns(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any]]:
        return self.driver, self.rider, self.saving, self.leave_by


def _gather(column: NDArray[Any], rows: NDArray[Any], into: NDArray[Any]) -> NDArray[Any]:
    """Copy these rows to the front of `into`, and return that. Any mode but `clip` would copy them twice."""
    in_parts(lambda start, stop: column.take(rows[start:stop], 0, into[start:stop], "clip"), len(rows), len(rows))
    return into


def no_pairs() -> Pairs:
    return Pairs(*_room(0))


def has_both_roles(driver: Ints, rider: Ints) -> bool:
    """Whether some trip drives in one of these pairs and rides in another."""
    rides = np.zeros(max(driver.max(), rider.max()) + 1, np.bool_)
    rides[rider] = True
    return bool(rides[driver].any())


def known_from(trips: Market | Trips, rows: Ints, terms: Terms, now: float) -> Floats:
    """The rule's `t` for each trip; a pair's is the later of its two."""
    return trips.announce[rows] if terms.centre.horizon == "posteriori" else np.full(len(rows), now)


def feasible_pairs(
    trips: Market | Trips, drivers: Ints, riders: Ints, terms: Terms, now: float, least_saving: float = 0.0
) -> Pairs:
    """Every pair of these drivers and riders that fits the times and saves more than `least_saving`."""
    first, *others = _search(trips, drivers, riders, terms, now, least_saving) or [no_pairs()]
    return first.joined(*others)


def _search(
    trips: Market | Trips, drivers: Ints, riders: Ints, terms: Terms, now: float, least_saving: float
) -> list[Pairs]:
    """Return the feasible pairs in batches, since their number is not known beforehand."""
    if not len(drivers) or not len(riders):
        return []
    city = terms.city
    areas = city.neighbourhoods(trips.origin[riders])
    order = np.lexsort((trips.earliest[riders], areas.group))
    riders, first = riders[order], areas.group[order].searchsorted(np.arange(len(areas.centre) + 1))

    driving = _driving(trips, drivers, known_from(trips, drivers, terms, now))
    riding = _riding(trips, riders, known_from(trips, riders, terms, now), city.timing)
    flat, conceivable = isinstance(city, FlatCity), len(drivers) * len(riders)
    question = city.metric, flat, *_pace(city), driving, riding, first, *areas[1:]

    def among(done: int, stop: int) -> list[Pairs]:
        room, batches = _room(min(conceivable, len(riders) + _PAIRS_AT_ONCE)), []
        while done < stop:
            done, count = search(*question, float(least_saving), done, stop, room)
            batches.append(_first(room, count))
        return batches

    # Few conceivable pairs are looked at. A road network's metric writes as it works, so two threads cannot share it.
    parts = in_parts(among, len(drivers), flat * conceivable // 10, _UNEVEN_PARTS)
    return [batch for part in parts for batch in part]


def feasible_among(trips: Market | Trips, driver: Ints, rider: Ints, city: City) -> Pairs:
    """Return those of these very pairs that are feasible and save distance, in order, whenever they are announced."""
    known, room = np.full(len(driver), -np.inf), _room(len(driver))
    driving, riding = _driving(trips, driver, known), _riding(trips, rider, known, city.timing)
    return _first(room, check_each(city.metric, *_pace(city), driving, riding, room))


def _pace(city: City) -> tuple[Speeds, float]:
    return city.timing.speeds, 1 / city.timing.top_factor


def _room(size: int) -> Columns:
    return np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size), np.empty(size)


def _first(room: Sequence[NDArray[Any]], count: int) -> Pairs:
    return Pairs(*[column[:count].copy() for column in room])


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
        rows.astype(np.int64),
        trips.person[rows],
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
        if not len(self.pairs) and not len(market.new):
            return self.pairs
        old, self.pairs = list(self.pairs._columns()), no_pairs()
        stays = still_open(old[0], old[1], old[3], market.is_open, market.now - TOLERANCE)
        new = [list(batch._columns()) for batch in self._added(market)]
        columns, size = [], len(stays) + sum(len(batch[0]) for batch in new)
        while old:  # a column at a time, so that a metropolis never holds its pairs twice
            column = np.empty(size, old[0].dtype)
            _gather(old.pop(0), stays, column)
            if new:
                np.concatenate([batch.pop(0) for batch in new], out=column[len(stays) :])
            columns.append(column)
        self.pairs = Pairs(*columns)
        return self.pairs

    def _added(self, market: Market) -> list[Pairs]:
        """Return the pairs that have a new trip in them."""
        if not len(new := market.new):
            return []
        if not len(self._is_old):
            self._is_old = np.zeros(len(market), np.bool_)
        self._is_old[market.open], self._is_old[new] = True, False
        batches = []
        for drivers, riders in ((new, market.open), (market.open[self._is_old[market.open]], new)):
            drivers, riders = drivers[market.role[drivers] != RIDER], riders[market.role[riders] != DRIVER]
            batches += _search(market, drivers, riders, self._terms, market.now, self._least_saving)
        return batches
