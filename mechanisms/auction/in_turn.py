"""One auction for each driver, in order of announcement (Kleiner et al., 2011, sections 3.2 and 5.3)."""

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints
from ...runtime.compiled import kernel
from ..market import Market
from ..pairs.feasible import Pairs


class AuctionsInTurn:
    """The highest score wins each auction, ties to the earlier announcement, and a winner leaves the later ones."""

    def __init__(self, market: Market, pairs: Pairs, score: Floats) -> None:
        turn = np.empty(len(market), np.int64)
        turn[market.open] = np.arange(len(market.open))
        self._pairs = pairs
        self._ranked = np.lexsort((turn[pairs.rider], -np.round(score, 9), turn[pairs.driver]))
        self._first = np.flatnonzero(np.diff(pairs.driver[self._ranked], prepend=-1, append=-2))
        self._taken = np.zeros(len(market), np.bool_)
        self._next = 0
        self.winner, self.runner_up = np.full(len(self._first) - 1, -1), np.full(len(self._first) - 1, -1)
        """By auction: rows of the pairs, or -1."""

    def hold(self, pause_at: Flags) -> Ints | None:
        """Hold auctions until one's best row is in `pause_at`, and return its ranking; None when all are over."""
        pairs = self._pairs
        state = self._taken, self.winner, self.runner_up
        self._next = _hold(pairs.driver, pairs.rider, self._ranked, self._first, pause_at, self._next, *state)
        if self._next == len(self.winner):
            return None
        rows = self._ranked[self._first[self._next] : self._first[self._next + 1]]
        return rows[~self._taken[pairs.rider[rows]]]

    def award(self, ranking: Ints, rank: int) -> None:
        """End the paused auction in favour of this rank, whose price is set by the next below."""
        row = self.winner[self._next] = ranking[rank]
        self.runner_up[self._next] = ranking[rank + 1] if rank + 1 < len(ranking) else -1
        self._taken[[self._pairs.driver[row], self._pairs.rider[row]]] = True
        self._next += 1


@kernel
def _hold(
    driver: Ints,
    rider: Ints,
    ranked: Ints,
    first: Ints,
    pause_at: Flags,
    start: int,
    taken: Flags,
    winner: Ints,
    runner_up: Ints,
) -> int:
    for auction in range(start, len(winner)):
        if taken[driver[ranked[first[auction]]]]:  # someone with the role `either` has already won a seat
            continue
        best = second = -1
        for row in ranked[first[auction] : first[auction + 1]]:
            if not taken[rider[row]]:
                if best >= 0:
                    second = row
                    break
                best = row
        if best >= 0:
            if pause_at[best]:
                return auction
            winner[auction], runner_up[auction] = best, second
            taken[driver[best]] = taken[rider[best]] = True
    return len(winner)
