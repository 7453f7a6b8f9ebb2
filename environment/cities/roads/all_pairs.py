"""Routes on a small network: every pair of nodes is worked out at the start."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import TOLERANCE, Flags, Floats, Ints, Place
from ....runtime.compiled import kernel
from .. import metric
from .links import NO_WAY, Links


class AllPairs(NamedTuple):
    cost: Floats  # [start, end] holds distance and minutes
    towards: NDArray[np.int32]  # [end, node] holds the next node on the way


def all_pairs(links: Links) -> AllPairs:
    order = np.argsort(links.head, kind="stable")
    first = np.searchsorted(links.head[order], np.arange(len(links.through) + 1))
    count = len(links.through)
    routes = AllPairs(np.full((count, count, 2), np.inf), np.full((count, count), -1, np.int32))
    arriving = np.column_stack([links.tail, links.time, links.length])[order]
    _search_from_each_end(routes, first, arriving, links.through, links.ticks_a_minute, links.ticks_a_unit)
    return routes


@kernel
def _search_from_each_end(
    routes: AllPairs, first: Ints, arriving: Ints, through: Flags, a_minute: float, a_unit: float
) -> None:
    """Dijkstra's search, backwards. SciPy's has one cost to a link, so it cannot break ties in time by length."""
    cost, towards = routes
    for end in range(len(through)):
        times, lengths = np.full(len(through), NO_WAY), np.full(len(through), NO_WAY)
        times[end] = lengths[end] = 0
        queue = [(0, 0, end)]
        while queue:
            time, length, node = heapq.heappop(queue)
            if time != times[node] or length != lengths[node]:
                continue
            cost[node, end, 0], cost[node, end, 1] = length / a_unit, time / a_minute
            if node != end and not through[node]:
                continue
            for link in range(first[node], first[node + 1]):
                tail, via = arriving[link, 0], (time + arriving[link, 1], length + arriving[link, 2])
                if via < (times[tail], lengths[tail]):
                    times[tail], lengths[tail] = via
                    towards[end, tail] = node
                    heapq.heappush(queue, (via[0], via[1], tail))


def travel(routes: AllPairs, start: Place, end: Place) -> tuple[float, float]:
    row, column = int(start.real), int(end.real)
    return routes.cost[row, column, 0], routes.cost[row, column, 1]


def turning_point(routes: AllPairs, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
    row, column = int(start.real), int(end.real)
    node = row
    if elapsed > 0.0:
        if not elapsed < routes.cost[row, column, 1] < np.inf:
            node = column
        while routes.cost[row, node, 1] < elapsed - TOLERANCE and node != column:
            node = routes.towards[column, node]
    return complex(node), routes.cost[row, node, 0], routes.cost[row, node, 1]


def route(routes: AllPairs, start: int, end: int) -> Ints:
    """The nodes on the way, both ends included; none if there is no way."""
    if routes.towards[end, start] < 0:
        return np.empty(0, np.int64)
    nodes = [start]
    while nodes[-1] != end:
        nodes.append(routes.towards.item(end, nodes[-1]))
    return np.array(nodes)


metric.define(AllPairs, travel, turning_point)
