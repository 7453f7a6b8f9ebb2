"""Links as the searches want them: one for each ordered pair of nodes, with costs in whole ticks.

The best route is the quickest, and of equally quick ones the shortest. Whole numbers add up the same in any order,
so every search, from whichever end, gives a leg the same time and the same distance.
"""

import math
from typing import NamedTuple

import numpy as np

from ....runtime.arrays import Flags, Floats, Ints

NO_WAY = 2**61
"""More ticks than any route has; two of them still add up without overflow."""


class Links(NamedTuple):
    """Sorted by tail, then head."""

    tail: Ints
    head: Ints
    time: Ints
    length: Ints
    row: Ints  # in the network as it was read
    through: Flags  # for each node, whether routes may pass through it
    ticks_a_minute: float
    ticks_a_unit: float


def best_links(tail: Ints, head: Ints, time: Floats, length: Floats, through: Flags) -> Links:
    """Loops are dropped, and of parallel links the best is kept."""
    # The factor of 6 makes decimal seconds whole, as well as decimal minutes.
    a_minute, a_unit = 6 * _finest_scale(6 * time), _finest_scale(length)
    time_ticks, length_ticks = np.rint(time * a_minute).astype(np.int64), np.rint(length * a_unit).astype(np.int64)
    pair = tail * len(through) + head
    order = np.lexsort((length_ticks, time_ticks, pair))
    kept = order[np.unique(pair[order], return_index=True)[1]]
    kept = kept[tail[kept] != head[kept]]
    return Links(tail[kept], head[kept], time_ticks[kept], length_ticks[kept], kept, through, a_minute, a_unit)


def _finest_scale(costs: Floats) -> float:
    return 10.0 ** min(12, math.floor(math.log10(NO_WAY / 4 / max(float(costs.sum()), 1.0))))
