"""Small runs for tests."""

import io

import pandas as pd

import ridelab

# A grid where one block takes one minute and costs 1.
BLOCKS = {
    "city": {"kind": "grid", "width": 41, "height": 41, "speed": 60},
    "costs": {"per_distance": 1.0},
    "centre": {"horizon": "static"},
}
_SHORT = {"ox": "origin_x", "oy": "origin_y", "dx": "destination_x", "dy": "destination_y"}


def table(text):
    """A DataFrame from columns set apart by spaces, with `-` for a blank and ox, oy, dx, dy for the coordinates."""
    frame = pd.read_csv(io.StringIO(text.strip()), sep=r"\s+", na_values=["-"], dtype={"id": str, "person": str})
    return frame.rename(columns=_SHORT)


def scenario_of(trips, base=BLOCKS):
    return {**base, "demand": {"kind": "file", "path": table(trips) if isinstance(trips, str) else trips}}


def dotted(changes):
    """Lets `mechanism__kind="greedy"` stand for the key mechanism.kind."""
    return {key.replace("__", "."): value for key, value in changes.items()}


def run(scenario, **changes):
    """A verified run."""
    result = ridelab.run(scenario, set=dotted(changes))
    result.verify()
    return result


def run_trips(trips, base=BLOCKS, **changes):
    """A verified run of these trips (text for `table`, or a DataFrame)."""
    return run(scenario_of(trips, base), **changes)


def trip(result, id):
    """A trip's row, on its last day."""
    return result.trips[result.trips["id"] == id].iloc[-1]
