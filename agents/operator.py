"""One mechanism at work for a day: its market, its clock, and the trips waiting to enter."""

import heapq
import math
from typing import Any

from ..mechanisms.market import MarketBook
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.messages import Status
from ..runtime.arrays import TOLERANCE


def next_multiple(time: float, interval: float) -> float:
    """The first whole multiple of the interval that is later than this time."""
    return (math.floor((time + TOLERANCE) / interval) + 1) * interval


class Operator:
    def __init__(self, mechanism: Mechanism[Any], trips: int, interval: float) -> None:
        self.mechanism, self.interval = mechanism, interval
        self.book = MarketBook(trips)
        self.market = self.book.market
        self.closes = math.inf
        """After this, no round is held on request, so that the day ends."""
        self.statuses: list[Status] = []
        self._queue: list[tuple[float, int]] = []

    @property
    def next_entry(self) -> float:
        return self._queue[0][0] if self._queue else math.inf

    def clears_at(self, time: float) -> bool:
        return abs(time - round(time / self.interval) * self.interval) <= TOLERANCE

    def is_idle(self) -> bool:
        return not self.statuses and self.book.is_idle()

    def wanted_round(self) -> float:
        """Return when the mechanism wants a round, whether or not anything is open; infinity if not today."""
        # From the class: a plug-in that is older than this hook may keep a time of its own under the name.
        time = type(self.mechanism).next_round(self.mechanism, self.market)
        return time if time <= self.closes else math.inf

    def expect(self, trip: int, time: float) -> None:
        heapq.heappush(self._queue, (time, trip))

    def arrivals(self, now: float) -> list[int]:
        due = []
        while self.next_entry <= now + TOLERANCE:
            due.append(heapq.heappop(self._queue)[1])
        return due
