"""One-way trips with flexible roles: a matching in a general graph (Wang, 2013, section 3.3.2.2)."""

import numpy as np
import rustworkx

from ...runtime.arrays import Floats, Ints
from ..messages import NOBODY
from .flow import whole_weights
from .program import pairs_program

_STEPS_A_SECOND = 1e7  # the blossom algorithm takes about trips times pairs steps; an estimate keeps runs repeatable
_CORE_PAIRS = 2, 4  # for each trip: the fewest worth trying, and the most that are needed
_ITERATIONS = 512


def heaviest_in_general_graph(driver: Ints, rider: Ints, weight: Floats, seconds: float) -> tuple[Ints, float] | None:
    """The chosen rows, and the most by which another plan could be heavier; None if there is too little time.

    When all pairs would take too long, only those are tried that the linear relaxation finds most promising.
    """
    trips, local = np.unique(np.concatenate([driver, rider]), return_inverse=True)
    driver, rider = local[: len(driver)], local[len(driver) :]
    # Of two people's two ways round, only the heavier matters.
    order = np.argsort(-weight, kind="stable")
    couple = np.minimum(driver, rider) * len(trips) + np.maximum(driver, rider)
    rows = np.sort(order[np.unique(couple[order], return_index=True)[1]])
    affordable = int(seconds * _STEPS_A_SECOND / len(trips))
    if len(rows) <= affordable:
        return rows[_blossom(driver[rows], rider[rows], weight[rows], len(trips))], 0.0
    if affordable < _CORE_PAIRS[0] * len(trips):
        return None
    program = pairs_program(driver[rows], rider[rows], weight[rows] / weight.mean(), np.full(len(trips), NOBODY))
    _, prices = program.relaxed(_ITERATIONS)
    core = rows[np.argsort(-program.margins(prices), kind="stable")[: min(affordable, _CORE_PAIRS[1] * len(trips))]]
    chosen = core[_blossom(driver[core], rider[core], weight[core], len(trips))]
    return chosen, max(program.upper_bound(prices, rider[rows]) * weight.mean() - float(weight[chosen].sum()), 0.0)


def _blossom(driver: Ints, rider: Ints, weight: Floats, trips: int) -> Ints:
    graph: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    graph.add_nodes_from(range(trips))
    graph.add_edges_from(zip(driver.tolist(), rider.tolist(), range(len(driver)), strict=True))
    matching = rustworkx.max_weight_matching(graph, weight_fn=whole_weights(weight, trips).tolist().__getitem__)
    return np.sort(np.array([graph.get_edge_data(*edge) for edge in matching], np.int64))
