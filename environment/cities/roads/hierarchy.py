"""Routes on a large network: a contraction hierarchy, with each node's hubs found when first needed and then kept.

A node's hubs are the nodes that it reaches by climbing the hierarchy. The best route between two nodes runs through a
hub that they share (Abraham, Delling, Goldberg and Werneck, 2011), so a leg costs one pass over two short lists.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import TOLERANCE, Ints, Place
from ....runtime.compiled import kernel
from .. import metric
from .contraction import DOWN, HEAD, LENGTH, TIME, UP, Contraction, contract
from .landmarks import LANDMARKS, landmark_distances
from .links import NO_WAY, Links

_HUB = 0
_LOW_HALF = 2**32 - 1  # a hub's first column holds its rank, and above that the row of the hub that it was reached from
_USED, _SPREAD = 0, 1
_START, _STOP = 0, 1
_ROW, _FROM = 0, 3  # the scratch's columns, either side of TIME and LENGTH


class Hierarchy(NamedTuple):
    """Asking for a leg writes to the last four arrays, so each thread needs its own: see `with_cache`."""

    landmarks: NDArray[np.int32]
    units_a_step: float
    minutes_a_step: float
    ticks_a_unit: float
    ticks_a_minute: float
    rank: Ints  # [UP, node] as a start and [DOWN, node] as an end; they differ where no route may pass through
    node: Ints  # of each rank
    link_costs: Ints
    contraction: Contraction
    hubs: Ints  # the cache: rows of hub, time and length, emptied whenever it is full
    spans: Ints  # [way, rank] holds where that node's hubs start and stop
    scratch: Ints  # [0, rank] for a climb, and [1, rank] for the hubs of the last start
    state: Ints  # the rows of the cache in use, and the last start


def hierarchy(links: Links, largest_component: Ints) -> Hierarchy:
    """With no cache yet."""
    count, ends_only = len(links.through), np.flatnonzero(~links.through)
    arrival = np.arange(count)
    arrival[ends_only] = count + np.arange(len(ends_only))
    rank, contraction = contract(count + len(ends_only), links.tail, arrival[links.head], links.time, links.length)
    ranks, nothing = np.stack([rank[:count], rank[arrival]]), np.empty(0, np.int64)
    node = np.concatenate([np.arange(count), ends_only])[np.argsort(rank)]
    scales, costs = (links.ticks_a_unit, links.ticks_a_minute), np.column_stack([links.time, links.length])
    return Hierarchy(
        *landmark_distances(links, largest_component), *scales, ranks, node, costs, contraction, *[nothing] * 4
    )


def with_cache(routes: Hierarchy, rows: int) -> Hierarchy:
    """The same routes with an empty cache of their own. Memory is taken only as the cache fills."""
    count = len(routes.node)
    return routes._replace(
        hubs=np.empty((min(rows, 2 * count**2) + 2 * count, 3), np.int64),
        spans=np.zeros((2, count, 2), np.int64),
        scratch=np.full((2, count, 4), NO_WAY),
        state=np.array([0, -1]),
    )


@kernel
def _climb(parent: Ints, first: Ints, arcs: Ints, hubs: Ints, reached: Ints, way: int, source: int, used: int) -> int:
    """Write the hubs of `source` from row `used`, and return the row after the last."""
    reached[source, _FROM], reached[source, TIME], reached[source, LENGTH] = source, 0, 0
    node, top = source, used
    while node >= 0:
        time, length = reached[node, TIME], reached[node, LENGTH]
        if time < NO_WAY:
            hubs[top, _HUB], top = node, top + 1
            for arc in range(first[way, node], first[way, node + 1]):
                head, via = arcs[arc, HEAD], (time + arcs[arc, TIME], length + arcs[arc, LENGTH])
                if via < (reached[head, TIME], reached[head, LENGTH]):
                    reached[head, _FROM], reached[head, TIME], reached[head, LENGTH] = node, via[0], via[1]
        node = parent[node]
    # A node as well reached from above is no hub, unless the climb to a hub passes it.
    for row in range(top - 1, used - 1, -1):
        node = hubs[row, _HUB]
        is_hub = True
        if reached[node, _ROW] == NO_WAY:
            for arc in range(first[1 - way, node], first[1 - way, node + 1]):
                head = arcs[arc, HEAD]
                via = (reached[head, TIME] + arcs[arc, TIME], reached[head, LENGTH] + arcs[arc, LENGTH])
                if via <= (reached[node, TIME], reached[node, LENGTH]):
                    reached[node, TIME], reached[node, LENGTH], is_hub = via[0], via[1], False
        if is_hub:
            reached[node, _ROW] = reached[reached[node, _FROM], _ROW] = 0
    for row in range(used, top):
        node = hubs[row, _HUB]
        if reached[node, _ROW] != NO_WAY:
            reached[node, _ROW] = used
            hubs[used, _HUB] = node + (reached[reached[node, _FROM], _ROW] << 32)
            hubs[used, TIME], hubs[used, LENGTH], used = reached[node, TIME], reached[node, LENGTH], used + 1
    node = source
    while node >= 0:
        reached[node, TIME] = reached[node, _ROW] = NO_WAY
        node = parent[node]
    return used


@kernel
def _meet(routes: Hierarchy, start: int, end: int) -> tuple[int, int, int, int]:
    """The time and length of the best route, and the row of its top hub among the start's hubs and the end's."""
    hubs, spans, state, spread = routes.hubs, routes.spans, routes.state, routes.scratch[1]
    source, target, last = routes.rank[UP, start], routes.rank[DOWN, end], state[_SPREAD]
    full = state[_USED] + 2 * len(spread) > len(hubs)
    if last >= 0 and (last != source or full):
        for row in range(spans[UP, last, _START], spans[UP, last, _STOP]):
            spread[hubs[row, _HUB] & _LOW_HALF, TIME] = NO_WAY
    if full:
        spans.fill(0)
        state[_USED] = 0
    for way in range(2):
        node = target if way == DOWN else source
        if spans[way, node, _STOP] == 0:
            spans[way, node, _START] = state[_USED]
            parent, first, arcs = routes.contraction.parent, routes.contraction.first, routes.contraction.arcs
            state[_USED] = _climb(parent, first, arcs, hubs, routes.scratch[0], way, node, state[_USED])
            spans[way, node, _STOP] = state[_USED]
    if last != source or full:
        state[_SPREAD] = source
        for row in range(spans[UP, source, _START], spans[UP, source, _STOP]):
            hub = hubs[row, _HUB] & _LOW_HALF
            spread[hub, _ROW], spread[hub, TIME] = row, hubs[row, TIME]
    best, shortest, up, down = NO_WAY - 1, NO_WAY, -1, -1
    for row in range(spans[DOWN, target, _START], spans[DOWN, target, _STOP]):
        hub = hubs[row, _HUB] & _LOW_HALF
        time = spread[hub, TIME] + hubs[row, TIME]
        if time <= best:
            length = hubs[spread[hub, _ROW], LENGTH] + hubs[row, LENGTH]
            if time < best or length < shortest:
                best, shortest, up, down = time, length, spread[hub, _ROW], row
    return best, shortest, up, down


@kernel
def leg(routes: Hierarchy, start: int, end: int) -> tuple[float, float]:
    if start == end:
        return 0.0, 0.0
    time, length, up, _ = _meet(routes, start, end)
    return (np.inf, np.inf) if up < 0 else (length / routes.ticks_a_unit, time / routes.ticks_a_minute)


@kernel
def passed(routes: Hierarchy, start: int, end: int, minutes: float) -> list[tuple[int, int, int]]:
    """Rank, time and length at each node on the way, up to the first that is `minutes` along. There must be a way."""
    hubs, first, heads = routes.hubs, routes.contraction.all_first, routes.contraction.all_heads
    _, _, up, down = _meet(routes, start, end)
    # The corners of the climb and the descent, the next one last.
    ahead = [hubs[down, _HUB] & _LOW_HALF]
    while down != hubs[down, _HUB] >> 32:
        down = hubs[down, _HUB] >> 32
        ahead.insert(0, hubs[down, _HUB] & _LOW_HALF)
    while up != hubs[up, _HUB] >> 32:
        up = hubs[up, _HUB] >> 32
        ahead.append(hubs[up, _HUB] & _LOW_HALF)
    here, time, length = ahead.pop(), 0, 0
    nodes = [(here, time, length)]
    while ahead and time / routes.ticks_a_minute < minutes:
        arc = first[min(here, ahead[-1])]
        while heads[arc] != max(here, ahead[-1]):
            arc += 1
        skipped = np.int64(routes.contraction.skipped[arc, UP if here < ahead[-1] else DOWN])
        if skipped >= 0:
            ahead.append(skipped)
        else:
            here = ahead.pop()
            time, length = time + routes.link_costs[-1 - skipped, 0], length + routes.link_costs[-1 - skipped, 1]
            nodes.append((here, time, length))
    return nodes


@kernel
def _turn(routes: Hierarchy, start: int, end: int, elapsed: float) -> tuple[Place, float, float]:
    if elapsed <= 0.0:
        return complex(start), 0.0, 0.0
    distance, minutes = leg(routes, start, end)
    if not elapsed < minutes < np.inf:
        return complex(end), distance, minutes
    rank, time, length = passed(routes, start, end, elapsed - TOLERANCE)[-1]
    return complex(routes.node[rank]), length / routes.ticks_a_unit, time / routes.ticks_a_minute


def travel(routes: Hierarchy, start: Place, end: Place) -> tuple[float, float]:
    return leg(routes, int(start.real), int(end.real))


def turning_point(routes: Hierarchy, start: Place, end: Place, elapsed: float) -> tuple[Place, float, float]:
    return _turn(routes, int(start.real), int(end.real), elapsed)


def route(routes: Hierarchy, start: int, end: int) -> Ints:
    """The nodes on the way, both ends included; none if there is no way."""
    if start == end or leg(routes, start, end)[1] == np.inf:
        return np.empty(0, np.int64)
    return routes.node[[rank for rank, _, _ in passed(routes, start, end, np.inf)]]


def _lower_bound(routes: Hierarchy, start: Place, end: Place) -> tuple[float, float]:
    landmarks, row, column = routes.landmarks, int(start.real), int(end.real)
    length = time = np.int32(2)
    for mark in range(2 * LANDMARKS):
        length = max(length, np.int32(landmarks[column, 0, mark] - landmarks[row, 0, mark]))
        time = max(time, np.int32(landmarks[column, 1, mark] - landmarks[row, 1, mark]))
    return (length - 2) * routes.units_a_step, (time - 2) * routes.minutes_a_step


metric.define(Hierarchy, travel, turning_point, _lower_bound)
