"""Taking turns to accept the centre's proposal or to leave it for a backup (Wang, 2013, Algorithm 1).

On a round trip announced as one, a rider settles both rides at once or neither, so nobody is stranded.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...mechanisms.market import Market
from ...mechanisms.messages import NOBODY, Proposal
from ...mechanisms.pairs.feasible import Pairs
from ...runtime.arrays import TOLERANCE, Ints


class Agreement(NamedTuple):
    asker: int
    driver: int
    rider: int


class Turns:
    """`options` are the feasible pairs of open trips whose people know each other, the greatest saving first."""

    def __init__(self, market: Market, options: Pairs, proposals: Mapping[int, Proposal], tolerance: float) -> None:
        self._margin = tolerance + TOLERANCE
        ends, rows = np.column_stack([options.driver, options.rider]).ravel(), np.arange(2 * len(options)) // 2
        lists = csr_array((np.ones(len(ends), np.bool_), (ends, rows)), shape=(len(market), len(options)))
        # Views hand out Python numbers, and most lists are read no further than their first lines.
        self._first, self._rows, self._other = lists.indptr.data, lists.indices.data, market.other.data
        self._driver, self._rider, self._saving = options.driver.data, options.rider.data, options.saving.data
        self._free = bytearray(market.is_open.tobytes())
        self._held = dict(proposals)
        for trip, held in proposals.items():
            theirs = proposals.get(held.partner)
            if not self._free[trip] or theirs is None or theirs.partner != trip:
                self._lose(trip)

    def take(self, order: Ints) -> list[Agreement]:
        """Let these trips take their turns, and return the private agreements in the order they are made."""
        agreed: list[Agreement] = []
        for trip in order.tolist():
            if not self._free[trip]:
                continue
            if better := self._best_backup(trip):
                agreed += better
                for _, *both in better:
                    for each in both:
                        self._lose(each)
                        self._free[each] = False
            elif trip in self._held:
                company = self._company(trip)
                if not any(self._best_backup(each) for each in company[1:]):
                    for each in company:
                        self._free[each] = False
        return agreed

    def _best_backup(self, trip: int) -> list[Agreement]:
        for driver, rider in self._willing(trip):
            if (back := self._other[rider]) == NOBODY:
                return [Agreement(trip, driver, rider)]
            if (second := self._driver_for(back, but=driver)) != NOBODY:
                return [Agreement(trip, driver, rider), Agreement(back, second, back)]
        return []

    def _willing(self, trip: int) -> Iterator[tuple[int, int]]:
        """The driver and rider of each pair on this trip's list that is free and better for both, best first."""
        to_beat = self._to_beat(trip)
        for row in self._rows[self._first[trip] : self._first[trip + 1]]:
            saving, driver, rider = self._saving[row], self._driver[row], self._rider[row]
            if saving <= to_beat:
                return
            partner = driver + rider - trip
            if self._free[partner] and saving > self._to_beat(partner) and not self._rides(self._other[driver]):
                yield driver, rider

    def _driver_for(self, trip: int, but: int) -> int:
        """Who would take a rider the other way: a better backup, or else the driver whom they hold."""
        if not self._free[trip]:
            return NOBODY
        for driver, rider in self._willing(trip):
            if rider == trip and driver != but:
                return driver
        # A detour that only the centre's subsidy pays for cannot be taken along.
        stays = self._rides(trip) and self._held[trip].partner != but and self._held[trip].saving > TOLERANCE
        return self._held[trip].partner if stays else NOBODY

    def _to_beat(self, trip: int) -> float:
        held = self._held.get(trip)
        return self._margin + held.saving if held and held.saving > 0 else self._margin

    def _rides(self, trip: int) -> bool:
        return trip in self._held and not self._held[trip].drives

    def _company(self, trip: int) -> list[int]:
        """This trip and those whose proposals stand or fall with its own."""
        held = self._held[trip]
        back = self._other[held.partner if held.drives else trip]
        return [trip, held.partner, back, self._held[back].partner] if self._rides(back) else [trip, held.partner]

    def _lose(self, trip: int) -> None:
        """Someone whose proposed partner has gone holds nothing."""
        if trip in self._held:
            for each in self._company(trip):
                self._held.pop(each, None)
