"""Builds a customisable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016).

Nodes are ranked, and taken out from the lowest up; arcs then join all the higher neighbours of each. Every best route
can be driven as arcs that climb and then descend.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import spilu

from ....runtime.arrays import Flags, Ints
from ....runtime.compiled import kernel
from .links import NO_WAY

Narrow = NDArray[np.int32]

UP, DOWN = 0, 1
HEAD, TIME, LENGTH = 0, 1, 2

_MOST_ARCS = 100_000_000
_MOST_TRIANGLES = 1e11


class TooDense(Exception):
    """The network has no small cuts, as roads do, so its hierarchy would be too large."""


class Contraction(NamedTuple):
    """Nodes are numbered by rank, and an arc is kept at its lower end."""

    parent: Ints  # the lowest higher neighbour, or -1; all that a node can climb to lies along this chain
    first: Ints  # [direction, node] is where its useful arcs begin
    arcs: Ints  # rows of head, time and length
    all_first: Ints
    all_heads: Narrow
    skipped: Narrow  # [arc, direction] is the node that it skips or, if it is link k, -1 - k


def contract(count: int, tail: Ints, head: Ints, time: Ints, length: Ints) -> tuple[Ints, Contraction]:
    """Each node's rank, and the hierarchy. No two links may join the same nodes in the same direction."""
    rank = _ranks(count, tail, head)
    low, high = np.minimum(rank[tail], rank[head]), np.maximum(rank[tail], rank[head])
    below = csc_array((np.ones(len(low)), (low, high)), shape=(count, count))
    parent, first_below, lower = _join(below.indptr.astype(np.int64), below.indices.astype(np.int64), _MOST_ARCS)
    degree = np.bincount(lower, minlength=count)
    if len(lower) > _MOST_ARCS or np.square(degree, dtype=float).sum() / 2 > _MOST_TRIANGLES:
        raise TooDense
    first = np.concatenate([[0], np.cumsum(degree)])
    joined = csc_array((np.arange(len(lower)), lower, first_below), shape=(count, count)).tocsr()
    heads, tails = joined.indices.astype(np.int32), np.repeat(np.arange(count), degree)
    arc_below = np.empty(len(lower), np.int64)
    arc_below[joined.data] = np.arange(len(lower))

    cost, skipped = np.full((len(heads), 2, 2), NO_WAY), np.zeros((len(heads), 2), np.int32)
    links = np.searchsorted(tails * count + heads, low * count + high), (rank[tail] > rank[head]).astype(np.int64)
    cost[links], skipped[links] = np.column_stack([time, length]), -1 - np.arange(len(tail))
    _through_lower(first, heads, first_below, lower, arc_below, cost, skipped)
    useful = np.ascontiguousarray(cost[:, :, 0] < NO_WAY)
    _through_higher(first, heads, first_below, lower, arc_below, cost, useful)

    direction, kept = np.nonzero(useful.T)
    starts = np.searchsorted(direction * count + tails[kept], np.arange(count + 1) + count * np.arange(2)[:, None])
    arcs = np.column_stack([heads[kept], cost[kept, direction]])
    return rank, Contraction(parent, starts, arcs, first, heads, skipped)


def _ranks(count: int, tail: Ints, head: Ints) -> Ints:
    """The minimum-degree order, which keeps arcs few. SciPy offers it only as part of a factorisation."""
    pattern = csc_array((np.ones(2 * len(tail)), (np.r_[tail, head], np.r_[head, tail])), shape=(count, count))
    dominant = csc_array(pattern + diags_array(np.full(count, 1e12)))
    order = spilu(dominant, drop_tol=1.0, fill_factor=1, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    return np.asarray(order.perm_c, np.int64)


@kernel
def _join(first: Ints, neighbours: Ints, most: int) -> tuple[Ints, Ints, Ints]:
    """Each node's parent, and the lower ends of its arcs. Stops early once there are more than `most`."""
    count = len(first) - 1
    parent, seen_by, first_below = np.full(count, -1), np.full(count, -1), np.zeros(count + 1, np.int64)
    lower, used = np.empty(most + count, np.int64), 0
    for node in range(count):
        seen_by[node] = node
        for link in range(first[node], first[node + 1]):
            below = neighbours[link]
            while seen_by[below] != node:
                seen_by[below], lower[used], used = node, below, used + 1
                if parent[below] < 0:
                    parent[below] = node
                below = parent[below]
        first_below[node + 1] = used
        if used > most:
            break
    return parent, first_below, lower[:used]


@kernel
def _through_lower(
    first: Ints, heads: Narrow, first_below: Ints, lower: Ints, arc_below: Ints, cost: Ints, skipped: Narrow
) -> None:
    """Give each arc the cost of the best way between its ends through lower nodes."""
    arc_to = np.empty(len(first), np.int64)
    for node in range(len(first) - 1):
        for arc in range(first[node], first[node + 1]):
            arc_to[heads[arc]] = arc
        for entry in range(first_below[node], first_below[node + 1]):
            near = arc_below[entry]
            for way in range(2):
                near_time, near_length = cost[near, 1 - way, 0], cost[near, 1 - way, 1]
                for far in range(near + 1, first[lower[entry] + 1]):
                    top, time = arc_to[heads[far]], near_time + cost[far, way, 0]
                    if time <= cost[top, way, 0] and time < NO_WAY:
                        length = near_length + cost[far, way, 1]
                        if time < cost[top, way, 0] or length < cost[top, way, 1]:
                            cost[top, way, 0], cost[top, way, 1], skipped[top, way] = time, length, lower[entry]


@kernel
def _through_higher(
    first: Ints, heads: Narrow, first_below: Ints, lower: Ints, arc_below: Ints, cost: Ints, useful: Flags
) -> None:
    """Mark as useless each arc that a way through a higher node beats or equals."""
    arc_to = np.empty(len(first), np.int64)
    for node in range(len(first) - 2, -1, -1):
        for arc in range(first[node], first[node + 1]):
            arc_to[heads[arc]] = arc
        for entry in range(first_below[node], first_below[node + 1]):
            near = arc_below[entry]
            for far in range(near + 1, first[lower[entry] + 1]):
                top = arc_to[heads[far]]
                for way in range(2):
                    for arc, other, across in ((far, near, way), (near, far, 1 - way)):
                        time = cost[other, way, 0] + cost[top, across, 0]
                        if time <= cost[arc, way, 0] and time < NO_WAY:
                            length = cost[other, way, 1] + cost[top, across, 1]
                            # Across an arc of no cost, two arcs would each make the other useless.
                            slack = cost[top, across, 0] + cost[top, across, 1] > 0
                            if time < cost[arc, way, 0] or length < cost[arc, way, 1] + slack:
                                cost[arc, way, 0], cost[arc, way, 1], useful[arc, way] = time, length, False
