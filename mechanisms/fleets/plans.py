"""What the centre knows of its vehicles: the stops it has given them, less those they have reported."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints, Place, Places
from ..market import Market
from ..messages import DROPOFF, NOBODY, OFF_DUTY, PICKUP, Dispatch, Status, Stop
from ..routes.promises import Requests, rules_of
from ..routes.records import Records
from ..terms import Terms
from . import drafts, search, tracking
from .records import PLANNED_STOP, TRACKED_VEHICLE

_FIRST_ROOM = 8  # stops for each vehicle, doubled whenever one needs more


class Route(NamedTuple):
    """New stops for a vehicle, which have been timed. It `turns` if the first is another than before."""

    number: int
    stops: Records
    turns: bool


class Plans:
    def __init__(self, terms: Terms, market: Market) -> None:
        self._city, self._market, self._roster = terms.city, market, terms.vehicles
        self.rules = rules_of(terms)
        self.setting = terms.city.metric, terms.city.timing.speeds, self.rules
        self.vehicles = np.zeros(len(terms.vehicles), TRACKED_VEHICLE)
        self.vehicles["seats"], self.vehicles["depot"] = terms.vehicles.seats, terms.vehicles.start
        self.vehicles["place"], self.vehicles["shift_end"] = terms.vehicles.start, -np.inf
        self.stops = np.zeros((len(terms.vehicles) + 1, _FIRST_ROOM), PLANNED_STOP)
        """By vehicle, and then the draft. Each row always has room for one more rider."""
        self.requests = Requests(terms, market, market.arrival_stated)
        self.vehicle_of = np.full(len(market), NOBODY)
        """By trip: the vehicle that it is booked on."""
        self.everyone = np.arange(len(self.vehicles))
        self.evening_shift = np.inf
        """When the first shift starts that cannot be booked yet, since its vehicle is still on last night's."""
        self._plans: list[list[Stop]] = [[] for _ in self.vehicles]
        self._changed: set[int] = set()
        self._turns: list[Dispatch] = []
        self._shift_start = terms.vehicles.shift_start
        self._located_at, self._shifts_hold_until = np.nan, np.nan
        self._left: dict[int, Stop] = {}
        """By vehicle: the stop that it has been turned away from since the last dispatches."""
        self._dawn = -np.inf

    @property
    def now(self) -> float:
        """The time of this round; for a round before the day begins, the time at which it does."""
        now = self._market.now
        return self._dawn if now == -np.inf else now

    def stops_of(self, number: int) -> tuple[Stop, ...]:
        return tuple(self._plans[number])

    def hear(self, statuses: Sequence[Status]) -> None:
        """Take in a round's reports."""
        reporting = []
        if statuses and self._dawn == -np.inf:
            self._dawn = statuses[0].time
        for status in statuses:
            if status.action == OFF_DUTY:
                self.vehicles["withdrawn"][status.vehicle] = True
            elif plan := self._plans[status.vehicle]:
                del plan[0]
                reporting.append(status.vehicle)
            else:  # it starts its day, or has driven home, after any stops that it reports with this
                self._strike_off(reporting)
                self._stand(status.vehicle, status.place, status.time)
        self._strike_off(reporting)
        if not self.now <= self._shifts_hold_until + TOLERANCE:
            self._begin_shifts()

    def locate(self) -> None:
        """Bring the vehicles up to the time of this round. Do so before searching for insertions."""
        if self._located_at != (now := float(self.now)):
            self._located_at = now
            tracking.locate(self.setting, self.vehicles, self.stops, now)

    def position(self, number: int) -> Place:
        """Return where a vehicle stands, or the first place on its way at which it can turn."""
        vehicle, now = self.vehicles[number], self.now
        place, left = complex(vehicle["place"]), float(vehicle["ends"])
        if not self._plans[number] or now <= left + TOLERANCE:
            return place
        first, elapsed = self.stops[number, 0], self._city.timing.base_minutes(left, now)
        target = complex(first["place"])
        return self._city.turning_point(place, target, elapsed)[0] if elapsed < first["minutes"] else target

    def on_duty(self) -> Flags:
        """Return whether each vehicle's shift has started, and it still takes riders."""
        self.locate()
        return np.asarray((self._shift_start <= self.now + TOLERANCE) & (self.vehicles["base_free"] < np.inf))

    def cheapest(self, trip: int, numbers: Ints) -> tuple[int, int, int]:
        """Return the best of these vehicles for a trip, or `NOBODY`, and the two positions among its stops."""
        self.locate()
        return search.best_vehicle(self.setting, self.vehicles, self.stops, self.requests.records[trip], numbers)

    def trial(self, trip: int, number: int, before: int, after: int) -> tuple[float, float, float]:
        """Return the distance that an insertion adds, and the times of its pick-up and drop-off."""
        request = self.requests.records[trip]
        added = drafts.try_insertion(self.setting, self.vehicles[number], self.stops, number, request, before, after)
        begins = self.stops["begins"][drafts.DRAFT]
        return added, begins.item(before), begins.item(after + 1)

    def insert_in_turn(self, trips: Ints) -> Ints:
        """Insert each trip where it adds least distance. Return their vehicles, or `NOBODY` where none can."""
        self.locate()
        placed, done = np.empty((len(trips), 3), np.int64), 0
        while done < len(trips):
            state = self.vehicles, self.stops, self.requests.records
            done += search.insert_in_turn(self.setting, *state, trips[done:], placed[done:])
            self._make_room(self.vehicles["count"].max())
        self._plan(trips, placed.tolist())
        return placed[:, 0]

    def insert(self, trips: Ints, placed: list[list[int]]) -> None:
        """Insert each trip into its vehicle at its two positions."""
        for trip, (number, before, after) in zip(trips.tolist(), placed, strict=True):
            request = self.requests.records[trip]
            drafts.insert(self.setting, self.vehicles[number], self.stops, number, request, before, after)
            self._make_room(self.vehicles["count"][number])
        self._plan(trips, placed)

    def remove(self, trip: int) -> bool:
        """Take out a booked trip's stops, unless the rider is on board or a promise to another would break."""
        number = self.vehicle_of.item(trip)
        positions = [position for position, stop in enumerate(self._plans[number]) if stop.trip == trip]
        if len(positions) < 2:
            return False
        self.locate()
        route, turns = (self.setting, self.vehicles[number], self.stops, number), positions[0] == 0
        if drafts.try_removal(*route, *positions) == np.inf:
            return False
        drafts.adopt_draft(*route, len(self._plans[number]) - 2, turns)
        self._plans[number] = [stop for stop in self._plans[number] if stop.trip != trip]
        self.vehicle_of[trip] = NOBODY
        self._changed.add(number)
        if turns:  # it is timed as turning now, so it must turn even if that stop comes back
            self._turns.append(Dispatch(number, self.stops_of(number)))
            self._changed.remove(number)
        return True

    def timed(self, number: int, stops: Records, turns: bool) -> Route:
        """Time stops that keep every promise as a vehicle's whole route. Nothing changes until `replace`."""
        count = len(stops)
        self._make_room(count)
        draft = self.stops[drafts.DRAFT, :count]
        draft[:] = stops
        draft["has_leg"][0 if turns else 1 :] = False
        if drafts.time_draft(self.setting, self.vehicles[number], self.stops, count, turns) == np.inf:
            raise RuntimeError(f"the new route of vehicle {number} breaks a promise")
        return Route(number, draft.copy(), turns)

    def replace(self, new: Sequence[Route]) -> None:
        """Give vehicles new routes. A trip that was in their old ones and is in none of these has no seat."""
        for route in new:
            self.vehicle_of[self.stops["trip"][route.number, : self.vehicles["count"][route.number]]] = NOBODY
        for number, stops, turns in new:
            if turns and self._plans[number]:
                self._left.setdefault(number, self._plans[number][0])
            self.stops[drafts.DRAFT, : len(stops)] = stops
            drafts.adopt_draft(self.setting, self.vehicles[number], self.stops, number, len(stops), turns)
            self.vehicle_of[stops["trip"]] = number
            columns = (stops[name].tolist() for name in ("place", "heads", "trip", "not_before"))
            self._plans[number] = [
                Stop(place, PICKUP if heads > 0 else DROPOFF, trip, ready)
                for place, heads, trip, ready in zip(*columns, strict=True)
            ]
            self._changed.add(number)

    def idle(self) -> tuple[Ints, Places]:
        """Return the vehicles that are on duty and have nothing to do, and where they stand."""
        vehicles = self.vehicles
        numbers = np.flatnonzero(self.on_duty() & (vehicles["count"] == 0) & ~vehicles["roaming"])
        return numbers, vehicles["place"][numbers]

    def minutes_to_wait(self, numbers: Ints, places: Places) -> Floats:
        """Return the base minutes from each of these idle vehicles to each place; infinite where a shift forbids it."""
        vehicles = self.vehicles[numbers, None]
        driving = minutes = self.minutes_between(self.vehicles["place"][numbers], places)
        if self.rules["returns"]:
            home = self._city.travel_many(places, vehicles["depot"])[1]
            driving = minutes + np.where(places == vehicles["depot"], 0.0, home)
        done = self._city.timing.arrive_many(np.maximum(vehicles["ends"], self.now), driving)
        return np.where(np.isfinite(done) & (done <= vehicles["shift_end"]), minutes, np.inf)

    def minutes_between(self, starts: Places, ends: Places) -> Floats:
        """Return the base minutes from each start to each end; 0 to the same place, even a zone."""
        return np.where(starts[:, None] == ends, 0.0, self._city.travel_many(starts[:, None], ends)[1])

    def send_to_wait(self, number: int, place: Place) -> None:
        """Start an idle vehicle on an empty drive."""
        vehicle, stop = self.vehicles[number], self.stops[number, 0]
        self._stand(number, complex(vehicle["place"]), max(float(vehicle["ends"]), self.now))
        distance, minutes = self._city.travel(complex(vehicle["place"]), place)
        stop["place"], stop["aboard"], stop["distance"], stop["minutes"] = place, 0, distance, minutes
        stop["begins"] = stop["ends"] = self._city.timing.arrive(float(vehicle["ends"]), minutes)
        vehicle["roaming"] = True
        self._plans[number].append(Stop(place))
        self._changed.add(number)

    def dispatches(self) -> list[Dispatch]:
        """Return one for each vehicle whose stops have changed since the last."""
        turns, changed, self._turns, self._changed = self._turns, sorted(self._changed), [], set()
        left, self._left = self._left, {}
        # One that is timed as turning now must turn, even if the stop that it was heading for has come back.
        back = [number for number, stop in left.items() if (plan := self._plans[number]) and plan[0][:3] == stop[:3]]
        return (
            [Dispatch(number, ()) for number in back]
            + turns
            + [Dispatch(number, tuple(self._plans[number])) for number in changed]
        )

    def _plan(self, trips: Ints, placed: list[list[int]]) -> None:
        market = self._market
        origin, destination = market.origin.item, market.destination.item
        ready, earliest_arrival = self.requests.records["ready"].item, market.earliest_arrival.item
        self.vehicle_of[trips] = [number for number, _, _ in placed]
        for trip, (number, before, after) in zip(trips.tolist(), placed, strict=True):
            if number == NOBODY:
                continue
            plan = self._plans[number]
            if plan and plan[0].trip == NOBODY:  # a rider ends an empty drive
                plan.clear()
            elif plan and not before:
                self._left.setdefault(number, plan[0])
            plan.insert(after, Stop(destination(trip), DROPOFF, trip, earliest_arrival(trip)))
            plan.insert(before, Stop(origin(trip), PICKUP, trip, ready(trip)))
            self._changed.add(number)

    def _strike_off(self, reporting: list[int]) -> None:
        if reporting:
            tracking.strike_off(self.vehicles, self.stops, np.array(reporting))
            reporting.clear()

    def _stand(self, number: int, place: Place, since: float) -> None:
        vehicle, self._located_at = self.vehicles[number], np.nan
        vehicle["place"], vehicle["begins"], vehicle["ends"] = place, since, since
        vehicle["turn_ends"], vehicle["stale"] = -np.inf, True

    def _begin_shifts(self) -> None:
        vehicles, roster = self.vehicles, self._roster
        start, end = roster.shifts_at(self.now)
        new, self._shift_start = vehicles["shift_end"] != end, start
        vehicles["begins"][new] = vehicles["ends"][new] = np.maximum(vehicles["ends"], start)[new]
        vehicles["shift_end"], vehicles["turn_ends"][new], vehicles["stale"][new] = end, -np.inf, True
        on_last_nights = end < roster.shift_end
        self._shifts_hold_until = end[on_last_nights].min(initial=np.inf)
        self.evening_shift = roster.shift_start[on_last_nights].min(initial=np.inf)

    def _make_room(self, count: int) -> None:
        """Widen the rows until they hold so many stops and one more rider."""
        while count + 2 > self.stops.shape[1]:
            self.stops = np.concatenate([self.stops, np.zeros_like(self.stops)], axis=1)
