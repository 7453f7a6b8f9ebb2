"""Fares with a discount for extra distance (Nguyen 2013, section 4.3.1). They take no bids."""

from collections.abc import Iterator

import numpy as np

from ...environment.arrays import TOLERANCE, Floats
from .batch import Choice, Routing, Solver
from .rules import Award


def flat(solver: Solver, discount: float, meter: float) -> Award:
    """Equation 4.8: the full meter for the direct distance, less as much of the discount as leaves the cost covered."""
    for routing, direct, extra in _shortest_routings(solver):
        spare, detours = meter * (direct.sum() - routing.length), extra.sum()
        affordable = min(discount, max(spare, 0.0) / detours) if detours > 0 else discount
        if spare - affordable * detours >= -TOLERANCE:
            break
    return Award(routing, meter * direct - affordable * extra, np.zeros(len(direct), np.bool_))


def proportional(solver: Solver, discount: float, meter: float) -> Award:
    """Equation 4.11: share the cost and all discounts by direct distance, and then give each their own discount."""
    routing, direct, extra = next(_shortest_routings(solver))
    budget = meter * routing.length + discount * extra.sum()
    return Award(routing, budget * direct / (direct.sum() or 1.0) - discount * extra, np.zeros(len(direct), np.bool_))


DISCOUNTS = {"discount-flat": flat, "discount-proportional": proportional}


def _shortest_routings(solver: Solver) -> Iterator[tuple[Routing, Floats, Floats]]:
    """For ever fewer riders, down to none: the shortest routing, and its riders' direct and extra distances."""
    batch = solver.batch
    everyone, free = np.ones(batch.riders, np.bool_), np.zeros(batch.riders)
    for count in range(min(batch.riders, batch.capacity), 0, -1):
        if routing := solver.cheapest(Choice.any_of(everyone, count), free, 1.0):
            direct = batch.direct * routing.served
            yield routing, direct, direct - routing.weight
    yield Routing.of(batch, []), free, free
