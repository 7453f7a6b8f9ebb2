"""What the centre knows of its vehicles: the stops it has given them, less those they have reported done."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...environment.arrays import Ints, Place, Places
from ...environment.cities.flat import FlatCity
from ..market import Market
from ..messages import DROPOFF, NOBODY, PICKUP, Dispatch, Status, Stop
from ..terms import Terms
from . import schedule
from .in_turn import insert_in_turn

_FIRST_ROOM = 8  # stops for each vehicle, doubled whenever one needs more


class Fleet:
    def __init__(self, terms: Terms, market: Market) -> None:
        self._city, self._market, self._max_detour = terms.city, market, terms.fleet.max_detour
        self.metric, self.seats = terms.city.metric, terms.fleet.seats
        self.flat = isinstance(terms.city, FlatCity)
        """Whether the triangle inequality holds."""
        self.vehicles = np.zeros(terms.fleet.vehicles, schedule.VEHICLE)
        self.stops = np.zeros((terms.fleet.vehicles, _FIRST_ROOM), schedule.STOP)
        self.requests = np.zeros(len(market), schedule.REQUEST)
        """By trip."""
        self._plans: list[list[Stop]] = [[] for _ in self.vehicles]
        self._changed: set[int] = set()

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
        market = self._market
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
        schedule.locate(self.metric, self.seats, self.vehicles, self.stops, float(self._market.now))

    def insert_in_turn(self, trips: Ints) -> Ints:
        """Insert each trip where it adds least distance. Gives their vehicles, with `NOBODY` where none can."""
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
        """The vehicles that stand still with nothing to do, and where."""
        numbers = np.flatnonzero((self.vehicles["count"] == 0) & ~self.vehicles["roaming"])
        return numbers, self.vehicles["place"][numbers]

    def send_to_wait(self, number: int, place: Place) -> None:
        vehicle = self.vehicles[number]
        leg = self._city.travel(complex(vehicle["place"]), place)
        schedule.send_to_wait(vehicle, self.stops[number, 0], place, leg, self._market.now)
        self._plans[number].append(Stop(place))
        self._changed.add(number)

    def dispatches(self) -> Iterator[Dispatch]:
        """One for each vehicle whose stops have changed since the last."""
        changed, self._changed = sorted(self._changed), set()
        return (Dispatch(number, tuple(self._plans[number])) for number in changed)

    def _plan(self, trips: Ints, placed: list[list[int]]) -> None:
        market = self._market
        origin, destination, earliest = market.origin.item, market.destination.item, market.earliest.item
        for trip, (number, before, after) in zip(trips.tolist(), placed, strict=True):
            if number == NOBODY:
                continue
            plan = self._plans[number]
            if plan and plan[0].trip == NOBODY:  # a rider ends an empty drive
                plan.clear()
            plan.insert(after, Stop(destination(trip), DROPOFF, trip))
            plan.insert(before, Stop(origin(trip), PICKUP, trip, earliest(trip)))
            self._changed.add(number)

    def _make_room(self) -> None:
        self.stops = np.concatenate([self.stops, np.zeros_like(self.stops)], axis=1)
