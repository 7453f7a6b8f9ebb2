"""Where the fleet starts each day."""

import numpy as np

from ..environment.arrays import Places
from ..environment.cities.city import stated_place
from ..environment.demand import Demand
from ..environment.demand.outliers import outliers
from ..environment.streams import Streams
from ..mechanisms.terms import FleetSettings


def depots(fleet: FleetSettings, demand: Demand, streams: Streams) -> Places:
    """Each vehicle's starting place."""
    city, depot = demand.city, fleet.depot
    if depot is None or depot == "random":
        origins = _usual_origins(demand)
        if depot == "random" and len(origins):
            return np.asarray(streams.of("depots").choice(origins, fleet.vehicles))
        return np.full(fleet.vehicles, city.nearest_to_middle(origins))
    return np.full(fleet.vehicles, stated_place(city, depot, "fleet.depot"))


def _usual_origins(demand: Demand) -> Places:
    """Return where the first day's trips begin, or else everybody's home, without the outliers."""
    trips, city, homes = demand.trips(1), demand.city, demand.people.home
    on_road = np.isfinite(trips.distance)
    origins, homes = trips.origin[on_road], homes[~np.isnan(homes)]
    # Destinations count for the spread, since most trips may begin at one station.
    far = outliers(city.points(np.concatenate([origins, homes, trips.destination[on_road]])), city.lonlat)
    usual = origins[~far[: len(origins)]], homes[~far[len(origins) :][: len(homes)]]
    return next((places for places in usual if len(places)), homes)
