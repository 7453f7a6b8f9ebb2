"""A city of square blocks. Vehicles drive along x first and then along y."""

import math
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from pydantic import Field

from ...runtime.arrays import TOLERANCE, Floats, Place, Places, Points
from ...runtime.limits import MOST_EXTENT
from . import metric
from .city import CitySettings, PlaceError
from .flat import FlatCity

if TYPE_CHECKING:
    import networkx as nx


class GridSettings(CitySettings):
    """Square blocks, with junctions one unit apart and Manhattan distances."""

    kind: Literal["grid"] = "grid"
    width: int = Field(21, ge=1, le=MOST_EXTENT, description="Junctions from west to east: x runs from 0 to width - 1.")
    height: int = Field(21, ge=1, le=MOST_EXTENT, description="Junctions from south to north.")

    def build(self) -> "Grid":
        return Grid(self)


class Blocks(NamedTuple):
    pace: float  # minutes a block


def _travel(blocks: Blocks, start: Place, end: Place) -> tuple[float, float]:
    distance = abs(end.real - start.real) + abs(end.imag - start.imag)
    return distance, distance * blocks.pace


def _next_junction(blocks: Blocks, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
    east, north = end.real - start.real, end.imag - start.imag
    gone = min(float(math.ceil((max(elapsed, 0.0) - TOLERANCE) / blocks.pace)), abs(east) + abs(north))
    along_x = min(gone, abs(east))
    turn = start + complex(math.copysign(along_x, east), math.copysign(gone - along_x, north))
    return turn, gone, gone * blocks.pace


metric.define(Blocks, _travel, _next_junction)


class Grid(FlatCity):
    def __init__(self, settings: GridSettings) -> None:
        super().__init__(settings)
        self.width, self.height = settings.width, settings.height
        self.far_corner = complex(self.width - 1, self.height - 1)
        self.metric = Blocks(60.0 / settings.speed)

    def travel(self, start: Place, end: Place) -> tuple[float, float]:
        return _travel(self.metric, start, end)

    def turning_point(self, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
        return _next_junction(self.metric, start, end, elapsed)

    def sample(self, rng: np.random.Generator, count: int) -> Places:
        return np.asarray(rng.integers(self.width, size=count) + 1j * rng.integers(self.height, size=count))

    def snap(self, points: Points) -> Places:
        x = np.clip(np.floor(points.real + 0.5), 0, self.width - 1)
        y = np.clip(np.floor(points.imag + 0.5), 0, self.height - 1)
        return np.asarray(x + 1j * y)

    def at(self, points: Points, lonlat: bool = False) -> Places:
        if lonlat:
            raise PlaceError(0, 'a grid has no longitude and latitude; use city.kind = "plane"')
        places = self.snap(points)
        off = places - points
        for row in np.flatnonzero(outside := np.maximum(np.abs(off.real), np.abs(off.imag)) > 0.5)[:1]:
            raise PlaceError(
                int(row),
                f"({points[row].real:g}, {points[row].imag:g}) is outside the grid, "
                f"where x runs from 0 to {self.width - 1} and y from 0 to {self.height - 1}",
                outside,
            )
        return places

    def path(self, start: Place, end: Place) -> tuple[Points, Floats]:
        corner = complex(end.real, start.imag)
        whole = self.travel(start, end)[0]
        return np.array([start, corner, end]), np.array([0.0, abs(corner - start) / whole if whole else 0.0, 1.0])

    def streets(self) -> tuple[Points, Points]:
        avenues, rows = np.arange(self.width) + 0j, np.arange(self.height) * 1j
        ends = [avenues + 1j * self.far_corner.imag, rows + self.far_corner.real]
        return np.concatenate([avenues, rows]), np.concatenate(ends)

    def facts(self) -> dict[str, int | float | str]:
        return {"width": self.width, "height": self.height, "junctions": self.width * self.height}

    def to_networkx(self) -> "nx.DiGraph[tuple[int, int]]":
        """Junctions `(x, y)` with `x` and `y`, and links both ways with `length` in units and `time` in minutes."""
        import networkx as nx

        graph: nx.DiGraph[tuple[int, int]] = nx.DiGraph(length_unit=self.unit, time_unit="min")
        graph.add_nodes_from(((x, y), {"x": x, "y": y}) for x in range(self.width) for y in range(self.height))
        graph.add_edges_from(
            nx.grid_2d_graph(self.width, self.height).to_directed().edges, length=1.0, time=self.metric.pace
        )
        return graph
