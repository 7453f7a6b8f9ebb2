"""The auction that finds rough prices for a large market. `large.py` describes the method."""

from ...runtime.arrays import Ints
from ...runtime.compiled import kernel
from .core_kernel import FAR, Graph, wants_mate

_LARGEST_RISE = 16  # in steps: the core may lack the true second choice
_MOST_BIDS = 32  # for each node. A price war would go on and on, and shortest paths end it at once.


@kernel
def release(graph: Graph, side: Ints, price: Ints, mate: Ints, step: int) -> None:
    """Raise the price of each node on this side that has a slack below `-step`, and part it from its mate."""
    for node in side:
        best = -FAR
        for at in range(graph.first[node], graph.first[node + 1]):
            best = max(best, graph.weight[at] - price[graph.to[at]])
        if best - step > price[node]:
            price[node] = best
            if mate[node] >= 0:
                mate[mate[node]] = -1
                mate[node] = -1


@kernel
def bid(graph: Graph, side: Ints, partner: Ints, price: Ints, mate: Ints, step: int) -> None:
    """Have this side's nodes that want a mate outbid each other, by at least `step`."""
    queue, size, bids = side.copy(), len(side), 0
    while size and bids < _MOST_BIDS * len(side):
        outbid, bids = 0, bids + size
        for place in range(size):
            node = queue[place]
            if not wants_mate(node, partner, price, mate):
                continue
            alone = 0 if partner[node] < 0 else -FAR
            best, second, choice = alone, alone, -1
            for at in range(graph.first[node], graph.first[node + 1]):
                gain = graph.weight[at] - price[graph.to[at]]
                choice = at if gain > best else choice
                second = max(second, min(gain, best))
                best = max(best, gain)
            price[node] = max(second - step, best - _LARGEST_RISE * step, alone)
            if choice >= 0:
                won = graph.to[choice]
                price[won] = graph.weight[choice] - price[node]
                if mate[won] >= 0:
                    queue[outbid] = mate[won]
                    mate[mate[won]] = -1
                    outbid += 1
                mate[won], mate[node] = node, won
        size = outbid
