"""A model that is being watched, and what its ledger says of today so far."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...agents.ledger import LEG
from ...environment.choice.modes import CAR
from ...environment.demand import Demand
from ...environment.demand.trips import RIDER
from ...mechanisms.mechanism import Outcome
from ...mechanisms.messages import DROPOFF, NOBODY, PASS, PICKUP
from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...simulation.model import PreparedModel
from ...simulation.scenario.scenario import Scenario
from .conversation import Conversation
from .projection import Projection
from .town import TownDay, one_in

_SHOWN_AHEAD = 30.0  # minutes: a trip home that is announced in the morning is not on the map all day


class Watched:
    """Watching changes nothing: the model takes the same ticks as in a headless run."""

    def __init__(self, scenario: Scenario, demand: Demand, projection: Projection) -> None:
        self.model, self.projection = PreparedModel(scenario, demand, is_watched=True), projection
        self.conversation = Conversation(self.model.today, projection)
        self.one_in = one_in(demand) if self.model.town else 1
        """Of how many people outside the scheme the map shows one."""
        self._meet_day(self.model.today.now)
        self._has_begun = False
        self._record: Record | None = None

    @property
    def reached(self) -> tuple[int, float]:
        """The day and time before which everything is known."""
        today = self.model.today
        return today.number, math.inf if self.model.day_is_over else today.now if self._has_begun else -math.inf

    def tick(self) -> None:
        model, day = self.model, self.model.today.number
        model.step()
        self._has_begun, self._record = True, None
        if model.today.number != day:
            self.conversation = Conversation(model.today, self.projection)
            said, trips = model.ledger.messages, model.today.trips
            self._meet_day(min(said[0][0] if said else model.today.now, trips.earliest.min(initial=math.inf)))

    def _meet_day(self, dawn: float) -> None:
        self.town = town = TownDay(self.model, self.one_in) if self.model.town else None
        if town and len(town.trips):
            dawn = min(dawn, town.dawn) if len(town.asked) else town.dawn
        self.dawn: float = dawn

    def notes_so_far(self) -> list[str]:
        """Return the notes made, and those that the run would make if it ended with the last day that is over."""
        model = self.model
        return model.notes + (model.usage.notes(model.accounts.summary, so_far=True) if model.running else [])

    @property
    def record(self) -> "Record":
        self._record = self._record or Record(self.model)
        return self._record


class Record:
    """Today's ledger in arrays, good until the next tick. Times that have not come are infinite."""

    def __init__(self, model: PreparedModel) -> None:
        self.day, self.ledger, self.vehicles = model.today, model.ledger, model.population.vehicles
        self.role = model.centre.routing.by_trip(lambda operator: operator.market.role)
        self.trips, self.count = self.day.trips, len(self.day.trips)
        self.legs, self.payments = self.ledger.legs_by_car(), self.ledger.payments()
        self.outcome: Outcome = self.ledger.outcome(self.legs, self.payments)
        self.refused = np.zeros(self.count, np.bool_)
        self.refused[list(self.ledger.reason)] = True
        self.decided = _or_never(self.ledger.decided_at)
        # The centre hears an announcement at its next tick; or at dawn, if it plans ahead.
        announced = _or_never(self.ledger.announced_at) - TOLERANCE
        ticks = [np.ceil(announced / each.interval) * each.interval for each in model.centre.operators.values()]
        self.heard: Floats = np.minimum.reduce([*ticks, self.decided])

    def agents(self, cars: Ints) -> Ints:
        """The map's numbers for cars. Trips keep their own, and the fleet's follow."""
        return np.where(cars < 0, self.count + ~cars, cars)

    def boarding(self, legs: NDArray[Any]) -> Ints:
        """Return how many people get in at the end of each leg; negative for those who get out."""
        way = (legs["action"] == PICKUP).astype(np.int64) - (legs["action"] == DROPOFF)
        return np.asarray(way * np.append(self.trips.passengers, 0)[legs["trip"]])

    @cached_property
    def every_leg(self) -> NDArray[Any]:
        """The legs done and under way, each car's in order. An idle vehicle ends with one of no length."""
        ahead = [each.leg() for each in self.day.cars]
        for vehicle in self.vehicles:
            if (idle := vehicle.journey) and not idle.stops:
                way = idle.since, idle.since, 0.0, idle.riders, idle.place, idle.place
                ahead.append((idle.car, *way, PASS, NOBODY, idle.since, idle.since, 0.0))
        legs = np.concatenate([self.legs, np.array(ahead, LEG)])
        return legs[np.argsort(legs["car"], kind="stable")]

    @cached_property
    def drives(self) -> Flags:
        """Whether each trip has been given riders."""
        cars = self.every_leg["car"]
        return np.bincount(cars[cars >= 0], minlength=self.count) > 0

    @cached_property
    def start(self) -> Floats:
        """When each served trip sets off."""
        start, legs = _or_never(self.outcome.pickup), self.every_leg[self.every_leg["car"] >= 0]
        np.minimum.at(start, legs["car"], legs["start"])
        return start

    @cached_property
    def end(self) -> Floats:
        """When each served trip arrives."""
        end = _or_never(self.outcome.dropoff)
        end[[journey.car for journey in self.day.cars if journey.car >= 0]] = np.inf
        return end

    @cached_property
    def shown_from(self) -> Floats:
        return np.maximum(self.heard, self.trips.earliest - _SHOWN_AHEAD)

    @cached_property
    def set_off(self) -> Floats:
        """When each driver left alone while still open to riders."""
        times = np.full(self.count, np.inf)
        times[list(self.day.set_off)] = list(self.day.set_off.values())
        return times

    @cached_property
    def would_drive(self) -> Flags:
        """Whether each trip offers a seat, and is driven alone if it finds no rider."""
        return np.asarray((self.role != RIDER) & (self.day.usual.mode == CAR))

    @cached_property
    def leaves_alone(self) -> Floats:
        """When each driver who has been given no rider sets off."""
        alone = self.refused & self.would_drive & np.isfinite(self.trips.duration)
        refused = np.where(alone, np.maximum(self.trips.preferred, self.decided), np.inf)
        return np.where(np.isfinite(self.set_off) & ~self.drives, self.set_off, refused)

    @cached_property
    def arrives_alone(self) -> Floats:
        return self.day.terms.city.timing.arrive_many(self.leaves_alone, self.trips.duration)


def _or_never(times: Floats) -> Floats:
    return np.where(np.isnan(times), np.inf, times)
