"""From points on the map to nodes."""

import numpy as np
from scipy.spatial import KDTree

from ....runtime.arrays import Floats, Ints, Points
from ..city import PlaceError
from ..named import in_space
from ..units import EARTH_RADIUS
from .network import Network
from .units import map_scale

_FRAGMENT = 0.1
"""A component with less than this share of the largest one's nodes is taken for a stub left by cutting out the map."""
_USUAL_REACH = 1.0
_ANOTHER_REGION = 50.0


class Snapper:
    def __init__(self, network: Network, component: Ints, unit: str, snap_distance: float | None) -> None:
        self._lonlat = network.lonlat
        # Flat coordinates come in a unit of their own, which the links' lengths reveal.
        self._scale = EARTH_RADIUS[unit] if network.lonlat else float(np.nan_to_num(map_scale(network), nan=1.0))
        ends = np.concatenate([network.tail, network.head])
        self._reach = np.full(len(component), snap_distance or _USUAL_REACH)
        if snap_distance is None:
            np.maximum.at(self._reach, ends, np.tile(network.length, 2))
        usable = ~np.isnan(network.points) & (np.bincount(ends, minlength=len(component)) > 0)
        sizes = np.bincount(component)
        fragment = sizes[component] < _FRAGMENT * sizes[0]
        choices = (np.flatnonzero(usable & ~fragment), np.flatnonzero(usable & fragment))
        self._trees = [
            (nodes, KDTree(in_space(network.points[nodes], self._lonlat))) for nodes in choices if len(nodes)
        ]

    def snap(self, points: Points) -> Ints:
        """The nearest node within reach, or -1. A fragment is used only when nothing else is near."""
        nodes, gap = self._nearest(points)
        if self._lonlat and len(far := np.flatnonzero(nodes < 0)):
            fits = far[self._nearest(points[far].imag + 1j * points[far].real)[0] >= 0]
            # Where longitude and latitude are nearly equal, a point just out of town can fit by chance.
            for row in fits[(gap[fits] > _ANOTHER_REGION) | (2 * len(fits) > len(points))][:1]:
                raise PlaceError(
                    int(row),
                    f"longitude {points[row].real:g}, latitude {points[row].imag:g} is far from any road, "
                    "but would be on one the other way round; are longitude and latitude swapped?",
                )
        return nodes

    def _nearest(self, points: Points) -> tuple[Ints, Floats]:
        found, gap = np.full(len(points), -1), np.full(len(points), np.inf)
        for nodes, tree in self._trees:
            rows = np.flatnonzero((found < 0) & np.isfinite(points))
            chord, nearest = tree.query(in_space(points[rows], self._lonlat))
            gap[rows] = np.minimum(gap[rows], chord * self._scale)
            found[rows] = np.where(chord * self._scale <= self._reach[nodes[nearest]] + 1e-9, nodes[nearest], -1)
        return found, gap
