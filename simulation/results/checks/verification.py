"""Checking a run from its tables alone."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ....mechanisms.figures import Figures, added, plain
from ....runtime.arrays import Flags, Ints
from ....runtime.errors import VerificationError
from ...scenario.changes import dotted
from ..summary import figures_of
from ..tables.rows import SLACK, Rows, Table, close
from .fleet import check_rides, check_vehicles
from .timing import check_timing

__all__ = ["VerificationError", "check_rules", "verify"]


def verify(
    scenario: Mapping[str, Any],
    summary: Mapping[str, Any],
    trips: pd.DataFrame,
    legs: pd.DataFrame,
    payments: pd.DataFrame,
    days: pd.DataFrame,
    vehicles: pd.DataFrame | None = None,
) -> None:
    """Check a result. One that has no fleet, or is from release 0.1.0, has no `vehicles`."""
    check_rules(scenario, trips, legs, payments, vehicles)
    _check_figures(scenario, summary, days, [trips, legs, payments] + ([] if vehicles is None else [vehicles]))
    _check_days(Rows(trips, "id"), Rows(days, "day"), summary)


def check_rules(
    scenario: Mapping[str, Any], trips: Table, legs: Table, payments: Table, vehicles: Table | None = None
) -> None:
    """Check the tables of a whole result, or those of a day as it closes. No rule looks beyond one day."""
    all_trips, routes = Rows(trips, "id"), Rows(legs, "vehicle")
    served = all_trips.take(all_trips["served"])
    _check_trips(all_trips, served, scenario["centre"]["horizon"])
    _check_nobody_in_two_cars(served)
    routes = routes.take(np.argsort(routes.keys("vehicle"), kind="stable"))
    car = routes.keys("vehicle")
    first, last = np.diff(car, prepend=-1) != 0, np.diff(car, append=-1) != 0
    _check_routes(routes, first, last, _boarding(all_trips, routes))
    _check_riders(riders := served.take(served["role"] == "rider"), routes, last)
    check_rides(riders, scenario)
    _check_drivers(served.take(served["role"] == "driver"), routes, first, last)
    if scenario["centre"]["horizon"] == "rolling":
        _check_turns(riders, routes, first)
    if routes.has("stop_end"):
        check_timing(served, routes, first, scenario["city"].get("speed_by_time", {}))
    if vehicles is not None:
        check_vehicles(Rows(vehicles, "id"), riders, routes, first, last, scenario)
    _check_money(all_trips, Rows(payments, "payer"))


def _same_place(one: Rows, name: str, other: Rows, other_name: str) -> Any:
    x, y = (close(one[f"{name}_{axis}"], other[f"{other_name}_{axis}"]) for axis in "xy")
    return (one[name] == other[other_name]) & x & y


def _check_trips(trips: Rows, served: Rows, horizon: str) -> None:
    trips.require(trips.find(trips, "id") == trips.at, "appears twice")
    trips.require((trips["reason"] == "") == trips["served"], "must have a reason if and only if it is unserved")
    has_ride = (trips["vehicle"] != "") | ~np.isnan(trips["pickup"]) | ~np.isnan(trips["dropoff"])
    trips.require(has_ride == trips["served"], "must have a ride if and only if it is served")
    pickup, dropoff = served["pickup"], served["dropoff"]
    served.require((served["role"] == "driver") | (served["role"] == "rider"), "is served with no role")
    served.require(pickup >= served["earliest"] - SLACK, "leaves before its earliest departure")
    served.require(pickup <= dropoff + SLACK, "arrives before it leaves")
    served.require(~(dropoff > served["latest_arrival"] + SLACK), "arrives late")
    # Whoever first walks or drives to a meeting point has left well before the pick-up.
    in_time = (pickup <= served["latest_departure"] + SLACK) | ~_is_door_to_door(served)
    served.require(in_time, "leaves after its latest departure")
    if horizon != "static":
        served.require(pickup >= served["announce"] - SLACK, "leaves before it is announced")


def _is_door_to_door(trips: Rows) -> Any:
    return (trips["walked"] == 0) & (trips["driven_alone"] == 0)


def _check_nobody_in_two_cars(served: Rows) -> None:
    person = served.keys("person")
    order = np.lexsort((served["dropoff"], served["pickup"], person))
    before, after = served.take(order[:-1]), served.take(order[1:])
    # With no promised arrival, nothing could keep a ride from running into the person's next trip.
    follows = (np.diff(person[order]) == 0) & ~np.isnan(before["latest_arrival"])
    after.require(~follows | (after["pickup"] >= before["dropoff"] - SLACK), "its traveller is in two cars at once")


def _boarding(trips: Rows, legs: Rows) -> Ints:
    """Return how many people get in at the end of each leg; negative for those who get out."""
    heads = np.append(trips["passengers"], 1)[trips.find(legs, "trip")] if trips.has("passengers") else 1
    return np.asarray(heads * (legs["stop"] == "pickup") - heads * (legs["stop"] == "dropoff"))


def _check_routes(legs: Rows, first: Flags, last: Flags, boarding: Ints) -> None:
    """The legs stand car by car, and `first` and `last` mark each car's."""
    legs.require(legs["vehicle"] != "", "a leg has no vehicle")
    legs.require((legs["distance"] >= 0) & (legs["end"] >= legs["start"] - SLACK), "a leg runs backwards")
    before, after = legs.take(~last), legs.take(~first)
    after.require(after["start"] >= before["end"] - SLACK, "drives two legs at once")
    after.require(_same_place(after, "from", before, "to"), "its route has a gap")
    aboard = legs["riders"] + boarding
    adds_up = legs["riders"] == np.where(first, 0, np.roll(aboard, 1))
    legs.require(adds_up & (~last | (aboard == 0)), "its riders differ from its pick-ups and drop-offs")
    legs.require(legs["riders"] <= legs["seats"], "carries more riders than it has seats")


def _check_riders(riders: Rows, legs: Rows, last: Flags) -> None:
    odometer, readings = np.cumsum(legs["distance"], dtype=np.longdouble), []
    leaves = np.where(last, np.inf, np.roll(legs["start"], -1))
    for action, place in (("pickup", "origin"), ("dropoff", "destination")):
        at = np.flatnonzero(legs["stop"] == action)
        whose = riders.find(legs.take(at), "trip")
        legs.take(at).require(whose >= 0, f"makes a {action} for someone who is no served rider")
        riders.require(np.bincount(whose, minlength=len(riders)) == 1, f"must have exactly one {action}")
        at = at[np.argsort(whose)]
        stops, time = legs.take(at), riders[action]
        by_own_car = (stops["vehicle"] == riders["vehicle"]) & (stops["fleet"] == riders["fleet"])
        riders.require(by_own_car, f"another vehicle makes its {action}")
        is_there = (time >= stops["end"] - SLACK) & (time <= leaves[at] + SLACK)
        riders.require(is_there, f"its vehicle is not there at the {action}")
        riders.require(
            _same_place(stops, "to", riders, place) | ~_is_door_to_door(riders), f"its {action} is misplaced"
        )
        readings.append(odometer[at])
    riders.require(close(readings[1] - readings[0], riders["distance"]), "its distance is not that of its legs")


def _check_drivers(drivers: Rows, legs: Rows, first: Flags, last: Flags) -> None:
    driven = ~legs["fleet"]
    legs, first, last = legs.take(driven), first[driven], last[driven]
    whose = drivers.find(legs, "vehicle")
    legs.require(whose >= 0, "drives a leg but is no served driver")
    carries = np.bincount(whose[legs["stop"] == "pickup"], minlength=len(drivers)) > 0
    drivers.require(carries & (drivers["vehicle"] == drivers["id"]), "is served but carries nobody")
    start, end = (legs.take(np.flatnonzero(ends)[np.argsort(whose[ends])]) for ends in (first, last))
    drivers.require(_same_place(start, "from", drivers, "origin"), "does not start at its origin")
    drivers.require(_same_place(end, "to", drivers, "destination"), "does not end at its destination")
    on_time = close(start["start"], drivers["pickup"]) & close(end["end"], drivers["dropoff"])
    drivers.require(on_time, "its times are not those of its legs")
    distance = np.bincount(whose, legs["distance"], len(drivers))
    drivers.require(close(distance, drivers["distance"]), "its distance is not that of its legs")


def _check_turns(riders: Rows, legs: Rows, first: Flags) -> None:
    """A driver who is on the road turns off for a rider only once that rider has asked."""
    turns = ~legs["fleet"] & ~first & (legs["stop"] == "pickup") & np.roll(legs["stop"] == "", 1)
    if len(legs := legs.take(turns)):
        asked = riders["announce"][riders.find(legs, "trip")]
        legs.require(legs["start"] >= asked - SLACK, "turns off for a rider who has yet to announce")


def _check_money(trips: Rows, payments: Rows) -> None:
    payments.require(np.isfinite(payments["amount"]) & (payments["amount"] >= 0), "pays no proper amount")
    net, fares, sides = np.zeros(len(trips)), np.zeros(len(trips)), []
    for side, sign in (("payer", 1), ("payee", -1)):
        people = payments.take(payments[side] != "centre")
        whose, is_fare = trips.find(people, side), people["purpose"] == "fare"
        people.require(whose >= 0, f"the {side} is neither a trip nor the centre")
        net += sign * np.bincount(whose, people["amount"], len(trips))
        fares += sign * np.bincount(whose, people["amount"] * is_fare, len(trips))
        sides.append((side, people, whose, is_fare))
    is_settled = trips["served"] | (np.abs(fares) <= SLACK)  # a fare may be refunded
    for side, people, whose, is_fare in sides:
        people.require(is_settled[whose] | ~is_fare, f"the {side} of a fare has no ride")
    trips.require(close(net, trips["payment"]), "its payment is not the sum of its payments")


def _check_days(trips: Rows, days: Rows, summary: Mapping[str, Any]) -> None:
    one_each = np.unique(trips.keys("person"), return_index=True)[1]
    for name, counted in (("trips", trips.at), ("served", trips["served"]), ("active", one_each)):
        counts = np.bincount(trips["day"][counted], minlength=days["day"].max() + 1)[days["day"]]
        days.require(days[name] == counts, f"{name} differs from the trips table")
    for name in ("distance_alone", "distance_driven", "distance_saved", "centre_balance"):
        if not _agree(days[name].sum(), summary[name]):
            raise VerificationError(f"the days' {name} does not add up to the summary's")


def _check_figures(
    scenario: Mapping[str, Any],
    summary: Mapping[str, Any],
    days: pd.DataFrame,
    tables: list[pd.DataFrame],
) -> None:
    """The summary against the trips, legs and payments, and each row of `days` against that day's."""
    costs, has_fleet = scenario["costs"], "fleet_distance" in summary or bool(tables[1]["fleet"].any())

    def figures(parts: list[pd.DataFrame], day: int) -> Figures:
        per_distance = costs["per_distance"]
        for policy in scenario.get("launch", ()):
            if policy["from_day"] <= day <= policy["to_day"]:
                per_distance = dict(dotted(policy["set"])).get("costs.per_distance", per_distance)
        return figures_of(parts, per_distance, costs["co2_per_distance"], has_fleet)

    rows_by_day: list[Any] = [table.groupby("day").indices for table in tables] if len(days) > 1 else []
    overall, by_day = Figures(), []
    for day in days["day"].tolist():
        parts = [table.take(rows.get(day, [])) for table, rows in zip(tables, rows_by_day, strict=False)]
        by_day.append(figures(parts or tables, day))
        overall = added(overall, by_day[-1])
    _compare("the summary", summary, plain(overall))
    for row, found in zip(days.to_dict("records"), by_day, strict=True):
        stated = {str(name): None if pd.isna(value) else value for name, value in row.items()}
        _compare(f"day {row['day']}", stated, plain(found))


def _compare(subject: str, stated: Mapping[str, Any], found: Mapping[str, float | None]) -> None:
    for name, value in found.items():
        if not _agree(stated.get(name, value), value):  # an older result lacks the figures added since
            raise VerificationError(f"{subject} has {name} = {stated[name]}, but the tables give {value}")


def _agree(stated: float | None, found: float | None) -> bool:
    if stated is None or found is None:
        return stated is found
    return math.isclose(stated, found, rel_tol=1e-9, abs_tol=1e-5)
