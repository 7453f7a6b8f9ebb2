"""Counts by square, coarse enough that a map of them shows nobody's home."""

import math
from typing import Any

import numpy as np
import pandas as pd

FEWEST_PEOPLE = 5
KM_A_DEGREE = 111.2
_MOST_ACROSS = 16
_LEAST_KM = 0.5
_WANTED_SHARE = 0.85
_STEPS = (1, 1.5, 2, 3, 5, 7.5)


def in_squares(places: pd.DataFrame, layers: tuple[str, ...], lonlat: bool) -> dict[str, Any]:
    """Return each layer's count in each square that holds enough different people.

    Squares grow until most rows are in such a one. They lie on a round grid, so their edges say nothing of any row.

    Args:
        places: Rows of `x`, `y`, `person` and `layer`; at least one.
        layers: The layers' names, in order.
        lonlat: Whether x and y are degrees. The `side` is then in kilometres.
    """
    points, scale = places[["x", "y"]].to_numpy(np.float64), np.ones(2)
    if lonlat:
        scale = KM_A_DEGREE * np.array([max(math.cos(math.radians(round(np.median(points[:, 1])))), 0.05), 1])
    points, person = points * scale, pd.factorize(places["person"])[0]
    span = float(np.ptp(np.quantile(points, [0.01, 0.99], axis=0), axis=0).max())
    least = max(span / _MOST_ACROSS, _LEAST_KM) if lonlat else span / _MOST_ACROSS or 1.0
    power = 10.0 ** math.floor(math.log10(least))
    sides = [side for tens in (1, 10) for step in _STEPS if least <= (side := power * tens * step) <= 8 * least]
    # On a grid of streets, squares must all hold as many crossings, or the map shows stripes that are not there.
    if on_grid := not lonlat and bool((points == np.round(points)).all()):
        points, sides = points + 0.5, [side for side in sides if side == round(side)] or [1.0]
    for side in sides:
        table = pd.DataFrame(np.floor(points / side), columns=["x", "y"]).assign(person=person)
        is_shown = (table.groupby(["x", "y"])["person"].transform("nunique") >= FEWEST_PEOPLE).to_numpy()
        if is_shown.mean() >= _WANTED_SHARE:
            break
    step, counts = side / scale, {}
    for name in layers:
        found = table[is_shown & (places["layer"] == name).to_numpy()].groupby(["x", "y"]).size().reset_index()
        found[["x", "y"]] = ((found[["x", "y"]] + 0.5) * step - 0.5 * on_grid).round(6)
        counts[name] = found.to_numpy(np.float64).tolist()
    return {"side": side, "step": step.tolist(), "count": len(places), "layers": counts}
