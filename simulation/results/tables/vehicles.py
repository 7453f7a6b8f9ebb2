"""What each of the fleet's vehicles did in a day, as a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....agents.day import Day
from ....agents.operators.operator import Operator
from ....agents.vehicle import AutonomousVehicle
from ....environment.traffic.timing_kernel import DAY
from ....mechanisms.mechanism import Mechanism
from ....mechanisms.messages import DROPOFF
from ....runtime.arrays import TOLERANCE, Floats
from ....runtime.errors import warn
from .columns import Columns
from .trips import Names, finite, place_columns


def vehicles_table(
    day: Day, legs: NDArray[Any], agents: Sequence[AutonomousVehicle], owners: Sequence[Operator], names: Names
) -> Columns:
    """Return a row for each vehicle in service, given `legs_by_car` and the operator of each."""
    vehicles, city = day.terms.vehicles, day.terms.city
    legs = legs[legs["car"] < 0]
    number, count = ~legs["car"], len(vehicles)

    def total(amounts: Any) -> Floats:
        return np.bincount(number, amounts, count).astype(np.float64)

    place, done = vehicles.start.copy(), np.full(count, -np.inf)
    drops = legs["action"] == DROPOFF
    place[number], done[number[drops]] = legs["to"], legs["leaves"][drops]  # the last one's stays
    to_depot = np.where(place == vehicles.start, 0.0, city.travel_many(place, vehicles.start)[0])
    # A leg with riders follows another of the same vehicle, and they are on board from that one's stop on.
    with_riders = np.where(legs["riders"] > 0, legs["done"] - np.roll(legs["done"], 1), 0.0)
    withdrawn = np.array([agent.withdrawn_at for agent in agents[:count]])
    max_hold = {owner: _max_hold(owner.mechanism, legs) for owner in dict.fromkeys(owners)}
    columns: Columns = {
        "day": np.full(count, day.number),
        "id": names.cars(~np.arange(count)),
        "seats": vehicles.seats,
        **place_columns(city, "start", vehicles.start),
        "shift_start": finite(vehicles.shift_start),
        "shift_end": finite(vehicles.shift_end),
        "cost_per_day": vehicles.cost_per_day,
        "max_hold": np.array([max_hold[owner] for owner in owners], np.float64),
        "trips": total(drops).astype(np.int64),
        "distance": total(legs["distance"]),
        "empty_distance": total(legs["distance"] * (legs["riders"] == 0)),
        "distance_to_depot": finite(to_depot),
        "service_time": _service_time(day, legs, np.maximum(withdrawn, done)),
        "occupied_time": total(with_riders),
    }
    in_service = np.flatnonzero([agent.journey is not None for agent in agents[:count]])
    return {name: column[in_service] for name, column in columns.items()}


def _max_hold(dispatcher: Mechanism[Any], legs: NDArray[Any]) -> float:
    """Return the limit that was kept: NaN for a mechanism that knows of none, with a note if it would have mattered."""
    limit = dispatcher.terms.fleet.max_hold
    if "max_hold" in dispatcher.supports:
        return limit
    if ((legs["riders"] > 0) & (legs["done"] - legs["end"] > limit + TOLERANCE)).any():
        warn(
            f"riders wait on board for over {limit:g} minutes: fleet.max_hold is left off, since the mechanism "
            f"{dispatcher.settings.kind!r} does not say that it supports it"
        )
    return np.nan


def _service_time(day: Day, legs: NDArray[Any], until: Floats) -> Floats:
    """Return each shift's minutes. An open end is the day's first earliest departure, or its last one or drop-off."""
    vehicles, moments = day.terms.vehicles, np.append(day.trips.earliest, legs["done"][legs["action"] == DROPOFF])
    first, last = (moments.min(), moments.max()) if len(moments) else (np.inf, -np.inf)
    start = np.where(np.isfinite(vehicles.shift_start), vehicles.shift_start, first)
    end = np.where(np.isfinite(vehicles.shift_end), vehicles.shift_end, last)
    minutes = np.maximum(np.minimum(end, until) - start, 0.0)
    # A night shift has its small hours at the start of the day, at its end, or at both if the demand reaches both.
    is_night = vehicles.shifts_at(-np.inf)[1] < vehicles.shift_end
    morning = np.maximum(np.minimum(np.minimum(end - DAY, until), last) - np.maximum(start - DAY, first), 0.0)
    evening = np.maximum(np.minimum(np.minimum(end, until), last) - start, 0.0)
    return np.asarray(np.where(is_night, np.maximum(minutes, morning + evening), minutes))
