"""A city known only by a matrix of distances between zones. The matrix need not obey the triangle inequality."""

from typing import NamedTuple

from ...arrays import Floats, Place, Points, Texts
from .. import metric
from ..city import CitySettings
from ..named import NamedCity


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


metric.define(Matrix, metric.travel, _travel)
metric.define(Matrix, metric.lower_bound, _travel)
metric.define(Matrix, metric.turning_point, _on_arrival)


class Zones(NamedCity):
    noun = "zone"

    def __init__(
        self, settings: CitySettings, names: Texts, matrix: Matrix, points: Points | None = None, lonlat: bool = False
    ) -> None:
        super().__init__(settings, names, points, lonlat)
        self.metric = matrix

    def travel(self, start: Place, end: Place) -> tuple[float, float]:
        cell = int(start.real), int(end.real)
        return self.metric.distance.item(cell), self.metric.time.item(cell)

    def turning_point(self, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
        place, distance, minutes = _on_arrival(self.metric, start, end, elapsed)
        return place, float(distance), float(minutes)
