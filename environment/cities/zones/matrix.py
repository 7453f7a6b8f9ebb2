"""Reading a matrix between zones: a table, long or square, or an OMX file."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ....runtime.arrays import Flags, Floats, Texts
from ....runtime.errors import InputError
from ....runtime.limits import MOST_ZONES
from ...tables import Table, read_table
from ...tables.matrices import is_square, read_square, require_long
from ..formats import GIS, NAMES, detect
from .omx import LARGEST_FIGURE, read_omx


def read_matrix(source: Any, columns: Mapping[str, str]) -> tuple[str, Texts, Floats, Floats]:
    """Return the file's name, the zones, the distances and the times, in the file's units. NaN is a time not given."""
    found = detect(source)
    if found == "omx":
        return source, *read_omx(source, columns)
    if found not in ("table", "gmns"):
        place = "city.zones" if found in GIS else 'city.network, with city.kind = "roads"'
        raise InputError(f"{source}: this is {NAMES[found]}, and no matrix; give it as {place}")
    table = read_table(source, ["origin", "destination", "distance", "time"], columns, label="city.matrix")
    names, distance, time = _square(table) if is_square(table) else _long(table)
    np.fill_diagonal(distance, np.where(np.isnan(distance.diagonal()), 0.0, distance.diagonal()))
    _refuse_pairs(
        table, names, np.isnan(distance), "no distance", "give every ordered pair, with inf where there is no way"
    )
    too_large = np.isfinite(distance) & (distance > LARGEST_FIGURE)
    _refuse_pairs(table, names, too_large, f"a distance above {LARGEST_FIGURE:,.0f}", "write inf where there is no way")
    no_way = np.isinf(distance.diagonal()) | np.isinf(time.diagonal())
    _refuse_pairs(table, names, np.diag(no_way), "no way", "write 0 for a zone of no size")
    return table.name, names, distance, time


def _long(table: Table) -> tuple[Texts, Floats, Floats]:
    require_long(table, "distance")
    table.warn_of_near_misses(["time"])
    codes, names = pd.factorize(np.concatenate([table.text("origin"), table.text("destination")]))
    _check_count(table, len(names))
    origin, destination = codes.reshape(2, -1)
    table.refuse_repeats([origin, destination], "destination", "already has a row from this origin, on")
    lengths = table.numbers("distance", low=0, infinite=True)
    minutes = table.numbers("time", optional=True, low=0, infinite=True)
    table.refuse(np.isfinite(minutes) & (minutes > LARGEST_FIGURE), "time", "is too long; write inf for no way")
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
