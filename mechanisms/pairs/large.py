"""The heaviest matching of a large market: exact, though it works on a few of each trip's pairs at a time.

Each trip has a price, and a pair's *slack* is its two prices less its weight. By duality a matching is the heaviest if
no slack is negative, matched pairs have none, and unmatched trips have the price 0. A rider's two trips are joined by
an edge of weight 0, may have any price and must be matched: so they get both rides or neither.

The *core* is each trip's pairs of least slack. An auction on it (Bertsekas and Castañon, 1992) finds nearly the right
prices, with ever smaller steps and a new core for each. Shortest augmenting paths (Jonker and Volgenant, 1987) then
make them exact on the core, which grows until no pair has a negative slack. The constants affect only the speed.
"""

import numpy as np

from ...runtime.arrays import Ints
from .bidding_kernel import bid, release
from .core_kernel import FAR, graph_of, least_slack, matched_arcs, standing_edges
from .flow_kernel import STRANDED, Nodes
from .paths_kernel import augment

_FIRST_STEP = 32  # the largest weight over the first step
_SHRINK = 5  # each step over the next
_LAST_STEP = 10_000  # `whole_weights` spreads the weights over 100 million
_WINDOW = 64  # in steps: a pair with more slack stays out of the core
_FIRST_SAMPLE = 8  # pairs a trip: rough prices need no more


def heaviest_by_prices(tail: Nodes, head: Nodes, weight: Ints, partner: Ints) -> Ints:
    """Return the arcs of the heaviest matching in order, among the first `len(weight)`. `lay_out` gives the rest."""
    price, mate = np.where(partner == STRANDED, FAR, 0), np.full(len(partner), -1)
    is_tail = np.zeros(len(partner), np.bool_)
    is_tail[tail[: len(weight)]] = True
    sides = tails, _ = np.flatnonzero(is_tail), np.flatnonzero(~is_tail)
    arcs = tail, head, weight

    step, window, sample = int(weight.max()) // _FIRST_STEP, FAR // 2, _FIRST_SAMPLE * len(partner)
    while step > _LAST_STEP:
        edges, _ = least_slack(*arcs, price, mate, window, 2 * step, max(len(weight) // sample, 1))
        graph = graph_of(np.concatenate([edges, standing_edges(partner, price, mate)]), len(partner))
        release(graph, tails, price, mate, step)
        for side in sides:
            bid(graph, side, partner, price, mate, step)
        step, window, sample = step // _SHRINK, _WINDOW * step // _SHRINK, sample * 4

    window = 8 * _WINDOW * _LAST_STEP
    core, (edges, _) = standing_edges(partner, price, mate), least_slack(*arcs, price, mate, window, 0, 1)
    while True:
        core = np.concatenate([core, edges])
        graph = graph_of(core, len(partner))
        release(graph, tails, price, mate, 0)
        for side in sides:
            augment(graph, side, partner, price, mate)
        edges, is_proved = least_slack(*arcs, price, mate, window, 0, 1)
        if is_proved:
            return matched_arcs(*arcs, price, mate)
