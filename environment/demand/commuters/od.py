"""Homes and workplaces drawn from an origin-destination table (Wang, 2013, section 3.4.1)."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ....runtime.arrays import Floats, Places, Texts
from ....runtime.errors import InputError, warn
from ...cities import City
from ...cities.city import PlaceError
from ...cities.named import NamedCity
from ...tables import read_table
from ...tables.matrices import is_square, read_square, require_long
from ..columns import OD_COLUMNS
from .tntp_trips import MOST_FLOW, is_tntp, read_tntp_trips

ModeColumns = Mapping[str, str | list[str]]


def od_commutes(
    source: Any, city: City, rng: np.random.Generator, count: int, columns: Mapping[str, str] | None = None
) -> tuple[Places, Places]:
    """Return each person's home and workplace, with chances in proportion to the table's trips."""
    origin, destination, trips = od_flows(source, city, columns)
    drawn = rng.choice(len(trips), count, p=trips / trips.sum())
    return origin[drawn], destination[drawn]


def od_commutes_by_mode(
    source: Any, city: City, rng: np.random.Generator, count: int, columns: Mapping[str, str], modes: ModeColumns
) -> tuple[Places, Places, Texts]:
    """Return each person's home, workplace and mode. As many people as the table counts are exactly its people."""
    origin, destination, trips = od_flows(source, city, columns, modes)
    flows: dict[str, Floats] = {}
    for name, counts in zip(map(str.casefold, modes), trips.T, strict=True):
        flows[name] = flows.get(name, 0.0) + counts
    if (passengers := flows.pop("passenger", None)) is not None:
        their_drivers = np.minimum(passengers, flows.get("car", 0.0))
        flows["carpool"] = flows.get("carpool", 0.0) + passengers + their_drivers
        if "car" in flows:
            flows["car"] = flows["car"] - their_drivers
    # Systematic sampling, mode by mode, so that no share is left to chance.
    ladder = np.cumsum(np.concatenate(list(flows.values())))
    drawn = np.searchsorted(ladder, (np.arange(count) + rng.random()) * (ladder[-1] / max(count, 1)), side="right")
    mode, pair = np.divmod(rng.permutation(np.minimum(drawn, len(ladder) - 1)), len(origin))
    return origin[pair], destination[pair], np.array(list(flows), dtype=object)[mode]


def od_flows(
    source: Any, city: City, columns: Mapping[str, str] | None, modes: ModeColumns | None = None
) -> tuple[Places, Places, Floats]:
    """Return the origin, destination and trips of each pair that has any. With `modes`, trips has a column for each.

    Trips within a zone are left out where the city gives them no length. A pair with no road stays in, so that its
    people show as unserved.
    """
    name = str(source) if isinstance(source, str | Path) else "demand.od"
    if not isinstance(city, NamedCity):
        raise InputError(f'{name}: the table names zones, so city.kind must be "zones" or "roads"')
    if (tntp := is_tntp(source)) and columns:
        warn(f"{name}: demand.columns has no effect on a TNTP file")
    if tntp and modes:
        raise InputError(f"demand.mode_columns: {name} is a TNTP file, which has no columns")
    origin, destination, trips = _tntp(name, city) if tntp else _table(source, city, columns, modes or {})
    nowhere = origin == destination
    nowhere[nowhere] = city.travel_many(origin[nowhere], destination[nowhere])[0] == 0
    if nowhere.all():
        raise InputError(f"{name}: the table has no trips from one zone to another")
    if nowhere.any():
        share = 100 * trips[nowhere].sum() / trips.sum()
        warn(f"{name}: {share:.3g}% of the trips stay within a zone and have no length, so they are left out")
    # Sorted, so that the same figures give the same people in any layout.
    pairs = np.flatnonzero(~nowhere)
    pairs = pairs[np.lexsort((destination[pairs].real, origin[pairs].real))]
    return origin[pairs], destination[pairs], trips[pairs]


def _tntp(path: str, city: City) -> tuple[Places, Places, Floats]:
    flows = read_tntp_trips(path)
    try:
        return city.named(flows.origin), city.named(flows.destination), flows.trips
    except PlaceError as error:
        raise InputError(f"{path}, line {flows.line[error.row]}: {error}") from None


def _table(
    source: Any, city: City, columns: Mapping[str, str] | None, modes: ModeColumns
) -> tuple[Places, Places, Floats]:
    """The pairs that have trips. A zone with none need not be in the city."""
    headers = [[each] if isinstance(each, str) else each for each in modes.values()]
    counted = [header for each in headers for header in each]
    if twice := [header for header in counted if counted.count(header) > 1]:
        raise InputError(f"demand.mode_columns names the column {twice[0]!r} twice, so its people would count twice")
    of_modes = {f"demand.mode_columns ({header})": header for header in counted}
    wanted = [*OD_COLUMNS[:2], *of_modes] if modes else OD_COLUMNS
    table = read_table(source, wanted, {**(columns or {}), **of_modes}, label="demand.od")
    if not modes and is_square(table):
        square = read_square(table, high=MOST_FLOW)
        rows, tops = np.nonzero(square.figures > 0)
        ends, trips = [square.origins[rows], square.destinations[tops]], square.figures[rows, tops]
    else:
        if modes:
            table.require("origin", "destination")
            counts = {
                header: table.numbers(key, optional=True, low=0, high=MOST_FLOW) for key, header in of_modes.items()
            }
            trips = np.column_stack(
                [np.nansum([np.zeros(len(table)), *(counts[one] for one in each)], axis=0) for each in headers]
            )
        else:
            require_long(table, "trips")
            trips = table.numbers("trips", low=0, high=MOST_FLOW)
        ends = [table.text("origin"), table.text("destination")]
        table.refuse_repeats(ends, "destination", "already has a row from this origin, on")
        rows = np.flatnonzero(trips.any(axis=1) if modes else trips)
        ends, trips = [end[rows] for end in ends], trips[rows]
    try:
        return city.named(ends[0]), city.named(ends[1]), trips
    except PlaceError as error:
        raise InputError(f"{table.name}, {table.line(rows[error.row])}: {error}") from None
