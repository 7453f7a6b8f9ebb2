"""Riders who ask again with a later deadline, and the ban on losers who do (Kleiner et al., 2011, section 3.4)."""

import numpy as np

from ...environment.demand.trips import RIDER
from ...runtime.arrays import TOLERANCE, Flags, Ints
from ..market import Market
from ..messages import DEADLINES, Bid, CallForBids, Refusal
from ..negotiation import Talk
from .revisions import Revisions

_BANNED = "lost an auction, and was banned from asking again with a later deadline"


class SecondRequests:
    """Every `market` here is the revised one."""

    def __init__(self, ban: float, revisions: Revisions) -> None:
        self._ban, self._revisions = ban, revisions
        self._asked: set[int] = set()
        self.renewed = np.empty(0, np.int64)
        """The trips that got a later deadline in the last clearing."""

    def invite(self, market: Market, waiting: Ints, has_lost: Flags) -> Talk[list[Refusal]]:
        """Ask each rider whose time runs out for a later deadline, once. `has_lost` goes with `waiting`."""
        ends = (market.role[waiting] == RIDER) & (market.latest_departure[waiting] < market.next - TOLERANCE)
        trips = [trip for trip in waiting[ends].tolist() if trip not in self._asked]
        self._asked.update(trips)
        self.renewed = waiting[:0]
        if not trips:
            return []
        replies = yield [CallForBids(trip, DEADLINES) for trip in trips]
        said = {(reply.trip, reply.subject): reply.amount for reply in replies if isinstance(reply, Bid)}
        losers, renewed, refusals = set(waiting[has_lost].tolist()), [], []
        for trip in trips:
            departure, arrival = (said.get((trip, subject), np.inf) for subject in DEADLINES)
            if not market.latest_departure[trip] + TOLERANCE < departure <= arrival < np.inf:
                continue
            allowed_from = market.now + self._ban * (trip in losers)
            if departure < allowed_from - TOLERANCE:
                refusals.append(Refusal(trip, _BANNED))
                continue
            earliest = max(market.earliest[trip], allowed_from)
            self._revisions.revise(trip, earliest=earliest, latest_departure=departure, latest_arrival=arrival)
            self._revisions.keep_open(trip, departure)
            renewed.append(trip)
        self.renewed = np.array(renewed, np.int64)
        return refusals
