"""Taking pairs one after another, for as long as both are free."""

import numpy as np

from ...runtime.arrays import Flags, Ints
from ...runtime.compiled import kernel
from .round_trips import Candidates


def take_in_order(pairs: Candidates, order: Ints) -> Ints:
    """The rows taken. A rider on a round trip also takes the first free pair the other way, or else neither."""
    by_rider = order[np.argsort(pairs.rider[order], kind="stable")]
    first = np.searchsorted(pairs.rider[by_rider], np.arange(len(pairs.other) + 1))
    taken = _take(pairs.driver, pairs.rider, pairs.other.copy(), pairs.twin.copy(), order, by_rider, first)
    return np.flatnonzero(taken)


@kernel
def _take(driver: Ints, rider: Ints, other: Ints, twin: Ints, order: Ints, by_rider: Ints, first: Ints) -> Flags:
    free, taken = np.ones(len(other), np.bool_), np.zeros(len(driver), np.bool_)
    for row in order:
        if not (free[driver[row]] and free[rider[row]]):
            continue
        back = other[rider[row]]
        if back >= 0:
            second = -1
            for option in by_rider[first[back] : first[back + 1]]:
                fits = twin[row] < 0 or twin[row] == option
                if fits and free[back] and free[driver[option]] and driver[option] != driver[row]:
                    second = option
                    break
            if second < 0:
                continue
            taken[second], free[driver[second]], free[back] = True, False, False
        taken[row], free[driver[row]], free[rider[row]] = True, False, False
    return taken
