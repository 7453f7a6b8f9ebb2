"""The heaviest matching of a large market, by shortest augmenting paths (Jonker and Volgenant, 1987).

The tails of the flow's arcs are the rows of an assignment problem, and their heads the columns. A rider's two trips
are a row and a column that start matched to each other, and may never be unmatched: so they get both rides or neither.
Each other row is added by one Dijkstra search over the slack `price[row] + price[column] - weight`, which ends at a
free column or at a row that is as well off alone. Such a search stays local.
"""

import numpy as np

from ...environment.arrays import Ints
from ...environment.compiled import kernel
from .flow_kernel import STRANDED, Nodes

_UNSEEN = 1 << 62
_EDGE = np.dtype([("most", np.int64), ("weight", np.int64), ("column", np.int32)])
"""`most` is the weight less the column's price when the row was last sorted. Prices only rise, so it is a bound."""
_SORT_AFTER = 2  # times a row's length in edges that were looked at in vain
_GAPS = (701, 132, 23, 4, 1)

Edges = np.typing.NDArray[np.void]


@kernel
def heaviest_by_paths(tail: Nodes, head: Nodes, weight: Ints, partner: Ints) -> Ints:
    """Return the arcs of the heaviest matching, among the first `len(weight)`. `lay_out` gives the rest."""
    first, edges = _by_row(tail, head, weight, partner)
    count = len(partner)
    mate, price = np.maximum(partner, -1), np.zeros(count, np.int64)
    distance, wasted = np.full(count, _UNSEEN), np.zeros(count, np.int64)
    before, seen, heap = np.empty(count, np.int64), np.empty(count, np.int64), np.empty((2 * count + 2, 2), np.int64)
    for root in range(count):
        if partner[root] < 0 and first[root] < first[root + 1]:
            _add_row(root, first, edges, partner, mate, price, distance, wasted, before, seen, heap)
    chosen = np.full(count, -1)
    for arc in range(len(weight)):
        row = tail[arc]
        if mate[row] == head[arc] and (chosen[row] < 0 or weight[arc] > weight[chosen[row]]):
            chosen[row] = arc
    return chosen[chosen >= 0]


@kernel
def _by_row(tail: Nodes, head: Nodes, weight: Ints, partner: Ints) -> tuple[Ints, Edges]:
    """A round trip's best second ride is moved on to its first, so that all prices can start at 0."""
    count = len(partner)
    first, best = np.zeros(count + 2, np.int64), np.zeros(count, np.int64)
    for arc in range(len(weight)):
        row = tail[arc]
        if partner[row] != STRANDED and partner[head[arc]] != STRANDED:
            first[row + 2] += 1 + (partner[row] >= 0 and best[row] == 0)
            best[row] = max(best[row], weight[arc]) if partner[row] >= 0 else 0
    first = np.cumsum(first)
    edges = np.empty(first[-1], _EDGE)
    for row in range(count):
        if best[row]:
            edge = edges[first[row + 1]]
            edge.most, edge.weight, edge.column = _UNSEEN // 2, 0, partner[row]
            first[row + 1] += 1
    for arc in range(len(weight)):
        row, column = tail[arc], head[arc]
        if partner[row] != STRANDED and partner[column] != STRANDED:
            edge = edges[first[row + 1]]
            edge.weight = weight[arc] - best[row] + (best[partner[column]] if partner[column] >= 0 else 0)
            edge.most, edge.column = _UNSEEN // 2, column
            first[row + 1] += 1
    return first, edges


@kernel
def _add_row(
    root: int,
    first: Ints,
    edges: Edges,
    partner: Ints,
    mate: Ints,
    price: Ints,
    distance: Ints,
    wasted: Ints,
    before: Ints,
    seen: Ints,
    heap: Ints,
) -> None:
    for at in range(first[root], first[root + 1]):
        price[root] = max(price[root], edges[at].weight - price[edges[at].column])
    # The cheapest end found so far: a free column, or else the row that is left alone.
    bound, column, alone = price[root], -1, root
    row, reached, size, count = root, 0, 0, 0
    while row >= 0:
        base = reached + price[row]
        if partner[row] < 0 and base < bound:
            bound, column, alone = base, -1, row
        for at in range(first[row], first[row + 1]):
            edge = edges[at]
            if base - edge.most >= bound:
                break
            to = edge.column
            length = base - edge.weight + price[to]
            if length >= bound:
                wasted[row] += 1
            elif length < distance[to]:
                if distance[to] == _UNSEEN:
                    seen[count], count = to, count + 1
                distance[to], before[to] = length, row
                if mate[to] < 0:
                    bound, column = length, to
                else:
                    size = _push(heap, size if size < len(heap) else _pruned(heap, size, distance), length, to)
        if wasted[row] > _SORT_AFTER * (first[row + 1] - first[row]):
            wasted[row] = 0
            _sort(edges, first[row], first[row + 1], price)
        row = -1
        while row < 0 and size and heap[0, 0] < bound:
            reached, nearest = heap[0, 0], heap[0, 1]
            size = _pop(heap, size)
            if reached == distance[nearest]:
                row = mate[nearest]

    price[root] -= bound
    for at in range(count):
        each = seen[at]
        if distance[each] < bound:
            price[each] += bound - distance[each]
            price[mate[each]] -= bound - distance[each]
        distance[each] = _UNSEEN
    if column < 0:
        column, mate[alone] = mate[alone], -1
    while column >= 0:
        row = before[column]
        mate[column], mate[row], column = row, column, mate[row]


@kernel
def _sort(edges: Edges, start: int, end: int, price: Ints) -> None:
    """Shell's sort, in place and best first. It is quick on a row that is nearly in order."""
    for at in range(start, end):
        edges[at].most = edges[at].weight - price[edges[at].column]
    for gap in _GAPS:
        for at in range(start + gap, end):
            most, weight, column, to = edges[at].most, edges[at].weight, edges[at].column, at
            while to - gap >= start and edges[to - gap].most < most:
                edges[to] = edges[to - gap]
                to -= gap
            edges[to].most, edges[to].weight, edges[to].column = most, weight, column


@kernel
def _push(heap: Ints, size: int, key: int, node: int) -> int:
    at = size
    while at and heap[(at - 1) >> 1, 0] > key:
        above = (at - 1) >> 1
        heap[at, 0], heap[at, 1], at = heap[above, 0], heap[above, 1], above
    heap[at, 0], heap[at, 1] = key, node
    return size + 1


@kernel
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


@kernel
def _pruned(heap: Ints, size: int, distance: Ints) -> int:
    """Make room in a full heap by dropping the entries that shorter paths have outdated."""
    kept = 0
    for at in range(size):
        if heap[at, 0] == distance[heap[at, 1]]:
            kept = _push(heap, kept, heap[at, 0], heap[at, 1])
    return kept
