"""Vehicles from a user's table, one to a row."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..runtime.arrays import Floats, Ints, Places, Texts
from ..runtime.errors import InputError, warn
from ..runtime.limits import MOST_MINUTES, MOST_VEHICLES
from .cities import City
from .cities.city import PlaceError
from .tables import Table, read_table
from .tables.headers import header_key
from .traffic.timing_kernel import DAY
from .vehicles import MOST_SEATS, Vehicles

_STARTS = ("start", "start_x", "start_y", "start_lon", "start_lat")
COLUMNS = ("id", "seats", *_STARTS, "shift_start", "shift_end", "cost_per_day")
_LONGEST_NIGHT = DAY / 2
_FOOTER = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt):?|\W{3,}", re.IGNORECASE)
_OTHER_NAMES = {
    **dict.fromkeys(("vehicle", "vehicleid", "name"), "id"),
    **dict.fromkeys(("capacity", "passengers"), "seats"),
    **dict.fromkeys(("depot", "node", "zone", "startnode", "location"), "start"),
    **dict.fromkeys(("starttime", "from"), "shift_start"),
    **dict.fromkeys(("endtime", "end", "to"), "shift_end"),
    **dict.fromkeys(("cost", "dailycost", "fixedcost"), "cost_per_day"),
    **{axis: f"start_{axis}" for axis in ("x", "y", "lon", "lat")},
}


def read_vehicles(source: Any, city: City, count: int) -> Vehicles:
    """Return a table's vehicles, with 0 for the seats and NaN for the start and cost that a row leaves out.

    Args:
        source: A file's path, or a DataFrame.
        city: The city that the starts are in.
        count: How many rows to take, starting over where there are too few; 0 for each once.
    """
    table = read_table(source, COLUMNS, label="fleet.path", most_rows=MOST_VEHICLES)
    if not any(table.has(column) for column in COLUMNS):
        raise table.lacks("of a vehicle, such as 'id', 'seats', 'start' or 'shift_start'")
    if not len(table):
        raise InputError(f"{table.name}: there are no vehicles in it")
    _note_unread(table)
    seats = table.numbers("seats", optional=True, low=1, high=MOST_SEATS)
    table.refuse(seats % 1 > 0, "seats", "is not a whole number")
    vehicles = Vehicles(
        _names(table),
        np.nan_to_num(seats).astype(np.int64),
        starts := _starts(table, city),
        *_shifts(table),
        table.numbers("cost_per_day", optional=True, low=0, high=1e12),
        np.isnan(starts),
    )
    turn, rows = np.divmod(np.arange(count or len(table)), len(table))
    return replace(vehicles.take(rows), name=_repeated(vehicles.name, rows, turn))


def _note_unread(table: Table) -> None:
    """Tell of each header that seems to be meant as a column which is absent."""
    has_start = any(table.has(column) for column in _STARTS)
    absent = [column for column in COLUMNS if not (table.has(column) or (has_start and column in _STARTS))]
    table.warn_of_near_misses(absent)
    for header in table.headers:
        if (meant := _OTHER_NAMES.get(header_key(header))) in absent:
            warn(f"{table.name}: the column {header!r} is not read; is it meant as {meant!r}?")


def _names(table: Table) -> Texts:
    names = table.text("id", optional=True)
    table.refuse(names == "centre", "id", "is what the results call the centre; give the vehicle another id")
    is_footer = np.array([bool(_FOOTER.fullmatch(name)) for name in names])
    table.refuse(is_footer, "id", "looks like a row of totals or a stray line, and no vehicle; remove that row")
    names = _distinct(names, [f"av{row}" for row in range(len(table))])
    table.refuse_repeats([names], "id", "is also the id of the vehicle on")
    return names


def _repeated(names: Texts, rows: Ints, turn: Ints) -> Texts:
    """The second use of the row `van` is called `van-2`."""
    copies = [f"{name}-{number}" for name, number in zip(names[rows], (turn + 1).tolist(), strict=True)]
    return _distinct(np.where(turn, "", names[rows]), copies)


def _distinct(stated: Texts, otherwise: list[str]) -> Texts:
    """Fill the blanks in `stated`, with names that nothing else has."""
    names, taken = stated.copy(), set(stated.tolist())
    for row, name in enumerate(otherwise):
        if not stated[row]:
            while name in taken:
                name += "'"
            names[row] = name
            taken.add(name)
    return names


def _starts(table: Table, city: City) -> Places:
    """Each row's start is its place's name, or else its coordinates, in the city's own kind first."""
    starts = np.full(len(table), complex(np.nan))
    pairs = [("start_x", "start_y"), ("start_lon", "start_lat")][:: -1 if city.lonlat else 1]
    has_names = city.names(np.array([city.middle])) is not None
    for columns in [("start",), *pairs] if has_names else [*pairs, ("start",)]:
        if not any(table.has(column) for column in columns):
            continue
        lonlat, first = columns[0] == "start_lon", columns[0]
        if first == "start":
            stated, is_stated = table.text(first, optional=True), table.text(first, optional=True) != ""
        else:
            stated = table.points(*columns, lonlat=lonlat, optional=True)
            is_stated = ~np.isnan(stated)
        if not len(rows := np.flatnonzero(is_stated & np.isnan(starts))):
            continue
        try:
            starts[rows] = city.named(stated[rows]) if first == "start" else city.at(stated[rows], lonlat)
        except PlaceError as error:
            raise InputError(f"{table.where(int(rows[error.row]), first)}: {error}") from None
        table.refuse(is_stated & np.isnan(starts), first, "is on no road and in no zone of the city")
    return starts


def _shifts(table: Table) -> tuple[Floats, Floats]:
    columns = "shift_start", "shift_end"
    first, last = (table.times(column, optional=True, beside=columns) for column in columns)
    start, end = first.minutes, last.minutes + np.nan_to_num(last.date - first.date) * DAY
    for column, minutes in zip(columns, (start, end), strict=True):
        table.refuse(np.abs(minutes) > MOST_MINUTES, column, f"is more than {MOST_MINUTES:,} minutes from midnight")
    is_night = (end < start) & (start < DAY) & (end + DAY - start <= _LONGEST_NIGHT) & np.isnan(last.date - first.date)
    end = end + DAY * is_night
    cause = "is not after the shift's start; for a night shift of over 12 hours, count on past midnight, as in 32:00"
    table.refuse(end <= start, "shift_end", cause)
    return np.where(np.isnan(start), -np.inf, start), np.where(np.isnan(end), np.inf, end)
