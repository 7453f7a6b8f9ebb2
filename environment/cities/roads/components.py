"""Strongly connected components: within one, every node can be reached from every other."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ....runtime.arrays import Ints
from .links import Links


def strong_components(links: Links) -> Ints:
    """Return each node's component, numbered from the largest.

    A node that routes may not pass through joins no components. It is in the largest that it has links to and from.
    """
    count, tail, head = len(links.through), links.tail, links.head
    inner = links.through[tail] & links.through[head]
    graph = csr_array((np.ones(inner.sum()), (tail[inner], head[inner])), shape=(count, count))
    component = _by_size(connected_components(graph, connection="strong")[1].astype(np.int64))
    leaving, arriving = ~links.through[tail] & links.through[head], links.through[tail] & ~links.through[head]
    both_ways = np.intersect1d(
        tail[leaving] * count + component[head[leaving]], head[arriving] * count + component[tail[arriving]]
    )
    nodes, first = np.unique(both_ways // count, return_index=True)
    component[nodes] = both_ways[first] % count
    return _by_size(component)


def _by_size(labels: Ints) -> Ints:
    _, first, component, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes)))[component]
