"""Kernels that lay a market's pairs out as a flow network. `flow.py` describes the network."""

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.compiled import kernel

Nodes = NDArray[np.int32]

SINGLE = -1
"""The `partner` of a node that is no half of a rider's round trip."""
STRANDED = -2
"""The `partner` of a rider's trip whose other half has no pair."""


@kernel
def independent_parts(driver: Ints, rider: Ints, other: Ints) -> tuple[Ints, Flags, Flags]:
    """Return by trip its independent part of the market, whether a flow solves that part, and its side in the flow.

    A pair's trips lie on one side, and a rider's two trips on opposite ones. A part is named by its lowest trip, which
    is on the near side. No flow solves a part that cannot be so divided, or in which a trip could drive or ride.
    """
    count = len(other)
    root, is_far = np.arange(count), np.zeros(count, np.bool_)
    drives, rides, broken = np.zeros(count, np.bool_), np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    for row in range(len(driver)):
        first, second = driver[row], rider[row]
        drives[first] = rides[second] = True
        if root[first] != root[second] or is_far[first] != is_far[second]:
            _join(root, is_far, broken, first, second, False)
    for trip in range(count):
        if rides[trip] and other[trip] >= 0:
            _join(root, is_far, broken, trip, other[trip], True)
    for trip in range(count):
        _find(root, is_far, trip)
        broken[root[trip]] |= broken[trip] or (drives[trip] and rides[trip])
    is_flow = np.empty(count, np.bool_)
    for trip in range(count):
        is_flow[trip] = not broken[root[trip]]
    return root, is_flow, is_far


@kernel
def _find(root: Ints, is_far: Flags, trip: int) -> None:
    """Union-find with parity: make `root` and `is_far` of this trip, and of those above it, refer to the top."""
    top, side = trip, False
    while root[top] != top:
        top, side = root[top], side != is_far[top]
    while trip != top:
        above, its_side = root[trip], side != is_far[trip]
        root[trip], is_far[trip] = top, side
        trip, side = above, its_side


@kernel
def _join(root: Ints, is_far: Flags, broken: Flags, first: int, second: int, apart: bool) -> None:
    _find(root, is_far, first)
    _find(root, is_far, second)
    low, high = min(root[first], root[second]), max(root[first], root[second])
    opposite = (is_far[first] != is_far[second]) != apart
    if low == high:
        broken[low] |= opposite
    else:
        root[high], is_far[high] = low, opposite


@kernel
def lay_out(driver: Ints, rider: Ints, other: Ints, backward: Flags) -> tuple[Nodes, Nodes, Ints, int, int]:
    """Return each arc's tail and head, each node's partner, and the numbers of arcs from the source and of all.

    The nodes are the trips in order, the source and the sink. The arcs are the pairs in order, those from the source,
    those to the sink, the round trips, and one from source to sink. `other` and `backward` may be empty.
    """
    lowest, highest = driver[0], driver[0]
    for row in range(len(driver)):
        lowest, highest = min(lowest, driver[row], rider[row]), max(highest, driver[row], rider[row])
    role = np.zeros(highest - lowest + 1, np.int8)  # 1 drives, 2 rides
    for row in range(len(driver)):
        role[driver[row] - lowest], role[rider[row] - lowest] = 1, 2
    trips, node = np.flatnonzero(role) + lowest, np.empty(len(role), np.int32)
    source, sink = len(trips), len(trips) + 1
    partner, sends = np.full(len(trips), SINGLE), np.empty(len(trips), np.bool_)
    for number, trip in enumerate(trips):
        node[trip - lowest] = number
    for number, trip in enumerate(trips):
        sends[number] = (role[trip - lowest] == 1) != (len(backward) > 0 and backward[trip])
        if role[trip - lowest] == 2 and len(other) and other[trip] >= 0:
            has_pair = lowest <= other[trip] <= highest and role[other[trip] - lowest] == 2
            partner[number] = node[other[trip] - lowest] if has_pair else STRANDED

    tail, head = np.empty(len(driver) + len(trips) + 1, np.int32), np.empty(len(driver) + len(trips) + 1, np.int32)
    for row in range(len(driver)):
        first, second = node[driver[row] - lowest], node[rider[row] - lowest]
        tail[row], head[row] = (first, second) if sends[first] else (second, first)
    arcs = len(driver)
    for number in range(len(trips)):
        if partner[number] == SINGLE and sends[number]:
            tail[arcs], head[arcs], arcs = source, number, arcs + 1
    starts = arcs - len(driver)
    for number in range(len(trips)):
        if partner[number] == SINGLE and not sends[number]:
            tail[arcs], head[arcs], arcs = number, sink, arcs + 1
    for number in range(len(trips)):
        if partner[number] >= 0 and not sends[number]:
            tail[arcs], head[arcs], arcs = number, partner[number], arcs + 1
    tail[arcs], head[arcs] = source, sink
    return tail, head, partner, starts, arcs + 1


@kernel
def rounded(weight: Floats, scale: float) -> Ints:
    """Return the scaled weights as whole numbers of at least 1."""
    whole = np.empty(len(weight), np.int64)
    for row in range(len(weight)):
        whole[row] = max(np.rint(weight[row] * scale), 1.0)
    return whole
