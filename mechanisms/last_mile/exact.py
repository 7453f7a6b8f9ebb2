"""The exact solver: list every group that one taxi could carry, and choose among them by set partitioning."""

from itertools import chain, combinations
from math import perm

import numpy as np

from ...runtime.arrays import TOLERANCE, Floats, Ints
from .batch import Batch, Choice, Routing
from .orders import best_orders
from .partition import Partition

_MOST_ROUTES, _MOST_RIDERS = 6_000_000, 100


def largest_batch(seats: int) -> int:
    """The most riders whose routes can all be listed."""
    sizes = range(1, _MOST_RIDERS + 1)
    return max(n for n in sizes if sum(perm(n, stops) for stops in range(1, seats + 1)) <= _MOST_ROUTES)


class Exact:
    """An answer depends on its question alone, never on earlier ones, so no bid can sway a tie between routings."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self._taxis, self._capacity = batch, batch.kinds, batch.capacity
        groups = np.concatenate([_groups(batch, size) for size in range(1, batch.seats + 1)])
        kinds, free = np.unique(self._taxis), np.zeros(batch.riders)
        fitting = [
            groups[np.isfinite(best_orders(batch, np.full(len(groups), kind), groups, free, 1.0)[0])] for kind in kinds
        ]
        self._groups, self._kind = np.concatenate(fitting), np.repeat(kinds, [len(each) for each in fitting])
        """Each group is listed once for each kind of taxi that can take it."""

    def cheapest(
        self, choice: Choice, rates: Floats, meter: float, known: Routing | None = None, any_better: bool = False
    ) -> Routing | None:
        if choice.fewest > min(choice.most, self._capacity):
            return None
        groups, kind = self._within(choice)
        losses, orders = best_orders(self.batch, kind, groups, rates, meter)
        start = None if known is None else _rows(groups, kind, known)
        rows = Partition.of(groups, kind, losses, choice, self._taxis).solve(start, any_better)
        return None if rows is None else self._routing(orders[rows], kind[rows])

    def may_break_even(self, choice: Choice, rates: Floats, meter: float) -> bool:
        groups, kind = self._within(choice)
        losses = best_orders(self.batch, kind, groups, rates, meter)[0]
        return Partition.of(groups, kind, losses, choice, self._taxis).may_break_even()

    def farthest(self, known: Routing, rates: Floats, meter: float) -> Routing:
        batch, count = self.batch, int(known.served.sum())
        # Usually those who live farthest can simply be carried. The full program is slow then: their routings all tie.
        outermost = np.isin(np.arange(batch.riders), np.argsort(-batch.direct, kind="stable")[:count])
        simple = self.cheapest(Choice.all_of(outermost), rates, meter)
        if simple and simple.loss(rates, meter) <= TOLERANCE:
            return simple
        choice = Choice.any_of(np.ones(batch.riders, np.bool_), count)
        groups, kind = self._within(choice)
        losses, orders = best_orders(batch, kind, groups, rates, meter)
        direct = np.append(batch.direct, 0.0)[groups].sum(axis=1)
        rows = Partition.of(groups, kind, -direct, choice, self._taxis, losses).solve(_rows(groups, kind, known))
        found = self._routing(orders[rows], kind[rows])
        return self.cheapest(Choice.all_of(found.served), rates, meter, found) or found

    def _within(self, choice: Choice) -> tuple[Ints, Ints]:
        """Return the groups of allowed riders that leave the other taxis room for the rest, and their kinds."""
        groups, smallest = self._groups, choice.fewest - (self.batch.taxis - 1) * self.batch.seats
        kept = np.append(choice.allowed, True)[groups].all(axis=1) & (groups[:, max(smallest, 1) - 1] >= 0)
        return groups[kept], self._kind[kept]

    def _routing(self, orders: Ints, kinds: Ints) -> Routing:
        return Routing.of(self.batch, [order[order >= 0].tolist() for order in orders], kinds.tolist())


def _groups(batch: Batch, size: int) -> Ints:
    members = np.fromiter(chain.from_iterable(combinations(range(batch.riders), size)), np.int64).reshape(-1, size)
    return np.pad(members, ((0, 0), (0, batch.seats - size)), constant_values=-1)


def _rows(groups: Ints, kinds: Ints, routing: Routing) -> Ints:
    rows = []
    for route, kind in zip(routing.routes, routing.kinds, strict=True):
        near = np.flatnonzero((groups[:, 0] == min(route)) & (kinds == kind))
        padded = sorted(route) + [-1] * (groups.shape[1] - len(route))
        rows.append(near[(groups[near] == padded).all(axis=1)][0])
    return np.array(rows, np.int64)
