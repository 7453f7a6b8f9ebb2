"""A scenario for an origin-destination table."""

import numpy as np

from ..environment.cities import City
from ..environment.demand.commuters.od import od_flows
from ..environment.demand.commuters.tntp_trips import read_tntp_trips
from ..environment.tables import Table
from ..environment.tables.headers import header_key
from ..environment.tables.matrices import read_square
from ..runtime.errors import InputError
from .columns import Column, first
from .draft import Draft
from .modes import mode_of
from .places import city_from_file, named_pairs, not_in_city, pair_in_city
from .records import typical_km

_COUNT = (
    r"^(trips|all|total|s000)$",
    r"\btrips?\b|\ball\b|total|flow|count|volume|demand|commuters|workers|persons|people|\bjobs|^(n|value|weight)$|observation",
)
_NO_COUNT = r"dist|time|cost|fare|amount|\bid\b|code|passenger count|county|country"
_MOST_PEOPLE = 5000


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
    origin, destination, trips = od_flows(path, city, draft.tables()["demand"].get("columns"))
    people = int(np.clip(round(total := trips.sum()), 1, _MOST_PEOPLE))
    if total > _MOST_PEOPLE:
        reason = f"a sample of the table's {total:,.0f} trips, for a quick run; more people find more partners"
        draft.set("demand.people", people, reason, "open")
    else:
        draft.set("demand.people", people, "the table's trips, but for any that have no length")
    draft.set("demand.departure", 480, "the table has no times; 480 is 8:00", "assumed")
    draft.set("demand.departure_sd", 30, "minutes", "assumed")
    draft.set("demand.driver_share", 0.5, "all go by car now; half would drive, and half ride", "assumed")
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
    if not (trips := count or first(others, "", unless=_NO_COUNT)):
        raise table.lacks("of departure times, as a trips file has, or of trips, as an origin-destination table has")
    for name, column in {"origin": pair[0], "destination": pair[1], "trips": trips}.items():
        if name == "trips" and not count:
            draft.set("demand.columns.trips", column.header, "the header does not say that these are trips", "open")
        elif name == "origin" and pair not in likely:
            draft.set("demand.columns.origin", column.header, "the first of the two is taken for the origin", "open")
        elif header_key(column.header) != name:
            draft.set(f"demand.columns.{name}", column.header)
    by_car = [each for each in others if mode_of(each.header) == "car" and not each.says(_NO_COUNT)]
    if by_car and by_car[0] is not trips:
        reason = f"of {trips.header!r}, only those who drive are run, since only their trips can be saved"
        draft.set("demand.columns.trips", by_car[0].header, reason)
    return city
