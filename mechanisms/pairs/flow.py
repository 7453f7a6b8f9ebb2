"""Heaviest matchings as a min-cost flow, round trips included.

One unit flows from the source through a driver to a rider and on to the sink. For a round trip it goes on instead
through the rider's other trip to the driver of that one, so a rider gets both rides or neither.
"""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from ...runtime.arrays import Flags, Floats, Ints
from .flow_kernel import lay_out, rounded
from .large import heaviest_by_prices

MANY_PAIRS = 50_000
"""From here on, `large.py` is several times as fast as OR-Tools. It may break a tie another way."""
_NO_TRIPS, _NO_FLAGS = np.empty(0, np.int64), np.empty(0, np.bool_)

_FINEST_SCALE = 1e8
_LARGEST_COST = 2.0**58


def whole_weights(weight: Floats, nodes: int) -> Ints:
    """Weights as positive integers, fine enough to tell any two apart that matter and safe from overflow."""
    largest = float(weight.max())
    spread = largest - float(weight.min()) or largest
    scale = min(_FINEST_SCALE / max(spread, 1e-6 * largest), _LARGEST_COST / (nodes + 3) / largest)
    return rounded(np.require(weight, np.float64, ["C", "W"]), scale)


def heaviest_flow(
    driver: Ints, rider: Ints, weight: Floats, other: Ints | None = None, backward: Flags | None = None
) -> Ints:
    """The rows of the heaviest matching, for positive weights and trips that are either drivers or riders.

    For round trips, `other` gives each rider's other trip, and `backward` the trips on the far side of the flow: a
    pair's trips lie on one side, and a rider's two trips on opposite ones.
    """
    if not len(driver):
        return np.empty(0, np.int64)
    other, backward = _NO_TRIPS if other is None else other, _NO_FLAGS if backward is None else backward
    tail, head, partner, starts, size = lay_out(plain_ints(driver), plain_ints(rider), plain_ints(other), backward)
    whole, source, sink = whole_weights(weight, len(partner)), len(partner), len(partner) + 1
    if len(driver) >= MANY_PAIRS:
        return heaviest_by_prices(tail, head, whole, partner)

    capacity, cost = np.ones(size, np.int64), np.zeros(size, np.int64)
    capacity[-1], cost[: len(driver)] = starts, -whole
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(tail[:size], head[:size], capacity, cost)
    flow.set_node_supply(source, starts)
    flow.set_node_supply(sink, -starts)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise RuntimeError(f"the min-cost flow ended with {status}")
    return np.flatnonzero(flow.flows(arcs[: len(driver)]))


def plain_ints(trips: Ints) -> Ints:
    """A kernel would be compiled again for another layout, or for an array that is read-only."""
    return np.array(trips, np.int64) if not (trips.flags.carray and trips.dtype == np.int64) else trips
