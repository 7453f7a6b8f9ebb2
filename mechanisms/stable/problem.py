"""One round's stable matching problem, and what can be said of stable plans before any solver is called.

Both partners value a pair by the same saving, so one order ranks all pairs. Letting a blocking pair have its way only
breaks pairs that save less than the one it makes, and so must end. That holds for flexible roles too.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ..messages import NOBODY
from ..pairs.blocking import blocks
from .kernel import Lists, settle


@dataclass(frozen=True)
class StableProblem:
    """A plan is a flag for each pair. Pairs are in order of falling saving."""

    trips: Ints
    saving: Floats
    weight: Floats
    """What the centre maximises."""
    tolerance: float
    allowed: Flags
    """The pairs that a plan may hold."""
    may_block: Flags
    """The pairs that may block, called blockers."""
    must_match: Flags
    """By trip: those that must be matched."""

    @cached_property
    def incidence(self) -> csr_array:
        """Pairs by trips."""
        pairs = np.arange(self.trips.size) // self.trips.shape[1]
        entries = np.ones(len(pairs), np.bool_), (pairs, self.trips.ravel())
        return csr_array(entries, shape=(len(self.trips), len(self.must_match)))

    def held(self, pairs: Ints | Flags) -> Floats:
        """By trip: the greatest saving among these pairs, or 0."""
        held = np.zeros(len(self.must_match))
        for side in self.trips[pairs].T:
            np.maximum.at(held, side, self.saving[pairs])
        return held

    def most_by_rider(self, amount: Floats) -> Floats:
        """By trip: the greatest amount among the pairs in which it rides, or 0."""
        most = np.zeros(len(self.must_match))
        np.maximum.at(most, self.trips[:, 1], amount)
        return most

    def blocking(self, plan: Flags) -> Flags:
        return self.may_block & blocks(self.trips, self.saving, self.held(plan), self.tolerance)

    def prevents(self, blockers: Ints, pairs: Ints) -> csr_array:
        """Blockers by pairs: whether that pair keeps that blocker from blocking (constraint 17 of the thesis)."""
        row, column = (self.incidence[blockers] @ self.incidence[pairs].T).nonzero()
        enough = self.saving[blockers[row]] <= self.saving[pairs[column]] + (self.tolerance + TOLERANCE)
        return csr_array((np.ones(enough.sum()), (row[enough], column[enough])), shape=(len(blockers), len(pairs)))

    def settled(self, plan: Flags, other: Ints | None = None) -> tuple[Flags, Flags]:
        """A stable plan reached from this one, and the trips that it admits as riders on a round trip.

        `other` links the round trips. Their riders are tried one by one, the most promising first.
        """
        count, lists = len(self.must_match), self.incidence.tocsc()
        other = np.full(count, NOBODY) if other is None else other
        holds, admitted = np.full(count, NOBODY), np.zeros(count, np.bool_)
        holds[self.trips[plan]] = np.flatnonzero(plan)[:, None]
        admitted[self.trips[plan, 1]] = other[self.trips[plan, 1]] != NOBODY
        promise = self.most_by_rider(self.weight)
        waiting = np.flatnonzero((other > np.arange(count)) & (promise > 0))
        waiting = waiting[np.argsort(-(promise + promise[other])[waiting], kind="stable")]
        first, pairs = lists.indptr.astype(np.int64), lists.indices.astype(np.int64)
        columns = np.ascontiguousarray(self.trips), self.saving, self.weight, first, pairs, other
        settle(
            Lists(*columns, self.tolerance + TOLERANCE), holds, admitted, np.argsort(promise, kind="stable"), waiting
        )
        return np.isin(np.arange(len(plan)), holds, kind="table"), admitted

    def narrowed(self) -> "StableProblem":
        """The same stable plans, with fewer pairs allowed and fewer that may block.

        When only one trip in a blocker has a way to prevent it, that trip is sure to save that much. Its lesser pairs
        can go, and that leaves others without such a way. With no ties and no tolerance, one plan remains.
        """
        allowed, blockers = np.flatnonzero(self.allowed), np.flatnonzero(self.may_block)
        sure = np.zeros(len(self.must_match))
        while True:
            blockers = blockers[blocks(self.trips[blockers], self.saving[blockers], sure, self.tolerance)]
            best, second = self._best_two(allowed)
            trips, least = self.trips[blockers], self.saving[blockers] - (self.tolerance + TOLERANCE)
            savings = np.append(self.saving, -np.inf)
            can = savings[np.where(best[trips] == blockers[:, None], second[trips], best[trips])] >= least[:, None]
            able = can.sum(axis=1, keepdims=True)
            row, side = np.nonzero((able == 0) | (can & (able == 1)))
            if not len(row):
                break
            np.maximum.at(sure, trips[row, side], least[row])
            blockers = np.delete(blockers, row)
            allowed = allowed[(self.saving[allowed, None] >= sure[self.trips[allowed]]).all(axis=1)]
        flags = (np.isin(np.arange(len(self.saving)), pairs, kind="table") for pairs in (allowed, blockers))
        return replace(self, allowed=next(flags), may_block=next(flags), must_match=self.must_match | (sure > 0))

    def _best_two(self, pairs: Ints) -> tuple[Ints, Ints]:
        """By trip: its first two among these pairs. One past the last pair stands for none."""
        best, second = np.full((2, len(self.must_match)), len(self.saving))
        sides = self.trips[pairs].T
        for side in sides:
            np.minimum.at(best, side, pairs)
        for side in sides:
            np.minimum.at(second, side, np.where(best[side] == pairs, len(self.saving), pairs))
        return best, second
