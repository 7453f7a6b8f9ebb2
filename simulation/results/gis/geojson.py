"""A result as GeoJSON (RFC 7946) for a GIS: trips, flows by street, and adoption by zone."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ....environment.cities import City
from ....environment.cities.crs import LONLAT, transform
from ....environment.cities.plane import Plane
from ....environment.cities.zones import Zones
from ....runtime.arrays import Points
from ....runtime.errors import InputError
from ....runtime.storage.folders import whole_file
from .adoption_by_zone import counts_by_zone, own_zones, residents
from .flows import flows

Layer = tuple[pd.DataFrame, Iterable[str]]
"""Each feature's properties, and its geometry as JSON."""

_DIGITS = 7  # about a centimetre
_ROWS_AT_ONCE = 50_000


class Layers:
    def __init__(self, tables: Mapping[str, pd.DataFrame], lonlat: bool, city: City | None) -> None:
        """With no city, which is when its files are gone, the tables must be in longitude and latitude."""
        self._tables, self._city = tables, city
        self.crs = LONLAT if lonlat or (city and city.lonlat) else city.crs if city else None
        self._scale = city.scale if isinstance(city, Plane) and not lonlat else 1.0

    def trips(self) -> Layer:
        trips = self._tables["trips"]
        lines = np.column_stack([_points(trips, "origin"), _points(trips, "destination")])
        coordinates = [end + axis for end in ("origin", "destination") for axis in ("_x", "_y")]
        return trips.drop(columns=coordinates), self._lines(list(lines))

    def flows(self) -> Layer:
        table, lines = flows(self._tables["trips"], self._tables["legs"], self._city)
        return table, self._lines(lines)

    def adoption(self, zones: str | None, field: str | None) -> Layer:
        people, city = residents(self._tables["people"]), self._city
        homes = self._placed(_points(people, "home"))
        if zones is not None:
            if self.crs is None:
                raise InputError(
                    f"{zones}: homes cannot be found in it, since the city's x and y are in no known system"
                )
            names, shapes, crs, zone = own_zones(zones, field, homes)
            return counts_by_zone(people, zone, names), _polygons(shapes, crs)
        if isinstance(city, Zones):
            zone = pd.Index(city.place_names).get_indexer(pd.Index(people["home"].to_numpy(object)))
            shapes = (
                _polygons(city.polygons.shapes, self.crs) if city.polygons else _dots(self._placed(city.place_points))
            )
            return counts_by_zone(people, zone, city.place_names), shapes
        zone = np.asarray(people.groupby(["home", "home_x", "home_y"], dropna=False).ngroup(), np.int64)
        first = np.unique(zone, return_index=True)[1]
        return counts_by_zone(people, zone, people["home"].to_numpy(object)[first]), _dots(homes[first])

    def _placed(self, points: Points) -> Points:
        return transform(points, self.crs, LONLAT) if self.crs else points / self._scale

    def _lines(self, lines: Sequence[Points]) -> Iterator[str]:
        points = self._placed(np.concatenate([np.empty(0, np.complex128), *lines]))
        corners, start = np.round(np.column_stack([points.real, points.imag]), _DIGITS), 0
        for line in lines:
            yield _geometry("LineString", corners[start : (start := start + len(line))])


def write_layers(layers: Mapping[str, Layer], folder: Path) -> list[Path]:
    """Write a file for each layer. None replaces an earlier one until all are written."""
    files = [layer_file(folder, name) for name in layers]
    with ExitStack() as drafts:
        for path, (table, geometries) in zip(files, layers.values(), strict=True):
            with drafts.enter_context(whole_file(path)).open("w", encoding="utf-8", newline="\n") as file:
                file.write('{"type":"FeatureCollection","features":[')
                for row, (properties, geometry) in enumerate(zip(_records(table), geometries, strict=True)):
                    file.write(
                        f'{"," * bool(row)}\n{{"type":"Feature","properties":{properties},"geometry":{geometry}}}'
                    )
                file.write("\n]}\n")
    return files


def layer_file(folder: Path, name: str) -> Path:
    return folder / f"{name}.geojson"


def _records(table: pd.DataFrame) -> Iterator[str]:
    for start in range(0, len(table), _ROWS_AT_ONCE):
        yield from table.iloc[start : start + _ROWS_AT_ONCE].to_json(orient="records", lines=True).splitlines()


def _points(table: pd.DataFrame, place: str) -> Points:
    return np.asarray(table[f"{place}_x"].to_numpy(float) + 1j * table[f"{place}_y"].to_numpy(float))


def _geometry(kind: str, coordinates: Any) -> str:
    if not np.isfinite(coordinates).all():
        return "null"
    return json.dumps({"type": kind, "coordinates": coordinates.tolist()}, separators=(",", ":"))


def _dots(points: Points) -> list[str]:
    return [_geometry("Point", point) for point in np.round(np.column_stack([points.real, points.imag]), _DIGITS)]


def _polygons(shapes: Any, crs: str | None) -> list[str]:
    import shapely

    def in_degrees(corners: Any) -> Any:
        points = transform(corners[:, 0] + 1j * corners[:, 1], crs or LONLAT, LONLAT)
        return np.round(np.column_stack([points.real, points.imag]), _DIGITS)

    # The standard has outer rings run anticlockwise.
    return [
        text or "null" for text in shapely.to_geojson(shapely.orient_polygons(shapely.transform(shapes, in_degrees)))
    ]
