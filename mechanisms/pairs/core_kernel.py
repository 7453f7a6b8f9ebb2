"""Kernels that choose the core of a large market. `large.py` describes the method."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Ints
from ...runtime.compiled import inner_kernel, kernel
from ...runtime.two_cores import in_parts
from .flow_kernel import SINGLE, Nodes

FAR = 1 << 60
"""More than any price or path."""
_KEPT = 6  # pairs a trip
_ARCS_AT_ONCE = 512
_ARC = (1 << 32) - 1

Edges = Ints
"""Rows of two nodes and a weight."""


class Graph(NamedTuple):
    """Each edge stands under both its nodes. Those of node `n` begin at `first[n]`."""

    first: Ints
    to: NDArray[np.uint32]
    weight: Ints


def least_slack(
    tail: Nodes, head: Nodes, weight: Ints, price: Ints, mate: Ints, window: int, blur: int, stride: int
) -> tuple[Edges, bool]:
    """Return each node's unmatched arcs of least slack, and whether no slack is negative.

    It looks at every `stride`th arc, and keeps those with less slack than `window`. Slacks are blurred by up to `blur`,
    or every node would choose the same few. A negative slack stays ahead of all others.
    """
    count = -(-len(weight) // stride)
    halves = in_parts(partial(_least_ranks, tail, head, weight, price, mate, window, blur, stride), count, count)
    tables, lowest = zip(*halves, strict=True)
    return _edges_of(tail, head, weight, window, np.stack(tables)), min(lowest) == 0


@kernel
def _least_ranks(
    tail: Nodes,
    head: Nodes,
    weight: Ints,
    price: Ints,
    mate: Ints,
    window: int,
    blur: int,
    stride: int,
    begin: int,
    end: int,
) -> tuple[Ints, int]:
    """Return each node's lowest ranks among the arcs from `begin` to `end` strides, and the lowest slack up to 0."""
    count, grain, lowest = len(price), max(blur >> 8, 1), 0
    empty = _ranked(window, np.int64(0))
    limit, kept = np.full(count, empty), np.full((count, _KEPT), empty)
    arcs, ranks = np.empty(_ARCS_AT_ONCE, np.uint32), np.empty(_ARCS_AT_ONCE, np.int64)
    for start in range(begin, end, _ARCS_AT_ONCE):
        # Two sieves with no branch, which a processor would often guess wrong. Unsigned indices need no test of sign.
        near = left = 0
        for at in range(start, min(start + _ARCS_AT_ONCE, end)):
            arc = arcs[np.uint32(near)] = np.uint32(at * stride)
            near += price[np.uint32(tail[arc])] + price[np.uint32(head[arc])] - weight[arc] < window
        for arc in arcs[:near]:
            first, second = np.uint32(tail[arc]), np.uint32(head[arc])
            slack, number = price[first] + price[second] - weight[arc], np.int64(arc)
            lowest, noise = min(lowest, slack), (number * 2654435761 >> 8 & 255) - 256 * ((slack < 0) & (blur == 0))
            rank = ranks[np.uint32(left)] = _ranked(slack + noise * grain, number)
            left += rank < max(limit[first], limit[second])
        for rank in ranks[:left]:
            arc = np.uint32(rank & _ARC)
            first, second = np.uint32(tail[arc]), np.uint32(head[arc])
            if mate[first] != second or price[first] + price[second] != weight[arc]:
                limit[first], limit[second] = _keep(kept, first, rank), _keep(kept, second, rank)
    return kept, lowest


@kernel
def _edges_of(tail: Nodes, head: Nodes, weight: Ints, window: int, tables: Ints) -> Edges:
    """Return the arcs with each node's lowest ranks in all the tables."""
    empty, kept, limit = _ranked(window, np.int64(0)), tables[0], np.empty(tables.shape[1], np.int64)
    for node in range(len(kept)):
        for table in range(1, len(tables)):
            for at in range(_KEPT):
                _keep(kept, np.uint32(node), tables[table, node, at])
        limit[node] = kept[node, _KEPT - 1]
    edges, found = np.empty((kept.size, 3), np.int64), 0
    for node in range(len(kept)):
        for at in range(_KEPT):
            if kept[node, at] < empty:
                row = kept[node, at] & _ARC
                if node == tail[row] or kept[node, at] > limit[tail[row]]:  # or else its tail lists it
                    edges[found, 0], edges[found, 1], edges[found, 2] = tail[row], head[row], weight[row]
                    found += 1
    return edges[:found]


@inner_kernel
def _ranked(key: int, arc: np.int64) -> np.int64:
    """Return one number that sorts as the key does, to 7 digits, and holds the arc in its lower half."""
    bits = np.int64(np.float32(key).view(np.int32))
    return (bits ^ (bits >> 31 & 0x7FFFFFFF)) << 32 | arc


@inner_kernel
def _keep(kept: Ints, node: np.uint32, rank: int) -> int:
    """Insert into a node's sorted ranks, drop the highest, and return the rank to beat."""
    for at in range(_KEPT):
        kept[node, at], rank = min(kept[node, at], rank), max(kept[node, at], rank)
    return int(kept[node, _KEPT - 1])


@kernel
def standing_edges(partner: Ints, price: Ints, mate: Ints) -> Edges:
    """Return the edges that every core has: those within round trips, and the matched ones."""
    edges, found = np.zeros((len(price), 3), np.int64), 0
    for node in range(len(price)):
        if partner[node] > node:
            edges[found, 0], edges[found, 1] = node, partner[node]
            found += 1
        if mate[node] > node and mate[node] != partner[node]:
            edges[found, 0], edges[found, 1], edges[found, 2] = node, mate[node], price[node] + price[mate[node]]
            found += 1
    return edges[:found]


@kernel
def graph_of(edges: Edges, count: int) -> Graph:
    """Sort the edges among `count` nodes by node."""
    first = np.zeros(count + 2, np.int64)
    for row in range(len(edges)):
        first[edges[row, 0] + 2] += 1
        first[edges[row, 1] + 2] += 1
    for node in range(count):
        first[node + 2] += first[node + 1]
    to, weight = np.empty(2 * len(edges), np.uint32), np.empty(2 * len(edges), np.int64)
    for row in range(len(edges)):
        for end in range(2):
            after = edges[row, end] + 1
            to[first[after]], weight[first[after]] = edges[row, 1 - end], edges[row, 2]
            first[after] += 1
    return Graph(first, to, weight)


@inner_kernel
def wants_mate(node: int, partner: Ints, price: Ints, mate: Ints) -> bool:
    """Whether a node is unmatched, though it has a price or is half of a round trip."""
    return bool(mate[node] < 0 and (partner[node] >= 0 or (partner[node] == SINGLE and price[node] > 0)))


@kernel
def matched_arcs(tail: Nodes, head: Nodes, weight: Ints, price: Ints, mate: Ints) -> Ints:
    """Return an arc for each two matched nodes. Of several between them, it is the first without slack."""
    arcs, left, found = np.empty(len(mate), np.int64), mate.copy(), 0
    for arc in range(len(weight)):
        if left[tail[arc]] == head[arc] and weight[arc] == price[tail[arc]] + price[head[arc]]:
            arcs[found], left[tail[arc]] = arc, -1
            found += 1
    return arcs[:found]
