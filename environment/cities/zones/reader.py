"""From a scenario's keys to a city of zones."""

from collections.abc import Mapping
from typing import cast

import numpy as np

from ....runtime.arrays import Floats, Points, Texts
from ....runtime.errors import InputError, warn
from ....runtime.limits import MOST_ZONES
from ...units import KILOMETRES
from ..crs import kilometres_a_unit
from ..units import MINUTES, Typical, great_circle_km, length_factor, typical, warn_of_units
from .keys import ZoneKeys
from .matrix import read_matrix
from .positions import Positions, read_positions
from .zones import Matrix, Zones

_SAMPLED_ZONES = 200
_KILOMETRES_A_DEGREE = 111.195


def read_zones(keys: ZoneKeys) -> Zones:
    units = keys.length_unit or keys.unit, keys.time_unit or "min"
    if keys.matrix is None:
        positions = read_positions(keys)
        positions = positions.of(_placed_zones(positions))
        source, names = positions.source, positions.zones
        distance = _straight_lines(positions, keys) * keys.circuity
        time = np.full_like(distance, np.nan)
    else:
        source, names, distance, time = read_matrix(keys.matrix, cast(Mapping[str, str], keys.columns))
        distance *= length_factor(source, units[0], keys.unit)
        time *= MINUTES[units[1]]
        positions = _no_positions(names) if keys.zones is None else read_positions(keys, names.tolist()).of(names)
    found = _typical(distance, time, positions.lonlats(), keys.unit, units)
    warn_of_units(source, found, keys.length_unit, keys.time_unit)
    _warn_of_idle_keys(keys, positions, timed=not np.isnan(time).all())
    time = np.where(np.isnan(time), distance * (60.0 / keys.speed), time)
    no_way = np.isinf(distance) | np.isinf(time)
    distance[no_way] = time[no_way] = np.inf
    city = Zones(keys, names, Matrix(distance, time), positions.points, positions.lonlat, positions.crs)
    city.typical = found
    if positions.shapes is not None:
        from .polygons import Polygons

        reach = (keys.snap_distance or 1.0) / _map_scale(positions, distance, keys.unit)
        city.polygons = Polygons(positions.shapes, positions.lonlat, reach)
    return city


def _no_positions(names: Texts) -> Positions:
    return Positions("", names, np.full(len(names), np.nan + 0j), False, None)


def _placed_zones(positions: Positions) -> Texts:
    """In a fixed order, so that a seed gives the same demand however the file is arranged."""
    if not 0 < (count := len(positions.zones)) <= MOST_ZONES:
        cause = f"{count:,} zones, and the limit is {MOST_ZONES:,}" if count else "no zones"
        raise InputError(f"{positions.source}: there are {cause}")
    for name in positions.zones[np.isnan(positions.points)][:1]:
        raise InputError(f"{positions.source}: the zone {name[:60]!r} has no position, and there is no city.matrix")
    return np.array(sorted(sorted(positions.zones), key=len), object)


def _straight_lines(positions: Positions, keys: ZoneKeys) -> Floats:
    if (lonlats := positions.lonlats()) is None:
        points = positions.points * length_factor(positions.source, keys.length_unit or keys.unit, keys.unit)
        return np.array([np.abs(points - point) for point in points])
    if keys.unit not in KILOMETRES:
        raise InputError(f'{positions.source}: distances on the Earth need city.unit = "km" or "mi"')
    for name in positions.zones[np.isnan(lonlats)][:1]:
        raise InputError(f"{positions.source}: the zone {name[:60]!r} is not on the Earth; check city.crs")
    return np.array([great_circle_km(point, lonlats) for point in lonlats]) / KILOMETRES[keys.unit]


def _sample(count: int) -> slice:
    return slice(None, None, count // _SAMPLED_ZONES + 1)


def _typical(
    distance: Floats, time: Floats, lonlats: Points | None, unit: str, units: tuple[str, str]
) -> Typical | None:
    if unit not in KILOMETRES:
        return None
    some = _sample(len(distance))
    points = np.full(len(distance), np.nan + 0j)[some] if lonlats is None else lonlats[some]
    between = ~np.eye(len(points), dtype=bool)
    km, straight = distance[some, some][between] * KILOMETRES[unit], great_circle_km(points[:, None], points)[between]
    return typical("trip", units, km, time[some, some][between], straight)


def _map_scale(positions: Positions, distance: Floats, unit: str) -> float:
    """Return the city's units in one unit of y."""
    if unit in KILOMETRES and (positions.lonlat or positions.crs):
        km = _KILOMETRES_A_DEGREE if positions.lonlat else kilometres_a_unit(str(positions.crs))
        return km / KILOMETRES[unit]
    some = _sample(len(distance))
    apart, driven = np.abs(positions.points[some, None] - positions.points[some]), distance[some, some]
    known = (apart > 1e-9) & (driven > 0) & np.isfinite(driven)
    return float(np.median(driven[known] / apart[known])) if known.any() else 1.0


def _warn_of_idle_keys(keys: ZoneKeys, positions: Positions, timed: bool) -> None:
    on_earth = positions.lonlat or positions.crs is not None
    for key, is_idle, why in (
        ("circuity", keys.circuity != 1 and keys.matrix is not None, "the matrix gives the distances"),
        ("time_unit", keys.time_unit and not timed, "no matrix gives times"),
        ("length_unit", keys.length_unit and keys.matrix is None and on_earth, "distances are measured on the Earth"),
        ("snap_distance", keys.snap_distance and positions.shapes is None, "the zones have no polygons"),
        ("crs", keys.crs and keys.zones is None, "there is no city.zones"),
        ("layer", keys.layer and keys.zones is None, "there is no city.zones"),
    ):
        if is_idle:
            warn(f"city.{key} has no effect, since {why}")
