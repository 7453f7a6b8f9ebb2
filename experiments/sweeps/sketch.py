"""Enough of a run to draw its maps, as plain lists that can be stored."""

from typing import Any

import numpy as np
import pandas as pd

from ...simulation.results.result import Result
from .squares import in_squares

_ENDS = ["origin_x", "origin_y", "destination_x", "destination_y"]
_HOME = ["home_x", "home_y"]
_STATES = ("member", "quit", "never joined")


def sketch_of(result: Result, most: int = 600, most_streets: int = 5_000) -> dict[str, Any]:
    """Return the trips and the people that have positions, as samples and by square; and the streets, if few."""
    sketch: dict[str, Any] = {}
    if "trips" in result.tables and len(trips := result.trips.dropna(subset=_ENDS)):
        squares = _trips_in_squares(trips, result.lonlat)
        day = int(trips["day"].max())
        trips = trips[trips["day"] == day]
        sample = _sample(trips, most)
        layers = {
            "served": _rows(sample[sample["served"]][_ENDS]),
            "not served": _rows(sample[~sample["served"]][_ENDS]),
        }
        sketch["trips"] = {"day": day, "count": len(trips), "layers": layers, "squares": squares}
    if "joined" in result.tables.get("people", ()) and len(people := residents(result)):
        sample = _sample(people, 2 * most)
        layers = {state: _rows(sample[sample["state"] == state][_HOME]) for state in _STATES}
        homes = people.rename(columns={"home_x": "x", "home_y": "y", "state": "layer"})
        squares = in_squares(homes, _STATES, result.lonlat)
        sketch["people"] = {"count": len(people), "layers": layers, "squares": squares}
    streets = result.tables.get("streets", pd.DataFrame()).dropna()
    return sketch | {"lonlat": result.lonlat, "streets": _rows(streets) if len(streets) <= most_streets else []}


def residents(result: Result) -> pd.DataFrame:
    """Those who live in the city at the end and whose homes have a position, each with a `state`."""
    people = result.people[result.people["left"].isna()].dropna(subset=_HOME)
    state = np.select([people["joined"].isna(), people["quit"].notna()], ["never joined", "quit"], "member")
    return people.assign(state=state)


def _trips_in_squares(trips: pd.DataFrame, lonlat: bool) -> dict[str, Any]:
    """Count each trip at its end away from any workplace or station, where a map has something to show."""
    ends, is_return = trips[_ENDS].to_numpy(np.float64), (trips["way"] == "home").to_numpy()
    ends = np.where(is_return[:, None], ends[:, [2, 3, 0, 1]], ends)
    origins, destinations = (len(pd.unique(ends[:, at] + 1j * ends[:, at + 1])) for at in (0, 2))
    at = 2 if destinations > 4 * origins else 0
    places = pd.DataFrame(ends[:, at : at + 2], columns=["x", "y"])
    places = places.assign(person=trips["person"].array, layer=np.where(trips["served"], "served", "not served"))
    return in_squares(places, ("served", "not served"), lonlat) | {"at_end": bool(at), "returns": bool(is_return.any())}


def _sample(table: pd.DataFrame, most: int) -> pd.DataFrame:
    return table.sample(min(most, len(table)), random_state=0)


def _rows(table: pd.DataFrame) -> list[list[float]]:
    rows: list[list[float]] = np.round(table.to_numpy(np.float64), 5).tolist()
    return rows
