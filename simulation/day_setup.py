"""Setting up a day: its trips, its operators, its fleet and its clock."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..agents.agenda import Agenda
from ..agents.behaviours.behaviour import Behaviour
from ..agents.changed_plans import ChangedPlans
from ..agents.day import Day
from ..agents.homing import Homing
from ..agents.message_bus import MessageBus
from ..agents.movement import Movement
from ..agents.population import Population
from ..agents.vehicle import AutonomousVehicle
from ..environment.demand.changes import moved
from ..environment.demand.overlaps import one_at_a_time
from ..environment.demand.trips import OFF_ROAD, RIDER, Trips, obstacles
from ..mechanisms.mechanism import Mechanism
from ..runtime.arrays import Flags, Floats
from ..runtime.errors import InputError, warn
from ..runtime.settings import peek
from .features import honoured, unused_columns
from .ledger import Ledger
from .rules import RuleBook, Rules
from .travel_plans import TravelPlans

_MIDNIGHT = 1440.0


def begin_day(
    number: int,
    population: Population,
    behaviours: Sequence[Behaviour],
    rules: RuleBook,
    plans: TravelPlans,
    taking_part: Flags,
    is_watched: bool,
) -> tuple[Day, Ledger]:
    in_force, streams = rules.on(number), population.streams
    scenario, trips = in_force.scenario, plans.trips(number, taking_part)
    keeps_messages = scenario.record.messages or is_watched
    listeners = keeps_messages, scenario.fallback is not None, population.has_own_answers
    plans_are_heard = any(listeners) or any(behaviour.hears_provisional_plans for behaviour in behaviours)
    first, fallback = rules.operators(number, len(trips), plans_are_heard)
    operators = [first, fallback] if fallback else [first]
    mechanisms = [operator.mechanism for operator in operators]
    trips, changes = honoured(trips, mechanisms), None
    if peek(scenario.demand)["change_share"] and scenario.centre.horizon == "rolling":
        later = moved(trips, scenario.demand.change_by, population.demand.city.timing)
        trips, usual = plans.valued(trips.take(np.arange(len(trips))), scenario, mechanisms)  # a copy, to be changed
        times = plans.times_of_changes(number, trips, later)
        changes = ChangedPlans((trips, usual), plans.valued(later, scenario, mechanisms), times)
    else:
        trips, usual = plans.valued(trips, scenario, mechanisms)
    travellers = [population.people[person] for person in trips.person.tolist()]
    for operator in operators:
        operator.closes = trips.latest_departure.max(initial=_MIDNIGHT)

    ledger = Ledger(len(trips), keeps_messages)
    delays = _delays(trips, population) if scenario.misreport else np.zeros(len(trips))
    agenda = Agenda(trips, first.mechanism.round_trips, delays)
    dawn = min(agenda.next_time, trips.earliest.min()) if len(trips) else 0.0
    if len(trips) and peek(scenario.fleet)["anticipate"]:  # vehicles may set off before anybody asks
        dawn = min(dawn, max(operators[-1].wanted_round(), 0.0))
    now = math.floor(dawn / first.interval) * first.interval
    day = Day(number, trips, usual, travellers, first.mechanism.terms, streams, ledger, agenda, now, changes=changes)
    day.events.update(["changed plans"] if changes else ())
    day.bus = MessageBus(day, population.centre, population.vehicles, behaviours)
    day.movement = Movement(population.demand.city, ledger, trips)

    population.centre.open(day.bus, first, fallback)
    _start_fleet(day, population.vehicles, mechanisms[-1])
    for behaviour in behaviours:
        behaviour.start_day(day)
    return day, ledger


def _start_fleet(day: Day, agents: Sequence[AutonomousVehicle], dispatcher: Mechanism[Any]) -> None:
    vehicles = day.terms.vehicles
    if len(vehicles) and day.terms.fleet.return_to_depot:
        day.homing = Homing(vehicles, day.terms.city, day.movement)
    for agent in agents[len(vehicles) :]:
        agent.journey = None
    for agent in agents[: len(vehicles)]:
        agent._start_day(vehicles, day.bus, day.movement, day.homing)
        if agent.is_removed:
            withdraw(agent, dispatcher)


def withdraw(vehicle: AutonomousVehicle, dispatcher: Mechanism[Any]) -> None:
    """Take a vehicle that has been removed from the model out of service, if the mechanism can be told."""
    if "shifts" in dispatcher.supports:
        vehicle._withdraw()
    elif vehicle.journey:
        kind = dispatcher.settings.kind
        warn(f"a removed vehicle stays in service, since the mechanism {kind!r} does not say that it supports 'shifts'")


def check_trips(population: Population, rules: RuleBook, days: int) -> None:
    """Before the first day: refuse trips that the rules cannot take, and warn once of those that cannot be served."""
    demand, hopeless, shifts = population.demand, dict[str, int](), 0
    notes: dict[str, None] = {}
    periods = [rules.trial(day) for day in rules.first_days]
    for day in range(1, min(days, demand.days) + 1):
        trips, shifted = one_at_a_time(demand.trips(day))
        shifts += shifted
        for period in rules.periods:
            _check_names(trips, period)
        slack = trips.latest_departure - trips.earliest
        for reason, stuck in obstacles(trips.origin, trips.destination, trips.duration, slack).items():
            hopeless[reason] = hopeless.get(reason, 0) + int(stuck.sum())
        Agenda(trips, rules.trial(day)[0].round_trips, np.zeros(len(trips)))
        notes |= dict.fromkeys(note for mechanisms in periods for note in unused_columns(trips, mechanisms))
    for note in notes:
        warn(note)
    if shifts:
        warn(f"{_trips(shifts)} could start before the same person's previous trip must end, and will wait for that")
    if hopeless.get(OFF_ROAD, 0) <= demand.placeholders:  # the reader has counted them
        hopeless.pop(OFF_ROAD, None)
    if total := sum(hopeless.values()):
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in hopeless.items() if count)
        warn(f"{_trips(total)} cannot be served, and will be kept as unserved ({reasons})")
    if days < demand.days:
        warn(f"the demand has {demand.days} days, and days = {days} leaves the later ones out")
    elif days > demand.days > 1 and not len(demand.trips(demand.days + 1)):
        warn(f"the demand has {demand.days} days, and days = {days} adds days on which nobody travels")


def _check_names(trips: Trips, rules: Rules) -> None:
    """A car goes by its driver's trip id. A table's own ids may be those of trips that never drive, such as 1, 2, 3."""
    ids, scenario = trips.id, rules.scenario
    if scenario.fleet.path is not None:
        ids = ids[(trips.role != RIDER) & (scenario.fallback is not None)]
    for clash in sorted(set(rules.vehicles.name).intersection(ids) if len(rules.vehicles) else ()):
        raise InputError(f"the trip id {clash!r} is also the name of a fleet vehicle; give the trip another")


def _trips(count: int) -> str:
    return "1 trip" if count == 1 else f"{count:,} trips"


def _delays(trips: Trips, population: Population) -> Floats:
    lies = (population.people[person].strategy for person in trips.person.tolist())
    return np.array([lie.delay if lie and lie.covers(id) else 0.0 for lie, id in zip(lies, trips.id, strict=True)])
