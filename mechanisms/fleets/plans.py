"""What the centre knows of its vehicles: the stops it has given them, less those they have reported done."""

from collections.abc import Sequence

import numpy as np

from ...environment.arrays import TOLERANCE, Ints, Place, Places
from ...environment.cities.flat import FlatCity
from ..market import Market
from ..messages import DROPOFF, NOBODY, PICKUP, Dispatch, Status, Stop
from ..terms import Terms
from . import schedule
from .in_turn import insert_in_turn
from .search import best_vehicle, try_insertion

_FIRST_ROOM = 8  # stops for each vehicle, doubled whenever one needs more


class Plans:
    def __init__(self, terms: Terms, market: Market) -> None:
        self._city, self._market, self._max_detour = terms.city, market, terms.fleet.max_detour
        self.metric, self.seats = terms.city.metric, terms.fleet.seats
        self.flat = isinstance(terms.city, FlatCity)
        """Whether the triangle inequality holds."""
        self.vehicles = np.zeros(terms.fleet.vehicles, schedule.VEHICLE)
        self.stops = np.zeros((terms.fleet.vehicles, _FIRST_ROOM), schedule.STOP)
        self.requests = np.zeros(len(market), schedule.REQUEST)
        """By trip."""
        self.is_noted = np.zeros(len(market), np.bool_)
        self.vehicle_of = np.full(len(market), NOBODY)
        """By trip: the vehicle that it is booked on."""
        self.everyone = np.arange(len(self.vehicles))
        self._plans: list[list[Stop]] = [[] for _ in self.vehicles]
        self._changed: set[int] = set()
        self._turns: list[Dispatch] = []
        self._located_at = np.nan

    def stops_of(self, number: int) -> tuple[Stop, ...]:
        return tuple(self._plans[number])

    def hear(self, statuses: Sequence[Status]) -> None:
        reporting = []
        for status in statuses:
            if plan := self._plans[status.vehicle]:
                del plan[0]
                reporting.append(status.vehicle)
            else:  # the start of its day
                vehicle = self.vehicles[status.vehicle]
                vehicle["place"], vehicle["since"], vehicle["turn_time"] = status.place, status.time, -np.inf
        if reporting:
            schedule.strike_off(self.vehicles, self.stops, np.array(reporting))

    def note_requests(self, trips: Ints) -> None:
        market, self.is_noted[trips] = self._market, True
        schedule.note_requests(
            self.requests,
            trips,
            market.origin,
            market.destination,
            market.earliest,
            market.latest_departure,
            market.latest_arrival,
            market.arrival_stated,
            market.distance,
            market.duration,
            np.inf if self._max_detour is None else float(self._max_detour),
        )

    def locate(self) -> None:
        """Bring the vehicles up to the time of this round. Do so before searching for insertions."""
        if self._located_at != (now := float(self._market.now)):
            self._located_at = now
            schedule.locate(self.metric, self.seats, self.vehicles, self.stops, now)

    def position(self, number: int) -> Place:
        """Return where a vehicle stands, or the first place on its way at which it can turn."""
        vehicle, plan = self.vehicles[number], self._plans[number]
        place, elapsed = complex(vehicle["place"]), self._market.now - float(vehicle["since"])
        if not plan or elapsed <= TOLERANCE:
            return place
        first = self.stops[number, 0]
        target = complex(first["place"])
        return self._city.turning_point(place, target, elapsed)[0] if elapsed < first["minutes"] else target

    def cheapest(self, trip: int, numbers: Ints) -> tuple[int, int, int]:
        """Return the best of these vehicles for a trip, or `NOBODY`, and the two positions among its stops."""
        self.locate()
        state = self.metric, self.flat, self.seats, self.vehicles, self.stops
        return best_vehicle(*state, self.requests[trip], numbers)

    def trial(self, trip: int, number: int, before: int, after: int) -> tuple[float, float, float]:
        """Return the distance that an insertion adds, and the times of its pick-up and drop-off."""
        return try_insertion(self.metric, self.vehicles[number], self.stops, number, self.requests[trip], before, after)

    def remove(self, trip: int) -> bool:
        """Take out a booked trip's stops, unless the rider is on board or a promise to another would break."""
        number = self.vehicle_of.item(trip)
        positions = [position for position, stop in enumerate(self._plans[number]) if stop.trip == trip]
        if len(positions) < 2:
            return False
        self.locate()
        vehicle, stops = self.vehicles[number].copy(), self.stops[number].copy()
        if not schedule.remove(self.metric, self.seats, self.vehicles, self.stops, number, *positions):
            self.vehicles[number], self.stops[number] = vehicle, stops
            return False
        self._plans[number] = [stop for stop in self._plans[number] if stop.trip != trip]
        self.vehicle_of[trip] = NOBODY
        self._changed.add(number)
        if positions[0] == 0:  # it is timed as turning now, so it must turn even if that stop comes back
            self._turns.append(Dispatch(number, self.stops_of(number)))
            self._changed.remove(number)
        return True

    def insert_in_turn(self, trips: Ints) -> Ints:
        """Insert each trip where it adds least distance. Return their vehicles, or `NOBODY` where none can."""
        self.locate()
        placed, done = np.empty((len(trips), 3), np.int64), 0
        while True:
            state = self.metric, self.flat, self.seats, self.vehicles, self.stops, self.requests
            done += insert_in_turn(*state, trips[done:], placed[done:])
            if done == len(trips):
                break
            self._make_room()
        self._plan(trips, placed.tolist())
        return placed[:, 0]

    def insert(self, trips: Ints, placed: list[list[int]]) -> None:
        """Insert each trip into its vehicle at its two positions."""
        for trip, (number, before, after) in zip(trips.tolist(), placed, strict=True):
            if len(self._plans[number]) + 2 > self.stops.shape[1]:
                self._make_room()
            state = self.metric, self.seats, self.vehicles, self.stops
            schedule.insert(*state, number, self.requests, trip, before, after)
        self._plan(trips, placed)

    def idle(self) -> tuple[Ints, Places]:
        """Return the vehicles that stand still with nothing to do, and where."""
        numbers = np.flatnonzero((self.vehicles["count"] == 0) & ~self.vehicles["roaming"])
        return numbers, self.vehicles["place"][numbers]

    def send_to_wait(self, number: int, place: Place) -> bool:
        vehicle = self.vehicles[number]
        leg = self._city.travel(complex(vehicle["place"]), place)
        if self._plans[number] or not leg[1] < np.inf:
            return False
        schedule.send_to_wait(vehicle, self.stops[number, 0], place, leg, self._market.now)
        self._plans[number].append(Stop(place))
        self._located_at = np.nan
        self._changed.add(number)
        return True

    def dispatches(self) -> list[Dispatch]:
        """Return one for each vehicle whose stops have changed since the last."""
        turns, changed, self._turns, self._changed = self._turns, sorted(self._changed), [], set()
        return turns + [Dispatch(number, tuple(self._plans[number])) for number in changed]

    def _plan(self, trips: Ints, placed: list[list[int]]) -> None:
        market = self._market
        origin, destination, earliest = market.origin.item, market.destination.item, market.earliest.item
        for trip, (number, before, after) in zip(trips.tolist(), placed, strict=True):
            if number == NOBODY:
                continue
            plan, self.vehicle_of[trip] = self._plans[number], number
            if plan and plan[0].trip == NOBODY:  # a rider ends an empty drive
                plan.clear()
            plan.insert(after, Stop(destination(trip), DROPOFF, trip))
            plan.insert(before, Stop(origin(trip), PICKUP, trip, earliest(trip)))
            self._changed.add(number)

    def _make_room(self) -> None:
        self.stops = np.concatenate([self.stops, np.zeros_like(self.stops)], axis=1)
