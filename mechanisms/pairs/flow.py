"""Heaviest matchings as a min-cost flow, round trips included.

One unit flows from the source through a driver to a rider and on to the sink. For a round trip it goes on instead
through the rider's other trip to the driver of that one, so a rider gets both rides or neither.
"""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from ...environment.arrays import Flags, Floats, Ints
from ..messages import NOBODY

_FINEST_SCALE = 1e8
_LARGEST_COST = 2.0**58


def whole_weights(weight: Floats, nodes: int) -> Ints:
    """Weights as positive integers, fine enough to tell any two apart that matter and safe from overflow."""
    largest = float(weight.max())
    spread = float(np.ptp(weight)) or largest
    scale = min(_FINEST_SCALE / max(spread, 1e-6 * largest), _LARGEST_COST / (nodes + 3) / largest)
    return np.maximum(np.rint(weight * scale), 1).astype(np.int64)


def heaviest_flow(
    driver: Ints, rider: Ints, weight: Floats, other: Ints | None = None, backward: Flags | None = None
) -> Ints:
    """The rows of the heaviest matching, for positive weights and trips that are either drivers or riders.

    For round trips, `other` gives each rider's other trip, and `backward` the trips on the far side of the flow: a
    pair's trips lie on one side, and a rider's two trips on opposite ones.
    """
    if not len(driver):
        return np.empty(0, np.int64)
    trips, local = compact(np.concatenate([driver, rider]))
    drives, carried = local[: len(driver)], local[len(driver) :]
    node = np.arange(len(trips))
    source, sink = len(trips), len(trips) + 1
    is_driver = np.zeros(len(trips), np.bool_)
    is_driver[drives] = True
    far = np.zeros(len(trips), np.bool_) if backward is None else backward[trips]
    partner = np.full(len(trips), NOBODY) if other is None else np.where(is_driver, NOBODY, other[trips])

    single = partner == NOBODY
    starts, ends = node[single & (is_driver != far)], node[single & (is_driver == far)]
    linked = node[~single & ~far & np.isin(partner, trips[~is_driver], kind="table")]
    flipped = far[drives]
    tails = [np.where(flipped, carried, drives), np.full(len(starts), source), ends, linked, [source]]
    heads = [np.where(flipped, drives, carried), starts, np.full(len(ends), sink)]
    heads += [np.searchsorted(trips, partner[linked]), np.array([sink])]
    tail, head = np.concatenate(tails), np.concatenate(heads)
    capacity, cost = np.ones(len(tail), np.int64), np.zeros(len(tail), np.int64)
    capacity[-1], cost[: len(driver)] = len(starts), -whole_weights(weight, len(trips))

    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(tail.astype(np.int32), head.astype(np.int32), capacity, cost)
    flow.set_node_supply(source, len(starts))
    flow.set_node_supply(sink, -len(starts))
    if (status := flow.solve()) != flow.OPTIMAL:
        raise RuntimeError(f"the min-cost flow ended with {status}")
    return np.flatnonzero(flow.flows(arcs[: len(driver)]))


def compact(trips: Ints) -> tuple[Ints, Ints]:
    """As `np.unique` with its inverse, without sorting."""
    lowest = trips.min()
    present = np.zeros(trips.max() - lowest + 1, np.bool_)
    present[trips - lowest] = True
    distinct = np.flatnonzero(present)
    number = np.empty(len(present), np.int64)
    number[distinct] = np.arange(len(distinct))
    return distinct + lowest, number[trips - lowest]
