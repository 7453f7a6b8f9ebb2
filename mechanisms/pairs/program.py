"""The heaviest plan as an integer program (Wang, 2013, section 3.3.2.2): one variable for each choice of pair.

Its linear relaxation is solved roughly, and gives a bound that holds regardless.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csc_array, vstack

from ...runtime.arrays import Floats, Ints
from ..messages import NOBODY
from ..solvers import branch_and_bound
from .linear_program import solve_roughly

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

    def relaxed(self, iterations: int) -> tuple[Floats, Floats]:
        """How much of each choice the relaxation takes, from 0 to 1, and the prices of the rows, `once` first."""
        trips, balanced = self.once.shape[0], np.zeros(self.balance.shape[0])
        low, high = np.r_[np.full(trips, -np.inf), balanced], np.r_[np.ones(trips), balanced]
        shares, duals = solve_roughly(self.weight, csc_array(vstack([self.once, self.balance])), low, high, iterations)
        prices = -duals
        prices[:trips] = np.maximum(prices[:trips], 0.0)
        return shares, prices

    def margins(self, prices: Floats) -> Floats:
        """Each choice's weight less the prices of what it uses. The optimum takes only those with a margin near 0."""
        trips = self.once.shape[0]
        return np.asarray(self.weight - prices[:trips] @ self.once - prices[trips:] @ self.balance)

    def upper_bound(self, prices: Floats, rider: Ints) -> float:
        """No plan is heavier than all the prices plus each rider's best margin, however rough the prices are."""
        best = np.zeros(rider.max() + 1)
        np.maximum.at(best, rider, self.margins(prices))
        return float(prices[: self.once.shape[0]].sum() + best.sum())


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
    distinct, rows = np.unique(trips, return_inverse=True)
    return csc_array((entries, (rows, columns)), shape=(len(distinct), width))
