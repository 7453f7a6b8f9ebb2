"""Enough of a run to draw its map, as plain lists that can be stored."""

from typing import Any

import numpy as np
import pandas as pd

from ..result import Result

_ENDS = ["origin_x", "origin_y", "destination_x", "destination_y"]


def sketch_of(result: Result, most_trips: int = 600, most_streets: int = 5_000) -> dict[str, Any] | None:
    """A sample of the last day's trips, and the streets if they are few. None where no trip has a position."""
    if "trips" not in result.tables or not len(trips := result.trips.dropna(subset=_ENDS)):
        return None
    day = trips["day"].max()
    trips = trips[trips["day"] == day]
    sample = trips.sample(min(most_trips, len(trips)), random_state=0)
    streets = result.tables.get("streets", pd.DataFrame()).dropna()
    return {
        "day": int(day),
        "trips": len(trips),
        "lonlat": result.lonlat,
        "served": _rows(sample.loc[sample["served"], _ENDS]),
        "unserved": _rows(sample.loc[~sample["served"], _ENDS]),
        "streets": _rows(streets) if len(streets) <= most_streets else [],
    }


def _rows(table: pd.DataFrame) -> list[list[float]]:
    rows: list[list[float]] = np.round(table.to_numpy(np.float64), 5).tolist()
    return rows
