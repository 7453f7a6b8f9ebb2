"""What a fleet must be charged before it is set beside anything else: its vehicles, and their drive back."""

from typing import Any

import numpy as np

from ...environment.demand import Demand
from ...environment.units import rough_kilometres
from ...simulation.scenario.demand import build_demand
from ...simulation.scenario.scenario import Scenario

KILOMETRES_AN_HOUR = 5.0
"""Having a vehicle for an hour costs as much as driving it so far. This is plausible, and from no source."""


def full_cost(scenario: Scenario, demand: Demand | None = None) -> dict[str, Any]:
    """Return the keys that make a fleet drive home, and pay for the hours that the demand lasts.

    A scenario's own keys stand, and so does its table of vehicles.
    """
    trips = (demand or build_demand(scenario)).trips(1)
    hours = float(np.ptp([*trips.earliest, *trips.latest_arrival])) / 60 if len(trips) else 0.0
    cost = hours * scenario.costs.per_distance * KILOMETRES_AN_HOUR / rough_kilometres(scenario.city.unit)
    keys = {"return_to_depot": True, "cost_per_day": float(f"{cost:.2g}")}
    return {f"fleet.{key}": value for key, value in keys.items() if key not in scenario.fleet.model_fields_set}


def full_cost_words(scenario: Scenario) -> str:
    fleet = scenario.fleet
    own = "" if fleet.path is None else " unless its table says otherwise"
    back = "drives back to its start" if fleet.return_to_depot else "is not charged for the drive back to its start"
    return f"Each vehicle costs {fleet.cost_per_day:g} a day{own}, and {back}."
