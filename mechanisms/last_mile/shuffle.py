"""Kernels of the local search (Nguyen 2013, section 3.2.2): share out the riders of two taxis anew."""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from ...runtime.arrays import Floats, Ints
from ...runtime.compiled import inner_kernel, kernel
from .batch import Batch, Choice
from .orders import best_order, nearest_first, workspace

_MOST_PERMUTED = 5
"""A larger group is dropped nearest first."""
_MOST_SHUFFLED = 8
"""Of more riders than this, only two change places at a time."""
_NOBODY = -1

Scratch = tuple[Ints, tuple[Ints, Floats]]
"""Rows for a pool of riders, a group picked from it by a bit mask, and that group's order; and `best_order`'s room."""


class Search(NamedTuple):
    batch: Batch
    choice: Choice
    rates: Floats
    meter: float
    bonus: Floats
    """What carrying each rider is worth beyond their fare."""
    penalty: float
    """For each rider short of what the choice demands. It exceeds any difference in loss."""
    routes: Ints
    """A row for each taxi; the search changes this and what follows."""
    sizes: Ints
    losses: Floats
    taxi: Ints
    """Each rider's taxi, or -1."""


@kernel
def descend(search: Search, turns: Ints) -> None:
    """Improve until no move helps. Riders without a seat are tried in the order of `turns`."""
    seats, taxis = search.batch.seats, search.batch.taxis
    scratch = np.empty((3, 2 * seats + 1), np.int64), workspace(seats)
    for taxi in range(taxis):
        count = _pool(search, taxi, _NOBODY, _NOBODY, scratch)
        _seat(search, taxi, (1 << count) - 1, count, scratch)
    stale = np.ones(taxis, np.bool_)
    while stale.any():
        changed = np.zeros(taxis, np.bool_)
        for first in range(taxis):
            for rider in turns:
                if search.taxi[rider] < 0 and _exchange(search, first, rider, scratch):
                    changed[first] = True
            changed[first] |= _exchange(search, first, _NOBODY, scratch)
            for second in range(first):
                if (stale[first] or stale[second]) and _shuffle(search, first, second, _NOBODY, scratch):
                    changed[first] = changed[second] = True
        for rider in turns:
            wanted = search.choice.required[rider] or search.sizes.sum() < search.choice.fewest
            if wanted and not changed.any() and search.sizes.sum() < search.choice.most:
                for first in range(taxis):
                    for second in range(first):
                        if search.taxi[rider] < 0 and _shuffle(search, first, second, rider, scratch):
                            changed[first] = changed[second] = True
        stale = changed


@register_jitable
def _shuffle(search: Search, first: int, second: int, extra: int, scratch: Scratch) -> bool:
    """The thesis's operator: the best split of two taxis' riders. With `extra`, any split that seats that rider too."""
    count = _pool(search, first, second, extra, scratch)
    present, everyone, seats = (1 << search.sizes[first]) - 1, (1 << count) - 1, search.batch.seats
    if count < 2 or count > 2 * seats:
        return False
    best, least = -1, search.losses[first] + search.losses[second] - _margin(search) if extra < 0 else np.inf
    for mask in _masks(present, count, _are_alike(search, first, second)):
        if count - seats <= _bits(mask) <= seats:
            loss = _loss(search, first, mask, count, scratch)
            if loss < np.inf:
                loss += _loss(search, second, everyone ^ mask, count, scratch)
            if loss < least:
                best, least = mask, loss
    if best >= 0:
        _seat(search, first, best, count, scratch)
        _seat(search, second, everyone ^ best, count, scratch)
    return best >= 0


@register_jitable
def _exchange(search: Search, taxi: int, extra: int, scratch: Scratch) -> bool:
    """The best of a taxi's riders and one who has no seat. The thesis does not say how it chooses who rides."""
    count, choice = _pool(search, taxi, _NOBODY, extra, scratch), search.choice
    present, elsewhere = (1 << search.sizes[taxi]) - 1, search.sizes.sum() - search.sizes[taxi]
    shortfall = max(choice.fewest - search.sizes.sum(), 0)
    best, least = -1, search.losses[taxi] + search.penalty * shortfall - _margin(search)
    for mask in _masks(present, count, False):
        size = _bits(mask)
        short = max(choice.fewest - elsewhere - size, 0)
        if size > min(search.batch.seats, choice.most - elsewhere) or short > shortfall:
            continue
        if extra < 0 or mask >> (count - 1):
            loss = _loss(search, taxi, mask, count, scratch) + search.penalty * short
            if loss < least:
                best, least = mask, loss
    if best >= 0:
        for bit in range(count):
            search.taxi[scratch[0][0, bit]] = -1
        _seat(search, taxi, best, count, scratch)
    return best >= 0


@register_jitable
def _masks(present: int, count: int, either_way: bool) -> Ints:
    """The groups to try. If a group and the rest may trade taxis `either_way`, half of them will do."""
    if count <= _MOST_SHUFFLED:
        return np.arange(1 << (count - 1 if either_way else count))
    return np.array([present ^ (1 << one | 1 << other) for one in range(count) for other in range(one + 1)])


@inner_kernel
def _loss(search: Search, taxi: int, mask: int, count: int, scratch: Scratch) -> float:
    rows, size, bonus = scratch[0], 0, 0.0
    for bit in range(count):
        if mask >> bit & 1:
            rows[1, size] = rows[0, bit]
            size, bonus = size + 1, bonus + search.bonus[rows[0, bit]]
    if size > _MOST_PERMUTED:
        return nearest_first(search.batch, taxi, rows[1], size, search.rates, search.meter, rows[2], scratch[1]) - bonus
    return best_order(search.batch, taxi, rows[1], size, search.rates, search.meter, rows[2], scratch[1]) - bonus


@inner_kernel
def _seat(search: Search, taxi: int, mask: int, count: int, scratch: Scratch) -> None:
    """Put the group into the taxi. Where stops that were dropped were a short cut, the rest may be left without it."""
    loss = _loss(search, taxi, mask, count, scratch)
    search.losses[taxi], search.sizes[taxi] = (loss, _bits(mask)) if loss < np.inf else (0.0, 0)
    for stop in range(search.sizes[taxi]):
        rider = scratch[0][2, stop]
        search.routes[taxi, stop], search.taxi[rider] = rider, taxi


@inner_kernel
def _pool(search: Search, first: int, second: int, extra: int, scratch: Scratch) -> int:
    """Gather the riders of one or two taxis and perhaps one more, and count them."""
    count = 0
    for taxi in (first, second):
        for stop in range(search.sizes[taxi] if taxi >= 0 else 0):
            scratch[0][0, count], count = search.routes[taxi, stop], count + 1
    scratch[0][0, count] = extra
    return count + (extra >= 0)


@inner_kernel
def _are_alike(search: Search, first: int, second: int) -> bool:
    taxis = search.batch.operations.taxis
    if not len(taxis):
        return True
    return bool(taxis[first].seats == taxis[second].seats and taxis[first].shift_end == taxis[second].shift_end)


@inner_kernel
def _margin(search: Search) -> float:
    """The least gain that counts: well above rounding, so that the search cannot go round in circles."""
    return 1e-12 * search.penalty


@register_jitable
def _bits(mask: int) -> int:
    count = 0
    while mask:
        mask, count = mask & (mask - 1), count + 1
    return count
