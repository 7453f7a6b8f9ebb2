"""Who gains and who loses against their usual way."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...environment.choice.modes import CAR
from ...runtime.arrays import TOLERANCE

GROUP = ("role", "usual_mode")
GAIN_LABELS = {
    "served": "Trips served",
    "worse_off_pct": "Share that lost (%)",
    "mean_gain": "Mean gain",
    "total_gain": "Total gain",
}


def gains_by_group(trips: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each role and usual mode among the served trips, with the columns of `GAIN_LABELS`.

    Args:
        trips: A result's `trips`, or some of its rows.
    """
    served = trips.loc[trips["served"], [*GROUP, "gain"]].astype(dict.fromkeys(GROUP, "str"))
    groups = served.assign(lost=100.0 * (served["gain"] < -TOLERANCE)).groupby(list(GROUP))
    return groups.agg(
        served=("gain", "size"), worse_off_pct=("lost", "mean"), mean_gain=("gain", "mean"), total_gain=("gain", "sum")
    ).reset_index()


def group_words(role: str, usual_mode: str) -> str:
    return f"{role.capitalize()}s who would go by {usual_mode}"


def models_usual_ways(scenario: Mapping[str, Any]) -> bool:
    """Return whether a scenario, as a result holds it, makes gains more than the saving over driving alone."""
    incentives = scenario.get("incentives", {})
    changed = (key.partition(".")[0] for policy in scenario.get("launch", ()) for key in policy.get("set", ()))
    return bool(
        scenario.get("behaviour", {}).get("refuse_losses")
        or scenario.get("costs", {}).get("hassle")
        or any(name != CAR or mode.get("fare") for name, mode in scenario.get("modes", {}).items())
        or any(incentives.get(key) for key in ("rider", "driver", "commission"))
        or not {"modes", "incentives"}.isdisjoint(changed)
    )
