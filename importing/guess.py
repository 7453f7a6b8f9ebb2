"""From a table of trips, and perhaps a city's file, to a draft scenario."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..environment.cities import City
from ..environment.demand import Demand
from ..environment.demand.columns import COLUMNS, OD_COLUMNS, OF_A_MODE, PLACE_COLUMNS, TIME_COLUMNS
from ..environment.demand.commuters.tntp_trips import is_tntp
from ..environment.demand.demand import Setting
from ..environment.demand.file.modes import CAR_AVAILABLE
from ..environment.tables import Table, read_table
from ..environment.tables.headers import header_key
from ..environment.tables.matrices import is_square
from ..runtime.errors import InputError, noting
from ..runtime.limits import MOST_TRIPS
from ..runtime.streams import Streams
from ..simulation.scenario.files import load_scenario
from .choice import add_choice, add_shares, have_one_workplace
from .clocks import guess_clocks, guess_dates
from .columns import Column, sampled_columns
from .draft import Draft
from .flows import count_column, guess_flows
from .modes import add_modes_of_costs, add_named_modes, cost_columns, modes_in
from .people import guess_people, mode_column
from .places import build_city, guess_places
from .records import assume_speed, calibrate
from .services import STOP_TIME, add_car_sharing, add_fleet
from .times import guess_times

_SURVEY = r"\bhome|\bresid|\bstaff|\bemployee|\bcommut|\bwork|\boffice|\bshift"
_LATITUDE = r"lat\b|latitud"
_TIMES = (*TIME_COLUMNS, "return_earliest", "earliest_arrival")
_POINTS = tuple(f"{end}_{axis}" for end in ("origin", "destination") for axis in ("lon", "lat"))


def guess_scenario(
    trips: str | os.PathLike[str],
    city: str | os.PathLike[str] | None = None,
    headers: Mapping[str, str] | None = None,
    drivers: Mapping[str, Any] | None = None,
) -> Draft:
    """Guess a scenario for a user's files. A complete draft has been tried on them.

    Args:
        trips: A table of trips, such as taxi records, a booking log or a staff survey; or an origin-destination table.
        city: A street map, a road network, a matrix or a file of zones. Without it, trips need coordinates.
        headers: In place of the guess, the header of every column that is to be read, by ridelab's name for it.
        drivers: In place of the guess, `demand.drivers`; empty if only a role column makes drivers.

    Returns:
        The scenario's keys, each with its reason and with whether it was read, assumed or left open.
    """
    path, city_file = os.fspath(trips), None if city is None else os.fspath(city)
    draft = Draft(f"A first scenario for {Path(path).name}. `ridelab show` lists every other key.")
    with noting():  # The run will give those notes that still apply.
        table = None if is_tntp(path) else _open(path)
        columns = [] if table is None or _is_matrix(table) else sampled_columns(table)
        is_survey = sum(column.says(_SURVEY) for column in columns) >= 2
        costs = cost_columns(columns)
        times, minutes = guess_times(draft, [each for each in columns if each not in costs.values()], is_survey)
        chosen = None if headers is None else _chosen(draft, columns, headers, path)
        if chosen is not None:
            times = {name: column for name, column in chosen.items() if name in _TIMES}
        has_start = not times.keys().isdisjoint(("earliest", "announce", "latest_arrival"))
        has_points = chosen is not None or any(column.says(rf"{_LATITUDE}|\bx\b") for column in columns)
        if table is None or not columns or (not has_start and not has_points and (city_file or count_column(columns))):
            assume_speed(draft, guess_flows(draft, path, city_file, table, columns))
            add_car_sharing(draft, is_announced=True)
            _add_stops(draft)
            add_choice(draft)
            return draft

        draft.set("demand.kind", "file")
        draft.set("demand.path", path)
        rest = [column for column in columns if column not in times.values()]
        places = guess_places(draft, rest, city_file, path, chosen)
        if not (places or has_start):
            raise table.lacks("that gives a trip's origin, destination or departure")
        if not places and sum(column.says(_LATITUDE) for column in columns) == 1:
            raise InputError(
                f"{path}: each row has one point, and a trip needs two. If these are GPS traces, write a scenario "
                'with demand.kind = "gps"; if all trips end at one place, add two columns for it'
            )
        people = guess_people(draft, table, [column for column in rest if column not in places.values()], is_survey)
        if chosen is not None:
            people = {name: column for name, column in chosen.items() if name not in (*_TIMES, *PLACE_COLUMNS)}
        _choose_drivers(draft, people, drivers)
        has_drivers = "role" in people or "demand.drivers" in draft.entries
        modes = people.pop("usual_mode", None) if has_drivers else None
        may_name, modes = chosen is None or modes is not None, modes or mode_column(columns)
        if has_drivers:
            if modes and may_name and add_named_modes(draft, modes):
                people["usual_mode"] = modes
            used = (people | places | times).values()
            people |= add_modes_of_costs(draft, {name: each for name, each in costs.items() if each not in used})
        _name_columns(draft, table, columns, people | places | times)
        if chosen is not None:
            _ignore_the_rest(draft, table, people | places | times)
        for missing in [*_POINTS * (not places), *["earliest"] * (not has_start)]:
            draft.set(f"demand.columns.{missing}", None, "no such column was found; write its header here", "open")
        _add_stops(draft)
        if not draft.is_complete:
            return draft

        built, tariff = calibrate(draft, build_city(draft), places, columns, None if has_drivers else minutes)
        guess_dates(draft, guess_clocks(draft, table, times, _whereabouts(built, places)), columns)
        demand = _read_trips(draft, built, path, ("car", *modes_in(draft)) if has_drivers else ())
        if has_drivers:
            add_car_sharing(draft, is_announced="announce" in times)
            add_shares(draft, demand, modes)
            add_choice(draft, demand.days, is_survey and have_one_workplace(demand))
        else:
            is_arrive_by = times.keys().isdisjoint(("earliest", "announce"))
            has_deadlines = "latest_departure" in times or ("latest_arrival" in times and not is_arrive_by)
            add_fleet(draft, demand, tariff, has_deadlines)
            if is_arrive_by:
                draft.set("demand.lead", 60, "minutes from booking to the earliest departure", "assumed")
        load_scenario(draft.tables())
    return draft


def _open(path: str) -> Table:
    table = read_table(path, [*COLUMNS, *OD_COLUMNS], most_rows=MOST_TRIPS, overfull_allowed=True)
    if not len(table):
        raise InputError(table.overfull.message(0) if table.overfull else f"{path}: the table has no rows")
    return table


def _chosen(draft: Draft, columns: list[Column], headers: Mapping[str, str], path: str) -> dict[str, Column]:
    """Return the user's columns, and withdraw the doubts about those that were guessed."""
    by_header = {column.header: column for column in columns}
    # A mode's own time and fare are always found by their headers.
    headers = {name: header for name, header in headers.items() if name in COLUMNS or not name.endswith(OF_A_MODE)}
    for name, header in headers.items():
        if name not in COLUMNS:
            raise InputError(f"{name!r} is not one of ridelab's column names")
        if header not in by_header:
            raise InputError(f"{path}: the column {header!r} is missing or empty, or shares its header with another")
    draft.entries = {key: entry for key, entry in draft.entries.items() if not key.startswith("demand.columns.")}
    return {name: by_header[header] for name, header in headers.items()}


def _choose_drivers(draft: Draft, people: dict[str, Column], drivers: Mapping[str, Any] | None) -> None:
    if drivers:
        people.pop("role", None)
        draft.set("demand.drivers", dict(drivers))
    elif drivers is not None or "role" in people:
        draft.entries.pop("demand.drivers", None)


def _ignore_the_rest(draft: Draft, table: Table, found: dict[str, Column]) -> None:
    """A column that the user has not chosen is not read, even if it has one of ridelab's own names."""
    used = {column.header for column in found.values()} | {draft.get("demand.drivers", {}).get("column")}
    ours = set(map(header_key, COLUMNS))
    unused = [header for header in table.headers if header_key(header) in ours and header not in used]
    if ignored := list(dict.fromkeys([*draft.get("demand.ignore", ()), *unused])):
        draft.set("demand.ignore", ignored, "ridelab would take these headers for columns of its own")


def _is_matrix(table: Table) -> bool:
    """A table whose first header is empty may also be trips with their row numbers, as pandas and R write them."""
    tops = set(table.headers[1:])
    return is_square(table) and 2 * len(tops.intersection(table.text(0, optional=True))) >= min(len(tops), len(table))


def _add_stops(draft: Draft) -> None:
    draft.set("city.stop_time", STOP_TIME, "minutes to get in or out", "assumed")


def _name_columns(draft: Draft, table: Table, columns: list[Column], found: dict[str, Column]) -> None:
    for name, column in found.items():
        doubt = draft.entries.pop(key := f"demand.columns.{name}", None)
        if doubt:
            draft.set(key, column.header, doubt.reason, "open")
        elif header_key(column.header) != header_key(name) or name.startswith("origin"):
            draft.set(key, column.header)
    for key in [key for key, entry in draft.entries.items() if entry.value == ""]:
        del draft.entries[key]
    # A header that ridelab would read by its name may mean something else in this file.
    used = {column.header for column in found.values()} | {draft.get("demand.drivers", {}).get("column")}
    checked = {header_key(name) for name in ("id", "person", "day", "role", "usual_mode", "value", "rate", "date")}
    checked |= {header_key(name) for name in COLUMNS if re.search("earliest|latest|announce|preferred", name)}
    checked |= {header_key(CAR_AVAILABLE)} if "role" in found or "demand.drivers" in draft.entries else set()
    checked -= {header_key(name) for name in found}
    meant = {column.header for column in columns if _has_its_meaning(column, found)}
    if ignored := [each for each in table.headers if header_key(each) in checked and each not in used | meant]:
        draft.set("demand.ignore", ignored, "ridelab would take these headers for columns of its own")


def _has_its_meaning(column: Column, found: dict[str, Column]) -> bool:
    if header_key(column.header) == "day":
        return column.is_date or (
            column.is_numeric and column.numbers.min() == 1 and "earliest" in found and found["earliest"].times is None
        )
    is_ours = any(header_key(each.header) == header_key(name) for name, each in found.items() if "origin" in name)
    return (
        is_ours and header_key(column.header) in ("value", "rate", "id") and (column.is_numeric or column.says("^id$"))
    )


def _whereabouts(city: City, places: dict[str, Column]) -> complex | None:
    if "origin_lon" in places:
        return complex(np.median(places["origin_lon"].usual_numbers), np.median(places["origin_lat"].usual_numbers))
    return complex(city.points(np.array([city.middle]))[0]) if city.lonlat else None


def _read_trips(draft: Draft, city: City, path: str, modes: tuple[str, ...]) -> Demand:
    draft.set("demand.bad_rows", "skip")
    demand = load_scenario(draft.tables()).demand._build_beside(Setting(modes=modes), city, Streams(0))
    del draft.entries["demand.bad_rows"]
    if demand.skipped is not None and (count := len(demand.skipped.line)):
        cause = Counter(demand.skipped.cause).most_common(1)[0][0]
        reason = f"{count:,} of the rows cannot be understood, most often since {cause}"
        draft.set("demand.bad_rows", "skip", reason, "open" if count > len(demand.people) / 10 else "read")
    if not any(np.isfinite(demand.trips(day).distance).any() for day in range(1, demand.days + 1)):
        raise InputError(f"{path}: no trip has a route in the city; do the two cover the same place?")
    return demand
