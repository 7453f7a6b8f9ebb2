"""The rules in force on each day, checked before the first."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from ..agents.operator import Operator
from ..environment.arrays import Places
from ..environment.demand import Demand
from ..environment.streams import Streams
from ..mechanisms.registry import MECHANISMS
from ..mechanisms.terms import Terms
from .depots import depots
from .scenario.scenario import Scenario


@dataclass(frozen=True, slots=True)
class Rules:
    scenario: Scenario
    depots: Places
    """Where each vehicle in service starts."""
    is_launch: bool


class RuleBook:
    def __init__(self, scenario: Scenario, demand: Demand, streams: Streams, days: int) -> None:
        self._demand, self._streams = demand, streams
        self._first_days = [day for day in scenario.rule_changes() if day <= days]
        self.periods: list[Rules] = []
        for day in self._first_days:
            in_force = scenario.on_day(day)
            starts = depots(in_force.fleet, demand, streams) if in_force.uses_fleet else np.empty(0, np.complex128)
            self.periods.append(Rules(in_force, starts, in_force is not scenario))
            self.operators(day, 0)  # a mechanism refuses terms that cannot work when it is made

    def on(self, day: int) -> Rules:
        return self.periods[bisect_right(self._first_days, day) - 1]

    def operators(self, day: int, trips: int) -> tuple[Operator, Operator | None]:
        """A fresh mechanism for the day, and a fresh fallback if there is one."""
        scenario = self.on(day).scenario
        first = MECHANISMS.find(scenario.mechanism.kind)(scenario.mechanism, self._terms(scenario, "mechanism", day))
        operator = Operator(first, trips, scenario.interval)
        if scenario.fallback is None:
            return operator, None
        second = MECHANISMS.find(scenario.fallback.kind)(scenario.fallback, self._terms(scenario, "fallback", day))
        return operator, Operator(second, trips, scenario.centre.fallback_interval)

    def _terms(self, scenario: Scenario, purpose: str, day: int) -> Terms:
        clock: dict[str, object] = {"interval": scenario.interval}
        if purpose == "fallback":
            clock = {"interval": scenario.centre.fallback_interval, "horizon": "rolling"}
        return Terms(
            city=self._demand.city,
            costs=scenario.costs,
            centre=scenario.centre.model_copy(update=clock),
            fleet=scenario.fleet,
            rng=self._streams.of(purpose, day),
            known={
                "choose_best": scenario.behaviour.choose_best,
                "driver_choice": scenario.behaviour.driver_choice,
                "likings": scenario.behaviour.has_likings,
            },
        )
