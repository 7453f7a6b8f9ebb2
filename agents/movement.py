"""Cars on their way. Each is visited only when it reaches a stop."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from ..environment.arrays import TOLERANCE, Place
from ..environment.cities import City
from ..mechanisms.messages import DROPOFF, NOBODY, PASS, PICKUP, Stop
from .recorder import Recorder


class Journey:
    """One car's way along its stops. It left `place` at `since`, and reaches `target` at `arrival`."""

    __slots__ = ("arrival", "car", "distance", "due", "on_stop", "place", "riders", "since", "stops", "target")

    def __init__(
        self, car: int, place: Place, since: float, on_stop: Callable[[Stop, Place, float], None] | None = None
    ) -> None:
        self.car, self.place, self.since, self.on_stop = car, place, since, on_stop
        self.stops: deque[Stop] = deque()
        self.riders = 0
        self.target, self.distance, self.arrival = place, 0.0, since
        self.due = since
        """When the next stop will be done."""


class Movement:
    def __init__(self, city: City, ledger: Recorder) -> None:
        self._city, self._ledger = city, ledger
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
        journey.stops = deque(stops)
        if heading_on:
            before, journey.due = journey.due, max(journey.arrival, stops[0].not_before, now)
            if journey.due == before:
                return
        else:
            journey.since = max(journey.since, now)
            self._set_off(journey)
        self._schedule(journey)

    def move(self, until: float) -> None:
        """Make every stop that is done by this time."""
        queue, ledger, limit = self._queue, self._ledger, until + TOLERANCE
        while queue and queue[0][0] <= limit:
            _, ticket, journey = heapq.heappop(queue)
            if self._valid.get(journey) != ticket:
                continue
            while journey.stops and journey.due <= limit:
                stop = journey.stops.popleft()
                action = stop.action
                ledger.drove(
                    (
                        journey.car,
                        journey.since,
                        journey.arrival,
                        journey.distance,
                        journey.riders,
                        journey.place,
                        journey.target,
                        action,
                        stop.trip,
                        journey.due,
                    )
                )
                if stop.walked or stop.driven:
                    ledger.met(stop)
                journey.riders += (action == PICKUP) - (action == DROPOFF)
                journey.place, journey.since = journey.target, journey.due
                if journey.on_stop:
                    journey.on_stop(stop, journey.place, journey.since)
                self._set_off(journey)
            self._schedule(journey)

    def _turn(self, journey: Journey, now: float) -> None:
        if now <= journey.since + TOLERANCE:
            return
        place, distance, end = journey.target, journey.distance, journey.arrival
        if now < end:
            place, distance, minutes = self._city.turning_point(journey.place, place, now - journey.since)
            end = journey.since + minutes
        self._ledger.drove(
            (journey.car, journey.since, end, distance, journey.riders, journey.place, place, PASS, NOBODY, end)
        )
        journey.place, journey.since = place, end

    def _set_off(self, journey: Journey) -> None:
        if not journey.stops:
            return
        stop = journey.stops[0]
        if stop.place is None:
            journey.target, journey.distance, journey.arrival = journey.place, 0.0, journey.since
        else:
            journey.distance, minutes = self._city.travel(journey.place, stop.place)
            journey.target, journey.arrival = stop.place, journey.since + minutes
            if minutes == math.inf:
                raise RuntimeError("the mechanism sent a car to a place that no road leads to")
        journey.due = max(journey.arrival, stop.not_before)

    def _schedule(self, journey: Journey) -> None:
        if journey.stops:
            self._valid[journey] = ticket = next(self._tickets)
            heapq.heappush(self._queue, (journey.due, ticket, journey))
        else:
            self._valid.pop(journey, None)
