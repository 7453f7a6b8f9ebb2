"""Counts by square district, for the maps of membership and of trips served."""

import math
from typing import Any

import numpy as np

from ...runtime.arrays import Flags, Places
from .projection import Projection


def districts(
    projection: Projection, places: Places, chosen: Flags, per_district: float = 5, most_across: int = 30
) -> dict[str, Any]:
    """Return a district's side, and a row for each: its middle, its count of places, and how many are chosen."""
    size, points = projection.size, projection.points(places)
    known = ~np.isnan(points)
    across = min(max(round(math.sqrt(known.sum() / per_district)), 3), most_across)
    side = max(size.real, size.imag) / across * (1 + 1e-6)
    corner = -complex(math.floor(size.real / side) + 1, math.floor(size.imag / side) + 1) * side / 2
    offset = (points[known] - corner) / side
    cells, cell = np.unique(np.floor(offset.real) + 1j * np.floor(offset.imag), return_inverse=True)
    middles = corner + (cells + 0.5 + 0.5j) * side
    counts = [np.bincount(cell, weights, len(cells)) for weights in (None, chosen[known])]
    return {"side": side, "cells": np.column_stack([middles.real, middles.imag, *counts]).astype(np.float32)}
