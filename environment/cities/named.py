"""What zones and roads share: a list of named places, which may have coordinates."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ...runtime.arrays import Floats, Ints, Place, Places, Points, Texts
from ...runtime.errors import suggest
from .city import City, CitySettings, PlaceError
from .crs import LONLAT, crs_name, transform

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


def distinct_lines(starts: Points, ends: Points) -> tuple[Points, Points]:
    """Return each line that can be drawn once, whichever way it runs."""
    drawn = ~np.isnan(starts + ends) & (starts != ends)
    lines = np.sort(np.column_stack([starts, ends])[drawn])
    lines = lines[np.lexsort(lines.view(np.float64).T[::-1])]
    is_new = np.append(True, (lines[1:] != lines[:-1]).any(axis=1))[: len(lines)]
    return lines[is_new, 0], lines[is_new, 1]


def _as_number(name: str) -> str | None:
    """Return a whole number without the zeros that a spreadsheet adds or drops, or None for any other name."""
    return (found[1].lstrip("0") or "0") if (found := re.fullmatch(r"([0-9]+)(?:[.,]0+)?", name)) else None


class NamedCity(City):
    noun = "place"

    def __init__(
        self, settings: CitySettings, names: Texts, points: Points | None, lonlat: bool, crs: str | None = None
    ) -> None:
        super().__init__(settings)
        self.place_names = names
        self.place_points = np.full(len(names), np.nan + 0j) if points is None else points
        self.lonlat, self.crs = lonlat, crs

    def sample(self, rng: np.random.Generator, count: int) -> Places:
        return rng.integers(len(self.place_names), size=count).astype(np.complex128)

    def named(self, names: Texts) -> Places:
        found = pd.Index(self.place_names).get_indexer(pd.Index(names))
        for row in np.flatnonzero(found < 0)[:1]:
            raise PlaceError(int(row), f"the city has no {self.noun} {names[row]!r}{self._hint(names[row])}")
        return found.astype(np.complex128)

    def at(self, points: Points, lonlat: bool = False) -> Places:
        if not len(self._located):
            raise PlaceError(0, f"the city's {self.noun}s have no coordinates, so trips must name them")
        if lonlat == self.lonlat:
            return self._snap(points)
        if lonlat:
            return self._at_lonlat(points)
        if self.crs is None:
            raise PlaceError(
                0,
                f"the city's {self.noun}s are given by longitude and latitude, so trips must be too, "
                "unless city.crs names the system of their x and y",
            )
        return self._snap_converted(transform(points, self.crs, LONLAT))

    def nearest_to_middle(self, places: Places) -> Place:
        """The place nearest the mean position; with no coordinates, the commonest."""
        points = self.points(places)
        if len(known := points[~np.isnan(points)]):
            return complex(self._nearest(np.array([known.mean()]))[0])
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
        system = {"coordinate_system": crs_name(self.crs)} if self.crs else {}
        return {f"{self.noun}s": len(self.place_names), "coordinates": coordinates, **system}

    def problems(self) -> list[str]:
        if len(self._located) < 2 or (self.place_points[self._located] != self.place_points[self._located[0]]).any():
            return []
        return [f"every {self.noun} lies at the same point; check the columns of their coordinates"]

    def _snap(self, points: Points) -> Places:
        """Return the places at points of the city's own map."""
        return self._nearest(points)

    def _snap_converted(self, points: Points) -> Places:
        """As `_snap`, for points that came in another system, which no reader could compare with the map."""
        return self._snap(points)

    def _nearest(self, points: Points) -> Places:
        places, known = np.full(len(points), np.nan + 0j), np.isfinite(points)
        places[known] = self._located[self._tree.query(in_space(points[known], self.lonlat))[1]]
        return places

    def _at_lonlat(self, points: Points) -> Places:
        """Return the places of a projected city at these longitudes and latitudes."""
        if (crs := self.crs) is None:
            raise PlaceError(
                0,
                f"the city's {self.noun}s are given by x and y, so trips must be too, "
                "unless city.crs names their coordinate system",
            )
        places = self._snap_converted(transform(points, LONLAT, crs))
        self._refuse_swapped(points, places, lambda swapped: self._snap_converted(transform(swapped, LONLAT, crs)))
        return places

    @staticmethod
    def _refuse_swapped(points: Points, places: Places, snap: Callable[[Points], Places]) -> None:
        lost = np.flatnonzero(np.isnan(places) & ~np.isnan(points))
        if 2 * len(lost) > len(points):
            fits = lost[~np.isnan(snap(points[lost].imag + 1j * points[lost].real))]
            for row in fits[: int(2 * len(fits) > len(points))]:
                raise PlaceError(
                    int(row),
                    f"longitude {points[row].real:g}, latitude {points[row].imag:g} is outside the city, "
                    "but would be in it the other way round; are longitude and latitude swapped?",
                )

    def _hint(self, name: str) -> str:
        """A number that is one digit off is another place, and no slip of spelling."""
        names = self.place_names[:_MOST_NAMES_SEARCHED]
        if number := _as_number(name):
            if same := next((other for other in names if _as_number(other) == number), None):
                return f"; did you mean {same!r}?"
            if all(re.fullmatch("[0-9]{1,30}", other) for other in self.place_names):
                return (
                    f"; its {self.noun}s run from {min(self.place_names, key=int)} to {max(self.place_names, key=int)}"
                )
            return ""
        letters = re.sub(r"\d", "", name)
        if letters != name and any(re.sub(r"\d", "", other) == letters for other in names):
            return ""
        return f"; {hint}" if (hint := suggest(name, names)).startswith("did") else ""

    @cached_property
    def _located(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.place_points))

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(in_space(self.place_points[self._located], self.lonlat))
