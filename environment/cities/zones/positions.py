"""Where zones lie: from a table of points, or from a GIS file."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from ....runtime.arrays import Points, Texts
from ....runtime.errors import InputError, warn
from ...tables import read_table
from ..crs import LONLAT, could_be_degrees, recognised, resolve, transform
from ..formats import GIS, NAMES, Format, detect, main_file
from .keys import ZoneKeys


class Positions(NamedTuple):
    source: str
    zones: Texts
    points: Points
    lonlat: bool
    crs: str | None  # the projected system of x and y
    shapes: Any = None  # shapely's polygons, if there are any

    def of(self, names: Texts) -> "Positions":
        """Return the positions of a matrix's zones, in its order."""
        rows = pd.Index(self.zones).get_indexer(pd.Index(names))
        points = np.append(self.points, np.nan)[rows]
        if (unplaced := np.isnan(points)).all():
            raise InputError(f"{self.source}: no zone of the matrix, such as {names[0]!r}, has a position here")
        if unplaced.any():
            warn(
                f"{self.source}: {unplaced.sum():,} zones, such as {names[unplaced][0]!r}, have no position; "
                "they are not drawn, and no trip snaps to them"
            )
        shapes = None if self.shapes is None else np.append(self.shapes, np.array([None]))[rows]
        return self._replace(zones=names, points=points, shapes=shapes)

    def lonlats(self) -> Points | None:
        return self.points if self.lonlat else transform(self.points, self.crs, LONLAT) if self.crs else None


def read_positions(keys: ZoneKeys, names: Collection[str] = ()) -> Positions:
    """`names` are the zones of the matrix, which show the field that names a GIS file's features."""
    with main_file(keys.zones) as source:
        found = detect(source)
        if keys.layer is not None and found != "geopackage":
            warn("city.layer has no effect, since city.zones is not a GeoPackage")
        if found in GIS:
            return _from_gis(source, found, keys, names)._replace(source=keys.zones)
        if found != "table":
            raise InputError(f"{source}: this is {NAMES[found]}, and city.zones needs a GIS file or a table of points")
        return _from_table(source, keys)


def _from_table(source: Any, keys: ZoneKeys) -> Positions:
    columns = cast(Mapping[str, str], keys.columns)
    table = read_table(source, ["zone", "x", "y", "lon", "lat"], columns, label="city.zones")
    zones = table.text("zone")
    table.refuse_repeats([zones], "zone", "is already on")
    lonlat = table.has("lon", "lat") and "x" not in columns
    if not (lonlat or table.has("x", "y")):
        raise table.lacks("for positions: give x and y, or lon and lat")
    points = table.points(*(("lon", "lat") if lonlat else ("x", "y")), lonlat=lonlat, optional=True)
    crs = resolve(table.name, points, None, keys.crs)
    return Positions(table.name, zones, points, lonlat or crs == LONLAT, None if crs == LONLAT else crs)


def _from_gis(source: str, found: Format, keys: ZoneKeys, names: Collection[str]) -> Positions:
    from .features import has_polygons, zone_shapes
    from .gis import read_gis
    from .polygons import centres

    features = read_gis(source, found, keys.layer)
    zones, shapes = zone_shapes(source, features, keys.columns.get("zone"), names)
    points = centres(shapes)
    crs = resolve(source, points, features.crs, keys.crs)
    # GeoJSON that names no system is in degrees by the standard, though many files are not.
    lonlat = crs == LONLAT or (features.crs == LONLAT and could_be_degrees(points))
    if crs is None and features.crs is not None and recognised(features.crs) == LONLAT:
        raise InputError(
            f"{source}: the coordinates should be longitude and latitude, but are too large; are they swapped? "
            "If they are projected, set city.crs"
        )
    if crs is None and could_be_degrees(points):
        warn(f'{source} names no coordinate system; if it has longitude and latitude, set city.crs = "{LONLAT}"')
    return Positions(
        source, zones, points, lonlat, None if crs == LONLAT else crs, shapes if has_polygons(shapes) else None
    )
