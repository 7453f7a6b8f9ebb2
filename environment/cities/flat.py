"""What the grid and the plane share: places are their own coordinates, and the triangle inequality holds."""

from abc import abstractmethod

import numpy as np

from ...runtime.arrays import Place, Places, Points, Texts
from .city import City, Neighbourhoods, PlaceError

_FEW_PLACES = 64


class FlatCity(City):
    far_corner: Place
    """Generated demand lies between the origin and this."""

    @abstractmethod
    def snap(self, points: Points) -> Places:
        """The nearest places, wherever the points are."""

    def named(self, names: Texts) -> Places:
        raise PlaceError(0, "this kind of city has no named places; give coordinates, or use zones or roads")

    def nearest_to_middle(self, places: Places) -> Place:
        return complex(self.snap(np.array([places.mean()]))[0]) if len(places) else self.middle

    @property
    def middle(self) -> Place:
        return self.nearest_to_middle(np.array([self.far_corner / 2]))

    def points(self, places: Places) -> Points:
        return places

    def neighbourhoods(self, places: Places) -> Neighbourhoods:
        """Cells with equally many places, so that a dense centre is cut as finely as it needs."""
        count = len(places)
        if count < _FEW_PLACES:  # one cell, which is not worth measuring
            boundless = np.full(min(count, 1), np.inf)
            return Neighbourhoods(np.zeros(count, np.int64), places[:1].copy(), boundless, boundless)
        side = round(1.5 * count**0.25)
        column = np.empty(count, np.int64)
        column[np.argsort(places.real, kind="stable")] = np.arange(count) * side // count
        group = np.empty(count, np.int64)
        group[np.lexsort((places.imag, column))] = np.arange(count) * side**2 // count
        members = np.bincount(group)
        centre = np.asarray(np.bincount(group, places.real) + 1j * np.bincount(group, places.imag), complex) / members
        radius, minutes = np.zeros(len(centre)), np.zeros(len(centre))
        for widest, each in zip((radius, minutes), self.travel_many(centre[group], places), strict=True):
            np.maximum.at(widest, group, each)
        return Neighbourhoods(group, centre, radius, minutes)
