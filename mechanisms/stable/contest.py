"""The deals that compete in one round, and what can be said of stable plans before any solver is called.

Both partners value a deal by the same saving, so one order ranks all deals. Letting a blocking pair have its way only
breaks deals that save less than the one it makes, and so must end. That holds for flexible roles too.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ...environment.arrays import TOLERANCE, Flags, Floats, Ints
from ..messages import NOBODY
from ..pairs.blocking import blocks
from .kernel import Lists, settle


@dataclass(frozen=True)
class Contest:
    """A plan is a flag for each deal. Deals are in order of falling saving."""

    trips: Ints
    saving: Floats
    weight: Floats
    """What the centre maximises."""
    tolerance: float
    allowed: Flags
    """The deals that a plan may hold."""
    threat: Flags
    """The deals that may block."""
    needy: Flags
    """By trip: those that a plan must match."""

    @cached_property
    def incidence(self) -> csr_array:
        """Deals by trips."""
        deals = np.arange(self.trips.size) // self.trips.shape[1]
        entries = np.ones(len(deals), np.bool_), (deals, self.trips.ravel())
        return csr_array(entries, shape=(len(self.trips), len(self.needy)))

    def held(self, deals: Ints | Flags) -> Floats:
        """By trip: the greatest saving among these deals, or 0."""
        held = np.zeros(len(self.needy))
        for side in self.trips[deals].T:
            np.maximum.at(held, side, self.saving[deals])
        return held

    def blocking(self, plan: Flags) -> Flags:
        return self.threat & blocks(self.trips, self.saving, self.held(plan), self.tolerance)

    def answers(self, threats: Ints, deals: Ints) -> csr_array:
        """Threats by deals: whether that deal keeps somebody from that threat (constraint 17 of the thesis)."""
        row, column = (self.incidence[threats] @ self.incidence[deals].T).nonzero()
        enough = self.saving[threats[row]] <= self.saving[deals[column]] + (self.tolerance + TOLERANCE)
        return csr_array((np.ones(enough.sum()), (row[enough], column[enough])), shape=(len(threats), len(deals)))

    def settled(self, plan: Flags, other: Ints | None = None) -> tuple[Flags, Flags]:
        """A stable plan reached from this one, and the trips that it admits as riders on a round trip.

        `other` links the round trips. Their riders are tried one by one, the most promising first.
        """
        count, lists = len(self.needy), self.incidence.tocsc()
        other = np.full(count, NOBODY) if other is None else other
        holds, admitted = np.full(count, NOBODY), np.zeros(count, np.bool_)
        holds[self.trips[plan]] = np.flatnonzero(plan)[:, None]
        admitted[self.trips[plan, 1]] = other[self.trips[plan, 1]] != NOBODY
        promise = np.zeros(count)
        np.maximum.at(promise, self.trips[:, 1], self.weight)
        waiting = np.flatnonzero((other > np.arange(count)) & (promise > 0))
        waiting = waiting[np.argsort(-(promise + promise[other])[waiting], kind="stable")]
        first, deals = lists.indptr.astype(np.int64), lists.indices.astype(np.int64)
        columns = np.ascontiguousarray(self.trips), self.saving, self.weight, first, deals, other
        settle(
            Lists(*columns, self.tolerance + TOLERANCE), holds, admitted, np.argsort(promise, kind="stable"), waiting
        )
        return np.isin(np.arange(len(plan)), holds, kind="table"), admitted

    def narrowed(self) -> "Contest":
        """The same stable plans, with fewer deals allowed and fewer threats.

        When only one trip in a threat has a way to answer it, that trip is sure to save that much. Its lesser deals
        can go, and that leaves others without an answer. With no ties and no tolerance, one plan remains.
        """
        allowed, threats = np.flatnonzero(self.allowed), np.flatnonzero(self.threat)
        sure = np.zeros(len(self.needy))
        while True:
            threats = threats[blocks(self.trips[threats], self.saving[threats], sure, self.tolerance)]
            best, second = self._best_two(allowed)
            trips, least = self.trips[threats], self.saving[threats] - (self.tolerance + TOLERANCE)
            savings = np.append(self.saving, -np.inf)
            can = savings[np.where(best[trips] == threats[:, None], second[trips], best[trips])] >= least[:, None]
            able = can.sum(axis=1, keepdims=True)
            threat, side = np.nonzero((able == 0) | (can & (able == 1)))
            if not len(threat):
                break
            np.maximum.at(sure, trips[threat, side], least[threat])
            threats = np.delete(threats, threat)
            allowed = allowed[(self.saving[allowed, None] >= sure[self.trips[allowed]]).all(axis=1)]
        flags = (np.isin(np.arange(len(self.saving)), deals, kind="table") for deals in (allowed, threats))
        return replace(self, allowed=next(flags), threat=next(flags), needy=self.needy | (sure > 0))

    def _best_two(self, deals: Ints) -> tuple[Ints, Ints]:
        """By trip: its first two among these deals. One past the last deal stands for none."""
        best, second = np.full((2, len(self.needy)), len(self.saving))
        sides = self.trips[deals].T
        for side in sides:
            np.minimum.at(best, side, deals)
        for side in sides:
            np.minimum.at(second, side, np.where(best[side] == deals, len(self.saving), deals))
        return best, second
