"""The first stage of a day: the rules and prices in force, and the operators that offer them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...agents.behaviours.behaviour import Behaviour
from ...agents.operators.account import Account
from ...agents.operators.fallback import Fallback
from ...agents.operators.operator import Operator
from ...agents.operators.routing import Routing
from ...environment.demand import Demand
from ...environment.demand.values import CAR_DISTANCE, SUBJECTS
from ...environment.vehicles import NO_VEHICLES, Vehicles
from ...mechanisms.figures import Figures, Total
from ...mechanisms.mechanism import Mechanism, MechanismSettings
from ...mechanisms.registry import MECHANISMS
from ...mechanisms.terms import Terms
from ...runtime.arrays import TOLERANCE
from ...runtime.errors import InputError, suggest, warn
from ...runtime.streams import Streams
from ..features import check_backup_lists, check_support
from ..scenario.scenario import Scenario
from ..vehicles import vehicles_of


@dataclass(frozen=True, slots=True)
class Rules:
    """What holds from one change of launch policies to the next."""

    scenario: Scenario
    first_day: int
    vehicles: Vehicles
    """Those in service."""
    is_launch: bool
    cost_per_day: float
    """What the launch policies in force cost of themselves."""


@dataclass(frozen=True, slots=True)
class Today:
    """A day's conditions."""

    number: int
    rules: Rules
    routing: Routing
    """It holds the operators, each with a fresh mechanism."""

    @property
    def mechanisms(self) -> list[Mechanism[Any]]:
        return [operator.mechanism for operator in self.routing.operators.values()]

    def figures(self, centre_balance: float) -> Figures:
        return {"launch_cost": Total(self.rules.cost_per_day - centre_balance if self.rules.is_launch else 0.0)}


class Known(Mapping[str, Any]):
    """What everybody knows of how people decide. To look something up is an event, for `UsedWith`."""

    def __init__(self, facts: dict[str, Any], events: set[str]) -> None:
        self._facts, self._events = facts, events

    def __getitem__(self, key: str) -> Any:
        self._events.add(f"known {key}")
        return self._facts[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._facts)

    def __len__(self) -> int:
        return len(self._facts)


class Conditions:
    """Every period's rules are checked before the first day."""

    def __init__(
        self, scenario: Scenario, demand: Demand, streams: Streams, days: int, behaviours: Sequence[Behaviour]
    ) -> None:
        self._demand, self._streams = demand, streams
        self._known = {key: value for behaviour in behaviours for key, value in behaviour.known.items()}
        answered = (each for behaviour in behaviours for each in behaviour.subjects)
        self._subjects = [*SUBJECTS, CAR_DISTANCE, "liking", *answered]
        self._accounts = defaultdict[str, Account](Account)
        self.first_days = [day for day in scenario.rule_changes() if day <= days]
        self.periods: list[Rules] = []
        for number, policy in enumerate(scenario.launch):
            if policy.from_day > days:
                warn(f"launch.{number} had no effect: it begins on day {policy.from_day}, after the run's last day")
        for day in self.first_days:
            in_force = scenario.on_day(day)
            vehicles = vehicles_of(in_force.fleet, demand, streams) if in_force.uses_fleet else NO_VEHICLES
            cost = sum(policy.cost_per_day for policy in scenario.launch if policy.holds_on(day))
            self.periods.append(Rules(in_force, day, vehicles, in_force is not scenario, cost))
            for mechanism in (trial := self.trial(day)).mechanisms:
                self._check(in_force, mechanism)
            check_backup_lists(in_force, trial.routing.own.mechanism)

    def on(self, day: int, plans_are_heard: bool) -> Today:
        """Return a day's conditions. `plans_are_heard` says whether anybody listens to provisional proposals."""
        return self._today(day, self._accounts, plans_are_heard)

    def trial(self, day: int) -> Today:
        """Return a day's conditions only to be looked at. Mechanisms refuse terms that cannot work."""
        return self._today(day, defaultdict(Account), True)

    def state(self) -> dict[str, Any]:
        return {name: [account.rewards_paid, account.memories] for name, account in self._accounts.items()}

    def restore(self, state: dict[str, Any]) -> None:
        self._accounts = defaultdict(Account, {name: Account(*kept) for name, kept in state.items()})

    def _today(self, day: int, accounts: defaultdict[str, Account], plans_are_heard: bool) -> Today:
        rules = self.periods[bisect_right(self.first_days, day) - 1]
        scenario, fleet, vehicles = rules.scenario, rules.scenario.fleet, rules.vehicles
        incentives, paid = scenario.incentives, sum(account.rewards_paid for account in accounts.values())
        if incentives.budget is not None and paid >= incentives.budget - TOLERANCE:
            incentives = incentives.model_copy(update={"rider": 0.0, "driver": 0.0})
        if len(vehicles) and fleet.path is not None:
            fleet = fleet.model_copy(update={"vehicles": len(vehicles), "seats": int(vehicles.seats.max())})

        def operator(name: str, settings: MechanismSettings, **clock: object) -> Operator:
            terms = Terms(
                city=self._demand.city,
                costs=scenario.costs,
                centre=scenario.centre.model_copy(update=clock),
                fleet=fleet,
                rng=self._streams.of(name, day),
                known=Known(self._known, events := set[str]()),
                events=events,
                incentives=incentives,
                memory=accounts[name].memories.setdefault(settings.kind, {}),
                vehicles=vehicles,
                parking=scenario.prices.parking,
                people_choose=scenario.choice is not None,
                plans_are_heard=plans_are_heard or scenario.fallback is not None,
            )
            return Operator(name, MECHANISMS.find(settings.kind)(settings, terms), accounts[name])

        own = operator("mechanism", scenario.mechanism, interval=scenario.interval)
        if scenario.fallback is None or not scenario.uses_fleet:
            return Today(day, rules, Routing(own))
        fallback = operator(
            "fallback", scenario.fallback, interval=scenario.centre.fallback_interval, horizon="rolling"
        )
        return Today(day, rules, Fallback(own, fallback, scenario.centre.fallback_notice))

    def _check(self, scenario: Scenario, mechanism: Mechanism[Any]) -> None:
        check_support(scenario, mechanism)
        kind, asks = mechanism.settings.kind, mechanism.asks
        if isinstance(asks, str):
            raise InputError(f"the mechanism {kind!r}: `asks` must be a tuple of subjects, such as ({asks!r},)")
        for subject in asks:
            if subject not in self._subjects:
                hint = suggest(str(subject), self._subjects)
                raise InputError(f"the mechanism {kind!r} asks for {subject!r}, which nobody has a figure for; {hint}")
