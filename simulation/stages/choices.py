"""The second stage of a day: who takes part, how they would travel, and who asks for a ride."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...agents.adoption.membership import Membership
from ...agents.changed_plans import ChangedPlans
from ...agents.population import Population
from ...environment.choice.usual_way import UsualWay
from ...environment.demand.changes import moved
from ...environment.demand.trips import Trips
from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ..features import honoured
from ..scenario.scenario import Scenario
from .conditions import Rules, Today
from .town import Town
from .travel_plans import TravelPlans


@dataclass(frozen=True, slots=True)
class Requests:
    """The trips for which people ask for a ride today."""

    trips: Trips
    usual: UsualWay
    delays: Floats
    """By how many minutes each is announced later than it could be."""
    changes: ChangedPlans | None


class Choices:
    def __init__(self, scenario: Scenario, population: Population, periods: Sequence[Rules]) -> None:
        self._population, self._lie = population, scenario.misreport
        self._plans = TravelPlans(scenario, population.demand, population.streams)
        self.adoption = Membership(scenario.adoption, population) if scenario.adoption else None
        self.town = Town(self._plans.choice, periods) if self._plans.choice else None
        if self._lie:
            if not len(found := np.flatnonzero(population.names == self._lie.person)):
                raise InputError(f"misreport.person = {self._lie.person!r}: nobody has that name")
            population.people[found[0]].strategy = self._lie

    def make(self, today: Today) -> Requests:
        scenario, mechanisms, plans = today.rules.scenario, today.mechanisms, self._plans
        taking_part, timing = self._population.present, self._population.demand.city.timing
        if self.adoption and scenario.adoption:
            taking_part = self.adoption.on_day_start(today.number, scenario.adoption)
            if self.town and today.number > 1:
                self.town.replace(np.flatnonzero(self.adoption.arrived_on == today.number))
        if self.town:
            everybody = plans.with_costs(plans.trips(today.number, self._population.present))
            trips = self.town.requests(today, everybody, taking_part)
        else:
            trips = plans.trips(today.number, taking_part & today.routing.own.mechanism.takes_requests)
        trips, changes = honoured(trips, mechanisms, timing), None
        if scenario.demand.change_share and scenario.centre.horizon == "rolling":
            later = moved(trips, scenario.demand.change_by, timing)
            trips, usual = plans.valued(trips.take(np.arange(len(trips))), scenario, mechanisms)  # a copy, to change
            times = plans.times_of_changes(today.number, trips, later)
            changes = ChangedPlans((trips, usual), plans.valued(later, scenario, mechanisms), times)
        else:
            trips, usual = plans.valued(trips, scenario, mechanisms)
        return Requests(trips, usual, self._delays(trips), changes)

    def state(self) -> dict[str, Any]:
        return {"adoption": self.adoption and self.adoption.state(), "town": self.town and self.town.state()}

    def restore(self, state: dict[str, Any]) -> None:
        if self.adoption:
            self.adoption.restore(state["adoption"])
        if self.town:
            self.town.restore(state["town"])

    def _delays(self, trips: Trips) -> Floats:
        if not self._lie:
            return np.zeros(len(trips))
        lies = (self._population.people[person].strategy for person in trips.person.tolist())
        return np.array([lie.delay if lie and lie.covers(id) else 0.0 for lie, id in zip(lies, trips.id, strict=True)])
