"""Cars on their way. Each is visited only when it reaches a stop."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from ..environment.cities import City
from ..environment.demand.trips import Trips
from ..mechanisms.messages import DROPOFF, NOBODY, PASS, PICKUP, Stop
from ..runtime.arrays import TOLERANCE, Place
from .ledger import Ledger, Leg


class Journey:
    """One car's way along its stops. It left `place` at `since`, and reaches `target` at `arrival`."""

    __slots__ = (
        "arrival", "began", "car", "distance", "due", "leaves", "minutes", "on_stop", "place", "riders", "since",
        "stops", "target",
    )  # fmt: skip

    def __init__(
        self, car: int, place: Place, since: float, on_stop: Callable[[Stop, Place, float], None] | None = None
    ) -> None:
        self.car, self.place, self.since, self.on_stop = car, place, since, on_stop
        self.began = since
        """When the stop began that lasts until `since`; equal to it if there is no stop that anybody could join."""
        self.stops: tuple[Stop, ...] = ()
        self.riders = 0
        """By head."""
        self.target, self.distance, self.minutes, self.arrival = place, 0.0, 0.0, since
        self.due = self.leaves = since
        """When the next stop will begin, and end."""

    def leg(self) -> Leg:
        """Return the leg to the next stop. One to a stop that is shared takes no time, at that stop's beginning."""
        stop, due = self.stops[0], self.due
        start, end = (due, due) if due < self.since else (self.since, self.arrival)
        return (
            self.car, start, end, self.distance, self.riders, self.place, self.target,
            stop.action, stop.trip, due, self.leaves, self.minutes,
        )  # fmt: skip


class Cars:
    def __init__(self, city: City, ledger: Ledger, trips: Trips) -> None:
        self._city, self._timing, self._ledger = city, city.timing, ledger
        self._travel, self._speed_varies = city.travel, city.timing.varies
        self._passengers = trips.passengers.tolist()
        self._stop_time = trips.stop_time.item if trips.stop_time.any() else None
        self._queue: list[tuple[float, int, Journey]] = []
        self._tickets = count()
        self._valid: dict[Journey, int] = {}

    def __bool__(self) -> bool:
        return bool(self._valid)

    def __iter__(self) -> Iterator[Journey]:
        """The journeys with stops left, also those that have yet to start."""
        return iter(self._valid)

    def route(self, journey: Journey, stops: Sequence[Stop], now: float) -> None:
        """Give a car new stops. One that is on its way turns as soon as it can, unless its next stop stays."""
        heading_on = bool(journey.stops and stops) and journey.stops[0][:3] == stops[0][:3]
        if journey.stops and not heading_on:
            self._turn(journey, now)
        journey.stops = tuple(stops)
        if heading_on:
            before = journey.due
            self._time_stop(journey, max(stops[0].not_before, now))
            if journey.due == before:
                return
        else:
            if journey.began == journey.since or now > journey.began + TOLERANCE:  # too late to join a stop
                journey.began = journey.since = max(journey.since, now)
            if stops:
                self._set_off(journey)
        self._schedule(journey)

    def move(self, until: float) -> None:
        """Make every stop that has begun by this time."""
        queue, ledger, heads, limit = self._queue, self._ledger, self._passengers, until + TOLERANCE
        while queue and queue[0][0] <= limit:
            _, ticket, journey = heapq.heappop(queue)
            if self._valid.get(journey) != ticket:
                continue
            while journey.stops and journey.due <= limit:
                ledger.drove(journey.leg())
                stop, journey.stops = journey.stops[0], journey.stops[1:]
                _, action, trip, _, walked, driven, _ = stop
                if walked or driven:
                    ledger.met(stop)
                if action == PICKUP:
                    journey.riders += heads[trip]
                elif action == DROPOFF:
                    journey.riders -= heads[trip]
                journey.place, journey.began, journey.since = journey.target, journey.due, journey.leaves
                if journey.on_stop:
                    journey.on_stop(stop, journey.place, journey.began)
                if journey.stops:
                    self._set_off(journey)
            self._schedule(journey)

    def _turn(self, journey: Journey, now: float) -> None:
        if now <= journey.since + TOLERANCE:
            return
        place, distance, minutes, end = journey.target, journey.distance, journey.minutes, journey.arrival
        if now < end:
            gone = self._timing.base_minutes(journey.since, now)
            place, distance, minutes = self._city.turning_point(journey.place, place, gone)
            end = self._timing.arrive(journey.since, minutes)
        way = journey.since, end, distance, journey.riders, journey.place, place
        self._ledger.drove((journey.car, *way, PASS, NOBODY, end, end, minutes))
        journey.place, journey.began, journey.since = place, end, end

    def _set_off(self, journey: Journey) -> None:
        stop, since = journey.stops[0], journey.since
        place, ready = stop.place, stop.not_before
        if place is None:
            place, distance, minutes, arrival = journey.place, 0.0, 0.0, since
        else:
            distance, minutes = self._travel(journey.place, place)
            if minutes == math.inf:
                raise RuntimeError("the mechanism sent a car to a place that no road leads to")
            arrival = self._timing.arrive(since, minutes) if self._speed_varies else since + minutes
        journey.target, journey.distance, journey.minutes, journey.arrival = place, distance, minutes, arrival
        if self._stop_time:
            self._time_stop(journey, ready)
        else:
            journey.due = journey.leaves = ready if ready > arrival else arrival

    def _time_stop(self, journey: Journey, ready: float) -> None:
        if self._stop_time and (stop := journey.stops[0]).action != PASS:
            leg, stop_time = (journey.distance, journey.minutes), self._stop_time(stop.trip)
            journey.due, journey.leaves = self._timing.next_stop(journey.began, journey.since, leg, ready, stop_time)
        else:
            journey.due = journey.leaves = max(journey.arrival, ready)

    def _schedule(self, journey: Journey) -> None:
        if journey.stops:
            self._valid[journey] = ticket = next(self._tickets)
            heapq.heappush(self._queue, (journey.due, ticket, journey))
        else:
            self._valid.pop(journey, None)
