"""The polygons of zones: which one holds a point, and their outlines."""

from typing import Any

import numpy as np
import shapely

from ....runtime.arrays import Ints, Points

_MOST_LINES = 40_000
_DETAIL = 4000  # the map's width over the smallest bend that is drawn


class Polygons:
    def __init__(self, shapes: Any, lonlat: bool, reach: float) -> None:
        """`shapes` has each zone's polygon, or None. `reach` is in the unit of y."""
        self.shapes, self._reach = shapes, reach
        _, south, _, north = shapely.total_bounds(shapes)
        self._squeeze = np.array([np.cos(np.radians((south + north) / 2)) if lonlat else 1.0, 1.0])

    def holding(self, points: Points) -> Ints:
        """Return the zone that holds each point, or else the nearest within reach, or -1. Ties go to the first."""
        distinct, which = np.unique(points, return_inverse=True)
        known = np.flatnonzero(np.isfinite(distinct))
        dots = shapely.points(np.column_stack([distinct.real, distinct.imag])[known] * self._squeeze)
        shapes = shapely.transform(self.shapes, lambda corners: corners * self._squeeze)
        zones = np.full(len(known), len(shapes))
        # The tree holds the points, so that each polygon is prepared once.
        zone, dot = shapely.STRtree(dots).query(shapes, "intersects")
        np.minimum.at(zones, dot, zone)
        outside = np.flatnonzero(zones == len(shapes))
        dot, zone = shapely.STRtree(shapes).query_nearest(dots[outside], max_distance=self._reach)
        np.minimum.at(zones, outside[dot], zone)
        found = np.full(len(distinct), -1)
        found[known] = np.where(zones == len(shapes), -1, zones)
        return found[which]

    def outlines(self) -> tuple[Points, Points]:
        """Return the two ends of each line of the borders, simplified until a map can draw them quickly."""
        west, south, east, north = shapely.total_bounds(self.shapes)
        rings = shapely.get_rings(shapely.get_parts(self.shapes))
        tolerance = max(east - west, north - south) / _DETAIL
        for _ in range(6):
            if shapely.get_num_coordinates(rings).sum() <= _MOST_LINES:
                break
            rings, tolerance = shapely.simplify(rings, tolerance, preserve_topology=False), 2 * tolerance
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        points, joined = corners[:, 0] + 1j * corners[:, 1], ring[1:] == ring[:-1]
        return points[:-1][joined], points[1:][joined]


def centres(shapes: Any) -> Points:
    """Return each shape's centroid or, where that lies outside it, a point within; NaN where there is no shape."""
    middle = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, middle)
    middle[outside] = shapely.point_on_surface(shapes[outside])
    return np.asarray(shapely.get_x(middle) + 1j * shapely.get_y(middle))
