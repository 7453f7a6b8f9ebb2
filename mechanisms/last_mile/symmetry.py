"""Riders who could swap seats in any routing at no cost, as do those bound for one zone at one rate.

An integer program that tells them apart must refute each routing again for every way of swapping them. One that counts
how many of each class a taxi takes meets each routing once.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import comb

from ...runtime.arrays import Floats, Ints

_SAME = 1e-10


class Classes(NamedTuple):
    of_rider: Ints
    pattern: Ints
    """By group: a number shared by the groups with as many riders of each class."""
    examples: Ints
    """By pattern: its first group."""

    def summing(self, other_rows: int) -> Floats:
        """Return the matrix that adds up the rows of each class's riders, and keeps the rows that follow them."""
        rows = np.append(self.of_rider, self.of_rider.max() + 1 + np.arange(other_rows))
        return np.asarray(rows == np.arange(rows.max() + 1)[:, None], np.float64)

    def seated(self, groups: Ints, examples: Ints) -> Ints:
        """Return groups of the same patterns as these, with no rider twice. Each class is seated in order."""
        waiting = [iter(np.flatnonzero(self.of_rider == each).tolist()) for each in range(self.of_rider.max() + 1)]
        rows, members = [], np.sort(groups, axis=1)
        for example in examples.tolist():
            riders = [next(waiting[self.of_rider[rider]]) if rider >= 0 else -1 for rider in groups[example].tolist()]
            rows.append(np.flatnonzero((members == sorted(riders)).all(axis=1))[0])
        return np.array(rows, np.int64)


def classes_of(groups: Ints, amounts: Floats, bounds: Floats) -> Classes | None:
    """Return the classes, or None if no two riders are alike. `amounts` has a row a group, and `bounds` one a rider."""
    group, seat = np.nonzero(groups >= 0)
    sums = [np.bincount(groups[group, seat], each[group], len(bounds)) for each in (*amounts.T, *amounts.T**2)]
    traits = np.column_stack([bounds, *sums])
    alike = np.isclose(traits[:, None], traits, rtol=_SAME, atol=_SAME).all(axis=2)
    of_rider = np.unique(alike.argmax(axis=1), return_inverse=True)[1]
    if len(sizes := np.bincount(of_rider)) == len(of_rider):
        return None
    seats = np.sort(np.append(of_rider, -1)[groups], axis=1)
    patterns, examples, pattern = np.unique(seats, axis=0, return_index=True, return_inverse=True)
    pattern = pattern.ravel()
    # Equal sums only suggest a class. It is one if every way to fill a pattern is a group, with the same amounts.
    ways = comb(sizes, (patterns[:, :, None] == np.arange(len(sizes))).sum(axis=1)).prod(axis=1).round()
    if (np.bincount(pattern) != ways).any() or np.abs(amounts - amounts[examples[pattern]]).max() > _SAME:
        return None
    return Classes(of_rider, pattern, examples)
