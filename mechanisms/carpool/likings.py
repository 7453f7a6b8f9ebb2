"""What drivers would give to carry each rider (Kamar and Horvitz, 2009, section 2). It adds to the driver's value."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array

from ...environment.demand.trips import DRIVER, RIDER
from ...runtime.arrays import TOLERANCE, Floats, Ints
from ..market import Market
from ..messages import Bid, CallForBids, Reply


def calls_for_likings(market: Market) -> Iterator[CallForBids]:
    """Ask each driver about the riders whose windows overlap theirs, where either of the two is new."""
    trips, is_new = market.open, np.isin(market.open, market.new)
    may_ride, may_drive = market.role[trips] != DRIVER, market.role[trips] != RIDER
    everybody, newcomers = trips[may_ride], trips[may_ride & is_new]
    for driver, is_new_driver in zip(trips[may_drive].tolist(), is_new[may_drive].tolist(), strict=True):
        riders = everybody if is_new_driver else newcomers
        meets = market.earliest[riders] <= market.latest_arrival[driver] + TOLERANCE
        meets &= market.earliest[driver] <= market.latest_arrival[riders] + TOLERANCE
        if len(riders := riders[meets & (market.person[riders] != market.person[driver])]):
            yield CallForBids(driver, ("liking",), tuple(riders.tolist()))


class Likings:
    """The day's reports, by the driver's and the rider's trip. Silence is indifference."""

    def __init__(self) -> None:
        self._reported: dict[tuple[int, int], float] = {}
        self._table = csr_array((1, 1))

    def __bool__(self) -> bool:
        return bool(self._reported)

    def hear(self, replies: Sequence[Reply], trips: int) -> None:
        bids = (each for each in replies if isinstance(each, Bid) and each.subject == "liking")
        if news := {(bid.trip, bid.about): bid.amount for bid in bids}:
            self._reported |= news
            drivers, riders = np.array(list(self._reported)).T
            self._table = csr_array((list(self._reported.values()), (drivers, riders)), shape=(trips, trips))

    def of(self, groups: Ints) -> Floats:
        """Return each driver's liking for all their riders. A group is a row of trips, with the driver's first."""
        total = np.zeros(len(groups))
        for riders in groups[:, 1:].T if self and len(groups) else ():
            total += self._table[groups[:, 0], riders]
        return total

    def liked(self, drivers: Ints, riders: Ints) -> tuple[Ints, Ints]:
        """Return the positions among these trips of each driver and rider with a liking above 0."""
        driver, rider = (self._table[drivers][:, riders] > 0).nonzero()
        return driver.astype(np.int64), rider.astype(np.int64)
