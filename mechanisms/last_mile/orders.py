"""Kernels: the best order in which one taxi drops a group of riders (Nguyen 2013, section 3.2)."""

import numpy as np

from ...environment.cities.zones.zones import Matrix
from ...runtime.arrays import Floats, Ints
from ...runtime.compiled import inner_kernel, kernel
from ..routes.evaluator import time_route
from .batch import HUB, Batch


@kernel
def workspace(seats: int) -> tuple[Ints, Floats]:
    """Room for `best_order`, which is called too often to make its own."""
    return np.empty(4 * seats + 1, np.int64), np.zeros((seats + 1, 3))


@inner_kernel
def can_drive(batch: Batch, taxi: int, order: Ints, size: int, route: Ints) -> bool:
    """Return whether a taxi can take these riders in this order, and be back in its shift. `route` is room to work."""
    speeds, rules, _, stops, taxis = batch.operations
    for seat in range(size):
        route[seat], route[size + seat] = 2 * order[seat], 2 * order[seat] + 1
    setting = Matrix(batch.distance, batch.minutes), speeds, rules
    return time_route(setting, taxis[taxi], stops, route, 2 * size, False, False)[0]


@inner_kernel
def best_order(
    batch: Batch, taxi: int, group: Ints, size: int, rates: Floats, meter: float, order: Ints, work: tuple[Ints, Floats]
) -> float:
    """The least `meter * length - Σ rates * weights` over all orders of `group[:size]`; infinite if none is allowed.

    The order is written to `order`. The search is depth first, and leaves an order at the first ride that is too long.
    """
    if size == 0:
        return 0.0
    pick, so_far = work  # so_far[depth] is the distance, minutes and fares before that stop
    is_timed, draft = len(batch.operations.taxis) > 0, pick[size + 1 :]
    if is_timed and _heads(batch, group, size) > batch.operations.taxis[taxi].seats:
        return np.inf
    best, depth, taken = np.inf, 0, 0
    pick[0] = -1
    while depth >= 0:
        pick[depth] += 1
        if pick[depth] == size:
            depth -= 1
            if depth >= 0:
                taken ^= 1 << pick[depth]
            continue
        if taken >> pick[depth] & 1:
            continue
        last, rider = group[pick[depth - 1]] if depth else HUB, group[pick[depth]]
        ridden = so_far[depth, 0] + batch.distance[last, rider]
        minutes = so_far[depth, 1] + batch.minutes[last, rider]
        if ridden > batch.longest_ride[rider] or minutes > batch.longest_minutes[rider]:
            continue
        fares = so_far[depth, 2] + rates[rider] * (2 * batch.direct[rider] - ridden)
        if depth + 1 < size:
            taken |= 1 << pick[depth]
            depth += 1
            pick[depth], so_far[depth, 0], so_far[depth, 1], so_far[depth, 2] = -1, ridden, minutes, fares
        elif meter * ridden - fares < best:
            for stop in range(size):
                draft[stop] = group[pick[stop]]
            if not is_timed or can_drive(batch, taxi, draft, size, draft[size:]):
                best = meter * ridden - fares
                for stop in range(size):
                    order[stop] = draft[stop]
    return best


@inner_kernel
def _heads(batch: Batch, group: Ints, size: int) -> int:
    heads = 0
    for seat in range(size):
        heads += batch.operations.requests[group[seat]].heads
    return heads


@kernel
def best_orders(batch: Batch, taxis: Ints, groups: Ints, rates: Floats, meter: float) -> tuple[Floats, Ints]:
    """`best_order` for each row and its taxi. Rows and orders end in -1s where a group leaves seats empty."""
    losses, orders, work = np.empty(len(groups)), groups.copy(), workspace(batch.seats)
    for row in range(len(groups)):
        size = batch.seats
        while groups[row, size - 1] < 0:
            size -= 1
        losses[row] = best_order(batch, taxis[row], groups[row], size, rates, meter, orders[row], work)
    return losses, orders


@inner_kernel
def nearest_first(
    batch: Batch, taxi: int, group: Ints, size: int, rates: Floats, meter: float, order: Ints, work: tuple[Ints, Floats]
) -> float:
    """As `best_order`, but trying one order only: always on to the nearest home."""
    for stop in range(size):
        order[stop] = group[stop]
    last, ridden, minutes, fares = HUB, 0.0, 0.0, 0.0
    for stop in range(size):
        for later in range(stop + 1, size):
            if batch.distance[last, order[later]] < batch.distance[last, order[stop]]:
                order[stop], order[later] = order[later], order[stop]
        rider = order[stop]
        ridden, minutes = ridden + batch.distance[last, rider], minutes + batch.minutes[last, rider]
        if ridden > batch.longest_ride[rider] or minutes > batch.longest_minutes[rider]:
            return np.inf
        last, fares = rider, fares + rates[rider] * (2 * batch.direct[rider] - ridden)
    if len(batch.operations.taxis) and not can_drive(batch, taxi, order, size, work[0]):
        return np.inf
    return meter * ridden - fares
