"""The routing rule of a fallback: a fleet hears the riders for whom their own operator has found no driver."""

import heapq
import math

import numpy as np

from ...environment.demand.trips import RIDER
from ...mechanisms.announcements import Announcements
from ...mechanisms.messages import HOME, NOBODY, Proposal, Question, Reply
from ...runtime.arrays import TOLERANCE, Ints
from .operator import Operator
from .routing import Routing


class Fallback(Routing):
    """The fleet is asked once for each rider. Until an operator finds a ride or both give up, both may hold a trip."""

    def __init__(self, own: Operator, fleet: Operator, notice: float) -> None:
        super().__init__(own, fleet)
        self._fleet, self._notice = fleet, notice
        self._unasked: set[int] = set()
        self._asked: set[int] = set()
        """The trips for which the fleet's answer is still to come."""
        self._held_back: dict[int, int] = {}
        """By trip out: the way home, which must not be booked unless that is."""
        self._reasons: dict[int, str] = {}
        """By trip, from the one operator that has given up."""
        self._partner_in_view: dict[int, bool] = {}
        self._queue: list[tuple[float, int]] = []

    def takes_a_change(self, trip: int) -> bool:
        return super().takes_a_change(trip) and (self.own.market.role[trip] != RIDER or trip in self._unasked)

    def route(self, announcements: Announcements) -> None:
        # Anyone but a rider has a car of their own to fall back on.
        self._unasked.update(announcements.trips[announcements.columns["role"] == RIDER].tolist())
        super().route(announcements)

    def ask(self, questions: list[Question]) -> list[Reply]:
        for question in questions:
            if isinstance(question, Proposal):
                self._partner_in_view[question.trip] = question.partner != NOBODY
        return super().ask(questions)

    @property
    def next_hand_over(self) -> float:
        return self._queue[0][0] if self._queue else math.inf

    def hand_over(self, operator: Operator) -> None:
        due = []
        while operator is self._fleet and self.next_hand_over <= self._bus.now + TOLERANCE:
            if not self.decided[trip := heapq.heappop(self._queue)[1]]:
                due.append(trip)
        if due:
            operator.hear_announcements(self.own.book.announcements(np.array(due)))

    def on_round(self, operator: Operator) -> None:
        """Ask for those with no partner in view who cannot wait for their own operator's next round."""
        if operator is self.own:
            market = operator.market
            trips = market.open[market.is_open[market.open]]
            trips = trips[market.role[trips] == RIDER]
            pressed = operator.mechanism.last_chance(market, trips) - self._notice < market.next - TOLERANCE
            for trip in trips[pressed].tolist():
                if not self._partner_in_view.get(trip):
                    self._ask_fleet(trip)

    def on_hopeless(self, trips: Ints) -> None:
        self._unasked.difference_update(trips.tolist())

    def on_booked(self, operator: Operator, rider: int) -> None:
        self.on_withdrawn(rider)
        if operator is self._fleet and (home := self._way_home(rider)) != NOBODY:
            self.own.refuse(home, "no driver was found for the ride out")

    def on_withdrawn(self, trip: int) -> None:
        super().on_withdrawn(trip)
        if (home := self._held_back.pop(trip, NOBODY)) != NOBODY:
            self._send(home)

    def on_given_up(self, operator: Operator, trip: int, reason: str) -> None:
        """Refuse a trip for good, unless the other operator may yet serve it."""
        if is_own := operator is self.own:
            self._ask_fleet(trip)
        else:
            self._asked.discard(trip)
        if trip in self._asked or self.own.market.is_open[trip]:
            self._reasons[trip] = reason
            if is_own:
                self._bus.retract_proposal(trip)
                if (home := self._way_home(trip)) != NOBODY:
                    operator.refuse(home, reason)
            return
        if (other := self._reasons.pop(trip, None)) is not None:
            reason = f"{reason}, and {other}" if is_own else f"{other}, and {reason}"
        super().on_given_up(operator, trip, reason)

    def _ask_fleet(self, trip: int) -> None:
        if trip not in self._unasked:
            return
        self._unasked.remove(trip)
        market = self.own.market
        if market.latest_departure.item(trip) < self._bus.now - TOLERANCE:
            return
        self._asked.add(trip)
        out = market.other.item(trip)
        if out != NOBODY and market.way[trip] == HOME and not self.decided[out]:
            self._held_back[out] = trip
        else:
            self._send(trip)

    def _send(self, trip: int) -> None:
        # A vehicle that heard of the evening's trip in the morning would wait at the door all day.
        market = self.own.market
        time = max(self._bus.now, market.announce.item(trip), market.earliest.item(trip) - self._notice)
        heapq.heappush(self._queue, (time, trip))
