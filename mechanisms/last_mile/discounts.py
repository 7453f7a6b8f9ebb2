"""Fares with a discount for extra distance (Nguyen 2013, section 4.3.1), with or without bids for it."""

from collections.abc import Iterator

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats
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
    fares = _proportional_fares(direct, extra, routing.length, discount, meter)
    return Award(routing, fares, np.zeros(len(direct), np.bool_))


DISCOUNTS = {"discount-flat": flat, "discount-proportional": proportional}


def by_bids(solver: Solver, rule: str, bids: Floats, discount: float | None, meter: float) -> Award:
    """Fill the seats by the shortest routing, and drop riders until no fare is above what its rider bid (equation 4.6).

    The thesis does not say who goes. Here it is the one who wants most, of those whose fare is too high.
    """
    formula, unset = (_raised_fares, np.inf) if rule == "discount-flat" else (_proportional_fares, meter)
    discount = unset if discount is None else discount
    left = np.ones(solver.batch.riders, np.bool_)
    while True:
        routing, direct, extra = next(_shortest_routings(solver, left))
        fares = formula(direct, _detour(extra), routing.length, discount, meter)
        too_dear = np.flatnonzero(fares > highest_fare(bids, direct, extra, meter) + TOLERANCE)[::-1]
        if not len(too_dear):
            return Award(routing, fares, ~left)
        left[too_dear[bids[too_dear].argmax()]] = False  # of equal bids, the latest goes


def _detour(extra: Floats) -> Floats:
    """A short cut is no detour. Nor is a rounding error, which an unlimited discount would pay the whole saving."""
    return np.where(extra > TOLERANCE, extra, 0.0)


def highest_fare(bids: Floats, direct: Floats, extra: Floats, meter: float) -> Floats:
    """Equation 4.6: the full meter, less the discount that the rider bid for each unit of detour."""
    return meter * direct - np.where(extra > TOLERANCE, np.maximum(bids, 0.0), 0.0) * _detour(extra)


def _raised_fares(direct: Floats, extra: Floats, length: float, discount: float, meter: float) -> Floats:
    """Equation 4.8. Where the full meter falls short of the cost the discount is negative, which meets no bid."""
    affordable = meter * (direct.sum() - length) / extra.sum() if extra.any() else 0.0
    return meter * direct - min(discount, affordable) * extra


def _proportional_fares(direct: Floats, extra: Floats, length: float, discount: float, meter: float) -> Floats:
    budget = meter * length + discount * extra.sum()
    return np.asarray(budget * direct / (direct.sum() or 1.0) - discount * extra)


def _shortest_routings(solver: Solver, allowed: Flags | None = None) -> Iterator[tuple[Routing, Floats, Floats]]:
    """For ever fewer riders, down to none: the shortest routing, and its riders' direct and extra distances."""
    batch, free = solver.batch, np.zeros(solver.batch.riders)
    allowed = np.ones(batch.riders, np.bool_) if allowed is None else allowed.copy()
    for count in range(min(int(allowed.sum()), batch.capacity), 0, -1):
        if routing := solver.cheapest(Choice.any_of(allowed, count), free, 1.0):
            direct = batch.direct * routing.served
            yield routing, direct, direct - routing.weight
    yield Routing.of(batch, []), free, free
