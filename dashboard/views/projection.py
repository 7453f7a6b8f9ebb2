"""Where things are on the screen's map: a city's points, flattened and centred so that 32-bit numbers hold them."""

import math
from typing import Any

import numpy as np

from ...environment.cities import City
from ...environment.cities.named import NamedCity, indices
from ...environment.cities.zones import Zones
from ...environment.demand import Demand
from ...environment.units import KILOMETRES
from ...runtime.arrays import Floats, Place, Places, Points
from ...simulation.results.labels import plural_unit

_LANDMARKS = 24
_MOST_LABELS = 600
_KILOMETRES_A_DEGREE = 111.195

Path = tuple[Points, Floats]


class Projection:
    def __init__(self, demand: Demand) -> None:
        self.city = city = demand.city
        self._is_charted = not isinstance(city, NamedCity) or not np.isnan(city.place_points).any()
        self._sketch = _sketch(city) if isinstance(city, NamedCity) and not self._is_charted else None
        trips = demand.trips(1)
        used = self._raw(np.concatenate([demand.people.home, trips.origin, trips.destination]))
        used = used[~np.isnan(used)]
        streets = np.array(city.streets())
        self._streets = streets[:, ~np.isnan(streets).any(axis=0)]
        corners = np.concatenate([_without_strays(used), self._streets.ravel()])
        corners = corners if len(corners) else self._raw(np.array([city.middle]))
        self._middle = complex(corners.real.min() + corners.real.max(), corners.imag.min() + corners.imag.max()) / 2
        self._squeeze = math.cos(math.radians(self._middle.imag)) if city.lonlat else 1.0
        flat = self._flat(corners)
        self.size = complex(np.ptp(flat.real), np.ptp(flat.imag)) or 1 + 1j
        self._paths: dict[tuple[Place, Place], Path] = {}

    def points(self, places: Places) -> Points:
        return self._flat(self._raw(places))

    def paths(self, starts: Places, ends: Places) -> tuple[Points, Floats, np.typing.NDArray[np.int64]]:
        """The corners of these legs one after another, the share of its leg's time gone at each, and their counts."""
        if not self._is_charted or type(self.city).path is City.path or not len(starts):
            corners = np.column_stack([self.points(starts), self.points(ends)]).ravel()
            return corners, np.tile([0.0, 1.0], len(starts)), np.full(len(starts), 2)
        legs, known = list(zip(starts.tolist(), ends.tolist(), strict=True)), self._paths
        found = [known.get(leg) or self.city.path(*leg) for leg in legs]
        if len(legs) > 20 or len(known) > 100_000:  # a whole frame: most of its legs are in the next one too
            known.clear()
        known.update(zip(legs, found, strict=True))
        points, shares = zip(*found, strict=True)
        return self._flat(np.concatenate(points)), np.concatenate(shares), np.array([len(each) for each in shares])

    def name(self, place: Place) -> str:
        """A place in words."""
        if place != place:
            return "a point far from any road"
        if isinstance(self.city, NamedCity):
            return f"{self.city.noun} {self.city.names(np.array([place]))[0]}"
        digits = 4 if self.city.lonlat else 1
        return f"({round(place.real, digits) + 0.0:.10g}, {round(place.imag, digits) + 0.0:.10g})"

    def backdrop(self) -> dict[str, Any]:
        """Return what never moves: the streets, or the zones and their borders; the extent; and the scale if known."""
        city, start, end = self.city, *map(self._flat, self._streets)
        zones, labels = np.empty(0, np.complex128), list[str]()
        if isinstance(city, NamedCity) and (isinstance(city, Zones) or not len(start)):
            zones = self.points(np.arange(len(city.place_names), dtype=np.complex128))
            labels = city.place_names.tolist() if len(zones) <= _MOST_LABELS else []
        centre = self.points(np.array([city.middle]))[0]
        scale = None if isinstance(city, NamedCity) else 1.0
        if city.lonlat and city.unit != "block":
            scale = _KILOMETRES_A_DEGREE / KILOMETRES[city.unit]
        globe = {"lon": self._middle.real, "lat": self._middle.imag, "squeeze": self._squeeze}
        return {
            "size": [self.size.real, self.size.imag],
            "centre": [float(centre.real), float(centre.imag)],
            "streets": np.column_stack([start.real, start.imag, end.real, end.imag]).astype(np.float32),
            "zones": np.column_stack([zones.real, zones.imag]).astype(np.float32),
            "labels": labels,
            "scale": scale,
            "unit": plural_unit(city.unit),
            "sketched": not self._is_charted,
            "globe": globe if city.lonlat and self._is_charted else None,
        }

    def _raw(self, places: Places) -> Points:
        if self._sketch is None:
            return self.city.points(places)
        nowhere = np.isnan(places)
        return np.where(nowhere, np.nan, self._sketch[indices(np.where(nowhere, 0, places))])

    def _flat(self, points: Points) -> Points:
        centred = points - self._middle
        return centred.real * self._squeeze + 1j * centred.imag


def _without_strays(points: Points) -> Points:
    """The corners of the area that holds nearly all of these, so that one far trip does not shrink the city."""
    if not len(points):
        return points
    share = 0.002 if len(points) > 2000 else 0.0
    return np.asarray(np.quantile(points.real, [share, 1 - share]) + 1j * np.quantile(points.imag, [share, 1 - share]))


def _sketch(city: NamedCity) -> Points:
    """Points for places that have none: at the nearest landmark that has one, or else laid out by their distances."""
    given, places = city.place_points, np.arange(len(city.place_points), dtype=np.complex128)
    located = places[~np.isnan(given)]
    pool = located if len(located) else places
    landmarks = pool[np.unique(np.linspace(0, len(pool) - 1, _LANDMARKS).astype(np.int64))]
    distance = city.travel_many(landmarks[:, None], places)[0].T
    reachable = np.isfinite(distance)
    distance = np.where(reachable, distance, 1.2 * distance[reachable].max(initial=1.0))
    if len(located):
        return np.where(np.isnan(given), given[indices(landmarks)][distance.argmin(axis=1)], given)
    # Pivot scaling (Brandes and Pich, 2006).
    squares = distance**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, weights, _ = np.linalg.svd(centred, full_matrices=False)
    flat = np.pad(axes * np.sqrt(weights), ((0, 0), (0, 1)))
    return np.asarray(flat[:, 0] + 1j * flat[:, 1])
