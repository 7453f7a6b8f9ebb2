"""Which riders the centre passes to the fallback fleet, and when."""

import numpy as np

from ..environment.arrays import TOLERANCE, Ints
from ..environment.demand.trips import RIDER
from ..mechanisms.messages import HOME, NOBODY, Announcement, Proposal
from .operator import Operator


class Fallback:
    """The fleet is asked once for each rider. Until an operator finds a ride or both give up, both may hold a trip."""

    def __init__(self, first: Operator, operator: Operator, notice: float, decided: bytearray) -> None:
        self._first, self.operator, self._notice, self._decided = first, operator, notice, decided
        self._unasked: dict[int, Announcement] = {}
        self._asked: set[int] = set()
        """The trips for which the fleet's answer is still to come."""
        self._way_home: dict[int, Announcement] = {}
        """By trip out: the way home, which must not be booked unless that is."""
        self._reasons: dict[int, str] = {}
        """By trip, from the one operator that has given up."""
        self._partner_in_view = np.zeros(len(decided), np.bool_)

    def consider(self, announcements: list[Announcement]) -> None:
        """Anyone else has a car of their own to fall back on."""
        self._unasked.update((heard.trip, heard) for heard in announcements if heard.role == RIDER)

    def forget(self, trips: Ints) -> None:
        for trip in trips.tolist():
            self._unasked.pop(trip, None)

    def note(self, proposal: Proposal) -> None:
        self._partner_in_view[proposal.trip] = proposal.partner != NOBODY

    def ask_early(self, now: float) -> None:
        """After the first operator's round: ask for those with no partner in view who cannot wait for the next."""
        market = self._first.market
        trips = market.open[market.is_open[market.open]]
        trips = trips[(market.role[trips] == RIDER) & ~self._partner_in_view[trips]]
        pressed = self._first.mechanism.last_chance(market, trips) - self._notice < market.next - TOLERANCE
        for trip in trips[pressed].tolist():
            self._ask(trip, now)

    def verdict(self, operator: Operator, trip: int, reason: str, now: float) -> str | None:
        """An operator has given up a trip. Return why it is refused, or None while the other may still serve it."""
        if operator is self._first:
            self._ask(trip, now)
        else:
            self._asked.discard(trip)
        if trip in self._asked or self._first.market.is_open[trip]:
            self._reasons[trip] = reason
            return None
        if (other := self._reasons.pop(trip, None)) is None:
            return reason
        return f"{reason}, and {other}" if operator is self._first else f"{other}, and {reason}"

    def set_out(self, trip: int, now: float) -> None:
        """This trip has been booked or withdrawn, so its way home need wait no longer."""
        if home := self._way_home.pop(trip, None):
            self._send(home, now)

    def _ask(self, trip: int, now: float) -> None:
        rider = self._unasked.pop(trip, None)
        if rider is None or rider.latest_departure < now - TOLERANCE:
            return
        self._asked.add(trip)
        if rider.way == HOME and rider.other != NOBODY and not self._decided[rider.other]:
            self._way_home[rider.other] = rider
        else:
            self._send(rider, now)

    def _send(self, rider: Announcement, now: float) -> None:
        # A vehicle that heard of the evening's trip in the morning would wait at the door all day.
        self.operator.expect(rider, max(now, rider.announce, rider.earliest - self._notice))
