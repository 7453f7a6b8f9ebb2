"""The hub: which taxis stand there, and which riders could leave in them."""

from collections.abc import Sequence

import numpy as np

from ...environment.demand.trips import DRIVER
from ...runtime.arrays import TOLERANCE, Floats, Ints
from ..fleets.mechanism import TOO_MANY
from ..market import Market
from ..messages import DROPOFF, OFF_DUTY, PASS, PICKUP, Dispatch, Status, Stop
from ..routes.promises import Requests, rules_of
from ..routes.records import VEHICLE, Records
from ..terms import Terms
from .batch import HUB, Batch, Operations, batch_of
from .orders import best_orders, can_drive


class Hub:
    def __init__(self, terms: Terms, market: Market, positive_weights: bool) -> None:
        self._terms, self._market, self._positive_weights = terms, market, positive_weights
        self._place, self._rules = complex(terms.vehicles.start[0]), rules_of(terms)
        self._rules["returns"] = True
        self._requests = Requests(terms, market, market.arrive_by)
        self._standing, self._withdrawn = np.zeros((2, len(terms.vehicles)), np.bool_)

    def hear(self, statuses: Sequence[Status]) -> None:
        for status in statuses:
            if status.action == PASS:  # at the start of the day, or back from a run
                self._place, self._standing[status.vehicle] = status.place, True
            elif status.action == OFF_DUTY:
                self._withdrawn[status.vehicle] = True
        if len(self._market.new):
            self._requests.note(self._market.new)

    def due(self) -> Ints:
        """Return the open trips that could leave now."""
        market, trips = self._market, self._market.open
        is_ready = self._requests.records["ready"][trips] <= market.now + TOLERANCE
        return trips[is_ready & (market.latest_departure[trips] >= market.now - TOLERANCE)]

    def unfit(self, trips: Ints) -> dict[int, str]:
        """Return the reason for each of these trips that no batch could take."""
        if not len(trips):
            return {}
        market, city = self._market, self._terms.city
        at_hub = np.isclose(market.origin[trips], self._place, rtol=1e-12, atol=TOLERANCE)  # an unset depot is a mean
        faults = {
            TOO_MANY: market.passengers[trips] > self._terms.fleet.seats,
            "no road leads back to the hub": np.isinf(city.travel_many(market.destination[trips], self._place)[0]),
            "the trip ends where it starts": market.distance[trips] <= TOLERANCE,
            "the trip does not start at the hub": ~at_hub,
            "the last mile carries riders, not drivers": market.role[trips] == DRIVER,
        }
        return {trip: reason for reason, flags in faults.items() for trip in trips[flags].tolist()}

    def cannot_leave(self, trips: list[int]) -> dict[int, str]:
        """Return the reason for each of these trips that no taxi could take now, even alone. No bid affects this."""
        if not trips or not len(numbers := self._ready_taxis()):
            return dict.fromkeys(trips, "no taxi was at the hub")
        if self._is_plain(trips, numbers):
            return {}
        batch, _ = self.batch(trips)
        alone = np.full((len(trips), batch.seats), -1)
        alone[:, 0], fits = np.arange(len(trips)), np.zeros(len(trips), np.bool_)
        for kind in np.unique(batch.kinds):
            fits |= np.isfinite(best_orders(batch, np.full(len(trips), kind), alone, np.zeros(len(trips)), 1.0)[0])
        return {trips[row]: "no taxi at the hub could fit the trip in" for row in np.flatnonzero(~fits).tolist()}

    def batch(self, trips: list[int]) -> tuple[Batch, list[int]]:
        """Return these trips as a batch, and the number of each of its taxis."""
        terms, numbers = self._terms, self._ready_taxis()
        places = np.append(self._market.destination[trips], self._place)
        travel = terms.city.travel_many(places[:, None], places)
        seats, positive = int(terms.vehicles.seats[numbers].max()), self._positive_weights
        if self._is_plain(trips, numbers):
            batch = batch_of(*travel, len(numbers), seats, positive_weights=positive, max_detour=terms.fleet.max_detour)
            return batch, numbers.tolist()
        taxis, shift_end = np.zeros(len(numbers), VEHICLE), terms.vehicles.shifts_at(self._market.now)[1][numbers]
        taxis["seats"] = terms.vehicles.seats[numbers]
        # A shift's end that no run can reach makes no difference between taxis.
        taxis["shift_end"] = np.where(shift_end > self._latest_return(trips, travel[1], seats), np.inf, shift_end)
        kept = _first_of_each_kind(taxis, len(trips))
        now, speeds = float(self._market.now), terms.city.timing.speeds
        operations = Operations.of(now, speeds, self._rules, self._requests.records[trips], taxis[kept])
        batch = batch_of(*travel, len(kept), seats, positive_weights=positive, operations=operations)
        return batch, numbers[kept].tolist()

    def dropoffs(self, batch: Batch, taxi: int, route: list[int]) -> list[float]:
        """Return when each rider of a route gets out."""
        if not len(batch.operations.taxis):
            return [*(self._market.now + batch.minutes[[HUB, *route[:-1]], route].cumsum()).tolist()]
        can_drive(batch, taxi, np.array(route), len(route), np.empty(2 * len(route), np.int64))
        return [*batch.operations.stops["begins"][1::2][route].tolist()]

    def dispatch(self, taxi: int, trips: list[int]) -> Dispatch:
        """Send a taxi off with these riders, in the order in which they get out, and back."""
        market, self._standing[taxi] = self._market, False
        pickups = [Stop(None, PICKUP, trip) for trip in trips]
        dropoffs = [
            Stop(market.destination.item(trip), DROPOFF, trip, market.earliest_arrival.item(trip)) for trip in trips
        ]
        return Dispatch(taxi, (*pickups, *dropoffs, Stop(self._place)))

    def _ready_taxis(self) -> Ints:
        now = self._market.now
        start, end = self._terms.vehicles.shifts_at(now)
        return np.flatnonzero(self._standing & ~self._withdrawn & (start <= now + TOLERANCE) & (now <= end))

    def _is_plain(self, trips: list[int], numbers: Ints) -> bool:
        """Return whether the batch is as in the thesis: like taxis, single riders, and no time but that of driving."""
        terms, requests = self._terms, self._requests.records[trips]
        return not (
            terms.city.timing.varies
            or terms.fleet.detour_allowance
            or terms.fleet.max_ride
            or np.ptp(terms.vehicles.seats[numbers])
            or np.isfinite(terms.vehicles.shift_end[numbers]).any()
            or (requests["heads"] > 1).any()
            or requests["stop_time"].any()
            or np.isfinite([requests["earliest_arrival"], requests["latest_arrival"]]).any()
        )

    def _latest_return(self, trips: list[int], minutes: Floats, seats: int) -> float:
        requests, longest = self._requests.records[trips], minutes[np.isfinite(minutes)].max()
        moment = max(self._market.now, requests["earliest_arrival"].max())
        for _ in range(min(seats, len(trips)) + 1):
            moment = self._terms.city.timing.arrive(moment + requests["stop_time"].max(), longest)
        return float(moment)


def _first_of_each_kind(taxis: Records, most: int) -> Ints:
    kind = np.unique(taxis, return_inverse=True)[1]
    return np.sort(np.concatenate([np.flatnonzero(kind == each)[:most] for each in range(kind.max() + 1)]))
