"""The Mesa model."""

import math
from functools import partial
from typing import Any

import mesa
import numpy as np

from ..agents.adoption import Adoption
from ..agents.day import Day
from ..agents.mesa_workarounds import step_limit, warn_of_step_limit
from ..agents.operator import next_multiple
from ..agents.population import Population
from ..environment.arrays import TOLERANCE
from ..environment.demand import Demand
from ..environment.errors import InputError
from ..environment.streams import Streams
from ..mechanisms.figures import Total
from .day_setup import begin_day, check_trips
from .garbage_collection import cycle_search_paused
from .ledger import Ledger
from .results.accounts import Accounts
from .results.people import people_table
from .results.result import Result
from .results.tables import streets_table
from .rules import RuleBook
from .scenario.demand import build_demand
from .scenario.files import ScenarioLike, load_scenario
from .scenario.fingerprints import fingerprints
from .scenario.scenario import Scenario
from .scenario.text import storable

_COLLECTED = ("trips", "served", "success_pct", "distance_saved", "distance_saved_pct", "centre_balance")


class RideModel(mesa.Model):
    """One run of a scenario. Each `step()` is one tick, and `running` turns false after the last day.

    Keyword arguments are dotted keys to change, as in `RideModel("city", seed=3, **{"centre.interval": 5})`. `rng` is
    Mesa's name for the seed.
    """

    scenario: Scenario = None  # type: ignore[assignment]  # hides a property of Mesa 3.5, meant for its own scenarios
    is_watched = False
    """Whether today's ledger keeps its messages for a live view, even if the result will not."""

    # Were `seed` named here, `batch_run` would overwrite the one among its parameters, from Mesa 3.4 on.
    def __init__(self, scenario: ScenarioLike = "city", rng: int | None = None, **changes: Any) -> None:
        if (seed := changes.pop("seed", None)) is not None and rng is not None:
            raise InputError("give seed or rng, and not both: they mean the same")
        scenario = load_scenario(scenario, changes, rng if seed is None else seed)
        super().__init__(rng=scenario.seed)
        self.scenario, self._step_limit = scenario, step_limit(has_rng=rng is not None)
        self._inputs, streams = fingerprints(scenario), Streams(scenario.seed)
        demand = self._demand()
        self.city, self.last_day = demand.city, scenario.days or demand.days
        self._rules = RuleBook(scenario, demand, streams, self.last_day)
        vehicles = max(len(rules.depots) for rules in self._rules.periods)
        with cycle_search_paused():
            self.population = Population(self, demand, vehicles, scenario.behaviour, streams)
        self.centre = self.population.centre
        self.adoption = Adoption(scenario.adoption, self.population) if scenario.adoption else None
        self.accounts = Accounts(scenario.record, has_fleet=vehicles > 0)
        check_trips(self.population, self._rules, self.last_day)
        self._teach_the_liar()
        self.datacollector = mesa.DataCollector(model_reporters=_reporters())
        self.today: Day
        self.ledger: Ledger
        self.day_is_over = False
        """True between a day's last tick and the next day's first, while `today` and `ledger` are still that day's."""
        self._begin_day(1)

    @cycle_search_paused()
    def step(self) -> None:
        if not self.running:
            return
        if self.day_is_over:
            del self.today.bus  # the day's one cycle, which would keep its arrays alive
            self._begin_day(self.today.number + 1)
        day = self.today
        if day.terms.centre.horizon != "rolling" and not self.centre.has_planned:
            self._plan_ahead()
        self._announce(day.now)
        self.centre.hold_rounds()  # propose, reply, settle
        until = self._next_tick()
        day.movement.move(until)
        self.ledger.pay(until)
        day.now = until
        if self._next_event() == math.inf:
            self._reflect()
        self.datacollector.collect(self)
        if self.running and self.steps == self._step_limit:
            warn_of_step_limit(self.steps)

    def progress(self) -> float:
        """Roughly how much of the run is done, from 0 to 1."""
        decided = (self.ledger.bookings + len(self.ledger.reason)) / max(len(self.today.trips), 1)
        return (self.today.number - 1 + (1.0 if self.day_is_over else min(decided, 1.0))) / self.last_day

    def result(self) -> Result:
        """The result of the days that are over."""
        if not self.accounts.days:
            raise InputError("there is no result before the first day is over")
        tables = self.accounts.tables()
        if self.adoption:
            tables["people"] = people_table(self.population, self.adoption)
        if len(streets := streets_table(self.city)):
            tables["streets"] = streets
        scenario = storable(self.scenario.tables(in_full=True)) | {"days": len(self.accounts.days)}
        scenario["costs"]["co2_per_distance"] = self.scenario.costs.co2(self.city.unit)
        return Result(scenario, dict(self.accounts.summary), tables, self._inputs, self.city.lonlat)

    def _demand(self) -> Demand:
        return build_demand(self.scenario)

    def _begin_day(self, number: int) -> None:
        taking_part = self.adoption.morning(number) if self.adoption else None
        self.today, self.ledger = begin_day(number, self.population, self._rules, taking_part, self.is_watched)
        self.day_is_over = False

    def _announce(self, until: float) -> None:
        day = self.today
        if announcements := [day.traveller[truth.trip].announce(truth, day) for truth in day.agenda.due(until)]:
            day.bus.announce(announcements)

    def _plan_ahead(self) -> None:
        """Everything is announced and planned before the day begins. Returns announced in turn take a second round."""
        self._announce(np.finfo(float).max)
        if self.today.agenda.awaited:
            self.centre.plan_ahead(last=False)
            self._announce(np.finfo(float).max)
        self.centre.plan_ahead(last=True)

    def _next_event(self) -> float:
        """Now, while anything is open or on the road; else the time at which something will be."""
        day, operators = self.today, self.centre.operators
        if day.movement or not all(operator.is_idle() for operator in operators):
            return day.now
        return min(day.agenda.next_time, *(operator.next_entry for operator in operators))

    def _next_tick(self) -> float:
        now, event = self.today.now, self._next_event()
        after = now if event == math.inf else max(now, event - 3 * TOLERANCE)
        return min(next_multiple(after, operator.interval) for operator in self.centre.operators)

    def _reflect(self) -> None:
        day, population = self.today, self.population
        self.ledger.pay(math.inf)
        outcome, figures = self.accounts.close(day, self.ledger, self.centre.operators, population.names)
        for behaviour in population.behaviours:
            figures |= behaviour.reflect(day, outcome)
        if self.scenario.launch:
            deficit = -(figures["centre_balance"].value or 0.0)
            figures["launch_cost"] = Total(deficit if self._rules.on(day.number).is_launch else 0.0)
        if self.adoption:
            figures |= self.adoption.evening(day.number, day.trips.person, outcome)
        active = np.count_nonzero(np.bincount(day.trips.person[outcome.announced]))
        self.accounts.add(day.number, figures, int(active), len(population.people))
        self.day_is_over, self.running = True, day.number < self.last_day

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
