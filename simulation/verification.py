"""Re-checking a finished run from its tables alone."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..mechanisms.figures import plain
from .summary import figures_of

_SLACK = 1e-6  # times and distances are sums of many legs


class VerificationError(AssertionError):
    """A result breaks a rule that every run must keep."""


def verify(
    scenario: Mapping[str, Any],
    summary: Mapping[str, Any],
    trips: pd.DataFrame,
    legs: pd.DataFrame,
    payments: pd.DataFrame,
    days: pd.DataFrame,
) -> None:
    _check_trips(trips, scenario["centre"]["horizon"])
    _check_nobody_in_two_cars(trips)
    routes = _check_routes(legs)
    _check_riders(trips, routes, scenario)
    _check_drivers(trips, routes)
    _check_money(trips, payments)
    _check_figures(scenario, summary, trips, legs, payments, days)


def _require(holds: Any, rows: pd.DataFrame, name: str, fault: str) -> None:
    broken = np.flatnonzero(~np.asarray(holds, np.bool_))
    if len(broken):
        row, more = rows.iloc[broken[0]], f" (and {len(broken) - 1:,} more)" if len(broken) > 1 else ""
        raise VerificationError(f"day {row['day']}, {name} {row[name]!r}: {fault}{more}")


def _close(one: Any, other: Any) -> Any:
    return np.isclose(
        np.asarray(one, np.float64), np.asarray(other, np.float64), rtol=1e-9, atol=_SLACK, equal_nan=True
    )


def _same_place(one: pd.DataFrame, name: str, other: pd.DataFrame, other_name: str) -> Any:
    same = one[name].fillna("").to_numpy() == other[other_name].fillna("").to_numpy()
    return (
        same & _close(one[f"{name}_x"], other[f"{other_name}_x"]) & _close(one[f"{name}_y"], other[f"{other_name}_y"])
    )


def _check_trips(trips: pd.DataFrame, horizon: str) -> None:
    _require(~trips.duplicated(["day", "id"]), trips, "id", "appears twice")
    unserved, served = trips[~trips["served"]], trips[trips["served"]]
    _require(unserved["reason"].fillna("") != "", unserved, "id", "is unserved with no reason")
    _require(
        unserved[["vehicle", "pickup", "dropoff"]].isna().all(axis=1), unserved, "id", "is unserved but has a ride"
    )
    _require(served["reason"].isna(), served, "id", "is served but has a reason for refusal")
    _require(served["role"].isin(["driver", "rider"]), served, "id", "is served with no role")
    _require(served["pickup"] >= served["earliest"] - _SLACK, served, "id", "leaves before its earliest departure")
    _require(served["pickup"] <= served["dropoff"] + _SLACK, served, "id", "arrives before it leaves")
    _require(~(served["dropoff"] > served["latest_arrival"] + _SLACK), served, "id", "arrives late")
    # Whoever first walks or drives to a meeting point has left well before the pick-up.
    on_own_way = (served["walked"] > 0) | (served["driven_alone"] > 0)
    in_time = served["pickup"] <= served["latest_departure"] + _SLACK
    _require(in_time | on_own_way, served, "id", "leaves after its latest departure")
    if horizon != "static":
        _require(served["pickup"] >= served["announce"] - _SLACK, served, "id", "leaves before it is announced")


def _check_nobody_in_two_cars(trips: pd.DataFrame) -> None:
    served = trips[trips["served"]].sort_values(["day", "person", "pickup", "dropoff"])
    before = served[["day", "person", "dropoff", "latest_arrival"]].shift()
    # With no promised arrival, nothing could keep a ride from running into the person's next trip.
    follows = (
        (before["day"] == served["day"]) & (before["person"] == served["person"]) & before["latest_arrival"].notna()
    )
    _require(~follows | (served["pickup"] >= before["dropoff"] - _SLACK), served, "person", "is in two cars at once")


def _check_routes(legs: pd.DataFrame) -> pd.DataFrame:
    """Each car's legs join up and its seats suffice. Gives the legs in order, with odometer and next start."""
    legs = legs.assign(car=legs.groupby(["day", "vehicle"], sort=False).ngroup())
    _require(legs["car"] >= 0, legs, "vehicle", "a leg has no vehicle")
    legs = legs.sort_values("car", kind="stable", ignore_index=True)
    before, cars = legs.shift(), legs.groupby("car")
    first = (legs["car"] != before["car"]).to_numpy()
    _require((legs["distance"] >= 0) & (legs["end"] >= legs["start"] - _SLACK), legs, "vehicle", "a leg runs backwards")
    _require(first | (legs["start"] >= before["end"] - _SLACK), legs, "vehicle", "drives two legs at once")
    _require(first | _same_place(legs, "from", before, "to"), legs, "vehicle", "its route has a gap")
    change = (legs["stop"] == "pickup").astype(int) - (legs["stop"] == "dropoff").astype(int)
    aboard = change.groupby(legs["car"]).cumsum() - change
    _require(legs["riders"] == aboard, legs, "vehicle", "its riders differ from its pick-ups and drop-offs")
    _require(legs["riders"] <= legs["seats"], legs, "vehicle", "carries more riders than it has seats")
    return legs.assign(odometer=cars["distance"].cumsum(), leaves=cars["start"].shift(-1).fillna(np.inf))


def _check_riders(trips: pd.DataFrame, routes: pd.DataFrame, scenario: Mapping[str, Any]) -> None:
    riders = trips[trips["served"] & (trips["role"] == "rider")].reset_index(drop=True)
    door_to_door = ((riders["walked"] == 0) & (riders["driven_alone"] == 0)).to_numpy()
    keys, odometers = pd.MultiIndex.from_frame(riders[["day", "id"]]), []
    for action, place in (("pickup", "origin"), ("dropoff", "destination")):
        stops = routes[routes["stop"] == action]
        _require(~stops.duplicated(["day", "trip"]), stops, "trip", f"has more than one {action}")
        stops = stops.set_index(["day", "trip"], drop=False)
        _require(stops.index.isin(keys), stops, "trip", f"has a {action} but is no served rider")
        stops = stops.reindex(keys).reset_index(drop=True)
        _require(stops["vehicle"] == riders["vehicle"], riders, "id", f"its vehicle makes no such {action}")
        _require(stops["fleet"] == riders["fleet"], riders, "id", "its vehicle is of another kind")
        there = (riders[action] >= stops["end"] - _SLACK) & (riders[action] <= stops["leaves"] + _SLACK)
        _require(there, riders, "id", f"its vehicle is not there at the {action}")
        _require(_same_place(stops, "to", riders, place) | ~door_to_door, riders, "id", f"the {action} is misplaced")
        odometers.append(stops["odometer"])
    _require(_close(odometers[1] - odometers[0], riders["distance"]), riders, "id", "its distance is not its legs'")
    cap = scenario["fleet"].get("max_detour")
    if cap is not None and not scenario.get("launch"):
        within = riders["dropoff"] - riders["pickup"] <= (1 + cap) * riders["direct_time"] + _SLACK
        _require(within | ~riders["fleet"], riders, "id", "rides for longer than fleet.max_detour allows")


def _check_drivers(trips: pd.DataFrame, routes: pd.DataFrame) -> None:
    drivers = trips[trips["served"] & (trips["role"] == "driver")].reset_index(drop=True)
    keys, driven = pd.MultiIndex.from_frame(drivers[["day", "id"]]), routes[~routes["fleet"]]
    first, last = (
        driven.drop_duplicates("car", keep=end).set_index(["day", "vehicle"], drop=False) for end in ("first", "last")
    )
    _require(first.index.isin(keys), first, "vehicle", "drives legs but is no served driver")
    carrying = pd.MultiIndex.from_frame(driven.loc[driven["stop"] == "pickup", ["day", "vehicle"]])
    _require(keys.isin(carrying) & (drivers["vehicle"] == drivers["id"]), drivers, "id", "is served but carries nobody")
    first, last = first.reindex(keys), last.reindex(keys)
    _require(_same_place(first, "from", drivers, "origin"), drivers, "id", "does not start at its origin")
    _require(_same_place(last, "to", drivers, "destination"), drivers, "id", "does not end at its destination")
    on_time = _close(first["start"], drivers["pickup"]) & _close(last["end"], drivers["dropoff"])
    _require(on_time, drivers, "id", "its times are not its legs'")
    _require(_close(last["odometer"], drivers["distance"]), drivers, "id", "its distance is not its legs'")


def _check_money(trips: pd.DataFrame, payments: pd.DataFrame) -> None:
    _require(np.isfinite(payments["amount"]) & (payments["amount"] >= 0), payments, "payer", "pays no proper amount")
    keys, net = pd.MultiIndex.from_frame(trips[["day", "id"]]), np.zeros(len(trips))
    for side, sign in (("payer", 1), ("payee", -1)):
        people = payments[payments[side] != "centre"]
        rows = keys.get_indexer(pd.MultiIndex.from_frame(people[["day", side]]))
        _require(rows >= 0, people, side, "is neither a trip nor the centre")
        _require(
            trips["served"].to_numpy()[rows] | (people["purpose"] != "fare"), people, side, "has a fare but no ride"
        )
        net += sign * np.bincount(rows, people["amount"].to_numpy(np.float64), len(trips))
    _require(_close(net, trips["payment"]), trips, "id", "its payment is not the sum of its payments")


def _check_figures(
    scenario: Mapping[str, Any],
    summary: Mapping[str, Any],
    trips: pd.DataFrame,
    legs: pd.DataFrame,
    payments: pd.DataFrame,
    days: pd.DataFrame,
) -> None:
    costs = scenario["costs"]
    has_fleet = "fleet_distance" in summary or bool(legs["fleet"].any())
    figures = figures_of(trips, legs, payments, costs["per_distance"], costs["co2_per_distance"], has_fleet)
    for name, value in plain(figures).items():
        stated = summary.get(name, value)  # an older result lacks the figures added since
        if (stated is None) != (value is None) or not math.isclose(stated or 0, value or 0, rel_tol=1e-9, abs_tol=1e-5):
            raise VerificationError(f"the summary has {name} = {stated}, but the tables give {value}")
    counted = trips.groupby("day").agg(trips=("id", "size"), served=("served", "sum"), active=("person", "nunique"))
    for name, counts in counted.reindex(days["day"], fill_value=0).items():
        _require(days[name].to_numpy() == counts.to_numpy(), days, "day", f"{name} differs from the trips table")
    for name in ("distance_alone", "distance_driven", "distance_saved", "centre_balance"):
        if not math.isclose(days[name].sum(), summary[name], rel_tol=1e-9, abs_tol=1e-5):
            raise VerificationError(f"the days' {name} does not add up to the summary's")
