"""All auctions at once: the matching of greatest total score, with Vickrey-Clarke-Groves prices."""

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import InputError
from ..pairs.feasible import Pairs, has_both_roles

_MOST_FLEXIBLE_PAIRS = 5000
_EXACTLY = 1e9  # seconds: prices need the very optimum
_ROUNDING = 1e-7  # of the largest score; the flow's whole-number costs are a little finer


def best_matching(pairs: Pairs, score: Floats) -> Ints:
    from ..pairs.optimum import heaviest_matching  # its solvers are slow to import, and single auctions need none

    if len(pairs) > _MOST_FLEXIBLE_PAIRS and has_both_roles(pairs.driver, pairs.rider):
        raise InputError(
            f"mechanism.joint = true: with the role either, each winner's price needs a matching of its own, and "
            f"{len(pairs):,} pairs are too many for that; fix the roles, or set joint = false"
        )
    return heaviest_matching(pairs.driver, pairs.rider, score, _EXACTLY).rows


def displaced_scores(pairs: Pairs, score: Floats, matched: Ints, wanted: Ints) -> Floats:
    """For the `wanted` rows of the best matching: the pair's score less what its rider adds to the total.

    This stands where the runner-up's score stands in a single auction.
    """
    if not len(wanted):
        return np.empty(0)
    if has_both_roles(pairs.driver, pairs.rider):
        return np.array([score[row] - _added_by(pairs, score, matched, row) for row in wanted])
    # These are the lowest prices of drivers at which no rider envies another's seat (Leonard, 1983).
    trips, local = np.unique(np.concatenate([pairs.driver, pairs.rider]), return_inverse=True)
    driver, rider = local[: len(pairs)], local[len(pairs) :]
    price, surplus = np.zeros(len(trips)), np.zeros(len(trips))
    surplus[rider[matched]] = score[matched]
    rows, step = np.arange(len(pairs)), _ROUNDING * score.max()
    for _ in range(len(matched) + 1):
        envy = score[rows] - surplus[rider[rows]]
        if not (raises := envy > price[driver[rows]] + step).any():
            break
        np.maximum.at(price, driver[rows[raises]], envy[raises])
        before = surplus.copy()
        surplus[rider[matched]] = score[matched] - price[driver[matched]]
        rows = np.flatnonzero((surplus < before)[rider])
    return np.minimum(price[driver[wanted]], score[wanted])


def _added_by(pairs: Pairs, score: Floats, matched: Ints, row: int) -> float:
    """The total less the best total without this bid. The bidder could still drive, as they could with a bid of 0."""
    others = np.flatnonzero(pairs.rider != pairs.rider[row])
    return float(score[matched].sum() - score[others][best_matching(pairs.take(others), score[others])].sum())
