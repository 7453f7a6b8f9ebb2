"""A day's ledger as the tables of a result."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ....agents.centre import InformationCentre
from ....agents.day import Day
from ....agents.ledger import stop_ends
from ....agents.operators.operator import Operator
from ....agents.population import Population
from ....environment.choice.mode_costs import minutes_by_car
from ....environment.cities import City
from ....environment.demand.trips import DRIVER, RIDER, ROLES, UNSET
from ....mechanisms.mechanism import Outcome
from ....mechanisms.messages import CENTRE, NOBODY, PICKUP
from ....runtime.arrays import Floats, Ints, Places
from .columns import Coded, Columns, Vocabulary
from .columns import text as text

WAYS = ("one-way", "out", "home")
ACTIONS = (None, "pickup", "dropoff")
_ROLES, _WAYS, _ACTIONS, _NO_NAME = map(Vocabulary, (ROLES, WAYS, ACTIONS, [None]))


class Names:
    """What a day's trips, vehicles and the centre are called in tables."""

    def __init__(self, day: Day) -> None:
        self._trips = len(day.trips)
        # The last two are reached by CENTRE and NOBODY, which are -2 and -1.
        every = np.concatenate([day.trips.id, day.terms.vehicles.name, np.array(["centre", None], dtype=object)])
        self._all = Vocabulary(every, {"centre": CENTRE, "": NOBODY})

    def parties(self, numbers: Ints) -> Coded:
        return self._all(numbers)

    def cars(self, cars: Ints) -> Coded:
        return self._all(np.where(cars < 0, self._trips + ~cars, cars))

    def carriers(self, outcome: Outcome) -> Coded:
        return self._all(np.where(outcome.vehicle == NOBODY, outcome.driver, self._trips + outcome.vehicle))


def place_columns(city: City, name: str, places: Places) -> Columns:
    """A place's name, in a city that has names, and its position on the map."""
    points, names = city.points(places), city.names(places)
    unknown = np.isnan(points)
    return {
        name: _NO_NAME(np.zeros(len(places), np.int64)) if names is None else np.asarray(names, dtype=object),
        f"{name}_x": np.where(unknown, np.nan, points.real),
        f"{name}_y": np.where(unknown, np.nan, points.imag),
    }


def costs_and_gains(day: Day, outcome: Outcome) -> tuple[Floats, Floats]:
    """Return what each trip truly cost its traveller before any payment, and what it gained them after."""
    usual, driven = day.usual, np.where(outcome.drove, outcome.travelled, 0.0) + outcome.driven_alone
    shared = usual.cost_with_scheme(slice(None), outcome.left, outcome.arrived, driven, outcome.at_wheel, outcome.drove)
    cost = np.where(outcome.served, shared, usual.cost)
    return cost, np.where(outcome.served, usual.cost - cost - outcome.payment, 0.0)


def trips_table(
    day: Day, legs: NDArray[Any], outcome: Outcome, population: Population, names: Names, cost: Floats, gain: Floats
) -> Columns:
    trips, city, ledger = day.trips, day.terms.city, day.ledger
    routing = population.centre.routing
    by_fleet = outcome.vehicle != NOBODY
    reasons: dict[str | None, int] = {None: 0}
    reason = np.zeros(len(trips), np.int64)
    reason[list(ledger.reason)] = [reasons.setdefault(each, len(reasons)) for each in ledger.reason.values()]
    sets_off, boards = outcome.pickup.copy(), legs["action"] == PICKUP
    sets_off[legs["trip"][boards]] = stop_ends(legs)[boards]
    ride_time = np.maximum(outcome.dropoff - sets_off, 0.0)
    role = routing.by_trip(lambda operator: operator.market.role)
    travellers, person = np.unique(trips.person, return_inverse=True)
    columns = {
        "day": np.full(len(trips), day.number),
        "id": names.parties(np.arange(len(trips))),
        "person": Vocabulary(population.names[travellers], {})(person),
        "role": _ROLES(np.where(outcome.served, np.where(outcome.drove, DRIVER, RIDER), role)),
        "served": outcome.served,
        "reason": Vocabulary(list(reasons))(reason),
        "vehicle": names.carriers(outcome),
        "pickup": outcome.pickup,
        "dropoff": outcome.dropoff,
        "direct_distance": finite(trips.distance),
        "quote": ledger.quote,
        "payment": outcome.payment,
        "fleet": by_fleet,
        "way": _WAYS(day.agenda.way),
        **place_columns(city, "origin", trips.origin),
        **place_columns(city, "destination", trips.destination),
        "announce": ledger.announced_at,
        "earliest": trips.earliest,
        "preferred": trips.preferred,
        "latest_departure": trips.latest_departure,
        "latest_arrival": routing.by_trip(lambda operator: _promised(day, operator)),
        "direct_time": minutes_by_car(trips, city.timing),
        "distance": outcome.travelled,
        "walked": outcome.walked,
        "driven_alone": outcome.driven_alone,
        "value": finite(trips.values.get("value", np.full(len(trips), np.nan))),
        "cost_alone": day.usual.cost_alone,
        "cost": cost,
        "usual_mode": day.usual.mode,
        "usual_cost": day.usual.cost,
        "usual_car_distance": day.usual.car_distance,
        "gain": gain,
        "passengers": trips.passengers,
        "stop_time": trips.stop_time,
        "earliest_arrival": finite(trips.earliest_arrival),
        "ride_time": ride_time,
        "detour": ride_time - city.timing.minutes_many(sets_off, trips.duration),
    }
    return columns if outcome.announced.all() else {name: each[outcome.announced] for name, each in columns.items()}


def legs_table(day: Day, legs: NDArray[Any], centre: InformationCentre, names: Names) -> Columns:
    by_fleet, trips, seats = legs["car"] < 0, day.trips, np.zeros(len(legs), np.int64)
    is_stated, every = (trips.passengers > 1).any() or (trips.seats != UNSET).any(), np.arange(len(trips))
    of_cars = centre.routing.by_trip(
        lambda each: each.mechanism.spare_seats(each.market, every) if is_stated else each.mechanism.seats
    )
    of_fleet = day.terms.vehicles.seats
    if day.terms.fleet.path is None:
        of_fleet = np.array([owner.mechanism.seats for owner in centre.owners], np.int64)
    seats[~by_fleet], seats[by_fleet] = of_cars[legs["car"][~by_fleet]], of_fleet[~legs["car"][by_fleet]]
    return {
        "day": np.full(len(legs), day.number),
        "vehicle": names.cars(legs["car"]),
        **{column: legs[column] for column in ("start", "end", "distance", "riders")},
        **place_columns(day.terms.city, "from", legs["from"]),
        **place_columns(day.terms.city, "to", legs["to"]),
        "stop": _ACTIONS(legs["action"]),
        "trip": names.parties(legs["trip"]),
        "fleet": by_fleet,
        "seats": seats,
        "base_time": legs["minutes"],
        "stop_end": stop_ends(legs),
    }


def payments_table(day: Day, payments: NDArray[Any], names: Names) -> Columns:
    payments = payments[np.argsort(payments["time"], kind="stable")]
    return {
        "day": np.full(len(payments), day.number),
        "time": payments["time"],
        "payer": names.parties(payments["payer"]),
        "payee": names.parties(payments["payee"]),
        "amount": payments["amount"],
        "purpose": payments["purpose"],
    }


def streets_table(city: City) -> pd.DataFrame:
    start, end = city.streets()
    return pd.DataFrame({"from_x": start.real, "from_y": start.imag, "to_x": end.real, "to_y": end.imag})


def _promised(day: Day, operator: Operator) -> Floats:
    promise = operator.mechanism.promises_arrival
    binds = {"stated": day.trips.arrival_stated, "arrive-by": day.trips.arrive_by}.get(promise, promise == "always")
    return np.where(binds, day.trips.latest_arrival, np.nan)


def finite(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)
