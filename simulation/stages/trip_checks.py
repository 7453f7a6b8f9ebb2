"""Before the first day: refusing trips that the rules cannot take, and telling of those that cannot be served."""

import numpy as np

from ...agents.agenda import Agenda
from ...environment.demand import Demand
from ...environment.demand.overlaps import one_at_a_time
from ...environment.demand.trips import OFF_ROAD, RIDER, Trips, obstacles
from ...runtime.errors import InputError, warn
from ..features import unused_columns
from .conditions import Conditions, Rules


def check_trips(demand: Demand, conditions: Conditions, days: int) -> None:
    hopeless, shifts, notes = dict[str, int](), 0, dict[str, None]()
    periods = [conditions.trial(day).mechanisms for day in conditions.first_days]
    for day in range(1, min(days, demand.days) + 1):
        trips, shifted = one_at_a_time(demand.trips(day))
        shifts += shifted
        for period in conditions.periods:
            _check_names(trips, period)
        slack = trips.latest_departure - trips.earliest
        for reason, stuck in obstacles(trips.origin, trips.destination, trips.duration, slack).items():
            hopeless[reason] = hopeless.get(reason, 0) + int(stuck.sum())
        Agenda(trips, conditions.trial(day).routing.own.mechanism.round_trips, np.zeros(len(trips)))
        notes |= dict.fromkeys(note for each in periods for note in unused_columns(trips, each, demand.city.timing))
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
