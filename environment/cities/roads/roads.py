"""A city of roads. Places are nodes, and vehicles take the quickest route; of equally quick ones, the shortest."""

import threading
from functools import cached_property
from typing import Any

import numpy as np

from ....runtime.arrays import Floats, Ints, Place, Places, Points, distinct
from ....runtime.errors import InputError, warn
from ..city import CitySettings, PlaceError
from ..crs import LONLAT, could_be_degrees, transform
from ..metric import Metric
from ..named import NamedCity, distinct_lines, in_space, indices
from . import all_pairs, hierarchy
from .components import strong_components
from .contraction import TooDense
from .links import best_links
from .network import Network
from .shapes import polyline
from .snapping import Snapper

MOST_NODES_FOR_ALL_PAIRS = 2_000
CACHED_HUBS = 64_000_000
"""At 24 bytes each, the most memory that a large network's routes take beyond the hierarchy itself."""

_CANDIDATE_MIDDLES = 200
_USUAL_SHARE_APART = 0.2
_drawing = threading.Lock()


class Roads(NamedCity):
    noun = "node"

    def __init__(self, settings: CitySettings, network: Network, snap_distance: float | None = None) -> None:
        super().__init__(settings, network.names, network.points, network.lonlat, network.crs)
        self.network, self._snap_distance = network, snap_distance
        self._links = best_links(network.tail, network.head, network.time, network.length, network.through)
        self.component = strong_components(self._links)
        self._largest_component = np.flatnonzero(self.component == 0)
        self._small = len(network.names) <= MOST_NODES_FOR_ALL_PAIRS
        self._router: Any = all_pairs if self._small else hierarchy
        if 2 * len(self._largest_component) < (linked := len(distinct(np.r_[network.tail, network.head]))):
            warn(
                f"{network.source}: no more than {len(self._largest_component):,} of the {linked:,} nodes can all "
                "reach one another; a link runs one way, so a two-way street needs two, and a map's edge cuts "
                "streets off"
            )

    @cached_property
    def metric(self) -> Metric:
        if self._small:
            return all_pairs.all_pairs(self._links)
        try:
            return hierarchy.with_cache(hierarchy.hierarchy(self._links, self._largest_component), CACHED_HUBS)
        except TooDense:
            raise InputError(
                f"{self.network.source}: too many links join distant nodes for routes to be found in good time; "
                'for a table of distances, use city.kind = "zones"'
            ) from None

    def travel(self, start: Place, end: Place) -> tuple[float, float]:
        if start != start or end != end:
            return np.inf, np.inf
        distance, minutes = self._router.travel(self.metric, start, end)
        return float(distance), float(minutes)

    def turning_point(self, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
        place, distance, minutes = self._router.turning_point(self.metric, start, end, float(elapsed))
        return place, float(distance), float(minutes)

    def sample(self, rng: np.random.Generator, count: int) -> Places:
        """Nodes of the largest component, so that every generated trip has a way there and back."""
        return self._largest_component[rng.integers(len(self._largest_component), size=count)].astype(np.complex128)

    def at(self, points: Points, lonlat: bool = False) -> Places:
        if not len(self._located):
            raise PlaceError(0, "the city's nodes have no coordinates; give city.nodes, or have trips name their nodes")
        if lonlat and not self.lonlat:
            return self._at_lonlat(points)
        if self.crs and self.lonlat and not lonlat and not could_be_degrees(points):
            points = transform(points, self.crs, LONLAT)
        # OSMnx and TNTP call longitude and latitude x and y, so trips may too.
        for row in np.flatnonzero(self.lonlat & ((np.abs(points.real) > 180) | (np.abs(points.imag) > 180)))[:1]:
            raise PlaceError(int(row), "the city's nodes are given by longitude and latitude, so trips must be too")
        return self._snap(points)

    def _snap(self, points: Points) -> Places:
        nodes = self._snapper.snap(points)
        return np.where(nodes < 0, np.nan, nodes).astype(np.complex128)

    def nearest_to_middle(self, places: Places) -> Place:
        """A node of the component that holds most of these: the nearest to their mean position, or else by road."""
        given = indices(places[~np.isnan(places)])
        if not len(given):
            return self.middle
        within = self.component == np.bincount(self.component[given]).argmax()
        given = given[within[given]]
        points = self.place_points[given]
        if len(points := points[~np.isnan(points)]):
            nodes = self._located[within[self._located]]
            offset = in_space(self.place_points[nodes], self.lonlat) - in_space(points, self.lonlat).mean(axis=0)
            return complex(nodes[np.linalg.norm(offset, axis=1).argmin()])
        some = np.sort(given)[:: len(given) // _CANDIDATE_MIDDLES + 1].astype(np.complex128)
        distance = self.travel_many(some[:, None], some)[0]
        return complex(some[(distance + distance.T).sum(axis=1).argmin()])

    @cached_property
    def middle(self) -> Place:
        return self.nearest_to_middle(self._largest_component.astype(np.complex128))

    def path(self, start: Place, end: Place) -> tuple[Points, Floats]:
        links = self.route(start, end)
        if not len(links):
            return super().path(start, end)
        times = self.network.time[links]
        corners, minutes = [self.points(np.array([start]))], [np.zeros(1)]
        for link, left, time in zip(links, np.cumsum(times) - times, times, strict=True):
            points = polyline(self.network, link)
            along = np.cumsum(np.abs(np.diff(points)))
            corners.append(points[1:])
            minutes.append(left + time * (along / along[-1] if along[-1] > 0 else np.ones(len(along))))
        points, gone = np.concatenate(corners), np.maximum.accumulate(np.concatenate(minutes))
        shares = gone / gone[-1] if gone[-1] > 0 else np.linspace(0, 1, len(gone))
        drawn = ~np.isnan(points)
        drawn[[0, -1]] = True
        return points[drawn], shares[drawn]

    def streets(self) -> tuple[Points, Points]:
        network = self.network
        starts, ends = network.points[network.tail], network.points[network.head]
        if network.shapes is not None:
            straight = np.array([shape is None for shape in network.shapes])
            bends = [polyline(network, int(link)) for link in np.flatnonzero(~straight)]
            starts = np.concatenate([starts[straight], *(points[:-1] for points in bends)])
            ends = np.concatenate([ends[straight], *(points[1:] for points in bends)])
        return distinct_lines(starts, ends)

    def facts(self) -> dict[str, int | float | str]:
        network = self.network
        return super().facts() | {
            "links": len(network.tail),
            "length_of_links": float(network.length.sum()),
            "links_at_default_speed": int((~network.timed).sum()),
            "strongly_connected_components": int(self.component.max()) + 1,
            "nodes_in_largest_component": len(self._largest_component),
            "nodes_closed_to_through_traffic": int((~network.through).sum()),
            **network.facts,
        }

    def problems(self) -> list[str]:
        network, found = self.network, super().problems()
        if network.typical and (problem := network.typical.problem()):
            found.append(f"{network.source}: {problem}")
        linked = len(distinct(np.r_[network.tail, network.head]))
        if (apart := linked - len(self._largest_component)) > _USUAL_SHARE_APART * linked:
            found.append(
                f"{apart:,} of the {linked:,} nodes lie outside the largest strongly connected component, so many "
                "trips will have no way; check the one-way links, or cut the map more widely"
            )
        if network.timed.any() and 2 * (untimed := int((~network.timed).sum())) > len(network.timed):
            found.append(f"{untimed:,} of the {len(network.timed):,} links have no time or speed, and use city.speed")
        return found

    def route(self, start: Place, end: Place) -> Ints:
        """Return the links driven, as rows of the network; none where there is no way."""
        if start != start or end != end or start == end:
            return np.empty(0, np.int64)
        with _drawing:
            nodes: Ints = self._router.route(self._routes_for_drawing, int(start.real), int(end.real))
        return self._links.row[np.searchsorted(self._pairs, nodes[:-1] * len(self.component) + nodes[1:])]

    @cached_property
    def _routes_for_drawing(self) -> Metric:
        """A map may be drawn on one thread while the model runs on another, so it has a small cache of its own."""
        return self.metric if self._small else hierarchy.with_cache(self.metric, CACHED_HUBS // 16)

    @cached_property
    def _pairs(self) -> Ints:
        return self._links.tail * len(self.component) + self._links.head

    @cached_property
    def _snapper(self) -> Snapper:
        return Snapper(self.network, self.component, self.unit, self._snap_distance)
