"""Which riders the centre passes to the fallback fleet, and when."""

import numpy as np

from ..environment.demand.trips import RIDER
from ..mechanisms.announcements import Announcements
from ..mechanisms.messages import HOME, NOBODY, Proposal
from ..runtime.arrays import TOLERANCE, Ints
from .operator import Operator


class Fallback:
    """The fleet is asked once for each rider. Until an operator finds a ride or both give up, both may hold a trip."""

    def __init__(self, first: Operator, operator: Operator, notice: float, decided: bytearray) -> None:
        self._first, self.operator, self._notice, self._decided = first, operator, notice, decided
        self._unasked: set[int] = set()
        self._asked: set[int] = set()
        """The trips for which the fleet's answer is still to come."""
        self._way_home: dict[int, int] = {}
        """By trip out: the way home, which must not be booked unless that is."""
        self._reasons: dict[int, str] = {}
        """By trip, from the one operator that has given up."""
        self._partner_in_view = np.zeros(len(decided), np.bool_)

    def consider(self, announcements: Announcements) -> None:
        """Anyone else has a car of their own to fall back on."""
        self._unasked.update(announcements.trips[announcements.columns["role"] == RIDER].tolist())

    def forget(self, trips: Ints) -> None:
        self._unasked.difference_update(trips.tolist())

    def has_been_asked(self, trip: int) -> bool:
        return bool(self._first.market.role[trip] == RIDER) and trip not in self._unasked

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
        if (home := self._way_home.pop(trip, NOBODY)) != NOBODY:
            self._send(home, now)

    def _ask(self, trip: int, now: float) -> None:
        if trip not in self._unasked:
            return
        self._unasked.remove(trip)
        market = self._first.market
        if market.latest_departure.item(trip) < now - TOLERANCE:
            return
        self._asked.add(trip)
        out = market.other.item(trip)
        if out != NOBODY and market.way[trip] == HOME and not self._decided[out]:
            self._way_home[out] = trip
        else:
            self._send(trip, now)

    def _send(self, trip: int, now: float) -> None:
        # A vehicle that heard of the evening's trip in the morning would wait at the door all day.
        market = self._first.market
        self.operator.expect(trip, max(now, market.announce.item(trip), market.earliest.item(trip) - self._notice))
