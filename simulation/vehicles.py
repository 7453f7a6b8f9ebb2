"""The vehicles that a `[fleet]` table describes."""

import numpy as np

from ..environment.cities.city import stated_place
from ..environment.demand import Demand
from ..environment.demand.file.outliers import outliers
from ..environment.vehicles import Vehicles
from ..environment.vehicles_file import read_vehicles
from ..mechanisms.terms import FleetSettings
from ..runtime.arrays import Places
from ..runtime.errors import warn
from ..runtime.streams import Streams

_SAMPLE = 20


def vehicles_of(fleet: FleetSettings, demand: Demand, streams: Streams) -> Vehicles:
    """Return the vehicles of `fleet.path`, or else so many alike. What is not stated comes from the other keys."""
    if fleet.path is None:
        return Vehicles.alike(_depots(fleet, fleet.vehicles, demand, streams), fleet.seats, fleet.cost_per_day)
    vehicles = read_vehicles(fleet.path, demand.city, fleet.vehicles)
    vehicles.seats[vehicles.seats == 0] = fleet.seats
    vehicles.cost_per_day[np.isnan(vehicles.cost_per_day)] = fleet.cost_per_day
    if (unplaced := np.isnan(vehicles.start)).any():
        vehicles.start[unplaced] = _depots(fleet, len(vehicles), demand, streams)[unplaced]
    _note_useless(vehicles, demand)
    return vehicles


def _note_useless(vehicles: Vehicles, demand: Demand) -> None:
    """Tell of vehicles that can hardly have been meant: those cut off from the demand, and shifts that miss it."""
    trips = demand.trips(1)
    if not len(origins := trips.origin[np.isfinite(trips.distance)]):
        return
    starts, rows = np.unique(vehicles.start, return_inverse=True)
    some = origins[:: -(-len(origins) // _SAMPLE)]
    suspects = np.flatnonzero(np.isinf(demand.city.travel_many(starts[:, None], some)[1]).all(axis=1))
    cut_off = [each for each in suspects if np.isinf(demand.city.travel_many(starts[each], origins)[1]).all()]
    if len(stuck := vehicles.name[np.isin(rows, cut_off)]):
        more = f" and {len(stuck) - 1:,} more" if len(stuck) > 1 else ""
        warn(f"fleet.path: no road leads from the start of {stuck[0]!r}{more} to any origin of the first day")
    start, end = vehicles.shifts_at(trips.earliest.min())
    if not ((start <= trips.latest_departure.max()) & (end >= trips.earliest.min())).any():
        warn("fleet.path: no shift overlaps the first day's trips; write times as 7:30, or as minutes after midnight")


def _depots(fleet: FleetSettings, count: int, demand: Demand, streams: Streams) -> Places:
    city, depot = demand.city, fleet.depot
    if depot is None or depot == "random":
        origins = _usual_origins(demand)
        if depot == "random" and len(origins):
            return np.asarray(streams.of("depots").choice(origins, count))
        return np.full(count, city.nearest_to_middle(origins))
    return np.full(count, stated_place(city, depot, "fleet.depot"))


def _usual_origins(demand: Demand) -> Places:
    """Return where the first day's trips begin, or else everybody's home, without the outliers."""
    trips, city, homes = demand.trips(1), demand.city, demand.people.home
    on_road = np.isfinite(trips.distance)
    origins, homes = trips.origin[on_road], homes[~np.isnan(homes)]
    # Destinations count for the spread, since most trips may begin at one station.
    far = outliers(city.points(np.concatenate([origins, homes, trips.destination[on_road]])), city.lonlat)
    usual = origins[~far[: len(origins)]], homes[~far[len(origins) :][: len(homes)]]
    return next((places for places in usual if len(places)), homes)
