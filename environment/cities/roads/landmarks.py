"""Lower bounds from landmarks (Goldberg and Harrelson, 2005).

No leg is shorter than the difference between its two ends' distances from a landmark, or to one.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ....runtime.arrays import Ints
from .links import Links

LANDMARKS = 12
_FURTHEST = 2**29


def landmark_distances(links: Links, largest_component: Ints) -> tuple[NDArray[np.int32], float, float]:
    """Return landmark distances for `[node, length or time]` in whole steps, and the units and minutes in a step.

    A leg costs at least the largest rise in a landmark distance from its start to its end, less two steps for rounding.
    Lengths are those of the shortest routes, which the quickest cannot beat.
    """
    count = len(links.through)
    distances, steps = np.empty((count, 2, 2 * LANDMARKS), np.int32), []
    for kind, cost in enumerate((links.length / links.ticks_a_unit, links.time / links.ticks_a_minute)):
        graph = csr_array((cost, (links.tail, links.head)), shape=(count, count))
        reverse, rows = graph.T.tocsr(), np.empty((2 * LANDMARKS, count))
        remoteness = dijkstra(graph, indices=largest_component[0])
        for mark in range(LANDMARKS):
            landmark = largest_component[remoteness[largest_component].argmax()]
            rows[mark], rows[LANDMARKS + mark] = dijkstra(graph, indices=landmark), dijkstra(reverse, indices=landmark)
            remoteness = np.minimum(remoteness, rows[mark]) if mark else rows[0]
        steps.append(2 * max(float(rows[np.isfinite(rows)].max()), 1.0) / _FURTHEST)
        whole = np.minimum(rows / steps[-1], _FURTHEST).astype(np.int32)
        whole[LANDMARKS:] *= -1
        distances[:, kind] = whole.T
    return distances, steps[0], steps[1]
