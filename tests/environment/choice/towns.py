"""Small towns whose choices can be worked out by hand."""

import numpy as np
import pandas as pd

from ridelab.runtime.errors import noting
from ridelab.tests import worked

UNIT = 19.5 * 6 / 60
MATRIX = pd.DataFrame(
    {"origin": list("ABAB"), "destination": list("BAAB"), "distance": [10, 10, 0, 0], "time": [20, 20, 0, 0]}
)


def alike(people=20_000):
    """Everybody goes 10 km: in 20 minutes by car, and in 40 by a bus that costs 2."""
    flows = pd.DataFrame({"origin": ["A"], "destination": ["B"], "trips": [1]})
    return {
        "city": {"kind": "zones", "matrix": MATRIX},
        "demand": {"kind": "commuters", "od": flows, "people": people},
        "costs": {"per_distance": 0.2, "per_hour": 6},
        "mechanism": {"kind": "none"},
        "modes": {"bus": {"speed": 20, "wait": 10, "fare": 2}},
        "choice": {"shares": {"carpool": 0.1, "bus": 0.2}, "reconsider": 1},
    }


SMALL = {
    "days": 4,
    "city": {"kind": "grid", "width": 12, "height": 9, "speed": 30},
    "demand": {"kind": "commuters", "people": 150, "zones": 20, "workplaces": 1, "departure_sd": 5},
    "costs": {"per_distance": 0.2, "per_hour": 8, "delay_per_hour": 2},
    "modes": {"bus": {"speed": 20, "wait": 10, "fare": 1.5}},
    "choice": {"shares": {"carpool": 0.1, "bus": 0.2}, "stranger": 0, "reconsider": 1},
    "incentives": {"rider": 2},
    "record": {"choices": True},
}


def run(scenario, **changes):
    """A verified run that keeps its notes to itself."""
    with noting():
        return worked.run(scenario, **changes)


def shares(result):
    return np.array([result.summary[f"share_{mode}_pct"] for mode in ("car", "carpool", "bus")]) / 100


def within_chance(found, expected, people):
    return bool((np.abs(found - expected) <= 4 * np.sqrt(expected * (1 - expected) / people) + 1e-9).all())
