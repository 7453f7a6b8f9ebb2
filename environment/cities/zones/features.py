"""Zones from the features of a GIS file: which field names them, and one shape for each."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ....runtime.arrays import Texts
from ....runtime.errors import InputError, suggest, warn
from ...tables.headers import header_key
from ..formats import LINES_ADVICE
from .gis import Features

_USUAL_FIELDS = ("zone", "zoneid", "taz", "tazid", "id")
_POINT, _LINES, _AREAS = [0, 4], [1, 2, 5], [3, 6, 7]  # shapely's numbers for the kinds of geometry


def naming_field(features: Features, names: Collection[str]) -> str | None:
    """Return the field that holds most of these names, or else one with a usual name for the purpose."""
    rank = {field: (*_USUAL_FIELDS, header_key(field)).index(header_key(field)) for field in features.fields}
    fields, wanted = sorted(rank, key=rank.__getitem__), set(names)
    held = {field: len(wanted.intersection(features.fields[field])) for field in fields}
    if fields and 2 * max(held.values()) > len(wanted):
        return max(held, key=held.__getitem__)
    return fields[0] if fields and (len(fields) == 1 or rank[fields[0]] < len(_USUAL_FIELDS)) else None


def zone_shapes(source: str, features: Features, stated: str | None, names: Collection[str]) -> tuple[Texts, Any]:
    """Return the zones' names and shapes. `names` are those that the matrix has, if there is one."""
    shapes = _checked(source, features.geometry)
    listed = [field[:40] for field in features.fields][:30]
    if stated is None:
        if (field := naming_field(features, names)) is None:
            raise InputError(
                f"{source}: set city.columns.zone to the field that names the zones; {suggest('', listed)}"
            )
    else:
        alike = (field for field in features.fields if header_key(field) == header_key(stated))
        if (field := stated if stated in features.fields else next(alike, None)) is None:
            raise InputError(f"{source}: there is no field {stated!r} for zone; {suggest(stated, listed)}")
    for row in np.flatnonzero(features.fields[field] == "")[:1]:
        raise InputError(f"{source}, feature {row + 1}: its {field!r} is empty, so the zone has no name")
    zone, zones = pd.factorize(features.fields[field])
    merged = shapes[np.unique(zone, return_index=True)[1]]
    for number in (shared := np.flatnonzero(np.bincount(zone) > 1)):
        if np.isin(shapely.get_type_id(shapes[zone == number]), _POINT).any():
            raise InputError(f"{source}: several points have the {field!r} {zones[number][:60]!r}")
        whole = shapely.union_all(shapes[zone == number])
        merged[number] = None if whole.is_empty else whole
    if len(shared):
        warn(f"{source}: features with the same {field!r}, such as {zones[shared[0]][:60]!r}, are joined into one zone")
    return zones, merged


def has_polygons(shapes: Any) -> bool:
    return bool(np.isin(shapely.get_type_id(shapes), _AREAS).any())


def _checked(source: str, geometry: Any) -> Any:
    """Return points or valid polygons, and None for a feature with no place."""
    kinds = shapely.get_type_id(geometry)
    if np.isin(kinds, _LINES).any():
        raise InputError(f"{source}: zones must be polygons or points. If these are roads, {LINES_ADVICE}")
    corners, feature = shapely.get_coordinates(geometry, return_index=True)
    for row in feature[~(np.abs(corners) <= 1e12).all(axis=1)][:1]:
        raise InputError(f"{source}, feature {row + 1}: a coordinate is too large, or is not a number")
    shapes, areas = geometry.copy(), np.isin(kinds, _AREAS)
    try:
        for row in np.flatnonzero(areas & ((kinds == 7) | ~shapely.is_valid(geometry))):
            parts = shapely.get_parts(shapely.make_valid(geometry[row], method="structure", keep_collapsed=False))
            shapes[row] = shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
    except shapely.errors.ShapelyError:
        raise InputError(f"{source}, feature {row + 1}: the polygon is not valid, and cannot be repaired") from None
    shapes[shapely.is_empty(shapes)] = None
    if shapely.is_missing(shapes).all():
        raise InputError(f"{source}: the file has no polygon or point")
    return shapes
