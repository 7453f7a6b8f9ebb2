"""The least meter rate at which fares cover a routing (Nguyen 2013, section 5.6), by Dinkelbach's (1967) iteration."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import TOLERANCE, Floats
from .batch import Choice, Routing, Solver

_FIRST_GUESS = 0.6


class Priced(NamedTuple):
    routing: Routing
    share: float
    """The least rate, as a share of the cost of driving a unit of distance."""


def least_rate(
    solver: Solver, choice: Choice, fixed: Floats | None = None, guess: float = _FIRST_GUESS
) -> Priced | None:
    """The routing with the least `(length - fixed fares) / Σ the others' weights`; None if no rate can cover one.

    `fixed` holds the shares that some riders already pay, and NaN for the others. Each step looks for a routing that
    makes a profit at the present rate, and moves down to the rate at which that routing breaks even.
    """
    fixed = np.full(solver.batch.riders, np.nan) if fixed is None else fixed
    is_new, paid = np.isnan(fixed), np.nan_to_num(fixed)
    best: Priced | None = None
    share, any_better = guess, True
    while routing := solver.cheapest(choice, np.where(is_new, share, paid), 1.0, best and best.routing, any_better):
        owed, weight = routing.length - float(paid @ routing.weight), float(routing.weight[is_new].sum())
        if weight > TOLERANCE / 2:
            if best and owed / weight >= best.share - TOLERANCE / 1000:
                break
            share = owed / weight
            best = Priced(routing, share)
        # What follows arises only as published, where weights may be negative.
        elif share >= 0 and owed - share * weight < -TOLERANCE:
            return Priced(routing, 0.0)  # the fixed fares cover it at this rate, and at any lower one
        elif best or share > 1 / TOLERANCE:
            break
        else:
            # At a high enough rate the best routing has a positive weight, if any has.
            share, any_better = 1000 * max(share, 1.0), False
    return best
