"""Nodes as GeoJSON points (RFC 7946), which are longitude and latitude unless an older file names another system."""

from typing import Any

import numpy as np

from ....runtime.errors import InputError
from ..crs import LONLAT
from ..geojson import read_features, within
from .network import Positions, check_size, parse_number


def read_points(text: str, source: str, name: str | None, crs_is_stated: bool) -> Positions:
    """A node's name is the property `name`; else `node`, `id` or the feature's own id."""
    features, crs = read_features(text, source)
    check_size(source, nodes=len(features))
    lonlat = True if crs == LONLAT and not crs_is_stated else None
    reach = (180, 90) if lonlat else (1e12, 1e12)
    points: dict[str, complex] = {}
    for number, feature in enumerate(features, 1):
        try:
            if (node := _name(feature, name)) in points:
                raise ValueError(f"the node {node[:40]!r} is listed twice")
            points[node] = _point(within(feature, "geometry"), reach)
        except ValueError as error:
            raise InputError(f"{source}, feature {number}: {error}") from None
    return Positions(source, np.array(list(points), object), np.array(list(points.values()), complex), lonlat, crs=crs)


def _point(geometry: Any, reach: tuple[float, float]) -> complex:
    """NaN for a feature that is not located, which the format writes as a geometry of null."""
    if geometry is None:
        return complex(np.nan)
    at = within(geometry, "coordinates")
    if within(geometry, "type") != "Point" or not isinstance(at, list) or len(at) < 2:
        raise ValueError("a node must be a Point with two coordinates")
    return complex(
        parse_number(at[0], "longitude", -reach[0], reach[0]), parse_number(at[1], "latitude", -reach[1], reach[1])
    )


def _name(feature: Any, name: str | None) -> str:
    for keys in [("properties", name)] if name else [("properties", "node"), ("properties", "id"), ("id",)]:
        if isinstance(value := within(feature, *keys), str | int | float):
            return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    raise ValueError(f"there is no property {name or 'id'!r}; city.columns.node says which one names the node")
