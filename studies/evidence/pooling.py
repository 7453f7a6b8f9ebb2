"""How many of the requests to a pooled ride-hailing service meet another in the vehicle."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from ...experiments.sweeps.intervals import estimate
from ...simulation.running import run_to_end
from ...simulation.scenario.files import load_scenario
from ..lab import Lab
from .checks import Check

OBSERVED = {500: 65, 1000: 70, 3000: 81}
"""The per cent matched, by requests an hour (Liu, Devunuri, Lehe and Gayah, 2023)."""
_SERVICE = {
    "city": {"kind": "plane", "unit": "km", "width": 8, "height": 16, "speed": 25},
    "demand": {"kind": "uniform", "driver_share": 0, "duration": 60, "flexibility": 8},
    "mechanism": {"kind": "insertion"},
    "fleet": {"vehicles": 1, "depot": "random", "max_detour": 0.5},
}


def pooling_checks(lab: Lab) -> Iterator[Check]:
    """All requests are open to sharing, so nobody chooses a mode here."""
    matched = {}
    for rate, seen in OBSERVED.items():
        people = rate // 20 if lab.quick else rate
        keys = {"demand.people": people, "fleet.vehicles": people // 2}
        runs = (run_to_end(load_scenario(_SERVICE, keys, seed)) for seed in lab.seeds(lab.reps(5)))
        matched[rate] = np.array([matched_pct(each.trips) for each in runs])
        ours = {"defaults": estimate(matched[rate], (0, 100))}
        yield Check(f"pooled requests matched at {rate:,} an hour (%)", str(seen), ours)
    first, second = (1000 * (matched[b] - matched[a]) / (b - a) for a, b in pairwise(OBSERVED))
    yield Check(
        "rise in matches below 1,000 (points for 1,000 requests)", "10", {"defaults": estimate(first)}, (0, np.inf)
    )
    yield Check(
        "rise in matches above 1,000 (points for 1,000 requests)", "5.5", {"defaults": estimate(second)}, (0, np.inf)
    )
    yield Check("how much the rise in matches slows", "4.5", {"defaults": estimate(first - second)}, (0, np.inf))


def matched_pct(trips: pd.DataFrame) -> float:
    """Return the share of the served trips that are in a vehicle together with another, for any time at all."""
    rides = trips.loc[trips["served"], ["id", "vehicle", "pickup", "dropoff"]]
    pairs = rides.merge(rides, on="vehicle", suffixes=("", "_other"))
    overlap = (pairs["pickup"] < pairs["dropoff_other"]) & (pairs["pickup_other"] < pairs["dropoff"])
    return 100 * pairs.loc[overlap & (pairs["id"] != pairs["id_other"]), "id"].nunique() / max(len(rides), 1)
