"""Taking pairs one after another, for as long as both are free."""

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.compiled import kernel
from ..messages import NOBODY
from .round_trips import Candidates


def take_in_order(choices: Candidates, order: Ints, weight: Floats, second_choice: bool = True) -> Ints:
    """The rows taken. A rider on a round trip also takes the heaviest free pair the other way, or else neither.

    With no `second_choice`, a rider's trip may take only its heaviest pair, whether or not that driver is free.
    """
    driver, rider = choices.pairs.driver, choices.pairs.rider
    if second_choice:
        by_rider = np.lexsort((driver, -weight, rider))
    else:
        by_rider = _first_choices(choices, weight)
        order = order[np.isin(order, by_rider, kind="table")]
    first = np.searchsorted(rider[by_rider], np.arange(len(choices.other) + 1))
    return np.flatnonzero(_take(driver, rider, choices.other.copy(), choices.twin.copy(), order, by_rider, first))


def _first_choices(choices: Candidates, weight: Floats) -> Ints:
    """Return the heaviest row of each rider's trip, in the order of those trips."""
    driver, rider, twin = choices.pairs.driver, choices.pairs.rider, choices.twin
    # With the same partner both ways, a rider's two trips must break a tie alike.
    rows: Ints = np.lexsort((np.where(twin == NOBODY, driver, np.minimum(driver, driver[twin])), -weight, rider))
    return np.asarray(rows[np.diff(rider[rows], prepend=NOBODY) != 0])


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
