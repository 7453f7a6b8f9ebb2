"""The rules in force on each day, checked before the first."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..agents.behaviours.behaviour import Behaviour
from ..agents.operator import Operator
from ..environment.demand import Demand
from ..environment.demand.values import SUBJECTS
from ..environment.vehicles import NO_VEHICLES, Vehicles
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.registry import MECHANISMS
from ..mechanisms.terms import Terms
from ..runtime.arrays import TOLERANCE
from ..runtime.errors import InputError, suggest, warn
from ..runtime.settings import peek, updated
from ..runtime.streams import Streams
from .features import check_support
from .scenario.scenario import Scenario
from .vehicles import vehicles_of


@dataclass(frozen=True, slots=True)
class Rules:
    scenario: Scenario
    vehicles: Vehicles
    """Those in service."""
    is_launch: bool
    cost_per_day: float
    """What the launch policies in force cost of themselves."""


class Known(Mapping[str, Any]):
    """What everybody knows of how people decide. It records what mechanisms look up."""

    def __init__(self, facts: dict[str, Any]) -> None:
        self._facts, self.looked_up = facts, set[str]()

    def __getitem__(self, key: str) -> Any:
        self.looked_up.add(key)
        return self._facts[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._facts)

    def __len__(self) -> int:
        return len(self._facts)


class RuleBook:
    def __init__(
        self, scenario: Scenario, demand: Demand, streams: Streams, days: int, behaviours: Sequence[Behaviour]
    ) -> None:
        self._demand, self._streams = demand, streams
        self.known = Known({key: value for behaviour in behaviours for key, value in behaviour.known.items()})
        self._subjects = [*SUBJECTS, "liking", *(each for behaviour in behaviours for each in behaviour.subjects)]
        self.memories: dict[str, dict[str, Any]] = {}
        """What each mechanism keeps from day to day, by its table and kind."""
        self.rewards_paid = 0.0
        """On the days that are over."""
        self.first_days = [day for day in scenario.rule_changes() if day <= days]
        self.periods: list[Rules] = []
        for number, policy in enumerate(scenario.launch):
            if policy.from_day > days:
                warn(f"launch.{number} had no effect: it begins on day {policy.from_day}, after the run's last day")
        for day in self.first_days:
            in_force = scenario.on_day(day)
            vehicles = vehicles_of(in_force.fleet, demand, streams) if in_force.uses_fleet else NO_VEHICLES
            cost = sum(policy.cost_per_day for policy in scenario.launch if policy.holds_on(day))
            self.periods.append(Rules(in_force, vehicles, in_force is not scenario, cost))
            for mechanism in self.trial(day):
                self._check(in_force, mechanism)

    def on(self, day: int) -> Rules:
        return self.periods[bisect_right(self.first_days, day) - 1]

    def operators(self, day: int, trips: int, plans_are_heard: bool) -> tuple[Operator, Operator | None]:
        """Return a fresh mechanism for the day, and a fresh fallback if there is one."""
        scenario, (first, *fallback) = self.on(day).scenario, self._mechanisms(day, self.memories, plans_are_heard)
        second = Operator(fallback[0], trips, scenario.centre.fallback_interval) if fallback else None
        return Operator(first, trips, scenario.interval), second

    def trial(self, day: int) -> list[Mechanism[Any]]:
        """Return a day's mechanism and any fallback, made only to be looked at. They refuse terms that cannot work."""
        return self._mechanisms(day, {})

    def _mechanisms(
        self, day: int, memories: dict[str, dict[str, Any]], plans_are_heard: bool = True
    ) -> list[Mechanism[Any]]:
        scenario, made = self.on(day).scenario, []
        for table, settings in (("mechanism", scenario.mechanism), ("fallback", scenario.fallback)):
            if settings is not None:
                terms = self._terms(scenario, table, day, memories.setdefault(f"{table}.{settings.kind}", {}))
                made.append(MECHANISMS.find(settings.kind)(settings, replace(terms, plans_are_heard=plans_are_heard)))
        return made

    def _terms(self, scenario: Scenario, table: str, day: int, memory: dict[str, Any]) -> Terms:
        clock: dict[str, object] = {"interval": scenario.interval}
        if table == "fallback":
            clock = {"interval": scenario.centre.fallback_interval, "horizon": "rolling"}
        incentives = scenario.incentives
        pays = self.rewards_paid or any(peek(incentives)[key] for key in ("rider", "driver"))
        if pays and incentives.budget is not None and self.rewards_paid >= incentives.budget - TOLERANCE:
            incentives = updated(incentives, {"rider": 0.0, "driver": 0.0})
        fleet, vehicles = scenario.fleet, self.on(day).vehicles
        if len(vehicles) and fleet.path is not None:
            fleet = updated(fleet, {"vehicles": len(vehicles), "seats": int(vehicles.seats.max())})
        return Terms(
            city=self._demand.city,
            costs=scenario.costs,
            centre=updated(scenario.centre, clock),
            fleet=fleet,
            rng=self._streams.of(table, day),
            known=self.known,
            incentives=incentives,
            memory=memory,
            vehicles=vehicles,
        )

    def _check(self, scenario: Scenario, mechanism: Mechanism[Any]) -> None:
        check_support(scenario, mechanism)
        kind, asks = mechanism.settings.kind, mechanism.asks
        if isinstance(asks, str):
            raise InputError(f"the mechanism {kind!r}: `asks` must be a tuple of subjects, such as ({asks!r},)")
        for subject in asks:
            if subject not in self._subjects:
                hint = suggest(str(subject), self._subjects)
                raise InputError(f"the mechanism {kind!r} asks for {subject!r}, which nobody has a figure for; {hint}")
