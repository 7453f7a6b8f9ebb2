"""The heaviest plan as an integer program (Wang, 2013, section 3.3.2.2): one variable for each choice of pair."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csc_array, vstack

from ...runtime.arrays import Floats, Ints
from ..messages import NOBODY
from ..solvers import branch_and_bound
from .flow import compact

_MOST_NODES = 2000  # of the search tree; unlike a time limit, this ends at the same plan on every machine


@dataclass(frozen=True, slots=True)
class Program:
    weight: Floats
    once: csc_array
    """A row for each trip, which may be in one chosen pair at most."""
    balance: csc_array
    """A row for each round trip: its rides out less its rides home, which must be 0."""

    def columns(self, kept: Ints) -> "Program":
        return Program(self.weight[kept], self.once[:, kept], self.balance[:, kept])

    def solve(self, time_limit: float) -> tuple[Ints, float]:
        """The best choice found, and the most by which another could be heavier."""
        lowest = np.zeros(self.once.shape[0] + self.balance.shape[0])
        highest = np.r_[np.ones(self.once.shape[0]), np.zeros(self.balance.shape[0])]
        constraint = LinearConstraint(vstack([self.once, self.balance]), lowest, highest)
        search = branch_and_bound(self.weight, [constraint], _MOST_NODES, time_limit)
        chosen = np.empty(0, np.int64) if search.chosen is None else np.flatnonzero(search.chosen)
        if search.is_optimal:
            return chosen, 0.0
        # Every pair has two trips, so half of each trip's heaviest pair is a bound that needs no solver.
        bound = float(self.once.multiply(self.weight).max(axis=1).sum()) / 2
        bound = min(bound, search.bound or np.inf)
        return chosen, max(bound - float(self.weight[chosen].sum()), 0.0)


def pairs_program(driver: Ints, rider: Ints, weight: Floats, other: Ints) -> Program:
    """Each pair is a choice, and a trip rides only if its `other` does."""
    columns, back = np.arange(len(driver)), other[rider]
    linked = columns[back != NOBODY]
    once = _matrix(np.r_[driver, rider], np.r_[columns, columns], np.ones(2 * len(driver)), len(driver))
    sides = np.sign(back - rider)[linked].astype(np.float64)
    return Program(weight, once, _matrix(np.minimum(rider, back)[linked], linked, sides, len(driver)))


def twins_program(driver: Ints, rider: Ints, first: Ints, second: Ints, weight: Floats) -> Program:
    """Each choice is the pair in row `first` together with that in row `second`, if there is one."""
    columns = np.r_[np.arange(len(first)), np.flatnonzero(second != NOBODY)]
    rows = np.r_[first, second[second != NOBODY]]
    once = _matrix(np.r_[driver[rows], rider[rows]], np.r_[columns, columns], np.ones(2 * len(rows)), len(first))
    return Program(weight, once, csc_array((0, len(first))))


def _matrix(trips: Ints, columns: Ints, entries: Floats, width: int) -> csc_array:
    if not len(trips):
        return csc_array((0, width))
    distinct, rows = compact(trips)
    return csc_array((entries, (rows, columns)), shape=(len(distinct), width))
