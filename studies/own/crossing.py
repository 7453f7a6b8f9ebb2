"""Finding the smallest pool at which a noisy, rising share reaches a target."""

from collections.abc import Callable, Iterable

import numpy as np

from ...runtime.arrays import Floats

SMALLEST_POOL = 2


def crossings(
    shares_at: Callable[[int], Floats], pools: Iterable[int], target: float, refinements: int, evenly: bool = False
) -> Floats:
    """For each replication, the pool from which on every pool tried meets the target; infinity if the largest fails.

    `shares_at` gives each replication's share. Pools are added below until all fail, and then between those that
    bracket a crossing. The last step is read off a straight line against the logarithm of the pool, or
    with `evenly` against the number itself, which may then be 0.
    """

    def between(below: int, above: int, share: float) -> float:
        return float(below + share * (above - below) if evenly else below * (above / below) ** share)

    tried = {pool: shares_at(pool) for pool in pools}
    while (lowest := min(tried)) > SMALLEST_POOL and any(below is None for below, _ in _brackets(tried, target)):
        pool = max(SMALLEST_POOL, lowest // 2)
        tried[pool] = shares_at(pool)
    for _ in range(refinements):
        brackets = _brackets(tried, target)
        middles = {round(between(below, above, 0.5)) for below, above in brackets if below is not None and above}
        tried |= {pool: shares_at(pool) for pool in sorted(middles - tried.keys())}

    found = []
    for rep, (below, above) in enumerate(_brackets(tried, target)):
        if below is None or above is None:
            found.append(np.inf if above is None else above)
        else:
            found.append(between(below, above, (target - tried[below][rep]) / (tried[above][rep] - tried[below][rep])))
    return np.array(found, np.float64)


def _brackets(tried: dict[int, Floats], target: float) -> list[tuple[int | None, int | None]]:
    """For each replication, the largest pool that fails and the next one up."""
    pools = sorted(tried)
    brackets = []
    for shares in np.column_stack([tried[pool] for pool in pools]):
        below = max((pool for pool, share in zip(pools, shares, strict=True) if share < target), default=None)
        brackets.append((below, min((pool for pool in pools if below is None or pool > below), default=None)))
    return brackets
