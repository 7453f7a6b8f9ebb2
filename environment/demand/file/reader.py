"""Reading a trips file into people and their days."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ....runtime.arrays import Floats, Ints
from ....runtime.errors import InputError, warn
from ....runtime.limits import MOST_TRIPS
from ....runtime.streams import Streams
from ...cities import City
from ...tables import Table, read_table
from ...tables.bad_rows import screen
from ...tables.headers import RepeatedHeader, header_key
from ...tables.matrices import TOTALS
from ...tables.times import DAY
from ..columns import COLUMNS, PARTY_COLUMNS, TIME_COLUMNS
from ..demand import Demand
from ..trips import RIDER, People, Trips, timed_trips
from .days import Calendar, none_within, note_overnight, number_days, read_calendar, readable_dates, within
from .modes import CAR_AVAILABLE, check_named, mode_columns, read_cars, read_mode_costs
from .options import FileOptions
from .parties import read_parties
from .people import read_ids, read_people, read_roles, read_usual_modes, read_values
from .places import Ends, read_places
from .returns import with_returns
from .skips import skipped_rows, stop_at_first
from .times import PER_MINUTE, Clocks, check_range, read_clocks, settle_announcements

_NEWER_COLUMNS = (*PARTY_COLUMNS, "usual_mode", "hassle")  # files of release 0.1.0 could use these for anything

_PERSONAL = ("id", "person")


@dataclass(frozen=True, slots=True)
class _Reading:
    demand: Demand
    rows: int
    day_starts: float


def read_trips(options: FileOptions, city: City, streams: Streams, modes: Sequence[str] = ()) -> Demand:
    """`modes` are those that people choose among, whose columns are then read too."""
    check_named(options.columns, modes)
    whole = table = _open(options, modes)
    if options.dates is not None:
        date = readable_dates(whole, options)
        # Where a day begins is not known yet, so the dates next to the chosen ones are read too.
        table = whole.take(within(date, options, margin=1))
        if np.isnan(date).all() or np.isnan(date[table.rows]).all():
            raise none_within(table.name, date, options)
    reading, bad = screen(table, lambda rows: _read_rows(rows, options, city, streams, modes))
    if options.dates is not None:
        date = readable_dates(whole, options, reading.day_starts)
        if not reading.rows:
            raise none_within(table.name, date, options)
        bad = [rows.take(np.isin(rows.lines, whole.lines[within(date, options)])) for rows in bad]
    bad += filter(None, [table.overfull])
    if options.bad_rows == "stop":
        stop_at_first(bad)
        return reading.demand
    return replace(reading.demand, skipped=skipped_rows(table.name, bad, reading.rows))


def _read(options: FileOptions, wanted: list[str], mapping: dict[str, str]) -> Table:
    try:
        return read_table(
            options.path,
            wanted,
            mapping,
            label="demand.path",
            most_rows=MOST_TRIPS,
            date_order=options.date_order,
            overfull_allowed=True,
        )
    except RepeatedHeader as error:
        if error.column in mapping or error.column not in _NEWER_COLUMNS:
            raise
        warn(f"{error.fault}, so neither is read")
        return _read(options, [name for name in wanted if name != error.column], mapping)


def _columns(modes: Sequence[str]) -> list[str]:
    return [*(name for name in COLUMNS if name != CAR_AVAILABLE), *mode_columns(modes)]


def _open(options: FileOptions, modes: Sequence[str]) -> Table:
    mapping, ignored = dict(options.columns), {header_key(header) for header in options.ignore}
    wanted = [name for name in _columns(modes) if name in mapping or header_key(name) not in ignored]
    if options.one_day:  # Somebody's trips of several days would become one impossible day.
        wanted = [name for name in wanted if name not in _PERSONAL]
    if options.drivers and options.drivers.column:
        # A mapped column serves one purpose, but the one that tells drivers may well be the id too.
        for name in set(wanted) - {"role", *mapping}:
            if header_key(name) == header_key(options.drivers.column) not in map(header_key, mapping.values()):
                mapping[name] = options.drivers.column
        mapping["drivers"] = options.drivers.column
        wanted.append("drivers")
    table = _read(options, wanted, mapping)
    headers = set(map(header_key, table.headers))
    for header in (header for header in options.ignore if header_key(header) not in headers):
        warn(f"{table.name}: demand.ignore names {header!r}, and there is no such column")
    if not len(table):
        if table.overfull:
            raise InputError(table.overfull.message(0))
        warn(f"{table.name}: the table has no trips")
    return table.take(np.ones(len(table), bool))


def _read_rows(table: Table, options: FileOptions, city: City, streams: Streams, modes: Sequence[str]) -> _Reading:
    """Return the demand of these rows, or raise a `RowError` for the first kind of fault among them."""
    if len(table) and table.cell(len(table) - 1, 0).casefold() in TOTALS:
        last = np.arange(len(table)) == len(table) - 1
        table.refuse(last, 0, "begins a row of totals, which is not a trip; remove it")
    clocks = read_clocks(table, options)
    ends = read_places(table, city, options.columns)
    direct = cache(lambda: ends.city.travel_many(ends.origin, ends.destination))

    @cache
    def by_own_date() -> Trips:
        return _windows(ends, direct(), clocks.minutes(clocks.start.date, clocks.start.offset), options)

    calendar = read_calendar(table, options, clocks, (ends.origin, ends.destination), by_own_date)
    kept = within(calendar.date, options)
    table, (distance, duration) = table.take(kept), direct()
    chosen = (clocks.take(kept), calendar.take(kept), ends.take(kept), (distance[kept], duration[kept]))
    return _Reading(_demand(table, options, streams, modes, *chosen), len(table), calendar.starts)


def _windows(ends: Ends, direct: tuple[Floats, Floats], minutes: dict[str, Floats], options: FileOptions) -> Trips:
    """Return trips of which only the times count."""
    nobody = np.zeros(len(ends.origin), np.int64)
    times: dict[str, Any] = {column: minutes[column] for column in TIME_COLUMNS if column in minutes}
    return timed_trips(
        ends.city,
        id=nobody.astype(object),
        person=nobody,
        role=nobody,
        origin=ends.origin,
        destination=ends.destination,
        lead=0.0,
        flexibility=options.flexibility,
        direct=direct,
        **times,
    )


def _demand(
    table: Table,
    options: FileOptions,
    streams: Streams,
    modes: Sequence[str],
    clocks: Clocks,
    calendar: Calendar,
    ends: Ends,
    direct: tuple[Floats, Floats],
) -> Demand:
    day = number_days(table, options, calendar, clocks.leading)
    later: Floats = np.zeros(len(table))
    if options.day_starts == "never" and day is not None:
        later, day = np.asarray(DAY * (day - 1)), None
    # A day keeps one clock, that of its first row, even if offsets from UTC differ within it.
    offset = pd.Series(clocks.start.offset).groupby(0 * later if day is None else day).transform("first").to_numpy()
    offset = clocks.start.offset if options.one_day else offset
    times = {column: minutes + later for column, minutes in clocks.minutes(calendar.date, offset).items()}
    if "announce" in times:
        latest = _windows(ends, direct, times, options).latest_departure
        times["announce"] = settle_announcements(table, clocks, times["announce"], latest)
    check_range(table, times, clocks)

    ids = read_ids(table)
    if table.has("id"):
        table.refuse_repeats([ids] if day is None else [ids, day], "id", "is already the id of the trip on")
    person, names = read_people(table, ids)
    role = read_roles(table, options.drivers, person, len(names), streams)
    values = read_values(table, times, options.columns) | read_mode_costs(table, modes)
    usual_modes, stated_modes = read_usual_modes(table)
    columns: dict[str, Any] = {"id": ids, "person": person, "role": role}
    columns |= {"origin": ends.origin, "destination": ends.destination}
    columns |= {column: times.get(column, np.full(len(table), np.nan)) for column in TIME_COLUMNS}
    columns |= {column: times[column] for column in ("earliest_arrival",) if column in times}
    columns |= read_parties(table, options.columns, PER_MINUTE[options.time_unit] or 1.0, role)
    table.warn_of_near_misses(
        [
            column
            for column in _columns(modes)
            if not column.startswith(("origin", "destination", *_PERSONAL * options.one_day))
        ],
        [*options.ignore, *_NEWER_COLUMNS],  # if one of those is there and unread, that has had its note
    )

    rows = np.arange(len(table))
    if "return_earliest" in times:
        rows, columns, values = with_returns(table, times["return_earliest"], columns, values)
        day = None if day is None else day[rows]
        for clash in columns["id"][pd.DataFrame({"id": columns["id"], "day": day}).duplicated()][:1]:
            raise InputError(f"{table.name}: {clash!r} is both a row's id and that of one half of a round trip")
    else:
        columns["direct"] = direct
    every = timed_trips(ends.city, lead=options.lead, flexibility=options.flexibility, values=values, **columns)
    every = replace(every, usual_mode=usual_modes[rows]) if stated_modes else every
    if unknown := int(ends.unknown[rows].sum()):
        warn(
            f"{table.name}: trips with an end at 0, 0 or far from all the others are kept as unserved, with no "
            f"distance ({unknown:,}, the first on {table.line(int(ends.unknown.argmax()))})"
        )
    if day is not None:
        on_road = np.isfinite(every.distance)
        note_overnight(table.name, day[on_road], every.earliest[on_road], every.latest_arrival[on_road])

    in_time = np.lexsort((every.earliest,) if day is None else (every.earliest, day))
    first_trip = in_time[np.unique(every.person[in_time], return_index=True)[1]]
    may_drive = np.bincount(person[role != RIDER], minlength=len(names)) > 0
    people = People(names, every.origin[first_trip], may_drive, read_cars(table, person, len(names)))
    demand = Demand(ends.city, people, lambda _: every) if day is None else _by_day(ends.city, people, every, day)
    return replace(demand, stated_modes=stated_modes, placeholders=unknown)


def _by_day(city: City, people: People, every: Trips, day: Ints) -> Demand:
    order = np.argsort(day, kind="stable")
    in_order = day[order]

    def trips(today: int) -> Trips:
        first, last = np.searchsorted(in_order, [today, today + 1])
        return every.take(order[first:last])

    return Demand(city, people, trips, int(day.max(initial=1)))
