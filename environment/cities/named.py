"""What zones and roads share: a list of named places, which may have coordinates."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..arrays import Floats, Ints, Place, Places, Points, Texts
from ..errors import suggest
from .city import City, CitySettings, PlaceError

_MOST_NAMES_SEARCHED = 20_000


def indices(places: Places) -> Ints:
    return places.real.astype(np.int64)


def in_space(points: Points, lonlat: bool) -> Floats:
    """Vectors whose straight-line distances rank places rightly: on the unit sphere for longitude and latitude."""
    if not lonlat:
        return np.column_stack([points.real, points.imag])
    longitude, latitude = np.radians(points.real), np.radians(points.imag)
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


class NamedCity(City):
    noun = "place"

    def __init__(self, settings: CitySettings, names: Texts, points: Points | None, lonlat: bool) -> None:
        super().__init__(settings)
        self.place_names = names
        self.place_points = np.full(len(names), np.nan + 0j) if points is None else points
        self.lonlat = lonlat

    def sample(self, rng: np.random.Generator, count: int) -> Places:
        return rng.integers(len(self.place_names), size=count).astype(np.complex128)

    def named(self, names: Texts) -> Places:
        found = pd.Index(self.place_names).get_indexer(pd.Index(names))
        for row in np.flatnonzero(found < 0)[:1]:
            hint = suggest(names[row], self.place_names[:_MOST_NAMES_SEARCHED])
            ending = f"; {hint}" if hint.startswith("did") else ""
            raise PlaceError(int(row), f"the city has no {self.noun} {names[row]!r}{ending}")
        return found.astype(np.complex128)

    def at(self, points: Points, lonlat: bool = False) -> Places:
        if not len(self._located):
            raise PlaceError(0, f"the city's {self.noun}s have no coordinates, so trips must name them")
        if lonlat != self.lonlat:
            given = "longitude and latitude" if self.lonlat else "x and y"
            raise PlaceError(0, f"the city's {self.noun}s are given by {given}, so trips must be too")
        _, nearest = self._tree.query(in_space(points, self.lonlat))
        return self._located[nearest].astype(np.complex128)

    def nearest_to_middle(self, places: Places) -> Place:
        """The place nearest the mean position; with no coordinates, the commonest."""
        points = self.points(places)
        if len(known := points[~np.isnan(points)]):
            return complex(self.at(np.array([known.mean()]), self.lonlat)[0])
        return complex(np.bincount(indices(places), minlength=1).argmax())

    @property
    def middle(self) -> Place:
        return self.nearest_to_middle(np.arange(len(self.place_names), dtype=np.complex128))

    def points(self, places: Places) -> Points:
        nowhere = np.isnan(places)
        return np.where(nowhere, np.nan, self.place_points[indices(np.where(nowhere, 0, places))])

    def names(self, places: Places) -> Texts:
        nowhere = np.isnan(places)
        names = self.place_names[indices(np.where(nowhere, 0, places))]
        names[nowhere] = None
        return names

    def facts(self) -> dict[str, int | float | str]:
        coordinates = "none" if not len(self._located) else "longitude and latitude" if self.lonlat else "x and y"
        return {f"{self.noun}s": len(self.place_names), "coordinates": coordinates}

    @cached_property
    def _located(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.place_points))

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(in_space(self.place_points[self._located], self.lonlat))
