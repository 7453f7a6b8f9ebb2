"""Setting up a day: its trips, its operators, its fleet and its clock."""

import math

import numpy as np

from ..agents.agenda import Agenda
from ..agents.day import Day
from ..agents.message_bus import MessageBus
from ..agents.movement import Movement
from ..agents.population import Population
from ..environment.arrays import Flags, Floats
from ..environment.demand.overlaps import one_at_a_time
from ..environment.demand.trips import Trips, obstacles
from ..environment.demand.values import with_values
from ..environment.errors import InputError, warn
from .ledger import Ledger
from .rules import RuleBook


def begin_day(
    number: int, population: Population, rules: RuleBook, taking_part: Flags | None, is_watched: bool = False
) -> tuple[Day, Ledger]:
    in_force, streams = rules.on(number), population.streams
    scenario = in_force.scenario
    trips = one_at_a_time(population.demand.trips(number))[0]
    if taking_part is not None:
        trips = trips.take(taking_part[trips.person])
    first, fallback = rules.operators(number, len(trips))
    subjects = {*first.mechanism.asks, *(fallback.mechanism.asks if fallback else ())}
    trips = with_values(trips, subjects, scenario.demand, scenario.costs, streams, len(population.people))
    travellers = [population.people[person] for person in trips.person.tolist()]

    ledger = Ledger(len(trips), scenario.record.messages or is_watched)
    delays = _delays(trips, population) if scenario.misreport else np.zeros(len(trips))
    agenda = Agenda(trips, first.mechanism.round_trips, delays)
    dawn = min(agenda.next_time, trips.earliest.min()) if len(trips) else 0.0
    now = math.floor(dawn / first.interval) * first.interval
    day = Day(number, trips, travellers, first.mechanism.terms, streams, ledger, agenda, now)
    day.bus = MessageBus(day, population.centre, population.vehicles, population.behaviours)
    day.movement = Movement(population.demand.city, ledger)

    population.centre.open(day, first, fallback)
    for vehicle in population.vehicles:
        vehicle.journey = None
    for vehicle, depot in zip(population.vehicles, in_force.depots.tolist(), strict=False):
        vehicle.start_day(depot, scenario.fleet.seats, day)
    for behaviour in population.behaviours:
        behaviour.wake(day)
    return day, ledger


def check_trips(population: Population, rules: RuleBook, days: int) -> None:
    """Before the first day: refuse trips that the rules cannot take, and warn once of those that cannot be served."""
    demand, hopeless, moved = population.demand, dict[str, int](), 0
    vehicles = {vehicle.name for vehicle in population.vehicles}
    for day in range(1, min(days, demand.days) + 1):
        trips, shifted = one_at_a_time(demand.trips(day))
        moved += shifted
        for clash in sorted(vehicles.intersection(trips.id) if vehicles else ()):
            raise InputError(f"the trip id {clash!r} is also the name of a fleet vehicle; give the trip another")
        slack = trips.latest_departure - trips.earliest
        for reason, stuck in obstacles(trips.origin, trips.destination, trips.duration, slack).items():
            hopeless[reason] = hopeless.get(reason, 0) + int(stuck.sum())
        Agenda(trips, rules.operators(day, 0)[0].mechanism.round_trips, np.zeros(len(trips)))
    if moved:
        warn(f"{_trips(moved)} could start before the same person's previous trip must end, and will wait for that")
    if total := sum(hopeless.values()):
        reasons = "; ".join(f"{count:,} {reason}" for reason, count in hopeless.items() if count)
        warn(f"{_trips(total)} cannot be served, and will be kept as unserved ({reasons})")
    if days < demand.days:
        warn(f"the demand has {demand.days} days, and days = {days} leaves the later ones out")


def _trips(count: int) -> str:
    return "1 trip" if count == 1 else f"{count:,} trips"


def _delays(trips: Trips, population: Population) -> Floats:
    lies = (population.people[person].strategy for person in trips.person.tolist())
    return np.array([lie.delay if lie and lie.covers(id) else 0.0 for lie, id in zip(lies, trips.id, strict=True)])
