"""`verify`'s rules for the figures of `[choice]`, which are about everybody who travelled."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ....environment.choice.modes import CARPOOL, SCHEME
from ....runtime.errors import VerificationError


def check_town(
    summary: Mapping[str, Any],
    days: pd.DataFrame,
    trips: pd.DataFrame,
    people: pd.DataFrame | None,
    choices: pd.DataFrame | None,
) -> None:
    """Check the summary against the trips of those who asked, and against whichever other tables were kept."""
    if not (count := summary["all_trips"]):
        return
    served = trips[trips["served"]]
    shares = {name: value for name, value in summary.items() if name.startswith("share_") and name.endswith("_pct")}
    found = [
        ("all_trips", days["all_trips"].sum()),
        ("asked_pct", 100 * len(trips) / count),
        (f"share_{SCHEME}_pct", 100 * len(served) / count),
        (f"share_{SCHEME}_pct", 100 - sum(shares.values()) + shares[f"share_{SCHEME}_pct"]),
    ]
    if len(served):
        found.append(("from_carpool_pct", 100 * (served["usual_mode"] == CARPOOL).mean()))
    if people is not None:
        found += [
            ("people_surplus", people["surplus"].sum()),
            ("car_distance", people["car_distance"].sum() + summary.get("fleet_distance", 0.0)),
            ("base_car_distance", people["base_car_distance"].sum()),
        ]
    if choices is not None:
        found += [(name, 100 * (choices["mode"] == name[len("share_") : -len("_pct")]).mean()) for name in shares]
    for name, value in found:
        if not math.isclose(summary[name], value, rel_tol=1e-9, abs_tol=1e-5):
            raise VerificationError(f"the summary has {name} = {summary[name]}, but the tables give {value}")
