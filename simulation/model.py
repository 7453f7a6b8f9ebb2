"""The Mesa model."""

import math
from functools import partial
from itertools import count
from typing import Any, ClassVar

import mesa
import numpy as np
import pandas as pd

from ..agents.adoption.membership import Membership
from ..agents.behaviours.settings import BEHAVIOURS
from ..agents.centre import InformationCentre
from ..agents.day import Day
from ..agents.mesa_workarounds import number_agent, step_limit, warn_of_step_limit
from ..agents.operator import next_multiple
from ..agents.population import AgentClasses, Population
from ..agents.traveller import Driver, Rider, Traveller
from ..agents.vehicle import AutonomousVehicle
from ..environment.demand import Demand
from ..mechanisms.figures import Total
from ..mechanisms.messages import Withdrawal
from ..runtime.arrays import TOLERANCE
from ..runtime.errors import InputError, keeping, warn
from ..runtime.streams import Streams
from .day_setup import begin_day, check_trips, withdraw
from .garbage_collection import cycle_search_paused
from .ledger import Ledger
from .positions import Position, Positions
from .results.accounts import Accounts
from .results.result import Result
from .results.tables.people import people_table
from .results.tables.skipped import skipped_table
from .results.tables.trips import streets_table
from .rules import RuleBook
from .scenario.demand import build_demand
from .scenario.files import ScenarioLike, load_scenario
from .scenario.fingerprints import fingerprints
from .scenario.scenario import Scenario
from .scenario.text import storable
from .travel_plans import TravelPlans
from .usage import OVERLOOKED_LOSS, Usage, events_of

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
        chosen = scenario.behaviour.in_order(scenario.behaviours)
        self.behaviours = [BEHAVIOURS.find(kind)(settings) for kind, settings in chosen.items()]
        self._rules = RuleBook(scenario, demand, streams, self.last_day, self.behaviours)
        self.usage = Usage(scenario, demand)
        self._plans = TravelPlans(scenario, demand, streams)
        vehicles = max(len(rules.vehicles) for rules in self._rules.periods)
        self._agent_numbers, self._stepped, self._leavers = count(1), dict[mesa.Agent, None](), list[int]()
        classes = AgentClasses(self.driver_class, self.rider_class, self.vehicle_class, self.centre_class)
        with cycle_search_paused():
            self.population = Population(self, classes, demand, vehicles, streams, scenario.behaviour)
        self.centre = self.population.centre
        for behaviour in self.behaviours:
            behaviour.set_up(self.population)
        self.adoption = Membership(scenario.adoption, self.population) if scenario.adoption else None
        rules = storable(scenario.tables(in_full=True)) if self.verifies else None
        self.accounts = Accounts(scenario.record, vehicles > 0, rules)
        check_trips(self.population, self._rules, self.last_day)
        self._teach_the_liar()
        _note_free_time(scenario, demand, self._plans)
        self.datacollector = mesa.DataCollector(model_reporters=_reporters())
        self.today: Day
        self.ledger: Ledger
        self.day_is_over = False
        """True between a day's last tick and the next day's first, while `today` and `ledger` are still that day's."""
        self._begin_day(1)

    @cycle_search_paused()
    def step(self) -> None:
        """Take the clock to the next clearing at which anything can happen."""
        if self.running:
            with keeping(self.notes):
                self._tick()

    def _tick(self) -> None:
        if self.day_is_over:
            del self.today.bus  # the day's one cycle, which would keep its arrays alive
            self._begin_day(self.today.number + 1)
        day = self.today
        if self._stepped or self._leavers:
            self._step_own_agents()
        if day.terms.centre.horizon != "rolling" and not self.centre.has_planned:
            self._plan_ahead()
        day.bus.change_plans()
        self._announce(day.now)
        self.centre.hold_rounds()  # propose, reply, settle
        day.bus.close_unneeded()
        until = self._next_tick()
        day.movement.move(until)
        if day.homing:
            day.homing.end_shifts(until)
        self.ledger.pay(until)
        day.now, self._positions = until, None
        if day.homing and self._next_event() == math.inf:
            day.homing.end_day(until)
        if self._next_event() == math.inf:
            self._end_day()
        self.datacollector.collect(self)
        if self.running and self.steps == self._step_limit:
            warn_of_step_limit(self.steps)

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
                    withdraw(agent, self.centre.operators[-1].mechanism)

    def position_of(self, agent: mesa.Agent) -> Position:
        if not hasattr(self, "today"):
            return None
        self._positions = positions = self._positions or Positions(self.today, self.ledger)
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
        if self.adoption:
            tables["people"] = people_table(self.population, self.adoption)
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

    def _begin_day(self, number: int) -> None:
        taking_part, in_force = self.population.present, self._rules.on(number).scenario
        if self.adoption and in_force.adoption:
            taking_part = self.adoption.on_day_start(number, in_force.adoption)
        self._leavers.clear()
        self.today, self.ledger = begin_day(
            number, self.population, self.behaviours, self._rules, self._plans, taking_part, self.is_watched
        )
        self.day_is_over = False
        self._positions = None

    def _step_own_agents(self) -> None:
        """Step the agents that have a `step`, and give up the trips of those who have been removed."""
        for agent in list(self._stepped):
            if agent in self._stepped:
                agent.step()
        while self._leavers:
            for trip in self.today.trips_of(self._leavers.pop()):
                self.today.bus.withdraw(Withdrawal(trip, "the traveller was removed from the model"))

    def _announce(self, until: float) -> None:
        if announcements := self.today.agenda.due(until):
            self.today.bus.announce(announcements)

    def _plan_ahead(self) -> None:
        """Everything is announced and planned before the day begins. Returns announced in turn take a second round."""
        self._announce(np.finfo(float).max)
        if self.today.agenda.awaited:
            self.centre.plan_ahead(self.today.agenda.awaited)
            self._announce(np.finfo(float).max)
        self.centre.plan_ahead(None)

    def _next_event(self) -> float:
        """Now, while anything is open or on the road; else the time at which something will be."""
        day, operators = self.today, self.centre.operators
        if day.movement or not all(operator.is_idle() for operator in operators):
            return day.now
        return min(
            day.agenda.next_time,
            max(self.centre.wanted_round(), day.now),
            *(operator.next_entry for operator in operators),
        )

    def _next_tick(self) -> float:
        now, event = self.today.now, self._next_event()
        after = now if event == math.inf else max(now, event - 3 * TOLERANCE)
        return min(next_multiple(after, operator.interval) for operator in self.centre.operators)

    def _end_day(self) -> None:
        day, population = self.today, self.population
        self.centre.close()
        self.ledger.pay(math.inf)
        outcome, gain, figures = self.accounts.close(day, self.ledger, self.centre.operators, population)
        if day.changes:
            figures |= day.changes.figures()
        for behaviour in self.behaviours:
            figures |= behaviour.end_day(day, outcome, gain)
        self._rules.rewards_paid += figures["rewards"].value or 0.0
        if self.scenario.launch:
            rules, deficit = self._rules.on(day.number), -(figures["centre_balance"].value or 0.0)
            figures["launch_cost"] = Total(deficit + rules.cost_per_day if rules.is_launch else 0.0)
        if self.adoption:
            figures |= self.adoption.on_day_end(day.number, day.trips.person, outcome, gain)
        active = np.count_nonzero(np.bincount(day.trips.person[outcome.announced]))
        self.accounts.add(day.number, figures, int(active), len(population.people))
        self.day_is_over, self.running = True, day.number < self.last_day
        self._note_usage(day)

    def _note_usage(self, day: Day) -> None:
        rules, events = self._rules, set(events_of(day, [operator.mechanism for operator in self.centre.operators]))
        events |= {f"known {key}" for key in rules.known.looked_up}
        if self.adoption and self.adoption.overlooked_a_loss:
            events.add(OVERLOOKED_LOSS)
        first_day = max(each for each in rules.first_days if each <= day.number)
        self.usage.close_day(first_day, rules.on(day.number).scenario, events)
        for note in () if self.running else self.usage.notes(self.accounts.summary):
            warn(note)

    def _teach_the_liar(self) -> None:
        if lie := self.scenario.misreport:
            found = np.flatnonzero(self.population.names == lie.person)
            if not len(found):
                raise InputError(f"misreport.person = {lie.person!r}: nobody has that name")
            self.population.people[found[0]].strategy = lie


class PreparedModel(RideModel):
    """A run on a `Demand` that is already built for the scenario's city, demand, depot and seed."""

    def __init__(self, scenario: Scenario, demand: Demand, is_watched: bool = False) -> None:
        self._prepared, self.is_watched = demand, is_watched
        super().__init__(scenario)

    def _demand(self) -> Demand:
        return self._prepared


def _note_free_time(scenario: Scenario, demand: Demand, plans: TravelPlans) -> None:
    if not scenario.behaviour.refuse_losses or scenario.costs.per_hour or "per_hour" in plans.learned:
        return
    if "per_hour" not in demand.trips(1).values:
        warn("people weigh offers, but costs.per_hour is 0, so no detour and no slow mode costs them any time")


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
