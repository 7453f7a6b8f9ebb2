"""A city known only by a matrix of distances between zones. The matrix need not obey the triangle inequality."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....runtime.arrays import Floats, Place, Places, Points, Texts
from .. import metric
from ..city import CitySettings
from ..crs import kilometres_a_unit
from ..named import NamedCity, distinct_lines
from ..units import Typical

if TYPE_CHECKING:
    from .polygons import Polygons

_ANOTHER_REGION_KM = 111.0
_STAND_INS = (999, 9_999, 99_999, 999_999, 9_999_999)


class Matrix(NamedTuple):
    distance: Floats
    time: Floats


def _travel(matrix: Matrix, start: Place, end: Place) -> tuple[float, float]:
    row, column = int(start.real), int(end.real)
    return matrix.distance[row, column], matrix.time[row, column]


def _on_arrival(matrix: Matrix, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
    if elapsed <= 0.0:
        return start, 0.0, 0.0
    row, column = int(start.real), int(end.real)
    return end, matrix.distance[row, column], matrix.time[row, column]


metric.define(Matrix, _travel, _on_arrival)


class Zones(NamedCity):
    noun = "zone"

    polygons: "Polygons | None" = None
    typical: Typical | None = None

    def __init__(
        self,
        settings: CitySettings,
        names: Texts,
        matrix: Matrix,
        points: Points | None = None,
        lonlat: bool = False,
        crs: str | None = None,
    ) -> None:
        super().__init__(settings, names, points, lonlat, crs)
        self.metric = matrix

    def travel(self, start: Place, end: Place) -> tuple[float, float]:
        cell = int(start.real), int(end.real)
        return self.metric.distance.item(cell), self.metric.time.item(cell)

    def turning_point(self, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
        place, distance, minutes = _on_arrival(self.metric, start, end, elapsed)
        return place, float(distance), float(minutes)

    def streets(self) -> tuple[Points, Points]:
        """Return the borders of the zones' polygons."""
        return super().streets() if self.polygons is None else distinct_lines(*self.polygons.outlines())

    def facts(self) -> dict[str, int | float | str]:
        return super().facts() | ({"polygons": sum(map(bool, self.polygons.shapes))} if self.polygons else {})

    def problems(self) -> list[str]:
        found, distance, count = super().problems(), self.metric.distance, len(self.place_names)
        if self.typical and (problem := self.typical.problem()):
            found.append(problem)
        pairs = count * (count - 1)
        if 10 * (none := int((distance == 0).sum() - (distance.diagonal() == 0).sum())) > pairs:
            found.append(f"{none:,} of the {pairs:,} pairs of different zones are no distance apart; is 0 for no way?")
        if 10 * (none := int(np.isinf(distance).sum())) > pairs:
            found.append(f"{none:,} of the {pairs:,} pairs of different zones have no way between them")
        for noun, figures in zip(("distance", "time"), self.metric, strict=True):
            if (most := figures.max(where=np.isfinite(figures), initial=0)) in _STAND_INS:
                found.append(f"the largest {noun} is {most:,.0f}; if that stands for no way, write inf")
        return found

    def _snap(self, points: Points) -> Places:
        if self.polygons is None:
            return self._nearest(points)
        zones = self.polygons.holding(points)
        return np.where(zones < 0, np.nan, zones).astype(np.complex128)

    def _snap_converted(self, points: Points) -> Places:
        """The nearest centre of a point a long way off says nothing about its trip."""
        if self.polygons is not None:
            return self._snap(points)
        known = self.place_points[self._located]
        margin = 1.0 if self.lonlat else _ANOTHER_REGION_KM / kilometres_a_unit(str(self.crs))
        far = np.abs(points - known.mean()) > 3 * np.abs(known - known.mean()).max() + margin
        return np.where(far, np.nan, self._nearest(points))
