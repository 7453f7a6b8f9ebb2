"""What a scenario can ask of a mechanism beyond the plain conversation. One that lacks it is refused before the run."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..environment.demand.trips import UNSET, Trips
from ..environment.traffic.timing import Timing
from ..environment.trip_cost import COST_SUBJECTS
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.terms import FleetSettings, Terms
from ..runtime.errors import InputError
from .scenario.scenario import Scenario

AskedBy = Callable[[Scenario, Mechanism[Any]], str | None]
"""Return the key by which a scenario asks this mechanism for a feature, or None if it does not."""


def _named(column: str) -> AskedBy:
    """A scenario asks for a column by naming it in `demand.columns`."""

    def asked_by(scenario: Scenario, mechanism: Mechanism[Any]) -> str | None:
        is_named = column in getattr(scenario.demand, "columns", ())
        return f"demand.columns.{column}" if is_named and _concerns(column, mechanism) else None

    return asked_by


def _refusals(scenario: Scenario, mechanism: Mechanism[Any]) -> str | None:
    return "[choice]" if scenario.choice else "behaviour.refuse_losses" if scenario.behaviour.refuse_losses else None


def _stops(scenario: Scenario, mechanism: Mechanism[Any]) -> str | None:
    return "city.stop_time" if scenario.city.stop_time else _named("stop_time")(scenario, mechanism)


def _changes(scenario: Scenario, mechanism: Mechanism[Any]) -> str | None:
    is_fallback = mechanism.uses_fleet and scenario.fallback is not None  # it is only given requests that are final
    return "demand.change_share" if scenario.demand.change_share and not is_fallback else None


def _of_fleet(key: str, asks: Callable[[Terms], Any] | None = None) -> AskedBy:
    """A fleet mechanism is asked by a key of `[fleet]` that differs from its default, or for what its table holds."""

    def asked_by(scenario: Scenario, mechanism: Mechanism[Any]) -> str | None:
        if not mechanism.uses_fleet or getattr(scenario.fleet, key) is None:
            return None
        is_asked = (
            asks(mechanism.terms) if asks else getattr(scenario.fleet, key) != FleetSettings.model_fields[key].default
        )
        return f"fleet.{key}" if is_asked else None

    return asked_by


FEATURES: dict[str, AskedBy] = {
    "refusals": _refusals,
    "changed_requests": _changes,
    "stop_time": _stops,
    "speed_by_time": lambda _, mechanism: "city.speed_by_time" if mechanism.terms.city.timing.varies else None,
    "passengers": _named("passengers"),
    "seats": _named("seats"),
    "earliest_arrival": _named("earliest_arrival"),
    "vehicle_seats": _of_fleet("path", lambda terms: np.ptp(terms.vehicles.seats)),
    "shifts": _of_fleet("path", lambda terms: terms.vehicles.have_shifts),
    **{key: _of_fleet(key) for key in ("return_to_depot", "detour_allowance", "max_ride", "max_hold")},
}
"""By the name that a mechanism lists in `supports`."""


def check_support(scenario: Scenario, mechanism: Mechanism[Any]) -> None:
    for feature, asked_by in FEATURES.items():
        if feature not in mechanism.supports and mechanism.takes_requests and (key := asked_by(scenario, mechanism)):
            raise InputError(
                f"{key} needs a mechanism that supports {feature!r}, and {mechanism.settings.kind!r} does not say "
                f"that it does; choose another mechanism, or leave {key} out"
            )


def check_backup_lists(scenario: Scenario, mechanism: Mechanism[Any]) -> None:
    """A backup is weighed against a proposal by distance alone, so the centre must not plan by people's costs."""
    is_for_pairs = not mechanism.uses_fleet and mechanism.seats == 1 and set(COST_SUBJECTS).isdisjoint(mechanism.asks)
    if scenario.behaviour.backup != "none" and not is_for_pairs:
        raise InputError(
            "behaviour.backup is for pairs of one driver and one rider, compared by the distance saved, which "
            f'mechanism.kind = "{mechanism.settings.kind}" does not propose; set behaviour.backup = "none"'
        )


def honoured(trips: Trips, mechanisms: Sequence[Mechanism[Any]], timing: Timing) -> Trips:
    """Return the trips without the columns that one of a day's mechanisms does not support."""
    columns: dict[str, Any] = {"stop_time": np.where(np.isnan(trips.stop_time), timing.stop_time, trips.stop_time)}
    for column, usual in _usual_values(timing).items():
        if _why_unused(column, mechanisms):
            columns[column] = np.full(len(trips), usual)
    return replace(trips, **columns)


def unused_columns(trips: Trips, mechanisms: Sequence[Mechanism[Any]], timing: Timing) -> Iterator[str]:
    """Yield a note for each column that matters in these trips, and that `honoured` leaves off."""
    for column, usual in _usual_values(timing).items():
        values = getattr(trips, column)
        if (cause := _why_unused(column, mechanisms)) and ((values != usual) & ~np.isnan(values)).any():
            yield f"the column {column} is not used, since {cause}"


def _usual_values(timing: Timing) -> dict[str, float]:
    return {"passengers": 1, "seats": UNSET, "stop_time": timing.stop_time, "earliest_arrival": -np.inf}


def _concerns(column: str, mechanism: Mechanism[Any]) -> bool:
    return column != ("seats" if mechanism.uses_fleet else "earliest_arrival")


def _why_unused(column: str, mechanisms: Sequence[Mechanism[Any]]) -> str | None:
    if not all(mechanism.takes_requests for mechanism in mechanisms):
        return None
    concerned = [mechanism for mechanism in mechanisms if _concerns(column, mechanism)]
    if not concerned:
        return "it is for drivers, and only the fleet serves" if column == "seats" else "only a fleet waits for it"
    lacking = (mechanism.settings.kind for mechanism in concerned if column not in mechanism.supports)
    return next((f"the mechanism {kind!r} does not say that it supports it" for kind in lacking), None)
