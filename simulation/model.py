"""The Mesa model. Its day is five stages: conditions, choices, rounds, movement and feedback."""

import math
from functools import partial
from itertools import count
from typing import Any, ClassVar

import mesa
import pandas as pd

from ..agents.behaviours.settings import BEHAVIOURS
from ..agents.centre import InformationCentre
from ..agents.ledger import Ledger
from ..agents.mesa_workarounds import number_agent, step_limit, warn_of_step_limit
from ..agents.population import Population
from ..agents.social_graph import social_graph
from ..agents.traveller import Driver, Rider, Traveller
from ..agents.vehicle import AutonomousVehicle
from ..environment.demand import Demand
from ..runtime.errors import InputError, keeping
from ..runtime.streams import Streams
from .garbage_collection import cycle_search_paused
from .positions import Position, Positions
from .results.result import Result
from .results.tables.people import people_table
from .results.tables.skipped import skipped_table
from .results.tables.trips import streets_table
from .scenario.demand import build_demand
from .scenario.files import ScenarioLike, load_scenario
from .scenario.fingerprints import fingerprints
from .scenario.scenario import Scenario
from .scenario.text import storable
from .stages.choices import Choices
from .stages.conditions import Conditions
from .stages.feedback import Feedback
from .stages.movement import Movement
from .stages.rounds import Rounds
from .stages.trip_checks import check_trips

_COLLECTED = ("trips", "served", "success_pct", "distance_saved", "distance_saved_pct", "centre_balance")


class RideModel(mesa.Model):
    """One run of a scenario. Each `step()` is one tick, and `running` turns false after the last day.

    To use agents of your own, subclass this and set `driver_class`, `rider_class`, `vehicle_class` or `centre_class`.
    """

    driver_class: ClassVar[type[Driver]] = Driver
    """The class of people who have a car."""
    rider_class: ClassVar[type[Rider]] = Rider
    """The class of people who only ride."""
    vehicle_class: ClassVar[type[AutonomousVehicle]] = AutonomousVehicle
    """The class of the fleet's vehicles."""
    centre_class: ClassVar[type[InformationCentre]] = InformationCentre
    """The class of the information centre."""
    verifies: bool = True
    """Whether each day is checked as it closes. Switch it off for agents or rules that break promises on purpose."""

    scenario: Scenario = None  # type: ignore[assignment]  # hides a property of Mesa 3.5, meant for its own scenarios
    _positions: Positions | None = None
    is_watched = False
    """Whether today's ledger keeps its messages for a live view, even if the result will not."""

    # Were `seed` named here, `batch_run` would overwrite the one among its parameters, from Mesa 3.4 on.
    def __init__(self, scenario: ScenarioLike = "city", rng: int | None = None, **changes: Any) -> None:
        """Set up a run.

        Args:
            scenario: A ready scenario's name, a file's path, a dict of tables, or a `Scenario`.
            rng: Mesa's name for the seed.
            **changes: Dotted keys to change, as in `RideModel("city", seed=3, **{"centre.interval": 5})`.
        """
        if (seed := changes.pop("seed", None)) is not None and rng is not None:
            raise InputError("give seed or rng, and not both: they mean the same")
        self.notes: list[str] = []
        """What the run has warned of so far."""
        with keeping(self.notes):
            scenario = load_scenario(scenario, changes, rng if seed is None else seed)
            super().__init__(rng=scenario.seed)
            self.scenario, self._step_limit = scenario, step_limit(has_rng=rng is not None)
            self._set_up(scenario)

    def _set_up(self, scenario: Scenario) -> None:
        self._inputs, streams = fingerprints(scenario), Streams(scenario.seed)
        demand = self._demand()
        self.notes += [note for note in demand.notes if note not in self.notes]
        self.city, self.last_day = demand.city, scenario.days or demand.days
        chosen = scenario.behaviour.in_order(scenario.behaviours, scenario.weighs_offers)
        self.behaviours = [BEHAVIOURS.find(kind)(settings) for kind, settings in chosen.items()]
        self._conditions = conditions = Conditions(scenario, demand, streams, self.last_day, self.behaviours)
        vehicles = max(len(rules.vehicles) for rules in conditions.periods)
        self._agent_numbers, self._stepped, self._leavers = count(1), dict[mesa.Agent, None](), list[int]()
        classes = self.driver_class, self.rider_class, self.vehicle_class, self.centre_class
        friends = partial(social_graph, scenario.behaviour.social_graph, scenario.behaviour.friends, demand, streams)
        with cycle_search_paused():
            self.population = Population(self, classes, demand, vehicles, streams, friends)
        self._choices = Choices(scenario, self.population, conditions.periods)
        check_trips(demand, conditions, self.last_day)
        self._feedback = Feedback(scenario, self.population, self._choices, self.verifies)
        self.centre, self.adoption, self.town = self.population.centre, self._choices.adoption, self._choices.town
        self.accounts, self.usage = self._feedback.accounts, self._feedback.usage
        self.datacollector = mesa.DataCollector(model_reporters=_reporters())
        self.day_is_over = False
        """True between a day's last tick and the next day's first, while `today` and `ledger` are still that day's."""
        self._begin_day(1)

    @cycle_search_paused()
    def step(self) -> None:
        """Take the clock to the next clearing at which anything can happen."""
        if not self.running:
            return
        with keeping(self.notes):
            if self.day_is_over:
                del self.today.bus  # a cycle, which would keep its arrays alive
                self._begin_day(self.today.number + 1)
            if self._stepped or self._leavers:
                self._step_own_agents()
            self._tick()
            self.datacollector.collect(self)
            if self.running and self.steps == self._step_limit:
                warn_of_step_limit(self.steps)

    def _begin_day(self, number: int) -> None:
        keeps_messages = self.scenario.record.messages or self.is_watched
        listeners = [self.population.has_own_answers, *(each.hears_provisional_plans for each in self.behaviours)]
        self._in_force = self._conditions.on(number, plans_are_heard=keeps_messages or any(listeners))
        requests = self._choices.make(self._in_force)
        self.ledger = Ledger(len(requests.trips), keeps_messages)
        self._rounds = Rounds(self._in_force, requests, self.ledger, self.population, self.behaviours)
        self._movement = Movement(self._rounds.day, self.population)
        self.today, self.day_is_over, self._positions, self._leavers = self._rounds.day, False, None, []
        self._rounds.open()

    def _tick(self) -> None:
        self._rounds.hold()
        self._movement.advance(self._rounds.next_clearing(self._next_event()))
        self._positions = None
        if self._next_event() == math.inf:
            self._movement.wind_up()
            if not self._movement.is_busy:
                self._end_day()

    def _next_event(self) -> float:
        return self.today.now if self._movement.is_busy else self._rounds.next_event()

    def _end_day(self) -> None:
        self._rounds.close()
        self._feedback.close(self._in_force, self._rounds)
        self.day_is_over, self.running = True, self.today.number < self.last_day
        if not self.running:
            self._feedback.end_run()

    def register_agent(self, agent: mesa.Agent) -> None:
        number_agent(self, agent, self._agent_numbers)
        super().register_agent(agent)  # type: ignore[no-untyped-call]
        if type(agent).step is not mesa.Agent.step:
            self._stepped[agent] = None

    def deregister_agent(self, agent: mesa.Agent) -> None:
        super().deregister_agent(agent)  # type: ignore[no-untyped-call]
        self._stepped.pop(agent, None)
        if agent is self.centre:
            self.running = False  # there is no market without it
        elif isinstance(agent, Traveller) and self.population.holds(agent):
            self.population.present[agent.number] = False
            self._leavers.append(agent.number)
        elif isinstance(agent, AutonomousVehicle):
            agent.is_removed = True
            if not self.day_is_over:
                with keeping(self.notes):
                    self._movement.withdraw(agent)

    def position_of(self, agent: mesa.Agent) -> Position:
        if not hasattr(self, "today"):
            return None
        self._positions = positions = self._positions or Positions(self.today)
        if isinstance(agent, AutonomousVehicle):
            return positions.of_journey(agent.journey) if agent.journey else None
        if isinstance(agent, Traveller) and self.population.holds(agent):
            return positions.of_person(agent.number, self.population.demand.people.home.item(agent.number))
        return None

    def progress(self) -> float:
        """Roughly how much of the run is done, from 0 to 1."""
        decided = (self.ledger.bookings + len(self.ledger.reason)) / max(len(self.today.trips), 1)
        return (self.today.number - 1 + (1.0 if self.day_is_over else min(decided, 1.0))) / self.last_day

    def result(self) -> Result:
        """Return the result of the days that are over."""
        if not self.accounts.days:
            raise InputError("there is no result before the first day is over")
        tables = self.accounts.tables()
        if self.adoption or self.town:
            totals = self.town.people_columns() if self.town else {}
            tables["people"] = people_table(self.population, self.adoption, totals)
        return self._result(tables)

    def _result(self, tables: dict[str, pd.DataFrame]) -> Result:
        if len(streets := streets_table(self.city)):
            tables["streets"] = streets
        scenario = storable(self.scenario.tables(in_full=True)) | {"days": len(self.accounts.days)}
        scenario["costs"]["co2_per_distance"] = self.scenario.costs.co2(self.city.unit)
        summary = dict(self.accounts.summary)
        if (skipped := self.population.demand.skipped) is not None:
            summary["rows_skipped"], tables["skipped"] = len(skipped.line), skipped_table(skipped)
        return Result(scenario, summary, tables, self._inputs, self.city.lonlat, list(self.notes), self.usage.causes())

    def _demand(self) -> Demand:
        return build_demand(self.scenario)

    def _step_own_agents(self) -> None:
        """Step the agents that have a `step`, and give up the trips of those who have been removed."""
        for agent in list(self._stepped):
            if agent in self._stepped:
                agent.step()
        while self._leavers:
            self._rounds.withdraw(self._leavers.pop())


class PreparedModel(RideModel):
    """A run on a `Demand` that is already built for the scenario's city, demand, depot and seed."""

    def __init__(self, scenario: Scenario, demand: Demand, is_watched: bool = False) -> None:
        self._prepared, self.is_watched = demand, is_watched
        super().__init__(scenario)

    def _demand(self) -> Demand:
        return self._prepared


def _reporters() -> dict[str, Any]:
    """The clock and today's counts at each tick, and the summary of the days that are over."""

    def so_far(key: str, model: RideModel) -> float | None:
        return model.accounts.summary.get(key)

    return {
        "finished": lambda model: not model.running,
        "day": lambda model: model.today.number,
        "clock": lambda model: model.today.now,
        "announced": lambda model: model.ledger.announcements,
        "booked": lambda model: model.ledger.bookings,
        "refused": lambda model: len(model.ledger.reason),
        **{key: partial(so_far, key) for key in _COLLECTED},
    }
