"""Every agent of a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import count

import mesa
from scipy.sparse import csr_array

from ..environment.demand import Demand
from ..environment.streams import Streams
from .behaviours.settings import BehaviourSettings
from .centre import InformationCentre
from .social_graph import social_graph
from .traveller import Driver, Rider, Traveller
from .vehicle import AutonomousVehicle


class Population:
    def __init__(
        self, model: mesa.Model, demand: Demand, vehicles: int, behaviour: BehaviourSettings, streams: Streams
    ) -> None:
        self._model, self.demand, self.behaviour, self.streams = model, demand, behaviour, streams
        self._agent_ids = count(1)
        self.names = demand.people.name.copy()
        """By person's number: the name of whoever now makes that person's trips."""
        with self._numbering():
            self.centre = InformationCentre(model)
            self.people: list[Traveller] = [
                Driver(model, name) if has_car else Rider(model, name)
                for name, has_car in zip(self.names.tolist(), demand.people.has_car.tolist(), strict=True)
            ]
            self.vehicles = [AutonomousVehicle(model, number) for number in range(vehicles)]
        self.behaviours = behaviour.behaviours(self)

    @cached_property
    def friends(self) -> csr_array:
        return social_graph(self.behaviour.social_graph, self.behaviour.friends, self.demand, self.streams)

    def replace(self, person: int, name: str) -> None:
        """Let a newcomer take over this person's trips and friends. Behaviours see a new agent, with no memories."""
        leaver = self.people[person]
        leaver.remove()
        with self._numbering():
            self.people[person], self.names[person] = type(leaver)(self._model, name), name

    @contextmanager
    def _numbering(self) -> Iterator[None]:
        # Mesa 3.3 counts agents in a class-level dict keyed by model, which would keep every model alive for ever.
        counters = getattr(mesa.Agent, "_ids", {})
        counters[self._model] = self._agent_ids
        try:
            yield
        finally:
            del counters[self._model]
