"""Coordinate reference systems. pyproj is imported only for one that is not plain longitude and latitude."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from ...runtime.arrays import Points
from ...runtime.errors import InputError

LONLAT = "EPSG:4326"

_DEGREES = re.compile(r"(?i)\+proj=(longlat|latlong)|^(\S*epsg:+)?4326$|crs84$|^wgs ?84$")
# Not names, which PROJ would match loosely.
_CODE_OR_DEFINITION = re.compile(r"(?i)\d+$|[a-z]+:[\w:.+]+$|\+?(proj=|init=epsg:\d+)|[a-z_]+\s*\[")
_NAMES_A_FILE = re.compile(r"(?i)grids\s*=(?!@null\b(?!,))|file\s*[=\[]|init\s*=(?!epsg:\d)|pipeline|geoidmodel")
_LONGEST = 20_000


def recognised(text: object) -> str | None:
    """Return `LONLAT` for a geographic system, the definition of a projected one, and None for anything else."""
    crs = str(text).strip().removesuffix(".0")
    if _DEGREES.search(crs[:_LONGEST]):
        return LONLAT
    if len(crs) > _LONGEST or not _CODE_OR_DEFINITION.match(crs) or _NAMES_A_FILE.search(crs):
        return None
    import pyproj

    crs = f"EPSG:{crs}" if crs.isdigit() else re.sub(r"(?i)^\+?init=(epsg:\d+).*", r"\1", crs)
    try:
        system = pyproj.CRS.from_user_input(crs)
        with _offline():
            _transformer(crs, LONLAT)
    except (pyproj.exceptions.ProjError, ValueError):
        return None
    return LONLAT if system.is_geographic else crs if system.is_projected else None


def resolve(source: str, points: Points, own: object, stated: str | None) -> str | None:
    """Return the system of a file's x and y: the one that `city.crs` states, or else the file's own, if it fits."""
    if stated is None:
        crs = None if own is None else recognised(own)
        return None if crs == LONLAT and not could_be_degrees(points) else crs
    if (crs := recognised(stated)) is None:
        raise InputError(f'city.crs: {stated[:60]!r} is no known coordinate system; write a code such as "EPSG:32633"')
    if crs == LONLAT and not could_be_degrees(points):
        raise InputError(f"{source}: city.crs says longitude and latitude, but the coordinates are too large for that")
    return crs


def could_be_degrees(points: Points) -> bool:
    return not ((np.abs(points.real) > 180) | (np.abs(points.imag) > 90)).any()


def transform(points: Points, source: str, target: str) -> Points:
    """Return the points in another system, and NaN for those that it cannot hold."""
    if source == target:
        return points
    with _offline():
        x, y = map(np.array, _transformer(source, target).transform(points.real.tolist(), points.imag.tolist()))
    known = np.isfinite(x) & np.isfinite(y)
    return np.asarray(np.where(known, x, np.nan) + 1j * np.where(known, y, 0.0), np.complex128)


def crs_name(crs: str) -> str:
    import pyproj

    return str(pyproj.CRS.from_user_input(crs).name)


def kilometres_a_unit(crs: str) -> float:
    import pyproj

    return float(pyproj.CRS.from_user_input(crs).axis_info[0].unit_conversion_factor) / 1000


def _transformer(source: str, target: str) -> Any:
    import pyproj

    return pyproj.Transformer.from_crs(source, target, always_xy=True)


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ downloads datum grids where the user's environment allows it."""
    network = import_module("pyproj.network")
    was_enabled = network.is_network_enabled()
    network.set_network_enabled(False)
    try:
        yield
    finally:
        network.set_network_enabled(was_enabled)
