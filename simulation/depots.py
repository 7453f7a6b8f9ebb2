"""Where the fleet starts each day."""

import numpy as np

from ..environment.arrays import Place, Places
from ..environment.cities import City
from ..environment.cities.city import PlaceError
from ..environment.demand import Demand
from ..environment.errors import InputError
from ..environment.streams import Streams
from ..mechanisms.terms import FleetSettings


def depots(fleet: FleetSettings, demand: Demand, streams: Streams) -> Places:
    """Each vehicle's starting place."""
    city, depot = demand.city, fleet.depot
    if depot is None or depot == "random":
        trips = demand.trips(1)
        origins = trips.origin[np.isfinite(trips.distance)]
        if not len(origins):
            origins = demand.people.home[~np.isnan(demand.people.home)]
        if depot == "random" and len(origins):
            return np.asarray(streams.of("depots").choice(origins, fleet.vehicles))
        return np.full(fleet.vehicles, city.nearest_to_middle(origins))
    return np.full(fleet.vehicles, stated_depot(depot, city))


def stated_depot(depot: tuple[float, float] | str, city: City) -> Place:
    try:
        if isinstance(depot, str):
            place = city.named(np.array([depot], dtype=object))
        else:
            place = city.at(np.array([complex(*depot)]), city.lonlat)
    except PlaceError as error:
        raise InputError(f"fleet.depot: {error}") from None
    if np.isnan(place[0]):
        raise InputError(f"fleet.depot = {list(depot)}: this is far from any road")
    return complex(place[0])
