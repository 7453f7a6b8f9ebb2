"""Offering pairs, for every mechanism in which one driver carries one rider."""

from collections.abc import Iterable

import numpy as np

from ...runtime.arrays import Flags, Floats, Ints
from ..market import Market
from ..mechanism import Own
from ..messages import NOBODY, Message, Proposal, Ride
from ..negotiation import Negotiation, Talk
from ..offers import rides_offered
from ..terms import Terms
from .blocking import BlockingWatch
from .feasible import OpenPairs, Pairs, no_pairs
from .kernel import raise_to
from .rides import drivers_arrival, rides, route_length, timetable
from .round_trips import announced_in_time, twins, with_other_half

_ASKED = -2  # no trip's number: whoever is still open after a final proposal is told afresh


class PairNegotiation(Negotiation[Own]):
    """Keeps the feasible pairs that nobody has refused, and tells people of each plan."""

    def __init__(self, settings: Own, terms: Terms, least_saving: float, same_partner: bool = False) -> None:
        super().__init__(settings, terms)
        self.open_pairs, self.blocking = OpenPairs(terms, least_saving), BlockingWatch(terms, same_partner)
        self._just_refused = no_pairs()
        self._told = np.empty(0, np.int64)
        """By trip: the partner whom it has been told of."""
        self.progress = np.empty(0, np.int8)
        """By trip: the furthest stage that it has reached, which gives its reason if it ends unserved."""

    def find_pairs(self, market: Market) -> Pairs:
        """Return the feasible pairs of the open trips. Call it once in each clearing, from `prepare`."""
        if not len(self._told):
            self._told, self.progress = np.full(len(market), NOBODY), np.zeros(len(market), np.int8)
        pairs = self.open_pairs.update(market)
        if self.terms.centre.horizon == "posteriori":
            self.open_pairs.pairs = pairs = pairs.take(announced_in_time(market, pairs))
        return pairs

    def pairs_left(self, market: Market) -> Pairs:
        """Return the pairs that the next plan may use."""
        if len(self._just_refused):
            pairs, waits = self.open_pairs.pairs, self.is_waiting(market, np.arange(len(market)))
            self.open_pairs.pairs = pairs.take(waits[pairs.driver] & waits[pairs.rider]).without(self._just_refused)
            self._just_refused = no_pairs()
        return self.open_pairs.pairs

    def reached(self, pairs: Pairs, stage: int) -> Pairs:
        """Record that these pairs' trips have got this far, and return the pairs."""
        if len(pairs):
            raise_to(self.progress, pairs.driver, pairs.rider, stage)
        return pairs

    def offer(self, market: Market, plan: Pairs, is_final: Flags, fares: Floats, subsidies: Floats) -> Talk[None]:
        """Tell people of a plan, and book the final pairs that both accept. The money is by final pair."""
        final, stated = plan.take(is_final), None
        if len(final) and self.terms.offers_can_be_refused:
            stated = self.drivers_rides(market, final, fares, subsidies) + self.riders_rides(market, final, fares)
        proposals = self._proposals(market, plan, is_final, stated)
        if not len(final):
            self.tell(proposals)
            return
        accepted, refused = self.answers(market, (yield proposals))
        agreed = accepted[final.driver] & accepted[final.rider]
        agreed &= with_other_half(market, final, agreed)
        booked = final.take(agreed)
        messages = rides(market, booked, self.terms, market.now, fares[agreed], subsidies[agreed])
        self.tell(messages, np.concatenate([booked.driver, booked.rider]))

        stands = ~refused[final.driver] & ~refused[final.rider]
        if not stands.all():
            lost = final.take(~(stands & with_other_half(market, final, stands)))
            self.strike(final.take(~stands), np.flatnonzero(refused), np.concatenate([lost.driver, lost.rider]))

    def strike(self, pairs: Pairs, refusers: Ints, let_down: Ints) -> None:
        """These pairs were refused, and are not proposed again today."""
        self._just_refused = self._just_refused.joined(pairs)
        self.blocking.leave_out(pairs)
        self.note_refusals(refusers, let_down)

    def riders_rides(self, market: Market, pairs: Pairs, fares: Floats) -> list[Ride]:
        """Return the terms of each pair for its rider."""
        times = timetable(market, pairs, self.terms, market.now)
        return rides_offered(self.terms, fares, times.pickup, times.dropoff, together=market.other[pairs.rider])

    def drivers_rides(self, market: Market, pairs: Pairs, fares: Floats, subsidies: Floats) -> list[Ride]:
        """Return the terms of each pair for its driver. One who carries a round trip both ways gets both or neither."""
        times = timetable(market, pairs, self.terms, market.now)
        arrival = drivers_arrival(market, pairs, self.terms, times.dropoff)
        return rides_offered(
            self.terms,
            -fares - subsidies,
            times.departure,
            arrival,
            driven=route_length(market, pairs),
            at_wheel=arrival - times.departure,
            carries=1,
            fares=fares,
            together=np.where(twins(market, pairs) == NOBODY, NOBODY, market.other[pairs.driver]),
        )

    def retractions(self, market: Market) -> Iterable[Message]:
        waiting = self.waiting(market)
        return self._no_partner(waiting[self._told[waiting] == _ASKED])

    def _proposals(self, market: Market, plan: Pairs, final: Flags, stated: list[Ride] | None) -> list[Proposal]:
        """Trouble only those for whom the plan has changed or become final."""
        trips, partners = np.concatenate([plan.driver, plan.rider]), np.concatenate([plan.rider, plan.driver])
        news = is_final = np.concatenate([final, final])
        dropped = []
        if self.terms.plans_are_heard:
            news, waiting = is_final | (self._told[trips] != partners), self.waiting(market)
            self._told[trips] = NOBODY
            dropped = self._no_partner(waiting[self._told[waiting] != NOBODY])
            self._told[trips] = np.where(is_final, _ASKED, partners)
        drives = np.arange(len(trips)) < len(plan)
        columns = trips, partners, np.concatenate([plan.saving, plan.saving]), is_final, drives
        fields = [column[news].tolist() for column in columns]
        if stated:
            in_turn = iter(stated)
            fields.append([next(in_turn) if each else None for each in fields[3]])
        return [*dropped, *map(Proposal, *fields)]

    def _no_partner(self, trips: Ints) -> list[Proposal]:
        self._told[trips] = NOBODY
        return [Proposal(trip, NOBODY, 0.0, False) for trip in trips.tolist()]
