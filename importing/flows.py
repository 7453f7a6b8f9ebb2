"""A scenario for an origin-destination table."""

import numpy as np

from ..environment.choice.modes import CAR, CARPOOL
from ..environment.cities import City
from ..environment.demand.commuters.od import od_flows
from ..environment.demand.commuters.tntp_trips import read_tntp_trips
from ..environment.tables import Table
from ..environment.tables.headers import header_key
from ..environment.tables.matrices import read_square
from ..runtime.errors import InputError
from ..simulation.results.labels import listed
from .choice import assume_carpools
from .columns import Column, first
from .draft import Draft
from .modes import PASSENGER, add_mode, drives_others, mode_of
from .places import city_from_file, named_pairs, not_in_city, pair_in_city
from .records import typical_km

_COUNT = (
    r"^(trips|all|total|s000)$",
    r"\btrips?\b|\ball\b|total|flow|count|volume|demand|commuters|workers|persons|people|\bjobs|^(n|value|weight)$|observation",
)
_NO_COUNT = r"dist|time|cost|fare|amount|\bid\b|code|passenger count|county|country"
_NO_PEOPLE = rf"{_NO_COUNT}|\b(km|miles?|mins?|minutes?|pct|percent\w*|rate)\b|(?<!car )\bshare\b|home"
_MOST_PEOPLE = 200_000


def count_column(columns: list[Column]) -> Column | None:
    return first([column for column in columns if column.is_numeric], *_COUNT, unless=_NO_COUNT)


def guess_flows(draft: Draft, path: str, city_file: str | None, table: Table | None, columns: list[Column]) -> float:
    """Fill in the city and the commuters, and return the typical trip in km.

    There are no `columns` for a square table, and no `table` for TNTP.
    """
    if city_file is None:
        raise InputError(
            f"{path} is an origin-destination table, which names its zones; "
            "add --city with a file of those zones, a matrix or a network"
        )
    draft.set("demand.kind", "commuters", "homes and workplaces are drawn from the table")
    draft.set("demand.od", path)
    if table is None:
        flows = read_tntp_trips(path)
        city = city_from_file(draft, city_file, [(Column("", flows.origin), Column("", flows.destination))])
    elif not columns:
        square = read_square(table)
        city = city_from_file(draft, city_file, [(Column("", square.origins), Column("", square.destinations))])
    else:
        city = _long_table(draft, table, columns, city_file)
    modes = draft.get("demand.mode_columns")
    origin, destination, trips = od_flows(path, city, draft.tables()["demand"].get("columns"), modes)
    if modes:
        _add_modes(draft, dict(zip(modes, trips.sum(axis=0).tolist(), strict=True)))
        trips = trips.sum(axis=1)
    else:
        assume_carpools(draft, "all are taken to go by car")
    people = int(np.clip(round(total := trips.sum()), 1, _MOST_PEOPLE))
    if total > _MOST_PEOPLE:
        reason = f"a sample of the table's {total:,.0f} trips; more people find more partners"
        draft.set("demand.people", people, reason, "open")
    else:
        draft.set("demand.people", people, "the table's trips, but for any that have no length")
    draft.set("demand.departure", 480, "the table has no times; 480 is 8:00", "assumed")
    draft.set("demand.departure_sd", 30, "minutes", "assumed")
    draft.set("demand.early", 10, "the most minutes that people would leave early", "assumed")
    draft.set("demand.flexibility", 10, "and late", "assumed")
    draft.set("demand.driver_share", 0.5, "in the scheme, half of those with a car would drive", "assumed")
    drawn = np.random.default_rng(0).choice(len(trips), 500, p=trips / total)
    return typical_km(city, city.travel_many(origin[drawn], destination[drawn])[0])


def _long_table(draft: Draft, table: Table, columns: list[Column], city_file: str) -> City:
    count = count_column(columns)
    places = [column for column in columns if column is not count and not mode_of(column.header)]
    likely = list(named_pairs(places))
    pairs = [*likely, *named_pairs(places, any_header=True)]
    if not pairs:
        raise table.lacks("of origins or destinations")
    if not (pair := pair_in_city(pairs, city := city_from_file(draft, city_file, pairs[:1]))):
        raise not_in_city(table.name, pairs[0], city_file)
    others = [column for column in columns if column.is_numeric and column not in pair]
    by_mode = _by_mode(draft, others, count)
    if not (trips := count or first(others, "", unless=_NO_COUNT)):
        raise table.lacks("of departure times, as a trips file has, or of trips, as an origin-destination table has")
    for name, column in ({"origin": pair[0], "destination": pair[1]} | ({} if by_mode else {"trips": trips})).items():
        if name == "trips" and not count:
            draft.set("demand.columns.trips", column.header, "the header does not say that these are trips", "open")
        elif name == "origin" and pair not in likely:
            draft.set("demand.columns.origin", column.header, "the first of the two is taken for the origin", "open")
        elif header_key(column.header) != name:
            draft.set(f"demand.columns.{name}", column.header)
    by_car = [each for each in others if mode_of(each.header) == "car" and not each.says(_NO_COUNT)]
    if by_car and not by_mode and by_car[0] is not trips:
        reason = f"of {trips.header!r}, only those who drive are run, since only their trips can be saved"
        draft.set("demand.columns.trips", by_car[0].header, reason)
    return city


def _by_mode(draft: Draft, numeric: list[Column], count: Column | None) -> bool:
    """Set `demand.mode_columns`, and return True, if the table counts the people of the car and of other modes."""
    kinds = {each: kind for each in numeric if (kind := mode_of(each.header)) and not each.says(_NO_PEOPLE)}
    if CAR not in kinds.values() or len(set(kinds.values())) < 2:
        return False
    if any(drives_others(each.header) for each in kinds):
        kinds = {each: CARPOOL if kind == PASSENGER else kind for each, kind in kinds.items()}
    if count and count not in kinds and (total := np.nansum(count.numbers)):
        covered = sum(np.nansum(each.numbers) for each in kinds) / total
        if covered > 1.05:  # some are sums of others, or no counts at all
            return False
        if covered < 0.95:
            draft.remarks.append(
                f"{1 - covered:.0%} of {count.header!r} are in none of the columns of demand.mode_columns, and are "
                "not run. That is right for people who work at home."
            )
    if unknown := [each for each in numeric if each not in kinds and each is not count and not each.says(_NO_PEOPLE)]:
        draft.remarks.append(
            f"No mode is known for {listed([repr(each.header) for each in unknown])}. People who are counted only "
            "there are not run, unless you add their column to a mode in demand.mode_columns."
        )
    headers = {kind: [each.header for each in kinds if kinds[each] == kind] for kind in kinds.values()}
    columns = {kind: each[0] if len(each) == 1 else each for kind, each in headers.items()}
    draft.set("demand.mode_columns", columns, "everybody's usual mode, and so the shares")
    return True


def _add_modes(draft: Draft, people: dict[str, float]) -> None:
    for name in people:
        add_mode(draft, name, name)
    if not people.get(PASSENGER) and not people.get(CARPOOL):
        assume_carpools(draft, "the table does not tell carpools from other cars")
    if carless := round((1 - people[CAR] / sum(people.values())) / 2, 2):
        draft.set("demand.carless_share", carless, "half of those who do not drive have no car", "assumed")
