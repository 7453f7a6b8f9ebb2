"""Shortest augmenting paths, which make a large market's prices exact. `large.py` describes the method."""

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.compiled import inner_kernel, kernel
from .core_kernel import FAR, Graph, wants_mate


@kernel
def augment(graph: Graph, side: Ints, partner: Ints, price: Ints, mate: Ints) -> None:
    """Match each of this side's nodes that wants a mate, or bring its price to 0. No slack may be negative.

    Each takes one Dijkstra search over the slacks, which ends at a free node of the other side or at a node of this
    side that is as well off alone.
    """
    distance, before, seen = np.full(len(price), FAR), np.empty_like(price), np.empty_like(price)
    heap = np.empty((len(graph.to), 2), np.int64)
    for root in side:
        if not wants_mate(root, partner, price, mate):
            continue
        bound, free, alone = FAR, -1, root  # the cheapest end so far
        node, reached, size, count = root, 0, 0, 0
        while node >= 0:
            base = reached + price[node]
            if partner[node] < 0 and base < bound:
                bound, free, alone = base, -1, node
            for at in range(graph.first[node], graph.first[node + 1]):
                to = int(graph.to[at])
                length = base - graph.weight[at] + price[to]
                if length < bound and length < distance[to]:
                    if distance[to] == FAR:
                        seen[count], count = to, count + 1
                    distance[to], before[to] = length, node
                    if mate[to] < 0:
                        bound, free = length, to
                    else:
                        size = _push(heap, size, length, to)
            node = -1
            while node < 0 and size and heap[0, 0] < bound:
                reached, nearest = heap[0, 0], heap[0, 1]
                size = _pop(heap, size)
                if reached == distance[nearest]:
                    node = mate[nearest]

        price[root] -= bound
        for at in range(count):
            each = seen[at]
            if distance[each] < bound:
                price[each] += bound - distance[each]
                price[mate[each]] -= bound - distance[each]
            distance[each] = FAR
        if free < 0:
            free, mate[alone] = mate[alone], -1
        while free >= 0:
            node = before[free]
            mate[free], mate[node], free = node, free, mate[node]


@inner_kernel
def _push(heap: Ints, size: int, key: int, node: int) -> int:
    at = size
    while at and heap[(at - 1) >> 1, 0] > key:
        above = (at - 1) >> 1
        heap[at, 0], heap[at, 1], at = heap[above, 0], heap[above, 1], above
    heap[at, 0], heap[at, 1] = key, node
    return size + 1


@inner_kernel
def _pop(heap: Ints, size: int) -> int:
    size -= 1
    key, node, at = heap[size, 0], heap[size, 1], 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        below += below + 1 < size and heap[below + 1, 0] < heap[below, 0]
        if heap[below, 0] >= key:
            break
        heap[at, 0], heap[at, 1], at = heap[below, 0], heap[below, 1], below
    heap[at, 0], heap[at, 1] = key, node
    return size
