"""Names for the arrays that are passed between layers, the tolerance of every limit, and two small helpers."""

from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

TOLERANCE = 1e-9
Columns = TypeVar("Columns")

Place = complex
"""One number for a place in any city: `x + yj` on a grid or plane, and a zone's or node's index elsewhere.

Only the city looks inside. NaN is a point that is on no road.
"""

Places = NDArray[np.complex128]
Points = NDArray[np.complex128]
"""Positions on the map, as `x + yj` or `longitude + latitude j`. NaN where the city has no coordinates."""

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[Any]
"""An object array of `str`."""


def distinct(values: Ints) -> Ints:
    """As `np.unique`, which hashes since NumPy 2.3 and is then tens of times slower where many values differ."""
    ordered = np.sort(values, axis=None)
    is_first = np.ones(len(ordered), np.bool_)
    is_first[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_first]


def read_only(columns: Columns) -> Columns:
    """Return an array, or a dataclass of arrays, that a plug-in can read and cannot change."""
    if isinstance(columns, np.ndarray):
        view = columns.view()
        view.flags.writeable = False
        return cast(Columns, view)
    if is_dataclass(columns) and not isinstance(columns, type):
        return replace(columns, **{each.name: read_only(getattr(columns, each.name)) for each in fields(columns)})
    return columns
