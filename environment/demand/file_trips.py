"""Reading a trips file into people and their days."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Texts
from ..cities import City
from ..errors import InputError, warn
from ..limits import MOST_TRIPS
from ..streams import Streams
from ..tables import Table, read_table
from ..tables.headers import header_key
from ..tables.matrices import TOTALS
from .demand import Demand, draw_roles
from .file_columns import COLUMNS, TIME_COLUMNS
from .file_options import Drivers, FileOptions
from .file_places import read_places
from .file_times import read_times
from .trips import DRIVER, RIDER, ROLES, People, Trips, numbered, timed_trips
from .values import SUBJECTS, TIME_SUBJECTS

_ROLE_WORDS = {**{word: role for role, word in enumerate(ROLES)}, "passenger": RIDER}
_LARGEST_VALUE = 1e9


def read_trips(settings: FileOptions, city: City, streams: Streams) -> Demand:
    mapping = dict(settings.columns)
    wanted = list(COLUMNS)
    if settings.drivers and settings.drivers.column:
        # A mapped column serves one purpose, but the one that tells drivers may well be the id too.
        for name in set(COLUMNS) - {"role", *mapping}:
            if header_key(name) == header_key(settings.drivers.column) not in map(header_key, mapping.values()):
                mapping[name] = settings.drivers.column
        mapping["drivers"] = settings.drivers.column
        wanted.append("drivers")
    table = read_table(settings.path, wanted, mapping, label="demand.path", most_rows=MOST_TRIPS)
    if not len(table):
        warn(f"{table.name}: the table has no trips")
    elif table.cell(len(table) - 1, 0).casefold() in TOTALS:
        raise table.error(len(table) - 1, 0, "begins a row of totals, which is not a trip; remove it")
    city, origin, destination = read_places(table, city, settings.columns)
    ids = _names(table, "id", numbered("", len(table)) if not table.has("id") else None)
    person, names = pd.factorize(_names(table, "person", ids))
    day, times = read_times(table, 60.0 if settings.time_unit == "s" else 1.0, person, origin, destination)
    if table.has("id"):
        table.refuse_repeats([ids] if day is None else [ids, day], "id", "is already the id of the trip on")
    role = _roles(table, settings.drivers, person, len(names), streams)
    table.warn_of_near_misses([column for column in COLUMNS if not column.startswith(("origin", "destination"))])
    columns: dict[str, Any] = {"id": ids, "person": person, "role": role, "origin": origin, "destination": destination}
    columns |= {column: times.get(column, np.full(len(table), np.nan)) for column in TIME_COLUMNS}
    values = _values(table, times, settings.columns)
    columns["usual_mode"], stated_modes = _usual_modes(table)
    if "return_earliest" in times:
        rows, columns, values = _with_returns(table, times["return_earliest"], columns, values)
        day = None if day is None else day[rows]
        for clash in columns["id"][pd.DataFrame({"id": columns["id"], "day": day}).duplicated()][:1]:
            raise InputError(f"{table.name}: {clash!r} is both a row's id and that of one half of a round trip")
    modes = columns.pop("usual_mode")
    every = timed_trips(city, lead=settings.lead, flexibility=settings.flexibility, values=values, **columns)
    every = replace(every, usual_mode=modes) if stated_modes else every
    person, role, origin = every.person, every.role, every.origin
    in_time = np.lexsort((every.earliest,) if day is None else (every.earliest, day))
    first_trip = in_time[np.unique(person[in_time], return_index=True)[1]]
    people = People(names, origin[first_trip], np.bincount(person[role != RIDER], minlength=len(names)) > 0)
    demand = Demand(city, people, lambda _: every) if day is None else _by_day(city, people, every, day)
    return replace(demand, stated_modes=stated_modes)


def _with_returns(
    table: Table, leaves: Floats, columns: dict[str, Any], values: dict[str, Floats]
) -> tuple[Ints, dict[str, Any], dict[str, Floats]]:
    """Each trip's row, and the columns with the way back after every row that has a time for it."""
    start = np.where(np.isnan(columns["earliest"]), columns["announce"], columns["earliest"])
    table.refuse(leaves <= start, "return_earliest", "is not after the trip out")
    rows = np.repeat(np.arange(len(table)), 1 + ~np.isnan(leaves))
    back = np.diff(rows, prepend=-1) == 0
    out = {name: column[rows] for name, column in columns.items()}
    both = out | {name: np.where(back, np.nan, out[name]) for name in TIME_COLUMNS}
    both["earliest"][back] = leaves[rows[back]]
    both["origin"] = np.where(back, out["destination"], out["origin"])
    both["destination"] = np.where(back, out["origin"], out["destination"])
    both["id"] = out["id"] + np.select([back, np.roll(back, -1)], ["-home", "-out"], "").astype(object)
    kept = {name: np.where(back & (name in TIME_SUBJECTS), np.nan, column[rows]) for name, column in values.items()}
    return rows, both, kept


def _by_day(city: City, people: People, every: Trips, day: Ints) -> Demand:
    order = np.argsort(day, kind="stable")
    in_order = day[order]

    def trips(today: int) -> Trips:
        first, last = np.searchsorted(in_order, [today, today + 1])
        return every.take(order[first:last])

    return Demand(city, people, trips, int(day.max(initial=1)))


def _names(table: Table, column: str, otherwise: Texts | None) -> Texts:
    names = table.text(column, optional=otherwise is not None)
    if table.has(column):
        table.refuse(names == "centre", column, "is the name of the centre in payments; choose another")
    return names if otherwise is None else np.where(names == "", otherwise, names)


def _roles(table: Table, drivers: Drivers | None, person: Ints, people: int, streams: Streams) -> Ints:
    if table.has("role"):
        if drivers is not None:
            raise InputError(f"{table.name}: the table has a role column, so demand.drivers must not be set")
        codes, words = pd.factorize(table.text("role"))
        role = np.array([_ROLE_WORDS.get(word.casefold(), -1) for word in words], np.int64)[codes]
        table.refuse(role < 0, "role", "is not a role; write driver, rider or either")
        return role
    if drivers is None:
        return np.full(len(table), RIDER)
    if drivers.share is not None:
        return draw_roles(streams.of("demand"), people, drivers.share)[person]
    if drivers.below is not None:
        drives = table.numbers("drivers") < drivers.below
    else:
        codes, words = pd.factorize(table.text("drivers", optional=True))
        drives = np.array([_same(word, drivers.equals or "") for word in words], bool)[codes]
    if len(table) and not drives.any():
        warn(f"{table.name}: no row meets demand.drivers, so nobody drives")
    return np.where(drives, DRIVER, RIDER)


def _same(word: str, other: str) -> bool:
    try:
        return float(word) == float(other)
    except ValueError:
        return word.casefold() == other.strip().casefold()


def _usual_modes(table: Table) -> tuple[Texts, dict[str, str]]:
    """Return each row's mode in lower case, and where each mode first stands."""
    if not table.has("usual_mode"):
        return np.full(len(table), "", dtype=object), {}
    codes, words = pd.factorize(table.text("usual_mode", optional=True))
    folded = np.array([word.casefold() for word in words], dtype=object)
    first: dict[str, str] = {}
    for word, row in zip(folded, np.unique(codes, return_index=True)[1].tolist(), strict=True):
        if word and word not in first:
            first[word] = table.where(row, "usual_mode")
    return folded[codes], first


def _values(table: Table, times: dict[str, Floats], named: dict[str, str]) -> dict[str, Floats]:
    values = {}
    for subject in filter(table.has, SUBJECTS):
        try:
            is_time = subject in TIME_SUBJECTS
            values[subject] = (
                times[subject] if is_time else table.numbers(subject, optional=True, low=0, high=_LARGEST_VALUE)
            )
        except InputError as error:
            if subject != "hassle" or subject in named:  # files of release 0.1.0 could use that header for anything
                raise
            warn(f"the column hassle is not used: {error}")
    return values
