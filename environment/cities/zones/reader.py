"""Reading a city of zones: its matrix, long or square, and where the zones lie."""

import numpy as np
import pandas as pd

from ...arrays import Flags, Floats, Points, Texts
from ...errors import InputError, warn
from ...limits import MOST_ZONES
from ...tables import Table, read_table
from ...tables.matrices import is_square, read_square, require_long
from .keys import ZoneKeys
from .zones import Matrix, Zones

_LARGEST_FIGURE = 1e9


def read_zones(settings: ZoneKeys) -> Zones:
    table = read_table(settings.matrix, ["origin", "destination", "distance", "time"], label="city.matrix")
    names, distance, time = _square(table) if is_square(table) else _long(table)
    np.fill_diagonal(distance, np.where(np.isnan(distance.diagonal()), 0.0, distance.diagonal()))
    _refuse_pairs(
        table, names, np.isnan(distance), "no distance", "give every ordered pair, with inf where there is no way"
    )
    too_large = np.isfinite(distance) & (distance > _LARGEST_FIGURE)
    _refuse_pairs(
        table, names, too_large, f"a distance above {_LARGEST_FIGURE:,.0f}", "write inf where there is no way"
    )
    time = np.where(np.isnan(time), distance * (60.0 / settings.speed), time)
    no_way = np.isinf(distance) | np.isinf(time)
    _refuse_pairs(table, names, np.diag(no_way.diagonal()), "no way", "write 0 for a zone of no size")
    distance[no_way] = time[no_way] = np.inf
    points, lonlat = (None, False) if settings.zones is None else _positions(settings, names)
    return Zones(settings, names, Matrix(distance, time), points, lonlat)


def _long(table: Table) -> tuple[Texts, Floats, Floats]:
    require_long(table, "distance")
    table.warn_of_near_misses(["time"])
    codes, names = pd.factorize(np.concatenate([table.text("origin"), table.text("destination")]))
    _check_count(table, len(names))
    origin, destination = codes.reshape(2, -1)
    table.refuse_repeats([origin, destination], "destination", "already has a row from this origin, on")
    lengths = table.numbers("distance", low=0, infinite=True)
    minutes = table.numbers("time", optional=True, low=0, infinite=True)
    table.refuse(np.isfinite(minutes) & (minutes > _LARGEST_FIGURE), "time", "is too long; write inf for no way")
    if not np.isnan(minutes).all():
        table.refuse(np.isnan(minutes) & np.isfinite(lengths) & (lengths > 0), "time", "is not a number")
    distance, time = np.full((2, len(names), len(names)), np.nan)
    distance[origin, destination], time[origin, destination] = lengths, minutes
    return names, distance, time


def _square(table: Table) -> tuple[Texts, Floats, Floats]:
    _check_count(table, len(table))
    names, destinations, figures = read_square(table, infinite=True)
    for name in sorted(set(names) - set(destinations))[:1]:
        raise InputError(f"{table.name}: the zone {name!r} has a row but no column")
    for name in sorted(set(destinations) - set(names))[:1]:
        raise InputError(f"{table.name}: the zone {name!r} has a column but no row")
    _check_count(table, len(names))
    distance = np.ascontiguousarray(figures[:, pd.Index(destinations).get_indexer(pd.Index(names))])
    return names, distance, np.full_like(distance, np.nan)


def _check_count(table: Table, zones: int) -> None:
    if not 0 < zones <= MOST_ZONES:
        cause = f"{zones:,} zones, and the limit is {MOST_ZONES:,}" if zones else "no zones"
        raise InputError(f"{table.name}: the matrix has {cause}")


def _refuse_pairs(table: Table, names: Texts, bad: Flags, fault: str, remedy: str) -> None:
    if count := int(bad.sum()):
        origin, destination = divmod(int(bad.argmax()), len(names))
        others = f" (one of {count:,} such pairs)" if count > 1 else ""
        raise InputError(
            f"{table.name}: there is {fault} from {names[origin]!r} to {names[destination]!r}{others}; {remedy}"
        )


def _positions(settings: ZoneKeys, names: Texts) -> tuple[Points, bool]:
    table = read_table(settings.zones, ["zone", "x", "y", "lon", "lat"], label="city.zones")
    zones = table.text("zone")
    table.refuse_repeats([zones], "zone", "is already on")
    lonlat = table.has("lon", "lat")
    if not (lonlat or table.has("x", "y")):
        raise table.lacks("for positions: give x and y, or lon and lat")
    given = table.points(*(("lon", "lat") if lonlat else ("x", "y")), lonlat=lonlat, optional=True)
    points = np.append(given, np.nan)[pd.Index(zones).get_indexer(pd.Index(names))]
    if (unplaced := np.isnan(points)).all():
        raise InputError(f"{table.name}: no zone of the matrix, such as {names[0]!r}, has a position here")
    if unplaced.any():
        warn(
            f"{table.name}: {unplaced.sum():,} zones, such as {names[unplaced][0]!r}, have no position; "
            "they are not drawn, and no trip snaps to them"
        )
    return points, lonlat
