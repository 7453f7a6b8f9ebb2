"""Every agent of a run."""

from collections.abc import Callable
from functools import cached_property

import mesa
import numpy as np
from scipy.sparse import csr_array

from ..environment.demand import Demand
from ..runtime.streams import Streams
from .centre import InformationCentre
from .traveller import Driver, Rider, Traveller, overrides
from .vehicle import AutonomousVehicle

AgentClasses = tuple[type[Driver], type[Rider], type[AutonomousVehicle], type[InformationCentre]]


class Population:
    def __init__(
        self,
        model: mesa.Model,
        classes: AgentClasses,
        demand: Demand,
        vehicles: int,
        streams: Streams,
        friends: Callable[[], csr_array],
    ) -> None:
        self._model, self.demand, self.streams, self._friends = model, demand, streams, friends
        driver, rider, vehicle, centre = classes
        self.names = demand.people.name.copy()
        """By person's number: the name of whoever now makes that person's trips."""
        self.present = np.ones(len(self.names), np.bool_)
        """By person's number: false once their agent has been removed from the model."""
        self.has_own_answers = overrides((driver, rider), "answer")
        """Whether a user's class of agent takes the questions."""
        self.centre = centre(model)
        self.people: list[Traveller] = [
            (driver if has_car else rider)(model, name)
            for name, has_car in zip(self.names.tolist(), demand.people.has_car.tolist(), strict=True)
        ]
        self.goodwill = np.full(len(self.people), np.nan)
        for number, person in enumerate(self.people):
            person.number = number
            person._keep_goodwill_in(self.goodwill)
        self.vehicles = [vehicle(model, number) for number in range(vehicles)]

    @cached_property
    def friends(self) -> csr_array:
        return self._friends()

    def holds(self, agent: mesa.Agent) -> bool:
        """Return whether an agent makes the trips of one of the demand's people."""
        return isinstance(agent, Traveller) and agent.number >= 0 and self.people[agent.number] is agent

    def replace(self, person: int, name: str) -> None:
        """Let a newcomer take over this person's trips and friends. Behaviours see a new agent, with no memories."""
        leaver = self.people[person]
        self.people[person], self.names[person] = type(leaver)(self._model, name), name
        self.people[person].number = person
        leaver._keep_goodwill_in(None)
        self.people[person]._keep_goodwill_in(self.goodwill)
        leaver.remove()
