"""Enough of a run to draw its maps, as plain lists that can be stored."""

from typing import Any

import numpy as np
import pandas as pd

from ...simulation.results.result import Result

_ENDS = ["origin_x", "origin_y", "destination_x", "destination_y"]
_HOME = ["home_x", "home_y"]


def sketch_of(result: Result, most: int = 600, most_streets: int = 5_000) -> dict[str, Any]:
    """Samples of the last day's trips and of the people, as far as they have positions; and the streets, if few."""
    sketch: dict[str, Any] = {}
    if "trips" in result.tables and len(trips := result.trips.dropna(subset=_ENDS)):
        day = int(trips["day"].max())
        trips = trips[trips["day"] == day]
        sample = _sample(trips, most)
        layers = {
            "served": _rows(sample[sample["served"]][_ENDS]),
            "not served": _rows(sample[~sample["served"]][_ENDS]),
        }
        sketch["trips"] = {"day": day, "count": len(trips), "layers": layers}
    if "people" in result.tables and len(people := residents(result)):
        sample = _sample(people, 2 * most)
        layers = {state: _rows(sample[sample["state"] == state][_HOME]) for state in ("member", "quit", "never joined")}
        sketch["people"] = {"count": len(people), "layers": layers}
    streets = result.tables.get("streets", pd.DataFrame()).dropna()
    return sketch | {"lonlat": result.lonlat, "streets": _rows(streets) if len(streets) <= most_streets else []}


def residents(result: Result) -> pd.DataFrame:
    """Those who live in the city at the end and whose homes have a position, each with a `state`."""
    people = result.people[result.people["left"].isna()].dropna(subset=_HOME)
    state = np.select([people["joined"].isna(), people["quit"].notna()], ["never joined", "quit"], "member")
    return people.assign(state=state)


def _sample(table: pd.DataFrame, most: int) -> pd.DataFrame:
    return table.sample(min(most, len(table)), random_state=0)


def _rows(table: pd.DataFrame) -> list[list[float]]:
    rows: list[list[float]] = np.round(table.to_numpy(np.float64), 5).tolist()
    return rows
